#include "runtime/numbers/arithmetic.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

namespace chr {
namespace {

constexpr auto names = std::to_array<FunctionName>({
    {"+", 2, Function::add},           {"-", 2, Function::subtract},
    {"*", 2, Function::multiply},      {"/", 2, Function::divide},
    {"//", 2, Function::quotient},     {"div", 2, Function::floor_quotient},
    {"mod", 2, Function::modulo},      {"rem", 2, Function::remainder},
    {"min", 2, Function::minimum},     {"max", 2, Function::maximum},
    {"gcd", 2, Function::gcd},         {"/\\", 2, Function::bit_and},
    {"\\/", 2, Function::bit_or},      {"xor", 2, Function::bit_xor},
    {"<<", 2, Function::shift_left},   {">>", 2, Function::shift_right},
    {"-", 1, Function::negate},        {"abs", 1, Function::absolute},
    {"float", 1, Function::to_float},  {"truncate", 1, Function::truncate},
    {"round", 1, Function::round},     {"floor", 1, Function::floor},
    {"ceiling", 1, Function::ceiling}, {"sqrt", 1, Function::square_root},
    {"sin", 1, Function::sine},        {"cos", 1, Function::cosine},
    {"tan", 1, Function::tangent},     {"atan", 1, Function::arc_tangent},
    {"exp", 1, Function::exponential}, {"log", 1, Function::logarithm},
    {"**", 2, Function::power},        {"^", 2, Function::power},
});

/// How many operations of an expression that was made at run time are done before the host takes over.
constexpr int expression_budget = 256;

constexpr std::int64_t largest_exact_in_float = std::int64_t{1} << 53;

bool is_small_number(Value value) { return value.is_integer() || value.is_small_float(); }

bool is_exact_as_float(Value value) {
  return value.is_small_float() ||
         (value.is_integer() && std::abs(value.as_integer()) <= largest_exact_in_float);
}

double as_float(Value value) {
  return value.is_integer() ? static_cast<double>(value.as_integer()) : value.as_small_float();
}

Value integer_if_small(std::int64_t number) { return Value::fits(number) ? Value::integer(number) : Value(); }

Value integer_if_small(double whole) {
  return std::abs(whole) <= largest_exact_in_float ? Value::integer(static_cast<std::int64_t>(whole))
                                                   : Value();
}

Value on_integers(Function function, Value left, Value right) {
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
    case Function::bit_and: return Value::integer(x & y);
    case Function::bit_or: return Value::integer(x | y);
    case Function::bit_xor: return Value::integer(x ^ y);
    case Function::shift_left:
      return y < 0 || y > 61 ? Value() : multiply_integers(left, Value::integer(std::int64_t{1} << y));
    case Function::shift_right: return y < 0 || y > 62 ? Value() : Value::integer(x >> y);
    default: return {};
  }
}

/// The host knows what to do about an underflow.
Value unless_zero(double number) { return number == 0 ? Value() : Value::small_float(number); }

/// Floats that fit a word are too moderate for these operations to overflow or underflow.
Value on_floats(Function function, Value left, Value right) {
  const double x = as_float(left);
  const double y = as_float(right);
  switch (function) {
    case Function::add: return Value::small_float(x + y);
    case Function::subtract: return Value::small_float(x - y);
    case Function::multiply: return Value::small_float(x * y);
    case Function::divide: return y == 0 ? Value() : Value::small_float(x / y);
    // The host gives integers for some powers of 1, and for the exponent 0.
    case Function::power: return x == 1 || y == 0 ? Value() : unless_zero(std::pow(x, y));
    case Function::minimum:
    case Function::maximum:
      if (x == y) return left == right ? left : Value();
      return (x < y) == (function == Function::minimum) ? left : right;
    default: return {};
  }
}

Value on_one(Function function, Value operand) {
  if (operand.is_integer()) {
    if (function == Function::negate) return integer_if_small(-operand.as_integer());
    if (function == Function::absolute) return absolute_integer(operand);
  }
  if (!is_exact_as_float(operand)) return {};
  const double x = as_float(operand);
  switch (function) {
    case Function::negate: return Value::small_float(-x);
    case Function::absolute: return Value::small_float(std::abs(x));
    case Function::to_float: return Value::small_float(x);
    case Function::truncate: return integer_if_small(std::trunc(x));
    case Function::round: return integer_if_small(std::round(x));
    case Function::floor: return integer_if_small(std::floor(x));
    case Function::ceiling: return integer_if_small(std::ceil(x));
    case Function::square_root: return x < 0 ? Value() : Value::small_float(std::sqrt(x));
    case Function::sine: return Value::small_float(std::sin(x));
    case Function::cosine: return Value::small_float(std::cos(x));
    case Function::tangent: return Value::small_float(std::tan(x));
    case Function::arc_tangent: return Value::small_float(std::atan(x));
    case Function::exponential: return unless_zero(std::exp(x));
    case Function::logarithm: return unless_zero(std::log(x));
    default: return {};
  }
}

}  // namespace

