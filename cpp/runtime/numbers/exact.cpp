#include "runtime/numbers/exact.hpp"

#include <cmath>
#include <limits>

#include "runtime/numbers/fraction.hpp"

namespace chr {
namespace {

using Limits = std::numeric_limits<double>;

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

int rank_among_equals(Value number) {
  if (!is_float(number)) return 2;
  return std::signbit(float_of(number)) ? 0 : 1;
}

int compare_numbers(Value left, Value right) {
  if (both_integers(left, right)) return order_of(left.as_integer(), right.as_integer());
  const double x = is_float(left) ? float_of(left) : 0.0;
  const double y = is_float(right) ? float_of(right) : 0.0;
  if ((is_float(left) && is_float(right)) || std::isinf(x) || std::isinf(y)) return order_of(x, y);
  if (is_short_integer(left) && is_float(right)) return order_of(static_cast<double>(left.as_integer()), y);
  if (is_float(left) && is_short_integer(right)) return order_of(x, static_cast<double>(right.as_integer()));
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
  const Fraction small{Integer(small_), 1};
  if (!large_) return value_of(small, table);
  const Fraction exact = sum_of(large_->rationals, small);
  if (large_->floats == 0) return value_of(exact, table);

  const bool plus = large_->plus_infinities > 0;
  const bool minus = large_->minus_infinities > 0;
  if (large_->nans > 0 || (plus && minus)) return table.real(Limits::quiet_NaN());
  if (plus || minus) return table.real(plus ? Limits::infinity() : -Limits::infinity());
  const Fraction total =
      sum_of({exact.numerator << float_scale, exact.denominator}, {large_->scaled_floats, 1});
  return table.real(rounded_float(total, -float_scale));
}

struct ExactProduct::Parts {
  /// The working precision of the floats' product, and that to which it is rounded first. The second
  /// rounding wipes out the errors of up to 2^60 operations, so an exact product is found exactly.
  static constexpr unsigned working_bits = 320;
  static constexpr unsigned trusted_bits = 250;

  std::int64_t zeros = 0;
  std::int64_t negatives = 0;
  std::int64_t floats = 0;
  std::int64_t infinities = 0;
  std::int64_t nans = 0;
  /// The magnitudes of the others. The floats' is mantissa times 2^exponent.
  Fraction rationals{1, 1};
  Integer mantissa = Integer(1) << working_bits;
  std::int64_t exponent = -std::int64_t{working_bits};

