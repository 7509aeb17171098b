#include "runtime/numbers/fraction.hpp"

#include <algorithm>
#include <bit>
#include <cfenv>
#include <cmath>

#include "runtime/numbers/exact.hpp"

namespace chr {

Integer scaled(double number) {
  int exponent = 0;
  const double fraction = std::frexp(std::abs(number), &exponent);
  const Integer mantissa = static_cast<std::int64_t>(std::ldexp(fraction, mantissa_bits));
  const int shift = exponent - mantissa_bits + float_scale;
  const Integer magnitude = shift >= 0 ? mantissa << shift : mantissa >> -shift;
  return number < 0 ? -magnitude : magnitude;
}

Fraction fraction_of(Value number) {
  if (number.is_integer()) return {number.as_integer(), 1};
  if (is_float(number)) return {scaled(float_of(number)), Integer(1) << float_scale};
  const BigNumber big = big_number_in(number.as<Box>());
  return {integer_from<Integer>(big.numerator, big.is_negative),
          big.denominator.empty() ? Integer(1) : integer_from<Integer>(big.denominator, false)};
}

Fraction sum_of(const Fraction& left, const Fraction& right) {
  if (left.denominator == right.denominator) return {left.numerator + right.numerator, left.denominator};
  return {left.numerator * right.denominator + right.numerator * left.denominator,
          left.denominator * right.denominator};
}

Fraction in_lowest_terms(const Fraction& fraction) {
  if (fraction.denominator == 1) return fraction;
  const Integer common = gcd(fraction.numerator, fraction.denominator);
  return {fraction.numerator / common, fraction.denominator / common};
}

Value value_of(const Fraction& lowest, TermTable& table) {
  const auto denominator = lowest.denominator == 1 ? std::span<const Limb>() : limbs_of(lowest.denominator);
  return value_of(BigNumber{lowest.numerator < 0, limbs_of(lowest.numerator), denominator}, table);
}

double rounded_float(const Fraction& fraction, std::int64_t exponent) {
  if (fraction.numerator == 0) return 0.0;
  // Take at least two bits more than a float has: the half, and whether anything lies below it.
  Integer bits = abs(fraction.numerator);
  const auto length = [](const Integer& number) { return static_cast<std::int64_t>(msb(number)) + 1; };
  const std::int64_t shift =
      std::max<std::int64_t>(0, mantissa_bits + 3 + length(fraction.denominator) - length(bits));
  bits <<= shift;
  exponent -= shift;
  if (fraction.denominator != 1) {
    Integer rest;
    divide_qr(Integer(bits), fraction.denominator, bits, rest);
    if (rest != 0) bits |= 1;
  }

  const bool is_negative = fraction.numerator < 0;
  const std::int64_t dropped = std::max(length(bits) - mantissa_bits, -float_scale - exponent);
  const auto half = static_cast<unsigned>(std::min(dropped - 1, length(bits)));
  auto mantissa = (bits >> (half + 1)).convert_to<std::int64_t>();
  const int mode = std::fegetround();
  if (mode == FE_TONEAREST) {
    if (bit_test(bits, half) && (lsb(bits) < half || mantissa % 2 == 1)) ++mantissa;
  } else if (mode == (is_negative ? FE_DOWNWARD : FE_UPWARD) && lsb(bits) <= half) {
    ++mantissa;
  }
  const auto width = static_cast<std::int64_t>(std::bit_width(static_cast<std::uint64_t>(mantissa)));
  if (width + exponent + dropped > std::numeric_limits<double>::max_exponent)
    throw FloatOverflow{is_negative};
  const double magnitude = std::ldexp(static_cast<double>(mantissa), static_cast<int>(exponent + dropped));
  return is_negative ? -magnitude : magnitude;
}

}  // namespace chr
