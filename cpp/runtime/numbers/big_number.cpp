#include "runtime/numbers/big_number.hpp"

#include <algorithm>
#include <boost/container/small_vector.hpp>

namespace chr {

Value value_of(const BigNumber& number, TermTable& table) {
  const auto with_sign = [&](Limb magnitude) { return number.is_negative ? -magnitude : magnitude; };
  const bool is_integer = number.denominator.empty();
  constexpr Limb largest = Value::max_integer;
  if (is_integer && number.numerator.size() == 1 &&
      number.numerator[0] <= largest + (number.is_negative ? 1 : 0)) {
    return Value::integer(static_cast<std::int64_t>(with_sign(number.numerator[0])));
  }
  boost::container::small_vector<Limb, 24> words(number.numerator.size() + number.denominator.size() + 1,
                                                 boost::container::default_init);
  std::ranges::copy(number.denominator, std::ranges::copy(number.numerator, words.data()).out);
  words.back() = with_sign(number.numerator.size());
  return table.box(is_integer ? bigint_kind : rational_kind,
                   {reinterpret_cast<const char*>(words.data()), words.size() * sizeof(Limb)});
}

}  // namespace chr
