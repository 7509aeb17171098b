#include "runtime/numbers/tree_sum.hpp"

#include <cmath>

#include "runtime/numbers/fraction.hpp"

namespace chr {

namespace {

constexpr int fraction_bits = 128;

}  // namespace

bool TreeSum::add_other(Value number) {
  if (!is_interned_number(number) || (is_float(number) && !std::isfinite(float_of(number)))) return false;
  has_floats_ |= is_float(number);
  if (!is_float(number) || !add_to_fixed_part(float_of(number))) add_to_rest(fraction_of(number));
  return true;
}

void TreeSum::add_to_rest(const Fraction& more) {
  rest_ = std::make_shared<Fraction>(rest_ ? in_lowest_terms(sum_of(*rest_, more)) : more);
}

/// No step here rounds.
bool TreeSum::add_to_fixed_part(double number) {
  const double magnitude = std::abs(number);
  if (magnitude >= 0x1p64 || (magnitude < 0x1p-76 && magnitude != 0)) return false;
  const auto whole = static_cast<std::uint64_t>(magnitude);
  const double rest = (magnitude - static_cast<double>(whole)) * 0x1p64;
  const auto high = static_cast<std::uint64_t>(rest);
  const auto low = static_cast<std::uint64_t>((rest - static_cast<double>(high)) * 0x1p64);

  TreeSum term;
  term.whole_ = whole;
  term.fraction_ = Bits{high} << 64 | low;
  if (number < 0) {
    term.whole_ = -term.whole_ - (term.fraction_ != 0 ? 1 : 0);
    term.fraction_ = -term.fraction_;
  }
  add(term);
  return true;
}

Value TreeSum::value(TermTable& table) const {
  if (!has_floats_ && !rest_ && whole_ >= Value::min_integer && whole_ <= Value::max_integer) {
    return Value::integer(static_cast<std::int64_t>(whole_));
  }
  Fraction total{Integer(whole_), 1};
  if (has_floats_) {
    total.denominator <<= fraction_bits;
    total.numerator = total.numerator * total.denominator + Integer(fraction_);
  }
  if (rest_) total = sum_of(total, *rest_);
  return has_floats_ ? table.real(rounded_float(total, 0)) : value_of(in_lowest_terms(total), table);
}

}  // namespace chr
