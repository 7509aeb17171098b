#include "runtime/numbers/fixed_sum.hpp"

#include <cmath>

#include "runtime/numbers/fraction.hpp"

namespace chr {

namespace {

constexpr int fraction_bits = 128;

}  // namespace

/// No step here rounds.
bool FixedSum::add_float(double number) {
  const double magnitude = std::abs(number);
  if (magnitude >= 0x1p64 || (magnitude < 0x1p-76 && magnitude != 0)) return false;
  const auto whole = static_cast<std::uint64_t>(magnitude);
  const double rest = (magnitude - static_cast<double>(whole)) * 0x1p64;
  const auto high = static_cast<std::uint64_t>(rest);
  const auto low = static_cast<std::uint64_t>((rest - static_cast<double>(high)) * 0x1p64);

  FixedSum term;
  term.whole_ = whole;
  term.fraction_ = Bits{high} << 64 | low;
  term.has_floats_ = true;
  if (number < 0) {
    term.whole_ = -term.whole_ - (term.fraction_ != 0 ? 1 : 0);
    term.fraction_ = -term.fraction_;
  }
  add(term);
  return true;
}

Value FixedSum::value(TermTable& table) const {
  if (!has_floats_) return exact_value(table);
  return table.real(rounded_float({Integer(whole_) * (Integer(1) << fraction_bits) + Integer(fraction_), 1},
                                  -fraction_bits));
}

Value FixedSum::exact_value(TermTable& table) const {
  if (fraction_ == 0 && whole_ >= Value::min_integer && whole_ <= Value::max_integer) {
    return Value::integer(static_cast<std::int64_t>(whole_));
  }
  const Integer one = Integer(1) << fraction_bits;
  return value_of(in_lowest_terms({Integer(whole_) * one + Integer(fraction_), one}), table);
}

}  // namespace chr
