#include "exact.hpp"

#include <algorithm>
#include <boost/multiprecision/cpp_int.hpp>
#include <cmath>
#include <limits>
#include <string>

namespace chr {
namespace {

namespace mp = boost::multiprecision;
using Integer = mp::number<mp::cpp_int_backend<>, mp::et_off>;

/// With a positive denominator, and not always in lowest terms.
struct Fraction {
  Integer numerator = 0;
  Integer denominator = 1;
};

constexpr int mantissa_bits = std::numeric_limits<double>::digits;
/// Every finite float is a whole multiple of 2 to the minus this.
constexpr int float_scale = 1074;

bool is_float(Value number) { return number.is_small_float() || shape_of(number) == float_kind; }

/// A finite float times 2^float_scale.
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
  const std::string text(number.as<Box>().bytes());
  const std::size_t bar = text.find('r');
  if (bar == std::string::npos) return {Integer(text), 1};
  return {Integer(text.substr(0, bar)), Integer(text.substr(bar + 1))};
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
  if (lowest.denominator != 1) {
    return table.box(rational_kind, lowest.numerator.str() + "r" + lowest.denominator.str());
  }
  if (lowest.numerator < Value::min_integer || lowest.numerator > Value::max_integer) {
    return table.box(bigint_kind, lowest.numerator.str());
  }
  return Value::integer(lowest.numerator.convert_to<std::int64_t>());
}

/// The float nearest to `fraction` / 2^float_scale; ties go to even.
double nearest_float(const Fraction& fraction) {
  // Two more bits than a float has: the half, and whether anything lies below it.
  Integer bits = abs(fraction.numerator) << 2;
  if (fraction.denominator != 1) {
    Integer rest;
    divide_qr(Integer(bits), fraction.denominator, bits, rest);
    if (rest != 0) bits |= 1;
  }
  if (bits == 0) return 0.0;
  const int dropped = std::max(2, static_cast<int>(msb(bits)) + 1 - mantissa_bits);
  const auto half = static_cast<unsigned>(dropped - 1);
  auto mantissa = (bits >> dropped).convert_to<std::int64_t>();
  if (bit_test(bits, half) && (lsb(bits) < half || mantissa % 2 == 1)) ++mantissa;
  const double magnitude = std::ldexp(static_cast<double>(mantissa), dropped - 2 - float_scale);
  if (std::isinf(magnitude)) throw FloatOverflow();
  return fraction.numerator < 0 ? -magnitude : magnitude;
}

template <typename Number>
int order_of(const Number& left, const Number& right) {
  return static_cast<int>(left > right) - static_cast<int>(left < right);
}

}  // namespace

bool is_interned_number(Value value) {
  return value.is_integer() || value.is_small_float() ||
         (value.is(Tag::box) && shape_of(value) != string_kind);
}

bool is_nan(Value number) { return shape_of(number) == float_kind && std::isnan(float_of(number)); }

int compare_numbers(Value left, Value right) {
  if (both_integers(left, right)) return order_of(left.as_integer(), right.as_integer());
  const double x = is_float(left) ? float_of(left) : 0.0;
  const double y = is_float(right) ? float_of(right) : 0.0;
  if ((is_float(left) && is_float(right)) || std::isinf(x) || std::isinf(y)) return order_of(x, y);
  const Fraction a = fraction_of(left);
  const Fraction b = fraction_of(right);
  return order_of<Integer>(a.numerator * b.denominator, b.numerator * a.denominator);
}

struct ExactSum::Large {
  std::int64_t terms = 0;
  Fraction rationals;
  std::int64_t floats = 0;
  Integer scaled_floats = 0;
  std::int64_t plus_infinities = 0;
  std::int64_t minus_infinities = 0;
  std::int64_t nans = 0;
};

ExactSum::ExactSum() = default;
ExactSum::~ExactSum() = default;

void ExactSum::add_large(Value number, int times) {
  if (!large_) large_ = std::make_unique<Large>();
  if (is_float(number)) {
    const double real = float_of(number);
    large_->floats += times;
    if (std::isnan(real)) {
      large_->nans += times;
    } else if (std::isinf(real)) {
      (real > 0 ? large_->plus_infinities : large_->minus_infinities) += times;
    } else {
      large_->scaled_floats += scaled(real * times);
    }
  } else {
    Fraction term = fraction_of(number);
    term.numerator *= times;
    large_->rationals = in_lowest_terms(sum_of(large_->rationals, term));
  }
  large_->terms += times;
  if (large_->terms == 0) large_.reset();
}

Value ExactSum::large_value(TermTable& table) const {
  using Limits = std::numeric_limits<double>;
  const Fraction small{Integer(small_), 1};
  if (!large_) return value_of(small, table);
  const Fraction exact = sum_of(large_->rationals, small);
  if (large_->floats == 0) return value_of(exact, table);

  const bool plus = large_->plus_infinities > 0;
  const bool minus = large_->minus_infinities > 0;
  if (large_->nans > 0 || (plus && minus)) return table.real(Limits::quiet_NaN());
  if (plus || minus) return table.real(plus ? Limits::infinity() : -Limits::infinity());
  return table.real(
      nearest_float(sum_of({exact.numerator << float_scale, exact.denominator}, {large_->scaled_floats, 1})));
}

}  // namespace chr
