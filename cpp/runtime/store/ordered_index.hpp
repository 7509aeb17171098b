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
// A guard may limit a *second* argument too, as `Start =< X, X < End` does. Each subtree knows the least and
// the greatest of those, and the search does not enter one that has none in range.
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
  struct Argument {
    /// From 0.
    std::uint32_t position = 0;
    Scale scale = Scale::numeric;

    friend bool operator==(const Argument&, const Argument&) = default;
  };

  struct Spec {
    /// The index that gives the loop its list, or null if it scans the table.
    const Index* keys = nullptr;
    Argument first;
    std::optional<Argument> second;
    /// An owned index of a hidden table, or null. The loop has no use for a constraint that owns nothing
    /// there.
    const Index* owned = nullptr;

    friend bool operator==(const Spec&, const Spec&) = default;
  };

  /// Where a loop stands.
  struct Loop {
    Constraint& reached;
    /// A constraint that it must not take, or no value.
    Value skipped;
    /// As for Range::make.
    std::span<const Value> limits;
    std::span<const Value> second_limits;
    Value& cursor;
    Moment now;
    /// When bindings last changed a constraint.
    Moment last_binding;
  };

  /// Makes one if the table has none like it. The table of `spec.owned` must then report to it.
  static OrderedIndex& of(Table& table, const Spec& spec, Terms& terms, Arithmetic& arithmetic);

  OrderedIndex(const Table& table, const Spec& spec, Terms& terms, Arithmetic& arithmetic);

  /// The constraint that the loop is to try now: the one that it has reached, or an older one. Null if there
  /// are no more.
  Constraint* next_for(const Loop& loop);

  void clear() noexcept override;

 private:
  struct Ranges {  // NOLINT(bugprone-exception-escape): see Range
    Range first;
    std::optional<Range> second;

    /// For the least and the greatest second value of some entries.
    [[nodiscard]] bool may_have_second_in(Value least, Value greatest) const {
      return !second || !(second->is_above(least) || second->is_below(greatest));
    }
  };

  [[nodiscard]] bool counts(const Constraint& constraint) const override;
  Entry entry_for(Constraint& constraint) override;
  void note_entry(const Entry& entry, int times) override;

  /// No value if it is not on the scale.
  [[nodiscard]] Value value_of(const Constraint& constraint, Argument argument) const;
  /// If either is not on its scale, both are no value.
  [[nodiscard]] std::pair<Value, Value> values_of(const Constraint& constraint) const;
  [[nodiscard]] std::optional<Ranges> ranges_for(const Loop& loop) const;
  [[nodiscard]] bool is_candidate_near(Constraint& reached, const Ranges& ranges) const;
  /// Leaves a new batch in the cursor.
  void find_batch(const Loop& loop, const Ranges& ranges);

  Spec spec_;
  Chain chain_;
  Arithmetic& arithmetic_;
  Census census_;
  Census second_census_;
  /// How many entries have no value.
  std::int64_t off_scale_ = 0;
  /// Only then can a binding bring a constraint into a list.
  bool has_met_open_keys_ = false;
};

}  // namespace chr
