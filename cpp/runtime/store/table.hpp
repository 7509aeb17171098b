// A *table* holds the constraints of one symbol, such as account/2: their memory, their list and their
// indexes (index.hpp). All of its records have the same layout. With one index, account(ann, 10) is:
//
//     +------------+-----+----+-------------+---------+--------------+--------------+
//     | Constraint | ann | 10 | owned lists | history | older, newer | older, newer |
//     +------------+-----+----+-------------+---------+--------------+--------------+
//        header     arguments     if any      if any   in the table    in the index
//
// Each box is one word, so that record has 40 bytes.
//
// The history has firings of propagation rules (history.hpp). An *owned list* has constraints of another
// table that are removed along with this one, such as the rows of a sum in which it takes part.
//
// Besides the declared tables there are *hidden* ones, which the compiler adds for its own use. The groups
// and rows of an aggregate (aggregator.hpp) are hidden constraints.
//
// A table knows nothing of backtracking or variables; Store and Watchers see to those.
#pragma once

#include <cstdint>
#include <limits>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "runtime/aggregates/accumulator.hpp"
#include "runtime/aggregates/upkeep.hpp"
#include "runtime/memory/constraint.hpp"
#include "runtime/store/history.hpp"
#include "runtime/store/index.hpp"
#include "runtime/store/side_index.hpp"
#include "runtime/store/tally.hpp"

namespace chr {

struct Instruction;

/// How far rules look into an argument, and so which of its variables must be watched.
enum class Inspection : std::uint8_t {
  none,     ///< Only passed along.
  trusted,  ///< Declared ground: watched only if it is itself a variable.
  deep,
  key,  ///< As deep, and interned.
};

/// What the table of an aggregate's groups knows of that aggregate.
struct View {
  AggregateSpec spec;
  Upkeep upkeep;
  /// Null if each match has a row.
  const Tally* tally = nullptr;
  /// In all of its groups.
  std::int64_t rows = 0;
  /// With a goal such as (p(X), X mod N =:= 0), a match may have a row for each N. Such a view loses its
  /// groups when it has more rows than a few times the store. This is that limit as it was last worked out.
  std::int64_t most_rows = std::numeric_limits<std::int64_t>::max();
};

struct TableSpec {
  ProgramId program{};
  SymbolId symbol{};
  Value module;
  /// The functor, or an atom if the arity is 0.
  Value name;
  std::vector<Inspection> arguments;
  /// For each argument: null unless it is kept in internal form.
  std::vector<Domain*> domains;
  std::vector<std::vector<KeyPart>> indexes;
  /// How many owned indexes of other tables keep a list in each constraint. What is in those lists is
  /// removed with the constraint.
  std::uint32_t owned_lists = 0;
  /// The compiler's own constraints never become active, and watch no variables.
  bool is_hidden = false;
  /// Each constraint is a group, followed by a match for that group's Accumulator.
  bool holds_matches = false;
  bool has_history = false;
  /// Each constraint stands for a firing: it has the heads, if any, and then the results.
  bool holds_firings = false;
  /// Its indexes use no DenseKeys.
  bool hashes_integers = false;
  /// It never gets a SearchIndex.
  bool is_searched_by_scans = false;
  /// When two watched variables are unified, it wakes even if it is on the older one.
  bool wakes_on_either_side = false;
};

/// Where the machine starts for each thing that can happen to a constraint.
struct Entries {
  /// For the host's calls, if an argument has a Domain.
  const Instruction* convert = nullptr;
  const Instruction* call = nullptr;
  const Instruction* wake = nullptr;
  /// For one that has waited for the end of an atomic scope. Only the tools tell this from `wake`.
  const Instruction* activate = nullptr;
  // The others may be null. The first two run, in this order, when it is stored and after a binding.
  /// Brings maintained aggregates up to date.
  const Instruction* refresh = nullptr;
  /// Forgets the firings that no longer apply.
  const Instruction* recheck = nullptr;
  /// After `wake`, when a binding has woken it.
  const Instruction* woken = nullptr;
  /// When it is stored inside an atomic scope.
  const Instruction* stored = nullptr;
  /// For a table of groups that may be built at any time: see machine_groups.cpp.
  const Instruction* build = nullptr;
  /// Removes it on the host's behalf, if that takes more than Store::remove.
  const Instruction* dismiss = nullptr;
  /// For a table of tasks: see levels.hpp.
  const Instruction* turn = nullptr;
  /// For one that a lasting store has restored: see Machine::revisit.
  const Instruction* revisit = nullptr;
};

class Table {
 public:
  /// With a view, each constraint is a group.
  explicit Table(TableSpec spec, std::optional<View> view = std::nullopt);
  Table(const Table&) = delete;
  Table& operator=(const Table&) = delete;
  ~Table();

