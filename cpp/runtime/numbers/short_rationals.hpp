// Arithmetic on rationals whose numerator and denominator each fit in a word, as nearly all in programs do.
// The processor's integers of two words hold every product of those, so nothing can overflow on the way.
#pragma once

#include <cstdint>
#include <optional>

#include "runtime/numbers/functions.hpp"
#include "runtime/terms/term_table.hpp"

namespace chr {

/// In lowest terms, with a positive denominator. That is 1 for an integer.
struct ShortRational {
  std::int64_t numerator;
  std::int64_t denominator;
};

/// Nothing unless the value is a small integer or the Box of such a rational.
std::optional<ShortRational> short_rational(Value number);

/// Negative, zero or positive.
int compare(ShortRational x, ShortRational y);

// These give no value for an error, or for a function that is not about rationals.

Value on_rational(Function function, ShortRational x, TermTable& table);
Value on_rationals(Function function, ShortRational x, ShortRational y, TermTable& table);

}  // namespace chr
