// Brings the big numbers that lie with the host into the engine, if they are short enough to compute with.
//
// One copy of a short number is cheaper than one operation by the host. A long one would be copied in vain,
// and only the copy tells its length. So after a long one, a number of operands is left uncopied, in
// proportion to that length.
#pragma once

#include "runtime/numbers/big_number.hpp"
#include "runtime/terms/terms.hpp"

namespace chr {

class OperandCopier {
 public:
  /// The most bits in an integer that the engine computes with.
  static constexpr std::size_t longest_integer = 1024;

  explicit OperandCopier(Terms& terms) : terms_(terms) {}

  /// Resolves the operand, and gives the Box of a big number in place of its handle, where there is one.
  Value operator()(Value operand) {
    operand = terms_.resolve(operand);
    return operand.is(Tag::handle) ? copy(operand.as<Handle>()) : operand;
  }

 private:
  static constexpr std::size_t skips_for_a_limb = 16;

  Value copy(Handle& handle) {
    if (handle.functor != bigint_kind && handle.functor != rational_kind) return handle.value();
    if (handle.view) return handle.view;
    if (skips_left_ > 0) {
      --skips_left_;
      return handle.value();
    }
    const Value box = terms_.key(handle.value());
    const BigNumber number = big_number_in(box.as<Box>());
    const std::size_t limbs = number.numerator.size() + number.denominator.size();
    if (limbs > (number.denominator.empty() ? longest_integer / limb_bits : 2))
      skips_left_ = limbs * skips_for_a_limb;
    return box;
  }

  Terms& terms_;
  std::size_t skips_left_ = 0;
};

}  // namespace chr
