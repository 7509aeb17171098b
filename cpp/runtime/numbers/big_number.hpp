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

#include <array>
#include <span>

#include "runtime/terms/term_table.hpp"

namespace chr {

using Limb = unsigned long long;
inline constexpr std::size_t limb_bits = 64;
__extension__ using DoubleLimb = unsigned __int128;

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

/// Puts the limbs in the array, and returns those that count.
inline std::span<const Limb> split(DoubleLimb magnitude, std::array<Limb, 2>& limbs) {
  limbs = {static_cast<Limb>(magnitude), static_cast<Limb>(magnitude >> limb_bits)};
  return std::span(limbs).first(limbs[1] == 0 ? 1 : 2);
}

/// A small integer if it fits, and otherwise a Box.
Value value_of(const BigNumber& number, TermTable& table);

}  // namespace chr
