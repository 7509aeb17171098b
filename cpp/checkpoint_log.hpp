// Tells which of the engine's checkpoints Prolog is at, and which it can still return to.
//
// Checkpoints are logged in *runs*. A run is a term
//
//     run(Token, Serial, Mark1, ..., MarkN)
//
// whose marks are bound one by one, so Prolog's own trail unbinds them when it backtracks. The state
// holds the latest run, and setarg/3 puts in the next. The token is a blob that occurs nowhere else: once
// atom garbage collection has released it, no choice point leads back into that run.
#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "prolog.hpp"
#include "runtime/support/ids.hpp"

namespace chr {

class CheckpointLog {
 public:
  /// Starts a visit. `run` and `scratch` are references that the log keeps to itself until the next.
  CheckpointId locate(term_t state, term_t run, term_t scratch);

  /// Logs a checkpoint, in a run with `room` for this many.
  void append(std::size_t room = 1);
  /// Gives the mark of the next checkpoint in that run, for Prolog to bind.
  void promise(term_t mark);

  /// Collects Prolog's garbage, and forgets the runs that went with it. Returns for each checkpoint
  /// whether it stays.
  std::vector<bool> forget_unreachable();

 private:
  static constexpr std::size_t marks_per_run = 250;
  static constexpr std::size_t before_marks = 2;

  struct Token {};
  struct Run {
    std::int64_t serial;
    std::size_t marks;
    std::weak_ptr<Token> token;
  };

  void start_run();
  [[noreturn]] static void raise_stale();

  /// The first is the 0 in a new state. It has no marks and no room for any.
  std::vector<Run> runs_{{0, 0, {}}};
  std::size_t checkpoints_ = 0;
  std::int64_t last_serial_ = 0;
  term_t state_ = 0;
  term_t run_ = 0;
  term_t scratch_ = 0;
};

}  // namespace chr