std::span<const FunctionName> function_names() { return names; }

Function Arithmetic::function_of(Value functor) const {
  const auto found = functions_.find(functor.bits());
  return found == functions_.end() ? Function::unknown : found->second;
}

Value Arithmetic::divide_integers(std::int64_t left, std::int64_t right) {
  if (right == 0 || !host_.has_default_division()) return {};
  if (left % right == 0) return integer_if_small(left / right);
  if (std::max(std::abs(left), std::abs(right)) > largest_exact_in_float) return {};
  return Value::small_float(static_cast<double>(left) / static_cast<double>(right));
}

Value Arithmetic::raise_integer(Value base, std::int64_t exponent) {
  if (exponent < 0 || exponent > 62 || !host_.has_default_division()) return {};
  Value power = Value::integer(1);
  for (; power && exponent > 0; --exponent) power = multiply_integers(power, base);
  return power;
}

/// For operands that are small numbers.
Value Arithmetic::on_numbers(Function function, Value left, Value right) {
  if (!right) return on_one(function, left);
  if (both_integers(left, right)) {
    if (function == Function::power) return raise_integer(left, right.as_integer());
    return function == Function::divide ? divide_integers(left.as_integer(), right.as_integer())
                                        : on_integers(function, left, right);
  }
  return is_exact_as_float(left) && is_exact_as_float(right) ? on_floats(function, left, right) : Value();
}

/// The budget bounds the depth of the recursion.
Value Arithmetic::try_evaluate(Value expression, int& budget) {
  expression = terms_.resolve(expression);
  if (is_small_number(expression)) return expression;
  const Function function = function_of(shape_of(expression));
  if (function == Function::unknown || --budget < 0) return {};
  const std::span<const Value> arguments = terms_.arguments_of(expression);
  const Value left = try_evaluate(arguments[0], budget);
  if (!left) return {};
  if (arguments.size() == 1) return on_numbers(function, left, {});
  const Value right = try_evaluate(arguments[1], budget);
  return right ? on_numbers(function, left, right) : Value();
}

Value Arithmetic::try_evaluate(Value expression) {
  if (is_small_number(expression)) return expression;
  int budget = expression_budget;
  return try_evaluate(expression, budget);
}

Value Arithmetic::evaluate(Value expression) {
  const Value result = try_evaluate(expression);
  return result ? result : host_.evaluate(expression);
}

Value Arithmetic::try_apply(Function function, Value left, Value right) {
  const Value x = try_evaluate(left);
  const Value y = right ? try_evaluate(right) : Value();
  return x && (y || !right) ? on_numbers(function, x, y) : Value();
}

Value Arithmetic::apply(Function function, Value functor, Value left, Value right) {
  if (const Value result = try_apply(function, left, right)) return result;
  const std::array operands{left, right};
  return host_.apply(functor, std::span(operands).first(right ? 2 : 1));
}

bool Arithmetic::holds(Comparison comparison, Value left, Value right) {
  const Value x = try_evaluate(left);
  const Value y = try_evaluate(right);
  if (both_integers(x, y)) return satisfies(comparison, x.as_integer(), y.as_integer());
  if (is_exact_as_float(x) && is_exact_as_float(y)) return satisfies(comparison, as_float(x), as_float(y));
  return host_.holds(comparison, left, right);
}

Value Arithmetic::element(Value expression) {
  if (const Value small = try_evaluate(expression)) return small;
  if (!terms_.is(TypeTest::ground, expression)) return {};
  const Value number = terms_.is(TypeTest::number, expression) ? expression : host_.try_evaluate(expression);
  return number ? terms_.key(number) : terms_.resolve(expression);
}

}  // namespace chr
