#include "runtime/numbers/arithmetic.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <limits>
#include <numeric>

#include "runtime/numbers/big_number.hpp"
#include "runtime/numbers/long_integers.hpp"
#include "runtime/numbers/short_rationals.hpp"

namespace chr {
namespace {

/// How many operations of an expression that was made at run time are done before the host takes over.
constexpr int expression_budget = 256;

constexpr std::int64_t largest_exact_in_float = std::int64_t{1} << 53;

/// What a function on floats gives to leave the case to the host.
constexpr double no_float = std::numeric_limits<double>::quiet_NaN();

/// The flag float_rounding sets the processor's mode. In any other than this, Prolog adjusts the results of
/// many functions, so all floats are left to it. Two sums tell the mode faster than a call of fegetround.
bool rounds_to_nearest() {
  static const volatile double tiny = 0x1p-80;
  return 1.0 + tiny == 1.0 - tiny;
}

bool is_small_number(Value value) { return value.is_integer() || value.is_small_float(); }
bool is_box_of(Value kind, Value value) { return value.is(Tag::box) && value.as<Box>().functor == kind; }
bool is_any_integer(Value value) { return value.is_integer() || is_box_of(bigint_kind, value); }
bool is_fraction(Value value) { return is_box_of(rational_kind, value); }
bool is_any_float(Value value) { return value.is_small_float() || is_box_of(float_kind, value); }

bool is_exact_as_float(Value value) {
  return value.is_integer() ? std::abs(value.as_integer()) <= largest_exact_in_float : is_any_float(value);
}

/// Of the limbs below the highest two, it matters only whether any has a bit.
double rounded(std::span<const Limb> limbs) {
  if (limbs.size() == 1) return static_cast<double>(limbs[0]);
  const std::span<const Limb> low = limbs.first(limbs.size() - 2);
  const bool has_low_bits = std::ranges::any_of(low, [](Limb limb) { return limb != 0; });
  const DoubleLimb high = DoubleLimb{limbs.back()} << limb_bits | limbs[low.size()] | Limb{has_low_bits};
  return std::ldexp(static_cast<double>(high), static_cast<int>(low.size() * limb_bits));
}

/// Gives no_float where the host might round in another way, or overflow.
double as_float(Value number) {
  if (number.is_small_float()) return number.as_small_float();
  if (number.is_integer()) return static_cast<double>(number.as_integer());
  if (number.as<Box>().functor == float_kind) return float_of(number);
  if (const auto x = short_rational(number)) {
    const bool are_exact = std::max(std::abs(x->numerator), x->denominator) <= largest_exact_in_float;
    return are_exact ? static_cast<double>(x->numerator) / static_cast<double>(x->denominator) : no_float;
  }
  const BigNumber big = big_number_in(number.as<Box>());
  const bool is_finite = big.numerator.size() * limb_bits < std::numeric_limits<double>::max_exponent;
  return is_finite && big.denominator.empty() && !big.is_negative ? rounded(big.numerator) : no_float;
}

Value integer_if_small(std::int64_t number) { return Value::fits(number) ? Value::integer(number) : Value(); }

Value integer_if_small(double whole) {
  return std::abs(whole) <= largest_exact_in_float ? Value::integer(static_cast<std::int64_t>(whole))
                                                   : Value();
}

Value on_small_integers(Function function, Value left, Value right) {
  const std::int64_t x = left.as_integer();
  const std::int64_t y = right.as_integer();
  switch (function) {
    case Function::add: return add_integers(left, right);
    case Function::subtract: return subtract_integers(left, right);
    case Function::multiply: return multiply_integers(left, right);
    case Function::modulo: return modulo_integers(left, right);
    case Function::quotient: return y == 0 ? Value() : integer_if_small(x / y);
    case Function::floor_quotient:
      return y == 0 ? Value() : integer_if_small((x - modulo_integers(left, right).as_integer()) / y);
    case Function::remainder: return y == 0 ? Value() : Value::integer(x % y);
    case Function::minimum: return Value::integer(std::min(x, y));
    case Function::maximum: return Value::integer(std::max(x, y));
    case Function::gcd: return integer_if_small(std::gcd(x, y));
    case Function::lcm:
      return x <= 0 || y <= 0 ? Value() : multiply_integers(left, Value::integer(y / std::gcd(x, y)));
    case Function::bit_and: return Value::integer(x & y);
    case Function::bit_or: return Value::integer(x | y);
    case Function::bit_xor: return Value::integer(x ^ y);
    case Function::bit_at: return x < 0 || y < 0 || y > 62 ? Value() : Value::integer(x >> y & 1);
    case Function::shift_left:
      return y < 0 || y > 61 ? Value() : multiply_integers(left, Value::integer(std::int64_t{1} << y));
    case Function::shift_right: return y < 0 || y > 62 ? Value() : Value::integer(x >> y);
    default: return {};
  }
}

Value divide_small_integers(std::int64_t left, std::int64_t right) {
  if (right == 0) return {};
  if (left % right == 0) return integer_if_small(left / right);
  if (std::max(std::abs(left), std::abs(right)) > largest_exact_in_float || !rounds_to_nearest()) return {};
  return Value::small_float(static_cast<double>(left) / static_cast<double>(right));
}

Value raise_small_integer(std::int64_t base, std::int64_t exponent) {
  if (exponent < 0 || exponent > 62) return {};
  Value power = Value::integer(1);
  for (; power && exponent > 0; --exponent) power = multiply_integers(power, Value::integer(base));
  return power;
}

Value power_modulo(Value base, Value exponent, Value modulus) {
  if (!both_integers(base, exponent) || !modulus.is_integer()) return {};
  if (base.as_integer() < 0 || exponent.as_integer() < 0 || modulus.as_integer() <= 0) return {};
  const auto divisor = static_cast<Limb>(modulus.as_integer());
  const auto times = [&](Limb x, Limb y) { return static_cast<Limb>(DoubleLimb{x} * y % divisor); };
  Limb power = 1 % divisor;
  auto square = static_cast<Limb>(base.as_integer());
  for (std::int64_t bits = exponent.as_integer(); bits != 0; bits /= 2, square = times(square, square)) {
    if (bits % 2 != 0) power = times(power, square);
  }
  return Value::integer(static_cast<std::int64_t>(power));
}

Value on_small_integer(Function function, Value operand) {
  const std::int64_t x = operand.as_integer();
  const auto bits = static_cast<std::uint64_t>(x);
  switch (function) {
    case Function::negate: return integer_if_small(-x);
    case Function::absolute: return absolute_integer(operand);
    case Function::sign: return Value::integer(std::clamp<std::int64_t>(x, -1, 1));
    case Function::bit_not: return Value::integer(~x);
    case Function::highest_bit: return x <= 0 ? Value() : Value::integer(63 - std::countl_zero(bits));
    case Function::lowest_bit: return x <= 0 ? Value() : Value::integer(std::countr_zero(bits));
    case Function::bit_count: return x < 0 ? Value() : Value::integer(std::popcount(bits));
    default: return {};
  }
}

/// The host knows what to do about an underflow.
double unless_zero(double number) { return number == 0 ? no_float : number; }

/// At least one operand was a float, or the function takes integers as floats.
double on_floats(Function function, double x, double y) {
  switch (function) {
    case Function::add: return x + y;
    case Function::subtract: return x - y;
    case Function::multiply: return x == 0 || y == 0 ? x * y : unless_zero(x * y);
    case Function::divide: return x == 0 && std::isfinite(y) ? x / y : unless_zero(x / y);
    // The host gives integers for some powers of 1, and for the exponent 0.
    case Function::power:
      return x == 1 || y == 0 || !std::isfinite(x + y) ? no_float : unless_zero(std::pow(x, y));
    case Function::angle: return (x == 0 && y == 0) || !std::isfinite(x + y) ? no_float : std::atan2(x, y);
    default: return no_float;
  }
}

/// The functions that take an integer as a float.
double on_real(Function function, double x) {
  switch (function) {
    case Function::to_float: return x;
    case Function::square_root: return std::sqrt(x);
    case Function::sine: return std::sin(x);
    case Function::cosine: return std::cos(x);
    case Function::tangent: return std::tan(x);
    case Function::arc_sine: return std::asin(x);
    case Function::arc_cosine: return std::acos(x);
    case Function::arc_tangent: return std::atan(x);
    case Function::hyperbolic_sine: return std::sinh(x);
    case Function::hyperbolic_cosine: return std::cosh(x);
    case Function::hyperbolic_tangent: return std::tanh(x);
    case Function::area_sine: return std::asinh(x);
    case Function::area_cosine: return std::acosh(x);
    case Function::area_tangent: return std::atanh(x);
    case Function::exponential: return unless_zero(std::exp(x));
    case Function::logarithm: return std::log(x);
    case Function::decimal_logarithm: return std::log10(x);
    case Function::error_function: return std::erf(x);
    default: return no_float;
  }
}

}  // namespace

void Arithmetic::note_rounding() { rounds_to_nearest_ = rounds_to_nearest(); }

/// Infinite, undefined and subnormal results depend on the host's flags.
Value Arithmetic::float_if_ordinary(double number) {
  if (!rounds_to_nearest()) return {};
  if (const Value small = Value::small_float(number)) return small;
  return std::isnormal(number) ? terms_.table().real(number) : Value();
}

Value Arithmetic::on_float(Function function, double x) {
  if (!std::isfinite(x))
    return function == Function::negate && std::isinf(x) ? terms_.table().real(-x) : Value();
  switch (function) {
    case Function::identity: return float_if_ordinary(x);
    case Function::negate: return float_if_ordinary(-x);
    case Function::absolute: return float_if_ordinary(std::abs(x));
    case Function::sign: return x == 0 ? Value() : Value::small_float(std::copysign(1.0, x));
    case Function::truncate: return integer_if_small(std::trunc(x));
    case Function::round: return integer_if_small(std::round(x));
    case Function::floor: return integer_if_small(std::floor(x));
    case Function::ceiling: return integer_if_small(std::ceil(x));
    case Function::integer_part: return float_if_ordinary(std::trunc(x));
    case Function::fractional_part: return float_if_ordinary(std::copysign(x - std::trunc(x), x));
    default: return float_if_ordinary(on_real(function, x));
  }
}

Value Arithmetic::on_integer(Function function, Value operand) {
  switch (function) {
    case Function::denominator: return Value::integer(1);
    case Function::identity:
    case Function::numerator:
    case Function::truncate:
    case Function::round:
    case Function::floor:
    case Function::ceiling: return operand;
    default: break;
  }
  if (const Value small = operand.is_integer() ? on_small_integer(function, operand) : Value()) return small;
  return float_if_ordinary(on_real(function, as_float(operand)));
}

Value Arithmetic::on_integers(Function function, Value left, Value right) {
  if (function == Function::angle)
    return float_if_ordinary(on_floats(function, as_float(left), as_float(right)));
  if (!both_integers(left, right)) return {};
  if (!depends_on_flags(function)) return on_small_integers(function, left, right);
  if (!host_.has_default_division()) return {};
  return function == Function::divide ? divide_small_integers(left.as_integer(), right.as_integer())
                                      : raise_small_integer(left.as_integer(), right.as_integer());
}

/// For numbers in words or boxes. Exact arithmetic that needs more than a word gives no value.
Value Arithmetic::on_numbers(Function function, Value left, Value right) {
  if (!right && is_fraction(left)) return float_if_ordinary(on_real(function, as_float(left)));
  if (!right) return is_any_float(left) ? on_float(function, as_float(left)) : on_integer(function, left);
  if (!is_any_float(left) && !is_any_float(right)) return on_integers(function, left, right);
  const double x = as_float(left);
  const double y = as_float(right);
  switch (function) {
    case Function::minimum:
    case Function::maximum:
      if (!is_exact_as_float(left) || !is_exact_as_float(right) || std::isunordered(x, y)) return {};
      if (x == y) return left == right && std::isfinite(x) ? left : Value();
      return (x < y) == (function == Function::minimum) ? left : right;
    case Function::copy_sign:
      return is_any_float(left) && is_any_float(right) ? float_if_ordinary(std::copysign(x, y)) : Value();
    case Function::power:
      if (!is_exact_as_float(left) || !is_exact_as_float(right)) return {};
      [[fallthrough]];
    default: return float_if_ordinary(on_floats(function, x, y));
  }
}

Value Arithmetic::on_long_integers(Function function, Value left, Value right) {
  return LongIntegers(terms_, host_, *functions_, copied_).try_apply(function, left, right);
}

Value Arithmetic::on_short_rationals(Function function, Value left, Value right) {
  const auto x = short_rational(left);
  if (!x || !host_.has_default_division()) return {};
  if (!right) return on_rational(function, *x, terms_.table());
  const auto y = short_rational(right);
  return y ? on_rationals(function, *x, *y, terms_.table()) : Value();
}

Value Arithmetic::on_any_numbers(Function function, Value left, Value right, Role role) {
  if (const Value result = on_numbers(function, left, right)) return result;
  const bool is_rational = function == Function::divide_exactly || is_fraction(left) || is_fraction(right);
  if (!is_rational) return on_long_integers(function, left, right);
  const Value result = on_short_rationals(function, left, right);
  // Inside an expression, Prolog keeps 3 * 1r3 as the rational 1r1, which divides differently from 1.
  const bool may_stay_rational =
      role == Role::part && function < Function::identity && is_any_integer(result);
  return may_stay_rational ? Value() : result;
}

/// The budget bounds the depth of the recursion.
Value Arithmetic::try_evaluate(Value expression, Role role, int& budget) {
  expression = copied_(expression);
  if (is_small_number(expression)) return expression;
  if (expression.is(Tag::box)) return is_box_of(string_kind, expression) ? Value() : expression;
  if (expression.is(Tag::atom)) return rounds_to_nearest() ? functions_->constant(expression) : Value();
  const Function function = function_of(shape_of(expression));
  if (function == Function::unknown || --budget < 0) return {};
  const std::span<const Value> arguments = terms_.arguments_of(expression);
  const Value left = try_evaluate(arguments[0], Role::part, budget);
  if (!left) return {};
  if (arguments.size() == 1) return on_any_numbers(function, left, {}, role);
  const Value right = try_evaluate(arguments[1], Role::part, budget);
  if (!right) return {};
  if (function == Function::power_modulo)
    return power_modulo(left, right, try_evaluate(arguments[2], Role::part, budget));
  return on_any_numbers(function, left, right, role);
}

Value Arithmetic::try_evaluate(Value expression, Role role) {
  if (is_small_number(expression)) return expression;
  int budget = expression_budget;
  return try_evaluate(expression, role, budget);
}

Value Arithmetic::evaluate(Value expression) {
  if (is_small_number(expression)) return expression;
  if (terms_.is(TypeTest::rational, expression)) return terms_.resolve(expression);
  const Value result = try_evaluate(expression);
  return result ? result : host_.evaluate(expression);
}

Value Arithmetic::try_apply(Function function, Value left, Value right, Role role) {
  const Value x = try_evaluate(left, Role::part);
  if (!x) return {};
  const Value y = right ? try_evaluate(right, Role::part) : Value();
  return y || !right ? on_any_numbers(function, x, y, role) : Value();
}

/// An atom, such as random_float, is evaluated at once, so that the operator may need no host.
Value Arithmetic::operand(Value expression) {
  expression = terms_.resolve(expression);
  return expression.is(Tag::atom) ? evaluate(expression) : expression;
}

Value Arithmetic::apply(Function function, Value functor, Value left, Value right, Role role) {
  left = operand(left);
  right = operand(right);
  if (is_small_number(left) && (is_small_number(right) || !right)) [[likely]] {
    if (const Value result = on_numbers(function, left, right)) return result;
  }
  const std::array both{left, right};
  const std::span<const Value> operands = std::span(both).first(right ? 2 : 1);
  // Such as random/1, which no later instruction could do either. The rest may then need no host.
  if (function == Function::unknown) return host_.apply(functor, operands);
  if (role == Role::part) return terms_.build(functor, operands);
  if (const Value result = on_long_integers(function, left, right)) return result;
  if (const Value result = try_apply(function, left, right, role)) return result;
  return host_.apply(functor, operands);
}

bool Arithmetic::holds(Comparison comparison, Value left, Value right) {
  const Value x = try_evaluate(left);
  const Value y = try_evaluate(right);
  if (both_integers(x, y)) return satisfies(comparison, x.as_integer(), y.as_integer());
  if (is_exact_as_float(x) && is_exact_as_float(y)) return satisfies(comparison, as_float(x), as_float(y));
  if (is_any_integer(x) && is_any_integer(y)) return satisfies(comparison, compare_integers(x, y), 0);
  if (const auto p = short_rational(x), q = short_rational(y); p && q)
    return satisfies(comparison, compare(*p, *q), 0);
  return host_.holds(comparison, left, right);
}

Value Arithmetic::element(Value expression) {
  if (const Value number = try_evaluate(expression)) return number;
  if (!terms_.is(TypeTest::ground, expression)) return {};
  const Value number = terms_.is(TypeTest::number, expression) ? expression : host_.try_evaluate(expression);
  return number ? terms_.key(number) : terms_.resolve(expression);
}

}  // namespace chr
