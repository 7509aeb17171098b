// How instructions read their operands.
#pragma once

#include <cstddef>

#include "runtime/machine/code.hpp"

namespace chr {

inline void fetch_all(const Value* frame, const Instruction& instruction, Value* to) {
  for (const Operand operand : instruction.operands()) *to++ = operand.in(frame);
}

/// Puts a constraint and its arguments in consecutive registers.
inline void load(Constraint& constraint, std::size_t arity, Value* registers) {
  registers[0] = constraint.value();
  copy_few(constraint.fields(), arity, registers + 1);
}

}  // namespace chr
