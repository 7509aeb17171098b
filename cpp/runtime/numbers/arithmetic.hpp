// Prolog's arithmetic. Small integers and ordinary floats are handled here; overflow, errors and all
// other cases go to the host, so results and messages are always those of `is/2`.
#pragma once

#include <boost/unordered/unordered_flat_map.hpp>
#include <cstdint>
#include <cstdlib>
#include <span>
#include <string_view>

#include "runtime/terms/terms.hpp"

namespace chr {

enum class Function : std::uint8_t {
  unknown,
  add,
  subtract,
  multiply,
  divide,
  quotient,
  floor_quotient,
  modulo,
  remainder,
  minimum,
  maximum,
  gcd,
  bit_and,
  bit_or,
  bit_xor,
  shift_left,
  shift_right,
  power,
  negate,
  absolute,
  to_float,
  truncate,
  round,
  floor,
  ceiling,
  square_root,
  sine,
  cosine,
  tangent,
  arc_tangent,
  exponential,
  logarithm,
};

struct FunctionName {
  std::string_view name;
  std::size_t arity;
  Function function;
};

std::span<const FunctionName> function_names();

// These take small integers, and give no value unless the result is one.

inline Value add_integers(Value left, Value right) {
  std::int64_t bits = 0;
  const bool overflows = __builtin_add_overflow(static_cast<std::int64_t>(left.bits() - 1),
                                                static_cast<std::int64_t>(right.bits()), &bits);
  return overflows ? Value() : Value::from_bits(static_cast<std::uint64_t>(bits));
}

inline Value subtract_integers(Value left, Value right) {
  std::int64_t bits = 0;
  const bool overflows = __builtin_sub_overflow(static_cast<std::int64_t>(left.bits()),
                                                static_cast<std::int64_t>(right.bits() - 1), &bits);
  return overflows ? Value() : Value::from_bits(static_cast<std::uint64_t>(bits));
}

inline Value multiply_integers(Value left, Value right) {
  std::int64_t bits = 0;
  const bool overflows =
      __builtin_mul_overflow(static_cast<std::int64_t>(left.bits() - 1), right.as_integer(), &bits);
  return overflows ? Value() : Value::from_bits(static_cast<std::uint64_t>(bits) | 1);
}

inline Value absolute_integer(Value number) {
  const std::int64_t size = std::abs(number.as_integer());
  return Value::fits(size) ? Value::integer(size) : Value();
}

inline Value modulo_integers(Value left, Value right) {
  const std::int64_t divisor = right.as_integer();
  if (divisor == 0) return {};
  if (((left.bits() | right.bits()) >> 33) == 0) {
    // Many processors divide these much faster.
    return Value::integer(static_cast<std::uint32_t>(left.as_integer()) %
                          static_cast<std::uint32_t>(divisor));
  }
  const std::int64_t rest = left.as_integer() % divisor;
  return Value::integer(rest != 0 && (rest ^ divisor) < 0 ? rest + divisor : rest);
}

template <typename Number>
constexpr bool satisfies(Comparison comparison, Number left, Number right) {
  switch (comparison) {
    case Comparison::less: return left < right;
    case Comparison::less_or_equal: return left <= right;
    case Comparison::greater: return left > right;
    case Comparison::greater_or_equal: return left >= right;
    case Comparison::equal: return left == right;
    case Comparison::not_equal: return left != right;
  }
  return false;
}

class Arithmetic {
 public:
  Arithmetic(Terms& terms, Host& host) : terms_(terms), host_(host) {}

  /// Tells which of the host's functors is which function.
  void define(Value functor, Function function) { functions_[functor.bits()] = function; }
  [[nodiscard]] Function function_of(Value functor) const;

  /// Operands may be any expressions. A function of one argument has no `right`.
  Value apply(Function function, Value functor, Value left, Value right);
  Value evaluate(Value expression);
  bool holds(Comparison comparison, Value left, Value right);

  /// These give no value where the others would need the host, and so never raise an error.
  Value try_evaluate(Value expression);
  Value try_apply(Function function, Value left, Value right);

  /// What an expression adds to an aggregate: its interned value, no value while it has a variable, or
  /// the expression itself if evaluating it raises an error.
  Value element(Value expression);

 private:
  Value try_evaluate(Value expression, int& budget);
  Value on_numbers(Function function, Value left, Value right);
  Value raise_integer(Value base, std::int64_t exponent);
  Value divide_integers(std::int64_t left, std::int64_t right);

  Terms& terms_;
  Host& host_;
  boost::unordered_flat_map<std::uint64_t, Function> functions_;
};

}  // namespace chr