  [[nodiscard]] const TableSpec& spec() const { return spec_; }
  [[nodiscard]] std::uint32_t arity() const { return arity_; }
  [[nodiscard]] Constraint* newest() const { return newest_.get(); }
  [[nodiscard]] Chain chain() const { return chain_; }
  [[nodiscard]] const std::vector<std::unique_ptr<Index>>& indexes() const { return indexes_; }
  [[nodiscard]] std::vector<std::unique_ptr<SideIndex>>& side_indexes() { return side_indexes_; }
  [[nodiscard]] bool is_in_a_key(std::uint32_t position) const { return is_in_a_key_[position]; }
  [[nodiscard]] View* view() { return view_ ? &*view_ : nullptr; }
  /// With those that are removed and not yet freed.
  [[nodiscard]] std::size_t records() const { return in_use_; }
  [[nodiscard]] std::size_t bytes() const;

  [[nodiscard]] std::span<Value> arguments(Constraint& constraint) const {
    return {constraint.fields(), arity_};
  }
  [[nodiscard]] Link& owned_list(Constraint& constraint, std::uint32_t place) const {
    return *reinterpret_cast<Link*>(constraint.fields() + arity_ + place);
  }
  /// Null until the constraint keeps its first firing.
  [[nodiscard]] History*& history(Constraint& constraint) const {
    return *reinterpret_cast<History**>(constraint.fields() + attachment_field_);
  }
  /// A group has this in the place of a history.
  [[nodiscard]] Accumulator*& accumulator(Constraint& group) const {
    return *reinterpret_cast<Accumulator**>(group.fields() + attachment_field_);
  }

  /// A record that is in no list yet. Its memory only ever holds records of this table, so a stale
  /// pointer to it is safe to follow.
  Constraint& allocate(Moment id);
  void free(Constraint& constraint);

  /// For a removed constraint that backtracking cannot bring back, but on which a frame may still stand. It
  /// goes to the table's *graveyard*.
  void bury(Constraint& constraint) noexcept {
    chain_.links(constraint).newer = std::exchange(buried_, Link(constraint));
  }
  /// Frees those in the graveyard that are not marked, and returns their number.
  std::size_t empty_graveyard();

  /// From now on the tally hears of each constraint that enters or leaves the indexes.
  void report_to(const Tally& tally) {
    tallies_.push_back(&tally);
    is_followed_ = true;
  }

  /// From now on, whenever a constraint comes, the index hears that its owner at this position has returned.
  void report_owners_to(std::uint32_t position, SideIndex& index);

  /// Makes a new constraint part of the store.
  void push(Constraint& constraint);
  void erase(Constraint& constraint);
  void erase_and_bury(Constraint& constraint);
  /// Makes it the newest of the table's own list.
  void renew(Constraint& constraint, Moment id) {
    chain_.erase(newest_, constraint);
    chain_.push(newest_, constraint);
    constraint.id = id;
  }
  /// Undoes erase. Erasures must be undone in reverse order.
  void restore(Constraint& constraint);

  /// Gives a stored constraint arguments that are identical to its own, in another form.
  void reword(Constraint& constraint, std::span<const Value> arguments);

  void unindex(Constraint& constraint);
  void reindex(Constraint& constraint);

  void count_history(std::size_t steps) { history_steps_ += steps; }
  void shrink_history(Constraint& constraint, std::size_t size);

  // Indexes and accumulators follow from the list. If memory runs out while they change, they are dropped,
  // and made anew once the list is as it should be.
  void drop_derived() noexcept;
  /// Groups must come before their rows.
  void rebuild_derived();

  Entries entries;
  /// When the trail last noted that this table has new constraints.
  Moment noted{};

 private:
  friend class Translator;

  void grow();
  /// Right after it has entered the indexes, with 1, or left them, with -1.
  void tell_aggregates(Constraint& constraint, int times) const;
  void drop_attachment(Constraint& constraint);

  TableSpec spec_;
  std::uint32_t arity_;
  /// Of the history or accumulator.
  std::uint32_t attachment_field_ = arity_ + spec_.owned_lists;
  Chain chain_;
  Link newest_;
  std::vector<std::unique_ptr<Index>> indexes_;
  std::vector<bool> is_in_a_key_ = std::vector<bool>(arity_);
  std::optional<View> view_;

  std::size_t record_bytes_;
  /// Both are chained by the `newer` links of the table's own list.
  Link free_;
  Link buried_;
  std::size_t in_use_ = 0;
  std::size_t history_steps_ = 0;
  bool has_derived_ = true;
  std::vector<const Tally*> tallies_;
  std::vector<std::pair<std::uint32_t, SideIndex*>> indexes_of_owners_;
  /// Whether there are aggregates or such indexes to tell.
  bool is_followed_ = spec_.holds_matches;
  std::vector<std::unique_ptr<SideIndex>> side_indexes_;
  std::vector<RecordBlock> blocks_;
};

}  // namespace chr
