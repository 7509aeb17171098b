// One store with all that belongs to it. Each Prolog thread and Prolog engine has its own.
#pragma once

#include <memory>
#include <tuple>
#include <utility>

#include "runtime/machine/machine.hpp"

namespace chr {

/// The host uses it in visits: `enter`, any one operation of the machine, and then `leave` unless that
/// failed or threw. The next `enter` undoes whatever was left half done.
struct Engine {
  explicit Engine(Host& host)
      : terms(trail, host),
        watchers(trail, terms, store, host),
        stack(trail, host),
        collector(trail, terms, store, watchers, stack, agenda, programs, host),
        machine(trail, terms, store, watchers, stack, agenda, collector, programs, host) {}

  /// Returns to the state at a checkpoint: the one that the host's own state goes with.
  void enter(CheckpointId checkpoint) {
    machine.reset();
    if (is_damaged) repair(checkpoint);
    if (checkpoint != trail.newest() || trail.has_changed(stack.height())) {
      machine.undo(checkpoint);
      watchers.idle().clear();
      machine.rescue_groups();
    }
    machine.drop_outdated_groups();
    if (collector.step()) std::ignore = collector.tidy(stack.top());
  }

  /// Returns whether there is a new checkpoint, which the host must then remember.
  bool leave() {
    watchers.untrack_idle();
    if (!trail.has_changed(stack.height())) return false;
    machine.checkpoint();
    return true;
  }

  Program& install(std::unique_ptr<Program> program) {
    stack.require_headroom(program->reach);
    return *programs.emplace_back(std::move(program));
  }

  /// Frees a program with its constraints, for good: backtracking does not bring them back. A run that is
  /// suspended in it throws ProgramUnloaded if it goes on. The machine must not be running.
  void unload(const Program& program);

  /// For the host to set when std::bad_alloc has been thrown.
  bool is_damaged = false;

  Trail trail;
  Terms terms;
  Store store{trail};
  Watchers watchers;
  Stack stack;
  Agenda agenda{trail, terms};
  Programs programs;
  Collector collector;
  Machine machine;

 private:
  void repair(CheckpointId checkpoint);
  void forget_constraints_of(ProgramId program);
  void free_unused_code();

  /// Stands in for the constraints of unloaded programs. It is never alive.
  Table nowhere_{TableSpec{}};
  Constraint& nobody_ = nowhere_.allocate(Moment{});
  /// Of unloaded programs, while a frame may return into it.
  std::vector<Code> dead_code_;
};

}  // namespace chr
