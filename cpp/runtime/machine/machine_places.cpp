// Which rule is running, for an error to name. The answer is a *place* (code.hpp), or no value.

#include <algorithm>
#include <functional>

#include "runtime/machine/machine.hpp"

namespace chr {

namespace {

Value place_in(const Programs& programs, const Instruction* instruction) {
  for (const auto& program : programs) {
    for (const Edition& edition : program->editions) {
      if (!lies_in(edition.code, instruction)) continue;
      const auto after = std::ranges::upper_bound(edition.places, instruction, std::less(),
                                                  &std::pair<const Instruction*, Value>::first);
      return after == edition.places.begin() ? Value() : std::prev(after)->second;
    }
  }
  return {};
}

}  // namespace

Value Machine::place_of(const Instruction* instruction, const Value* frame) const {
  if (frame[active_register].is(Tag::address)) return frame[active_register].as<Goal>().place;
  // Several rules may share an aggregate, so it is the one that asks.
  for (const Instruction* caller = &frame[return_register].as<const Instruction>();
       caller->op == Op::call_query; caller = &frame[return_register].as<const Instruction>()) {
    instruction = caller;
    frame -= caller->depth;
  }
  const bool is_goal = instruction->op == Op::call_prolog || instruction->op == Op::test_in_prolog;
  return is_goal ? instruction->goal->place : place_in(programs_, instruction);
}

void Machine::note_failure(const Instruction* instruction, const Value* frame) noexcept {
  // The stack may have moved just before.
  failed_place_ = stack_.has(frame) ? place_of(instruction, frame) : place_in(programs_, instruction);
}

}  // namespace chr
