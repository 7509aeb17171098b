// What the runtime needs from the Prolog system that it lives in.
//
// None of these calls runs a user's goal: for that the machine suspends and returns a request. Any of
// them may throw, and what it changed on the host's side is undone by the host's own backtracking.
#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <vector>

#include "runtime/memory/cells.hpp"
#include "runtime/terms/key_size.hpp"

namespace chr {

class Marker;

enum class Comparison : std::uint8_t { less, less_or_equal, greater, greater_or_equal, equal, not_equal };

class Host {
 public:
  Host() = default;
  Host(const Host&) = delete;
  Host& operator=(const Host&) = delete;
  virtual ~Host() = default;

  // Variables that the host has seen.

  /// What the variable is bound to, or the tracked cell that stands for it, or else the variable itself.
  virtual Value current_value(Variable& variable) = 0;
  /// Starts and stops the reports of the variable's binding.
  virtual void track(Variable& variable) = 0;
  virtual void untrack(Variable& variable) = 0;
  /// Binds a loose variable, unless that would run some solver's hook. Returns no value in that case,
  /// and otherwise whether the unification succeeded.
  virtual std::optional<bool> bind_quietly(Variable& variable, Value value) = 0;
  /// Whether no other solver, and no guard that the host is running, must hear of a tracked variable's
  /// binding.
  virtual bool is_ours_alone(Variable& variable) = 0;
  /// Notes that such a variable has been bound in its cell. The host binds its own, without reporting that
  /// back, by the time that it looks at a term or the visit ends.
  virtual void owe_binding(Variable& variable) = 0;
  /// Has it do so now.
  virtual void settle_bindings() = 0;

  // Terms that lie with the host.

  /// The top layer of a compound handle or of a cyclic term, as a new Compound.
  virtual Value top_layer(Value term) = 0;
  /// These two give a handle.
  virtual Value build(Value functor, std::span<const Value> arguments) = 0;
  virtual Value handle_on(Value compound) = 0;
  virtual Value intern(Value term, Interning interning) = 0;
  virtual bool is_ground(Value term) = 0;
  virtual void append_variables(Value term, std::vector<Value>& variables) = 0;
  /// The standard order of terms: negative, zero or positive.
  virtual int compare(Value left, Value right) = 0;
  /// The same for two atoms, or for two functors.
  virtual int compare_names(Value left, Value right) = 0;
  /// Whether its standard order has all floats before all integers, as ISO asks.
  virtual bool sorts_floats_first() = 0;

  // Arithmetic that the runtime does not do itself.

  virtual Value evaluate(Value expression) = 0;
  virtual Value apply(Value functor, std::span<const Value> arguments) = 0;
  /// As evaluate, but an error gives no value.
  virtual Value try_evaluate(Value expression) = 0;
  /// As evaluate, for an element that was to be put in order. A type error then advises term(X).
  virtual void evaluate_for_order(Value expression) = 0;
  virtual bool holds(Comparison comparison, Value left, Value right) = 0;
  /// Whether `/` on integers gives an integer if exact and a float if not, and rationals have no limit.
  virtual bool has_default_division() = 0;

  // Housekeeping.

  virtual void handle_signals() = 0;
  /// For each checkpoint that the host has heard of, oldest first, whether backtracking may still reach it.
  virtual std::vector<bool> reachable_checkpoints() = 0;
  /// The bytes of trail that take about as long to make as that takes to answer.
  virtual std::size_t collection_cost() = 0;
  virtual std::size_t memory_limit() = 0;

  // A collection of cells calls the first of these, one of the next two, and the last. Only the first and
  // last may throw, because no cell is marked then. The two between return how many entries of its own the
  // host will look at in the next collection of that kind.

  /// The variables whose binding the host may yet report.
  virtual std::vector<Value> tracked_variables() = 0;
  /// Lets go of the slots and atoms that only unmarked cells needed.
  virtual std::size_t sweep(const Marker& marker) = 0;
  /// Takes the terms of unmarked cells out of its table, in a way that its backtracking undoes. The
  /// marks are those of the present state alone, and the slots stay taken.
  virtual std::size_t release_unmarked() = 0;
  virtual void finish_sweep() = 0;
};

}  // namespace chr
