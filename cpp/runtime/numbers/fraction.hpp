// Unbounded fractions, and conversion from and to interned numbers.
#pragma once

#include <algorithm>
#include <boost/multiprecision/cpp_int.hpp>
#include <cstdint>
#include <limits>

#include "runtime/numbers/big_number.hpp"
#include "runtime/numbers/exact.hpp"

namespace chr {

/// Unbounded, but needs no allocation up to that many bits.
template <std::size_t Bits>
using IntegerWithRoomFor = boost::multiprecision::number<boost::multiprecision::cpp_int_backend<Bits, 0>,
                                                         boost::multiprecision::et_off>;
using Integer = IntegerWithRoomFor<0>;

/// Those of its magnitude. Zero has one.
template <typename Number>
std::span<const Limb> limbs_of(const Number& number) {
  return {number.backend().limbs(), number.backend().size()};
}

template <typename Number>
Number integer_from(std::span<const Limb> limbs, bool is_negative) {
  Number number;
  number.backend().resize(limbs.size(), limbs.size());
  std::ranges::copy(limbs, number.backend().limbs());
  number.backend().sign(is_negative);
  return number;
}

/// With a positive denominator, and not always in lowest terms.
struct Fraction {
  Integer numerator = 0;
  Integer denominator = 1;
};

inline constexpr int mantissa_bits = std::numeric_limits<double>::digits;
/// Every finite float is a whole multiple of 2 to the minus this.
inline constexpr int float_scale = 1074;

/// A finite float times 2^float_scale.
Integer scaled(double number);

/// The number must be finite.
Fraction fraction_of(Value number);
Value value_of(const Fraction& lowest, TermTable& table);

Fraction sum_of(const Fraction& left, const Fraction& right);
Fraction in_lowest_terms(const Fraction& fraction);

/// `fraction` times 2^exponent, rounded as the processor is set to. Throws FloatOverflow.
double rounded_float(const Fraction& fraction, std::int64_t exponent);

}  // namespace chr
