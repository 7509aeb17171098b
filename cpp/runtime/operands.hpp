// How instructions read their operands.
#pragma once

#include <cstddef>

#include "code.hpp"

namespace chr {

/// Choosing between two addresses, rather than two values, compiles without a branch.
inline Value fetch(const Value* frame, const Value& operand) {
  return *(operand.is(Tag::reg) ? frame + operand.payload() : &operand);
}

inline void fetch_all(const Value* frame, const Instruction& instruction, Value* to) {
  for (const Value& operand : instruction.operands()) *to++ = fetch(frame, operand);
}

/// Puts a constraint and its arguments in consecutive registers.
inline void load(Constraint& constraint, std::size_t arity, Value* registers) {
  registers[0] = constraint.value();
  copy_few(constraint.fields(), arity, registers + 1);
}

}  // namespace chr