  void add_float(double magnitude, int times) {
    int power = 0;
    const auto factor = static_cast<std::int64_t>(std::ldexp(std::frexp(magnitude, &power), mantissa_bits));
    mantissa = times > 0 ? mantissa * factor : (mantissa << mantissa_bits) / factor;
    const auto excess = static_cast<int>(msb(mantissa) - working_bits);
    mantissa >>= excess;
    exponent += excess + (times > 0 ? power - mantissa_bits : -power);
  }
};

ExactProduct::ExactProduct() : parts_(std::make_unique<Parts>()) {}
ExactProduct::~ExactProduct() = default;

void ExactProduct::add(Value number, int times) {
  Parts& parts = *parts_;
  if (is_float(number)) {
    const double real = float_of(number);
    parts.floats += times;
    parts.negatives += std::signbit(real) ? times : 0;
    switch (std::fpclassify(real)) {
      case FP_NAN: parts.nans += times; break;
      case FP_INFINITE: parts.infinities += times; break;
      case FP_ZERO: parts.zeros += times; break;
      default: parts.add_float(std::abs(real), times);
    }
    return;
  }
  Fraction factor = fraction_of(number);
  if (factor.numerator == 0) {
    parts.zeros += times;
    return;
  }
  parts.negatives += factor.numerator < 0 ? times : 0;
  factor.numerator = abs(factor.numerator);
  if (times < 0) std::swap(factor.numerator, factor.denominator);
  // Cancelling first keeps the fraction in lowest terms, with one small number in each gcd.
  const Fraction up = in_lowest_terms({factor.numerator, parts.rationals.denominator});
  const Fraction down = in_lowest_terms({parts.rationals.numerator, factor.denominator});
  parts.rationals = {up.numerator * down.numerator, up.denominator * down.denominator};
}

Value ExactProduct::value(TermTable& table) const {
  const Parts& parts = *parts_;
  const int sign = parts.negatives % 2 == 0 ? 1 : -1;
  if (parts.floats == 0) {
    if (parts.zeros > 0) return Value::integer(0);
    return value_of({parts.rationals.numerator * sign, parts.rationals.denominator}, table);
  }
  if (parts.nans > 0 || (parts.zeros > 0 && parts.infinities > 0)) return table.real(Limits::quiet_NaN());
  if (parts.zeros > 0 || parts.infinities > 0)
    return table.real(sign * (parts.zeros > 0 ? 0.0 : Limits::infinity()));

  constexpr unsigned spare = Parts::working_bits - Parts::trusted_bits;
  const Integer trusted = (parts.mantissa + (Integer(1) << (spare - 1))) >> spare;
  return table.real(rounded_float({sign * trusted * parts.rationals.numerator, parts.rationals.denominator},
                                  parts.exponent + spare));
}

struct ExactVariance::Sums {
  std::int64_t count = 0;
  std::int64_t not_finite = 0;
  Fraction rationals;
  Fraction rational_squares;
  /// Scaled by 2^float_scale, and by its square.
  Integer floats = 0;
  Integer float_squares = 0;

  /// The variance is this times 2^exponent, which is even.
  [[nodiscard]] Fraction variance(std::int64_t& exponent) const {
    const int scale = float_squares == 0 ? 0 : float_scale;
    exponent = -2L * scale;
    const Fraction sum = sum_of({rationals.numerator << scale, rationals.denominator}, {floats, 1});
    const Fraction squares =
        sum_of({rational_squares.numerator << (2 * scale), rational_squares.denominator}, {float_squares, 1});
    const Fraction spread = sum_of({squares.numerator * count, squares.denominator},
                                   {-sum.numerator * sum.numerator, sum.denominator * sum.denominator});
    return {spread.numerator, spread.denominator * count * count};
  }
};

ExactVariance::ExactVariance() : sums_(std::make_unique<Sums>()) {}
ExactVariance::~ExactVariance() = default;

void ExactVariance::add(Value number, int times) {
  Sums& sums = *sums_;
  sums.count += times;
  if (!is_float(number)) {
    const auto [top, bottom] = fraction_of(number);
    sums.rationals = in_lowest_terms(sum_of(sums.rationals, {top * times, bottom}));
    sums.rational_squares =
        in_lowest_terms(sum_of(sums.rational_squares, {top * top * times, bottom * bottom}));
  } else if (std::isfinite(float_of(number))) {
    const Integer term = scaled(float_of(number));
    sums.floats += term * times;
    sums.float_squares += term * term * times;
  } else {
    sums.not_finite += times;
  }
}

double ExactVariance::variance() const {
  if (sums_->not_finite > 0) return Limits::quiet_NaN();
  std::int64_t exponent = 0;
  const Fraction exact = sums_->variance(exponent);
  return rounded_float(exact, exponent);
}

/// The root is taken of a variance scaled to about 1, which neither overflows nor underflows.
double ExactVariance::deviation() const {
  if (sums_->not_finite > 0) return Limits::quiet_NaN();
  std::int64_t exponent = 0;
  const Fraction exact = sums_->variance(exponent);
  if (exact.numerator == 0) return 0.0;
  const std::int64_t half =
      (static_cast<std::int64_t>(msb(exact.numerator)) - static_cast<std::int64_t>(msb(exact.denominator))) /
      2;
  const double root = std::sqrt(rounded_float(exact, -2 * half));
  return rounded_float({scaled(root), 1}, half + exponent / 2 - float_scale);
}

}  // namespace chr
