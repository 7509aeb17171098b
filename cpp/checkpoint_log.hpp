// Tells which of the engine's checkpoints Prolog is at, and which it can still return to.
//
// A checkpoint is a state that the engine can restore (trail.hpp). Prolog does not tell the engine when it
// backtracks, so the engine leaves a sign that backtracking wipes out: for each checkpoint, it binds a
// variable in a Prolog term. The variable is a *mark*, and the term a *run*:
//
//     run(Fences, Serial, Mark1, ..., MarkN)
//
//     run(Fences, 1, 2, 3, 4, _, ...)     after three checkpoints
//     run(Fences, 1, 2, _, _, _, ...)     after Prolog has backtracked over two of them
//
// On each *visit*, a call from Prolog into the engine, the log looks for the last mark that is still bound,
// and the engine undoes all that came after that checkpoint. The state (state.hpp) holds the latest run. When
// that is full, setarg/3 puts in the next, which backtracking undoes as well.
//
// A failure-driven loop that starts at the end of a run would pay for a new one in each round. So the last
// marks of a run are *spare*: they are used only once Prolog has backtracked into it from a later run.
//
// Only Prolog's trail refers to the earlier runs. Once its garbage collector has freed one, no choice point
// leads back into that run, and its checkpoints can be forgotten. Prolog has no weak references to tell us
// so, but its collector keeps what survives in order and closes the gaps. So each run is built between two
// variables, its *fence*, and Fences lists these for all runs so far:
//
//     | post(Before) | run(...) | fence(post(Before), After, ...) |     while the run is reachable
//     | post(Before) | fence(post(Before), After, ...) |                once it has been freed
//
// A variable's name, such as _1234, is its place on the heap, and so shows whether the run still fits
// between.
//
// That needs a collection. Mostly there is a quicker way, as Prolog trails a binding only if the variable is
// older than some choice point. So each fence has a further variable, its *probe*, which is bound when the
// run is full. If Prolog's trail does not grow then, no choice point is as young as the run.
#pragma once

#include <cstdint>
#include <vector>

#include "runtime/support/ids.hpp"
#include "word_code.hpp"

namespace chr {

class CheckpointLog {
 public:
  /// Starts a visit. `run` and `scratch` are references that the log keeps to itself until the next.
  CheckpointId locate(term_t state, term_t run, term_t scratch);

  /// Logs a checkpoint, in a run with `room` for this many.
  void append(std::size_t room = 1);
  /// Gives the mark of the next checkpoint in that run, for Prolog to bind.
  void promise(term_t mark);

  /// Forgets the runs that are known to be unreachable. Unless those are nearly all, it first collects
  /// Prolog's garbage to find more. Returns for each checkpoint whether it stays.
  std::vector<bool> forget_unreachable();
  /// See Host::collection_cost.
  [[nodiscard]] std::size_t collection_cost() const;

 private:
  static constexpr std::size_t marks_per_run = 288;
  static constexpr std::size_t spare_marks = 32;
  static constexpr std::size_t before_marks = 2;

  struct Run {
    std::int64_t serial;
    std::size_t marks;
    std::size_t usable_marks = marks_per_run - spare_marks;
    bool is_freed = false;
  };

  void start_run();
  void note_latest_mark();
  /// The first and the latest are always reachable.
  [[nodiscard]] bool has_runs_to_forget() const { return runs_.size() > 2; }
  [[nodiscard]] bool needs_collection() const;
  void find_freed_runs();
  [[noreturn]] static void raise_stale();

  /// The first is the 0 in a new state. It has no marks and no room for any.
  std::vector<Run> runs_{{0, 0}};
  std::size_t checkpoints_ = 0;
  std::int64_t last_serial_ = 0;
  /// The word in the last mark of the last run, or 0 if that is not known.
  WordCode::Word latest_mark_ = 0;
  term_t state_ = 0;
  term_t run_ = 0;
  term_t scratch_ = 0;
};

}  // namespace chr
