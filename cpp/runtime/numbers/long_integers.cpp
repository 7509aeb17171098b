#include "runtime/numbers/long_integers.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <type_traits>

#include "runtime/numbers/fraction.hpp"

namespace chr {
namespace {

// An expression is tried with the processor's widest integers, and then with longer ones. Each function below
// replaces its first operand by the result, or returns false.

using Double = boost::multiprecision::int128_t;
using Long = IntegerWithRoomFor<OperandCopier::longest_integer + limb_bits>;

/// The most bits in the magnitude of any operand or result.
template <typename Number>
constexpr std::size_t room = std::is_same_v<Number, Double> ? 2 * limb_bits : OperandCopier::longest_integer;

void load(const BigNumber& big, Double& number) {
  DoubleLimb magnitude = big.numerator[0];
  if (big.numerator.size() > 1) magnitude |= DoubleLimb{big.numerator[1]} << limb_bits;
  number = magnitude;
  number.backend().sign(big.is_negative);
}

void load(const BigNumber& big, Long& number) { number = integer_from<Long>(big.numerator, big.is_negative); }

Value stored(const Double& number, TermTable& table) {
  std::array<Limb, 2> limbs{};
  return value_of(BigNumber{number.sign() < 0, split(*number.backend().limbs(), limbs), {}}, table);
}

Value stored(const Long& number, TermTable& table) {
  return value_of(BigNumber{number.sign() < 0, limbs_of(number), {}}, table);
}

std::size_t bits_in(const Double& number) {
  const DoubleLimb magnitude = *number.backend().limbs();
  const auto high = static_cast<Limb>(magnitude >> limb_bits);
  return high != 0 ? limb_bits + std::bit_width(high) : std::bit_width(static_cast<Limb>(magnitude));
}

std::size_t bits_in(const Long& number) {
  return (limbs_of(number).size() - 1) * limb_bits + std::bit_width(limbs_of(number).back());
}

template <typename Number>
bool divide(Function function, Number& x, const Number& y) {
  if (y.is_zero()) return false;
  Number quotient;
  Number rest;
  divide_qr(x, y, quotient, rest);
  const bool was_rounded_up = !rest.is_zero() && x.sign() != y.sign();
  switch (function) {
    case Function::remainder: x = rest; break;
    case Function::modulo: x = was_rounded_up ? rest + y : rest; break;
    case Function::floor_quotient: x = was_rounded_up ? quotient - 1 : quotient; break;
    default: x = quotient;
  }
  return function != Function::divide || rest.is_zero();
}

/// For the functions whose second argument counts something.
template <typename Number>
bool repeat(Function function, Number& x, const Number& y) {
  if (y.sign() < 0 || y >= room<Number>) return false;
  const auto count = static_cast<unsigned>(y);
  if (function == Function::shift_right) {
    x = x.sign() < 0 ? -((-x - 1) >> count) - 1 : x >> count;
  } else if (function == Function::shift_left && bits_in(x) + count <= room<Number>) {
    x *= Number(1) << count;
  } else if (function == Function::power && bits_in(x) * count <= room<Number>) {
    x = pow(x, count);
  } else if (function == Function::bit_at && x.sign() >= 0) {
    x = (x >> count) & 1;
  } else {
    return false;
  }
  return true;
}

template <typename Number>
bool combine_bits(Function function, Number& x, const Number& y) {
  // Boost's integers of two limbs give no negative result here.
  if (std::is_same_v<Number, Double> && (x.sign() < 0 || y.sign() < 0)) return false;
  switch (function) {
    case Function::bit_and: x &= y; return true;
    case Function::bit_or: x |= y; return true;
    case Function::bit_xor: x ^= y; return true;
    default: return false;
  }
}

/// For the functions whose result has at most one bit more than the longer operand.
template <typename Number>
bool combine(Function function, Number& x, const Number& y) {
  if (std::max(bits_in(x), bits_in(y)) >= room<Number>) return false;
  switch (function) {
    case Function::add: x += y; break;
    case Function::subtract: x -= y; break;
    case Function::minimum: x = std::min(x, y); break;
    case Function::maximum: x = std::max(x, y); break;
    case Function::gcd: x = gcd(abs(x), abs(y)); break;
    default: return combine_bits(function, x, y);
  }
  return true;
}

template <typename Number>
bool on_two(Function function, Number& x, const Number& y) {
  switch (function) {
    case Function::multiply:
      if (bits_in(x) + bits_in(y) > room<Number>) return false;
      x *= y;
      return true;
    case Function::divide:
    case Function::quotient:
    case Function::floor_quotient:
    case Function::modulo:
    case Function::remainder: return divide(function, x, y);
    case Function::shift_left:
    case Function::shift_right:
    case Function::bit_at:
    case Function::power: return repeat(function, x, y);
    default: return combine(function, x, y);
  }
}

template <typename Number>
bool on_one(Function function, Number& x) {
  switch (function) {
    case Function::identity:
    case Function::numerator: return true;
    case Function::denominator: x = 1; return true;
    case Function::negate: x = -x; return true;
    case Function::absolute: x = abs(x); return true;
    case Function::sign: x = x.sign(); return true;
    case Function::bit_not: return combine(Function::subtract, x = -x, Number(1));
    case Function::highest_bit:
    case Function::lowest_bit:
      if (x.sign() <= 0) return false;
      x = function == Function::highest_bit ? msb(x) : lsb(x);
      return true;
    default: return false;
  }
}

}  // namespace

/// The budget bounds the depth of the recursion.
template <typename Number>
bool LongIntegers::evaluate(Value expression, Number& result) {
  expression = copied_(expression);
  if (expression.is_integer()) {
    result = expression.as_integer();
    return true;
  }
  if (expression.is(Tag::box) && shape_of(expression) == bigint_kind) {
    const BigNumber big = big_number_in(expression.as<Box>());
    is_hopeless_ = big.numerator.size() * limb_bits > room<Long>;
    if (big.numerator.size() * limb_bits > room<Number>) return false;
    load(big, result);
    return true;
  }
  const Function function = functions_.of(shape_of(expression));
  is_hopeless_ = function == Function::unknown || --budget_ < 0;
  if (is_hopeless_) return false;
  const std::span<const Value> arguments = terms_.arguments_of(expression);
  return apply(function, arguments[0], arguments.size() > 1 ? arguments[1] : Value(), result);
}

template <typename Number>
bool LongIntegers::apply(Function function, Value left, Value right, Number& result) {
  if (!evaluate(left, result)) return false;
  if (!right) return on_one(function, result);
  Number second;
  return evaluate(right, second) && (!depends_on_flags(function) || host_.has_default_division()) &&
         on_two(function, result, second);
}

Value LongIntegers::try_apply(Function function, Value left, Value right) {
  const auto try_with = [&](auto result) {
    constexpr int most_operations = 32;
    budget_ = most_operations;
    return apply(function, left, right, result) ? stored(result, terms_.table()) : Value();
  };
  const Value value = try_with(Double());
  return value || is_hopeless_ ? value : try_with(Long());
}

int compare_integers(Value left, Value right) {
  if (left == right) return 0;
  if (both_integers(left, right)) return left.as_integer() < right.as_integer() ? -1 : 1;
  if (left.is_integer()) return -compare_integers(right, left);
  const BigNumber x = big_number_in(left.as<Box>());
  const int sign = x.is_negative ? -1 : 1;
  if (right.is_integer()) return sign;
  const BigNumber y = big_number_in(right.as<Box>());
  if (x.is_negative != y.is_negative) return sign;
  const bool is_nearer_zero = x.numerator.size() != y.numerator.size()
                                  ? x.numerator.size() < y.numerator.size()
                                  : std::lexicographical_compare(x.numerator.rbegin(), x.numerator.rend(),
                                                                 y.numerator.rbegin(), y.numerator.rend());
  return is_nearer_zero ? -sign : sign;
}

}  // namespace chr
