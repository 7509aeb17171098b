// Which constraints depend on which variables, and what follows when one is bound.
//
// A binding may let a stored constraint match a rule that it did not match before. So the constraint
// *watches* the variables in those arguments that rules inspect. After leq(A, B) and leq(B, C):
//
//     A --> leq(A, B)
//     B --> leq(B, C) --> leq(A, B)
//     C --> leq(B, C)
//
// Then B = f(D) has three effects. The watchers of B go on to watch D. They move in their indexes, since
// their keys have changed. And they are *woken*: they try their rules again. `take_bindings` does the first
// two, and `to_wake` lists the constraints for the machine to do the third.
//
// Removing a constraint does not search these lists. Its entries stay until they are dropped in passing, and
// `is_live` tells them from the others.
//
// If the host knows a watched variable, it must *track* it, that is, report its binding. See Exposure in
// cells.hpp.
#pragma once

#include <boost/container/small_vector.hpp>
#include <span>
#include <vector>

#include "runtime/store/store.hpp"
#include "runtime/store/watch.hpp"
#include "runtime/terms/terms.hpp"

namespace chr {

using Constraints = boost::container::small_vector<Constraint*, 16>;

class Watchers {
 public:
  Watchers(Trail& trail, Terms& terms, Store& store, Host& host)
      : trail_(trail), terms_(terms), store_(store), host_(host) {}

  /// Stores a constraint: watches the variables that rules inspect, and interns the keys.
  Constraint& insert(Table& table, const Value* arguments);

  /// Whether `insert` would have the host track a variable.
  bool must_track(const Table& table, const Value* arguments);

  void remove(Constraint& constraint) {
    store_.remove(constraint);
    if (constraint.wakeful && has_tracked_) note_idle_variables(constraint);
  }

  /// Brings indexes and watch lists in line with bindings that have just been made. Returns the
  /// constraints that have changed.
  Constraints take_bindings(std::span<Variable* const> bound);

  bool has_watchers(Variable& variable);

  /// When bindings last changed a constraint.
  [[nodiscard]] Moment last_binding() const { return last_binding_; }

  /// The constraints that the binding of a variable wakes, in order.
  static Constraints to_wake(const Variable& variable);

  /// Has the host report the binding of a variable that it has just been shown, if that matters.
  void expose(Variable& variable);

  /// Lets go of the host's variables that no constraint watches any more, so that they are plain
  /// variables again for `numbervars/3`, `=@=/2` or tabling.
  void untrack_idle() {
    if (!idle_.empty()) untrack_each_idle();
  }
  /// Variables that may have lost their last watcher.
  Pile<Value>& idle() { return idle_; }

 private:
  friend class Translator;

  void append_watched_variables(const Table& table, const Value* arguments, std::vector<Value>& variables);
  void settle_arguments(Constraint& constraint);
  Value prepend(Constraint& constraint, Value list);
  void watch(Value variable, Constraint& constraint);
  void track(Variable& variable);
  void hand_on(Variable& bound);
  void merge(Variable& bound, Variable& target, const Constraints& own);
  void note_idle_variables(Constraint& constraint);
  void untrack_each_idle();

  Trail& trail_;
  Terms& terms_;
  Store& store_;
  Host& host_;
  bool has_tracked_ = false;
  Moment last_binding_{};
  Pile<Value> idle_;
  std::vector<Value> scratch_;
};

}  // namespace chr
