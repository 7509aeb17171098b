// How a Box holds an integer or rational that does not fit in a word.
//
// It has the digits to base 2^64, called *limbs*, lowest first. The last word counts those of the numerator,
// and has the number's sign:
//
//     2^64 + 5     [ 5 | 1 |  2 ]
//     -1r3         [ 1 | 3 | -1 ]
//
// No highest limb is zero and a rational is in lowest terms, so equal numbers have the same Box.
#pragma once

#include <span>

#include "runtime/terms/term_table.hpp"

namespace chr {

using Limb = unsigned long long;
inline constexpr std::size_t limb_bits = 64;

struct BigNumber {
  bool is_negative = false;
  std::span<const Limb> numerator;
  /// Empty for an integer.
  std::span<const Limb> denominator;
};

inline BigNumber big_number_in(const Box& box) {
  const std::span words(reinterpret_cast<const Limb*>(box.bytes().data()), box.size / sizeof(Limb));
  const auto count = static_cast<std::int64_t>(words.back());
  const auto length = static_cast<std::size_t>(count < 0 ? -count : count);
  return {count < 0, words.first(length), words.subspan(length, words.size() - length - 1)};
}

/// A small integer if it fits, and otherwise a Box.
Value value_of(const BigNumber& number, TermTable& table);

}  // namespace chr
