// What is sure to hold before each instruction of a procedure, however it is reached. Machine code need not
// test that:
//
//                                              known before it
//     less_or_equal(r(4), r(2), 4)             nothing
//     subtract(5, r(2), (-)/2, r(4))           r(2) and r(4) are integers
//     add(6, r(5), (+)/2, c(1))                and so is r(5)
//
// This takes for granted that arithmetic which has only met small integers will go on like that.
// runtime/machine/back_end.hpp says why it may.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "runtime/machine/code.hpp"
#include "runtime/numbers/functions.hpp"

namespace chr {

class Facts {
 public:
  [[nodiscard]] bool is_integer(Operand operand) const;
  [[nodiscard]] bool is_active_stored() const { return is_active_stored_; }

  /// The register of the latest result, if machine code still has a copy of that at hand.
  [[nodiscard]] std::optional<Register> latest() const { return latest_; }

  /// The same for the constraint that a loop has loaded last.
  [[nodiscard]] std::optional<Register> partner() const { return partner_; }

  /// Those after the instruction, if it jumps and if it does not.
  [[nodiscard]] Facts after(const Instruction& it, bool has_jumped) const;
  /// Keeps what the others know too. Returns whether anything is lost.
  bool narrow_to(const Facts& others);

  friend bool operator==(const Facts&, const Facts&) = default;

 private:
  void set(Register place, bool is_integer);
  void forget_from(std::uint32_t place);

  /// A bit for each of the first 64 registers.
  std::uint64_t integers_ = 0;
  bool is_active_stored_ = false;
  std::optional<Register> latest_;
  std::optional<Register> partner_;
};

/// One for each instruction. Nothing is known at the first, nor at the `entries`.
std::vector<Facts> facts_of(std::span<const Instruction> procedure,
                            std::span<const Instruction* const> entries);

/// What an instruction of arithmetic computes. None if it compares, or does something else.
std::optional<Function> function_of(const Instruction& it);
std::optional<Comparison> comparison_of(const Instruction& it);

constexpr bool changes_store(Op op) {
  return op == Op::store || op == Op::insert || op == Op::remove || op == Op::replace;
}

/// Whether machine code computes it on small integers.
bool is_in_line(Function function);
/// It makes no group or row of an aggregate, and its constants need no interning.
bool is_simple_insert(const Instruction& it);

}  // namespace chr
