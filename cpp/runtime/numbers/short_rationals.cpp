#include "runtime/numbers/short_rationals.hpp"

#include <array>
#include <limits>
#include <numeric>

#include "runtime/numbers/big_number.hpp"

namespace chr {
namespace {

__extension__ using Wide = __int128;

/// The two must have no common factor, and the denominator must be positive.
Value stored(Wide numerator, Wide denominator, TermTable& table) {
  std::array<Limb, 2> above{};
  std::array<Limb, 2> below{};
  return value_of(
      BigNumber{
          numerator < 0, split(static_cast<DoubleLimb>(numerator < 0 ? -numerator : numerator), above),
          denominator == 1 ? std::span<const Limb>() : split(static_cast<DoubleLimb>(denominator), below)},
      table);
}

ShortRational negated(ShortRational x) { return {-x.numerator, x.denominator}; }

ShortRational inverted(ShortRational x) {
  return x.numerator < 0 ? ShortRational{-x.denominator, -x.numerator}
                         : ShortRational{x.denominator, x.numerator};
}

/// Only a factor that the denominators share can cancel, so no gcd needs two words.
Value sum(ShortRational x, ShortRational y, TermTable& table) {
  const std::int64_t shared = std::gcd(x.denominator, y.denominator);
  const Wide numerator =
      Wide{x.numerator} * (y.denominator / shared) + Wide{y.numerator} * (x.denominator / shared);
  const std::int64_t cancelled = std::gcd(static_cast<std::int64_t>(numerator % shared), shared);
  return stored(numerator / cancelled, Wide{x.denominator / shared} * (y.denominator / cancelled), table);
}

Value product(ShortRational x, ShortRational y, TermTable& table) {
  const std::int64_t falling = std::gcd(x.numerator, y.denominator);
  const std::int64_t rising = std::gcd(y.numerator, x.denominator);
  return stored(Wide{x.numerator / falling} * (y.numerator / rising),
                Wide{x.denominator / rising} * (y.denominator / falling), table);
}

}  // namespace

std::optional<ShortRational> short_rational(Value number) {
  if (number.is_integer()) return ShortRational{number.as_integer(), 1};
  if (!number.is(Tag::box) || number.as<Box>().functor != rational_kind) return std::nullopt;
  const auto [is_negative, numerator, denominator] = big_number_in(number.as<Box>());
  constexpr Limb largest = std::numeric_limits<std::int64_t>::max();
  if (numerator.size() > 1 || denominator.size() > 1 || numerator[0] > largest || denominator[0] > largest) {
    return std::nullopt;
  }
  const ShortRational magnitude{static_cast<std::int64_t>(numerator[0]),
                                static_cast<std::int64_t>(denominator[0])};
  return is_negative ? negated(magnitude) : magnitude;
}

int compare(ShortRational x, ShortRational y) {
  const Wide difference = Wide{x.numerator} * y.denominator - Wide{y.numerator} * x.denominator;
  if (difference == 0) return 0;
  return difference < 0 ? -1 : 1;
}

Value on_rational(Function function, ShortRational x, TermTable& table) {
  const std::int64_t whole = x.numerator / x.denominator;
  const std::int64_t rest = x.numerator % x.denominator;
  const int sign = compare(x, {0, 1});
  switch (function) {
    case Function::identity: return stored(x.numerator, x.denominator, table);
    case Function::negate: return stored(-x.numerator, x.denominator, table);
    case Function::absolute: return stored(Wide{x.numerator} * sign, x.denominator, table);
    case Function::sign: return Value::integer(sign);
    case Function::numerator: return stored(x.numerator, 1, table);
    case Function::denominator: return stored(x.denominator, 1, table);
    case Function::truncate: return stored(whole, 1, table);
    case Function::floor: return stored(rest < 0 ? whole - 1 : whole, 1, table);
    case Function::ceiling: return stored(rest > 0 ? whole + 1 : whole, 1, table);
    case Function::round:
      return stored(Wide{rest} * sign * 2 >= x.denominator ? whole + sign : whole, 1, table);
    default: return {};
  }
}

Value on_rationals(Function function, ShortRational x, ShortRational y, TermTable& table) {
  switch (function) {
    case Function::add: return sum(x, y, table);
    case Function::subtract: return sum(x, negated(y), table);
    case Function::multiply: return product(x, y, table);
    case Function::divide:
    case Function::divide_exactly: return y.numerator == 0 ? Value() : product(x, inverted(y), table);
    case Function::minimum: return on_rational(Function::identity, compare(x, y) < 0 ? x : y, table);
    case Function::maximum: return on_rational(Function::identity, compare(x, y) > 0 ? x : y, table);
    default: return {};
  }
}

}  // namespace chr
