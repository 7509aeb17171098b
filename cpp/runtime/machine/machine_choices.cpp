// The machine's choice points: making them, going back to them, cutting them, and handing them to the host.
//
// A run counts its choice points, so a cut needs only a number: the *height* to go back to.
//
//     height     1           2           3          4          5
//            | handed over | left by a | own      | own      | own      |
//            |             | host goal |          |          |          |
//            |<--- host_choices_ ----->|<---------- choices_ ---------->|
//
// A cut to 3 costs next to nothing. A cut to 1 also asks the host to drop the newest of those that it has.
#include <algorithm>
#include <atomic>

#include "runtime/machine/machine.hpp"

namespace chr {
namespace {

/// Engines draw their stamps from one counter, a block at a time.
constexpr std::uint64_t stamps_per_block = 1U << 16;

std::uint64_t new_block_of_stamps() {
  static std::atomic<std::uint64_t> next{stamps_per_block};
  return next.fetch_add(stamps_per_block, std::memory_order_relaxed);
}

}  // namespace

void Machine::checkpoint() {
  trail_.checkpoint(stack_.height());
  stack_.protect();
}

void Machine::undo(CheckpointId checkpoint) {
  store_.undo(checkpoint);
  stack_.undo(checkpoint);
  trail_.cut_back_to(checkpoint);
  stack_.protect();
}

Stamp Machine::new_stamp() {
  if (next_stamp_ % stamps_per_block == 0) next_stamp_ = new_block_of_stamps();
  return Stamp{next_stamp_++};
}

[[gnu::flatten]] Position Machine::push_choice(const Instruction& instruction, Value* frame) {
  const Suspension choice{&instruction, frame, false, choice_height()};
  const bool is_in_guard = unifier_.is_in_guard();
  const std::size_t offset = stack_.offset_of(frame);
  choices_.push_back(new_stamp());
  stack_.suspend(choices_.back(), choice, instruction.depth);
  checkpoint();
  frame = stack_.resume_at(offset);
  // Inside an atomic scope, every call stores a constraint.
  const bool must_hand_over = !is_in_guard && (choices_.size() >= most_choices || agenda_.is_open());
  return must_hand_over ? hand_over_choices(*(&instruction + 1), frame) : Position{&instruction + 1, frame};
}

[[gnu::flatten]] Position Machine::backtrack() {
  unifier_.forget_postponed();
  if (unifier_.is_in_guard() && choices_.size() == guard_.own_choices) {
    const Position guard = leave_guard();
    return {guard.next->target, guard.frame};
  }
  if (choices_.empty()) return stop(Outcome::failed);
  if (trail_.changes_since(trail_.newest()).empty()) {
    stack_.undo(trail_.newest());
    trail_.cut_back_to(trail_.newest());
  } else {
    undo(trail_.newest());
    rescue_groups();
  }
  trail_.drop_checkpoint();
  stack_.protect();
  const Suspension choice = *stack_.resume(choices_.back());
  choices_.pop_back();
  return {choice.instruction->target, choice.frame};
}

void Machine::drop_own_choices(std::size_t kept) {
  if (trail_.is_attempting()) trail_.commit_attempt();
  if (choices_.size() <= kept) return;
  for (; choices_.size() > kept; choices_.pop_back()) trail_.absorb_checkpoint(Store::bury);
  stack_.protect();
}

Position Machine::cut(const Instruction& instruction, Value* frame) {
  const auto height = static_cast<std::size_t>(instruction.a.in(frame).as_integer());
  drop_own_choices(height - std::min(height, host_choices_));
  if (height >= host_choices_) return {&instruction + 1, frame};
  request_.inputs = {Value::integer(static_cast<std::int64_t>(host_choices_ - height))};
  host_choices_ = height;
  count_crossing(frame);
  return suspend(Request::Kind::cut, instruction, frame);
}

/// The run goes on with the instruction, once the host has made its choice points.
Position Machine::hand_over_choices(const Instruction& instruction, Value* frame) {
  if (unifier_.is_in_guard()) return give_up_guard();
  unifier_.settle_with_host();
  const Suspension again{&instruction, frame, true, choice_height()};
  choices_.push_back(new_stamp());
  stack_.suspend(choices_.back(), again, stack_.largest_frame());
  checkpoint();
  return stop(Outcome::has_choices);
}

}  // namespace chr
