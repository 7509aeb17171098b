#include "checkpoint_log.hpp"

#include <algorithm>

#include "blob.hpp"
#include "state.hpp"

namespace chr {

CheckpointId CheckpointLog::locate(term_t state, term_t run, term_t scratch) {
  state_ = state;
  run_ = run;
  scratch_ = scratch;
  get_argument(state_run, state, run);
  const std::int64_t serial = PL_get_arg(2, run, scratch) ? get_integer(scratch) : 0;
  if (runs_.back().serial != serial) {
    if (!std::ranges::binary_search(runs_, serial, {}, &Run::serial)) raise_stale();
    for (; runs_.back().serial != serial; runs_.pop_back()) checkpoints_ -= runs_.back().marks;
  }

  for (std::size_t& marks = runs_.back().marks; marks > 0; --marks, --checkpoints_) {
    get_argument(before_marks + marks, run, scratch);
    if (!PL_is_variable(scratch)) break;
  }
  return CheckpointId{checkpoints_};
}

void CheckpointLog::append(std::size_t room) {
  if (runs_.size() == 1 || runs_.back().marks + room > marks_per_run) start_run();
  ++checkpoints_;
  // No two marks are equal, so this fails if the log has been moved by a copy of the state.
  check(PL_put_int64(scratch_, ++last_serial_));
  if (!PL_unify_arg(before_marks + ++runs_.back().marks, run_, scratch_)) raise_stale();
}

void CheckpointLog::raise_stale() {
  check(PL_exception(nullptr) == 0);
  raise_through("throw_stale_state");
}

void CheckpointLog::promise(term_t mark) {
  ++checkpoints_;
  get_argument(before_marks + ++runs_.back().marks, run_, mark);
}

void CheckpointLog::start_run() {
  static const functor_t functor = new_functor("run", before_marks + marks_per_run);
  static OwningBlob<std::shared_ptr<Token>> tokens("chr_agg_run");

  auto token = std::make_shared<Token>();
  runs_.push_back({++last_serial_, 0, token});
  check(PL_put_functor(run_, functor));
  tokens.put(scratch_, std::make_unique<std::shared_ptr<Token>>(std::move(token)));
  check(PL_unify_arg(1, run_, scratch_));
  check(PL_put_int64(scratch_, last_serial_));
  check(PL_unify_arg(2, run_, scratch_));
  set_argument(state_run, state_, run_);
}

std::vector<bool> CheckpointLog::forget_unreachable() {
  static const Helper collect(helper_module, "collect_garbage_and_atoms", 0);
  collect(0);

  std::vector<bool> reachable{true};
  reachable.reserve(checkpoints_ + 1);
  std::erase_if(runs_, [&](const Run& run) {
    const bool is_gone = run.serial != 0 && run.token.expired();
    reachable.insert(reachable.end(), run.marks, !is_gone);
    if (is_gone) checkpoints_ -= run.marks;
    return is_gone;
  });
  return reachable;
}

}  // namespace chr
