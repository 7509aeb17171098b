// An *ordered index* lets a partner loop skip the constraints on which its guard's comparisons fail. In
//
//     restart(R), alarm(A) ==> A >= R, A < R + 3 | ...
//
// an active restart(10) needs the alarms in a range (range.hpp), and still has to try them newest first:
//
//     by age       #9   #8   #7   #6   #5   #4   #3   #2   #1
//     A            40   11   52    X   17   12    3   25   10
//     candidates        #8        #6        #4             #1
//
// #6 is a candidate too. Its argument is not on the scale, and only the guard can tell what to make of that.
//
// The index is a side index (side_index.hpp), sorted by the loop's key and then by that argument. Each
// subtree knows its newest constraint, so the newest in a range is found without a look at the others. The
// loop takes its candidates in *batches*. Each is about as long as all that went before, so a rule that fires
// once pays for a few candidates, and no candidate is found more than a few times.
//
// A loop first makes some plain rounds, and goes back to those wherever candidates are close together. It
// keeps track in a register, its *cursor*: that has the number of plain rounds left, or the rest of a batch.
// prolog/chr_agg/compiler/plan/ranges.pl says which loops have a range.
#pragma once

#include <span>

#include "runtime/numbers/range.hpp"
#include "runtime/store/index.hpp"
#include "runtime/store/side_index.hpp"

namespace chr {

class OrderedIndex final : public SideIndex {
 public:
  struct Spec {
    /// The index that gives the loop its list, or null if it scans the table.
    const Index* keys = nullptr;
    /// Of the argument, from 0.
    std::uint32_t position = 0;
    Scale scale = Scale::numeric;

    friend bool operator==(const Spec&, const Spec&) = default;
  };

  /// Where a loop stands.
  struct Loop {
    Constraint& reached;
    /// A constraint that it must not take, or no value.
    Value skipped;
    /// As for Range::make.
    std::span<const Value> limits;
    Value& cursor;
    Moment now;
    /// When bindings last changed a constraint.
    Moment last_binding;
  };

  /// Makes one if the table has none like it.
  static OrderedIndex& of(Table& table, Spec spec, Terms& terms, Arithmetic& arithmetic);

  OrderedIndex(const Table& table, Spec spec, Terms& terms, Arithmetic& arithmetic);

  /// The constraint that the loop is to try now: the one that it has reached, or an older one. Null if there
  /// are no more.
  Constraint* next_for(const Loop& loop);

  void clear() noexcept override;

 private:
  Entry entry_for(Constraint& constraint) override;
  void count(const Entry& entry, int times) override;

  /// No value if it is not on the scale.
  [[nodiscard]] Value value_of(const Constraint& constraint) const;
  [[nodiscard]] bool is_candidate_near(Constraint& reached, const Range& range) const;
  /// Leaves a new batch in the cursor.
  void find_batch(const Loop& loop, const Range& range);

  Spec spec_;
  Chain chain_;
  Arithmetic& arithmetic_;
  Census census_;
  /// How many entries have no value.
  std::int64_t off_scale_ = 0;
  /// Only then can a binding bring a constraint into a list.
  bool has_met_open_keys_ = false;
};

}  // namespace chr
