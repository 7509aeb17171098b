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

/// Faster than memmove for the few words that a constraint has.
inline void copy_few(const Value* from, std::size_t count, Value* to) {
  for (const Value* end = from + count; from != end; ++from, ++to) {
    *to = *from;
    asm("" : "+r"(to));  // Keeps the compiler from turning the loop into that call.
  }
}

/// Puts a constraint and its arguments in consecutive registers.
inline void load(Constraint& constraint, std::size_t arity, Value* registers) {
  registers[0] = constraint.value();
  copy_few(constraint.fields(), arity, registers + 1);
}

}  // namespace chr
