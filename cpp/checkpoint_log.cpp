#include "checkpoint_log.hpp"

#include <algorithm>
#include <charconv>
#include <string_view>
#include <utility>

#include "heap_gauge.hpp"
#include "state.hpp"

namespace chr {
namespace {

/// How far up Prolog's heap it is, in units of a word or half a word.
std::int64_t place_of(term_t variable) {
  char* text = nullptr;
  const TextBuffers buffers;
  check(PL_get_chars(variable, &text, CVT_VARIABLE | CVT_EXCEPTION | BUF_STACK));
  std::string_view name(text);
  name.remove_prefix(name.find_last_not_of("0123456789") + 1);
  std::int64_t place = 0;
  std::from_chars(name.data(), name.data() + name.size(), place);
  return place;
}

/// The distance between the two variables of a fence.
std::int64_t width_of(term_t fence) {
  const TermRefs refs(2);
  get_argument(1, fence, refs[0]);
  get_argument(1, refs[0], refs[0]);
  get_argument(2, fence, refs[1]);
  return place_of(refs[1]) - place_of(refs[0]);
}

/// Binds the variable, and returns true if that surely went without an entry on Prolog's trail.
bool binds_untrailed(term_t variable) {
  const TermRefs control(1);
  std::size_t size = HeapGauge::trail_bytes();
  const auto growth = [&] {
    const std::size_t before = std::exchange(size, HeapGauge::trail_bytes());
    return static_cast<std::int64_t>(size - before);
  };
  // A reading may itself leave entries. The binding of a term reference always does.
  const std::int64_t by_reading = growth();
  check(PL_unify_nil(variable));
  const std::int64_t by_variable = growth();
  check(PL_unify_nil(control[0]));
  return by_variable == by_reading && growth() > by_reading;
}

}  // namespace

CheckpointId CheckpointLog::locate(term_t state, term_t run, term_t scratch) {
  state_ = state;
  run_ = run;
  scratch_ = scratch;
  get_argument(state_run, state, run);
  // Mostly Prolog has not backtracked, and the latest mark tells that at once.
  if (latest_mark_ != 0 && PL_get_arg(before_marks + runs_.back().marks, run, scratch) &&
      WordCode::word_of(scratch) == latest_mark_) {
    return CheckpointId{checkpoints_};
  }
  latest_mark_ = 0;
  const std::int64_t serial = PL_get_arg(2, run, scratch) ? WordCode::learnt().integer(scratch) : 0;
  if (runs_.back().serial != serial) {
    if (!std::ranges::binary_search(runs_, serial, {}, &Run::serial)) raise_stale();
    for (; runs_.back().serial != serial; runs_.pop_back()) checkpoints_ -= runs_.back().marks;
    runs_.back().usable_marks = marks_per_run;
  }

  for (std::size_t& marks = runs_.back().marks; marks > 0; --marks, --checkpoints_) {
    get_argument(before_marks + marks, run, scratch);
    if (PL_is_variable(scratch)) continue;
    note_latest_mark();
    break;
  }
  return CheckpointId{checkpoints_};
}

void CheckpointLog::append(std::size_t room) {
  latest_mark_ = 0;
  if (runs_.size() == 1 || runs_.back().marks + room > runs_.back().usable_marks) start_run();
  ++checkpoints_;
  // No two marks are equal, so this fails if the log has been moved by a copy of the state.
  check(PL_put_int64(scratch_, ++last_serial_));
  if (!PL_unify_arg(before_marks + ++runs_.back().marks, run_, scratch_)) raise_stale();
  note_latest_mark();
}

/// A promised mark is no number, and so no different from others.
void CheckpointLog::note_latest_mark() {
  const WordCode::Word word = WordCode::word_of(scratch_);
  if (WordCode::learnt().kind_of(word) == WordCode::Kind::small_integer) latest_mark_ = word;
}

void CheckpointLog::raise_stale() {
  check(PL_exception(nullptr) == 0);
  raise_through("throw_stale_state");
}

void CheckpointLog::promise(term_t mark) {
  latest_mark_ = 0;
  ++checkpoints_;
  get_argument(before_marks + ++runs_.back().marks, run_, mark);
}

void CheckpointLog::start_run() {
  static const functor_t functor = new_functor("run", before_marks + marks_per_run);
  static const functor_t post_functor = new_functor("post", 1);
  static const functor_t fence_functor = new_functor("fence", 4);
  const TermRefs refs(3);
  const term_t fences = refs[0];
  const term_t post = refs[1];
  const term_t fence = refs[2];

  if (!PL_get_arg(1, run_, fences)) check(PL_put_nil(fences));
  if (PL_get_head(fences, fence) && PL_get_arg(4, fence, post) && PL_is_variable(post) &&
      binds_untrailed(post)) {
    runs_.back().is_freed = true;
    check(PL_get_tail(fences, fences));
  }
  runs_.push_back({++last_serial_, 0});
  check(PL_put_functor(post, post_functor) && PL_put_functor(run_, functor) &&
        PL_put_functor(fence, fence_functor));
  check(PL_put_int64(scratch_, last_serial_) && PL_unify_arg(1, fence, post) &&
        PL_unify_arg(3, fence, scratch_));
  check(PL_cons_list(fences, fence, fences) && PL_unify_arg(1, run_, fences) &&
        PL_unify_arg(2, run_, scratch_));
  set_argument(state_run, state_, run_);
}

/// A probe misses now and then. Those runs must not pile up, as each lengthens the wait for the next pass.
bool CheckpointLog::needs_collection() const {
  const std::ptrdiff_t doubtful = std::ssize(runs_) - 2 - std::ranges::count_if(runs_, &Run::is_freed);
  return has_runs_to_forget() && 8 * doubtful > std::ssize(runs_) - 2;
}

std::size_t CheckpointLog::collection_cost() const {
  static const Helper helper(helper_module, "collection_cost", 1);
  if (!needs_collection()) return 0;
  const TermRefs cost(1);
  helper(cost[0]);
  constexpr std::size_t of_an_empty_heap = std::size_t{384} << 10;
  return std::max(of_an_empty_heap, static_cast<std::size_t>(get_integer(cost[0])));
}

/// Also takes their fences off the list. Backtracking may put those back, which does no harm.
void CheckpointLog::find_freed_runs() {
  static const Helper collect(helper_module, "collect_garbage", 0);
  collect(0);

  const TermRefs refs(3);
  const term_t fences = refs[0];
  const term_t kept = refs[1];
  const term_t end = refs[2];
  const auto has_room_for_run = [](term_t fence) { return std::cmp_greater(width_of(fence), marks_per_run); };
  get_argument(1, run_, fences);
  // The latest run is there for certain. If its fence says otherwise, names do not tell places.
  if (!PL_get_head(fences, scratch_) || !has_room_for_run(scratch_)) return;

  check(PL_unify(kept, end));
  for_each_element(fences, [&](term_t fence) {
    if (has_room_for_run(fence)) {
      check(PL_unify_list(end, scratch_, end) && PL_unify(scratch_, fence));
      return;
    }
    get_argument(3, fence, scratch_);
    const std::int64_t serial = get_integer(scratch_);
    const auto run = std::ranges::lower_bound(runs_, serial, {}, &Run::serial);
    if (run != runs_.end() && run->serial == serial) run->is_freed = true;
  });
  check(PL_unify_nil(end));
  set_argument(1, run_, kept);
}

std::vector<bool> CheckpointLog::forget_unreachable() {
  if (needs_collection()) find_freed_runs();

  std::vector<bool> reachable{true};
  reachable.reserve(checkpoints_ + 1);
  std::erase_if(runs_, [&](const Run& run) {
    reachable.insert(reachable.end(), run.marks, !run.is_freed);
    if (run.is_freed) checkpoints_ -= run.marks;
    return run.is_freed;
  });
  return reachable;
}

}  // namespace chr
