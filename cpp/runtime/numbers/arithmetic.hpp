// Prolog's arithmetic. Ordinary floats and integers of up to a few words are handled here; errors and all
// other cases go to the host, so results and messages are always those of `is/2`.
//
// An expression goes to the host once at most. It is compiled to one instruction for each operator, but only
// the outermost may ask. With X = 1r3, the first instruction for `Y is X * 2 + 1` gives the term 1r3 * 2, and
// the second has the host evaluate 1r3 * 2 + 1.
#pragma once

#include <cstdint>
#include <cstdlib>

#include "runtime/numbers/functions.hpp"
#include "runtime/numbers/operand_copier.hpp"
#include "runtime/terms/terms.hpp"

namespace chr {

/// Whether an operator gives the value of a whole expression, or an operand for more arithmetic.
enum class Role : std::uint8_t { whole, part };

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

  /// Must come before any expression is evaluated. The functions must outlive this.
  void use(const Functions& functions) { functions_ = &functions; }
  /// After the host's flags have changed.
  void note_rounding();
  [[nodiscard]] Function function_of(Value functor) const { return functions_->of(functor); }

  /// Operands may be any expressions, and so may the result of a part. A function of one argument has no
  /// `right`.
  Value apply(Function function, Value functor, Value left, Value right, Role role);
  Value evaluate(Value expression);
  bool holds(Comparison comparison, Value left, Value right);

  /// These give no value where the others would need the host, and so never raise an error.
  Value try_evaluate(Value expression, Role role = Role::whole);
  Value try_apply(Function function, Value left, Value right, Role role = Role::part);

  /// What an expression adds to an aggregate: its interned value, no value while it has a variable, or
  /// the expression itself if evaluating it raises an error.
  Value element(Value expression);

 private:
  friend class Translator;

  Value try_evaluate(Value expression, Role role, int& budget);
  Value operand(Value expression);
  Value on_any_numbers(Function function, Value left, Value right, Role role);
  Value on_numbers(Function function, Value left, Value right);
  Value on_long_integers(Function function, Value left, Value right);
  Value on_short_rationals(Function function, Value left, Value right);
  Value on_integers(Function function, Value left, Value right);
  Value on_integer(Function function, Value operand);
  Value on_float(Function function, double x);
  Value float_if_ordinary(double number);

  Terms& terms_;
  Host& host_;
  const Functions* functions_ = nullptr;
  /// For machine code.
  bool rounds_to_nearest_ = false;
  OperandCopier copied_{terms_};
};

}  // namespace chr
