// What the machine's aggregate instructions do. Take the rule
//
//     client(C), sum(B, account(C, B), S) ==> ...
//
// The aggregate, apart from the rule that uses it, is a *view*: here, the sum of B over account(C, B) for any
// C. Equivalent aggregates share a view. A value for C is a *key*. Each way to satisfy the goal is a *match*,
// and what the match adds, here B, is its *element*.
//
// The sum for a key is found in one of two ways, and upkeep.hpp decides which:
//
//   - *On demand*: compiled code loops over the matches and gathers them, and `reduce` adds them up.
//   - *Maintained*: the key has a *group*, a hidden constraint with an Accumulator, which `read` asks. The
//     group has a *row* for each match, also a hidden constraint.
//
// With two accounts, the maintained sum of ann is:
//
//     group for ann, sum 40
//       +-- row, element 30 -- account(ann, 30)
//       +-- row, element 10 -- account(ann, 10)
//
// A row is in the accumulator for just as long as it is in its table. It is owned by its group and by the
// constraints of its match, and is removed when any of them is. So the sum follows removals and backtracking
// with no code of its own. prolog/chr_agg/compiler/plan/views.pl makes the code that adds rows, and says how
// aggregate/7 differs. Where the goal is one constraint, as here, a tally (tally.hpp) makes most rows
// needless.
#pragma once

#include "runtime/machine/code.hpp"
#include "runtime/numbers/arithmetic.hpp"
#include "runtime/store/store.hpp"

namespace chr {

class Aggregator {
 public:
  Aggregator(Terms& terms, Store& store, Arithmetic& arithmetic, const Programs& programs)
      : terms_(terms), store_(store), arithmetic_(arithmetic), programs_(programs) {}

  // These two write the results and return true if the aggregate is defined.
  //
  // `enclosing` is the group whose upkeep needs the value, if any. An error then drops that group instead
  // of being raised: it is raised if and when a rule asks for the value, as it would be on demand.

  bool read(Constraint& group, Parameters parameters, Value enclosing, Value* results);
  /// `matches` is a chain of compounds, each a match with the next compound as its last argument.
  bool reduce(const View& view, Value matches, Parameters parameters, Value enclosing, Value* results);

  /// As Window::narrow.
  bool narrow(Constraint& group, std::span<const Value> limits);

  /// Counts a step in the building of a group. Removes the group and returns false if that is given up.
  bool count_building_step(Constraint& group);

  /// Counts a step in the upkeep of the table's groups.
  void count_upkeep_step(Table& groups) {
    if (groups.view()->upkeep.is_over_allowance_after_step()) drop_unread(groups);
    keep_within_bounds(groups);
  }

  /// Puts the constraints of an index's list in the order of the constraints that they have as arguments
  /// from the second on, and drops duplicates.
  void sort_rows(const Index& index, Constraint* newest);

 private:
  bool value_of(const Accumulator& accumulator, AggregateKind kind, Parameters parameters, Value enclosing,
                Value* results);
  void drop_unread(Table& groups);
  /// See View::most_rows.
  void keep_within_bounds(Table& groups) {
    if (groups.view()->rows > groups.view()->most_rows) drop_if_too_many_rows(groups);
  }
  void drop_if_too_many_rows(Table& groups);

  Terms& terms_;
  Store& store_;
  Arithmetic& arithmetic_;
  const Programs& programs_;
};

}  // namespace chr
