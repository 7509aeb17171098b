// Runs levels 2 and 3 (levels.hpp), one piece of work at a time. Each piece returns to whoever has started
// it, and that one asks for the next:
//
//   - the machine's continuation Op::settle, at the end of an outermost step or for chr_settle/0, and
//   - the instruction `give_way`, with which a rule that has fired lets all that is more urgent go first. It
//     then goes on with its loops where they were, so no match is ever searched for twice.
#include "runtime/machine/machine.hpp"
#include "runtime/machine/operands.hpp"

namespace chr {
namespace {

Position turn_of(const Task& task, Value* frame) {
  const Table& table = *task.lane->tasks;
  load(*task.constraint, table.arity(), frame + active_register);
  return {table.entries.turn, frame};
}

}  // namespace

void Machine::gather_lanes() {
  std::vector<const Lane*> lanes;
  for (const auto& program : programs_) {
    for (const Lane& lane : program->lanes) lanes.push_back(&lane);
  }
  levels_.use(std::move(lanes));
}

Machine::Obstacle Machine::obstacle_to_settling() const {
  if (stack_.waits_for_guard()) return Obstacle::guard;
  return agenda_.is_open() ? Obstacle::scope : Obstacle::none;
}

Outcome Machine::settle() {
  return levels_.is_firing() ? settle_level_2() : run(return_from(defer(open_segment(), Op::settle, {})));
}

Outcome Machine::settle_level_2() {
  return run(return_from(defer(open_segment(), Op::settle, Value::integer(1))));
}

bool Machine::hold_levels() {
  if (stack_.height() != 0 || levels_.is_held() || agenda_.is_open()) return false;
  levels_.set_held(true);
  return true;
}

Outcome Machine::release_levels() {
  levels_.set_held(false);
  return run(return_from(open_segment()));
}

/// The frame has its return address. Gives nothing if level 2 is done.
std::optional<Position> Machine::start_level_2(Value* frame) {
  if (const Task task = levels_.next_of_level_2()) {
    if (task.lane->stage != Stage::derive && !agenda_.is_open()) agenda_.set_state(terms_.vocabulary.nil);
    return turn_of(task, frame);
  }
  if (!agenda_.is_open()) return std::nullopt;
  const Value waiting = agenda_.state();
  agenda_.set_state({});
  return return_from(defer_agenda(frame, waiting));
}

/// The same for both levels. With a rival, a rule fires only if it goes before that.
std::optional<Position> Machine::start_levels(Value* frame, const Lane* rival, Value its_priority) {
  if (const auto work = start_level_2(frame)) {
    levels_.set_firing(false);
    return work;
  }
  const Task task = levels_.next_of_level_3();
  const bool waits = !task || (rival != nullptr && task.lane->stage == Stage::fire &&
                               !task.goes_before(its_priority, rival->order));
  levels_.set_firing(!waits || rival != nullptr);
  return waits ? std::nullopt : std::optional(turn_of(task, frame));
}

Position Machine::go_on_settling(Value* frame) {
  const Value is_level_2_alone = frame[active_register];
  const std::size_t own = stack_.offset_of(frame);
  Value* callee = defer(frame, Op::settle, is_level_2_alone);
  const auto work = is_level_2_alone ? start_level_2(callee) : start_levels(callee, nullptr, {});
  return work ? *work : return_from(stack_.at(own));
}

Position Machine::give_way(const Instruction& instruction, Value* frame) {
  const Value priority = instruction.a.in(frame);
  Value* callee = stack_.reserve(frame + instruction.depth);
  callee[return_register] = Value::pointer(Tag::address, &instruction);
  const auto work = start_levels(callee, instruction.lane, priority);
  return work ? *work : Position{instruction.target, callee - instruction.depth};
}

}  // namespace chr
