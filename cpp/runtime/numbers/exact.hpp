// Exact sums, products and comparisons of Prolog numbers. Numbers come as interned values.
#pragma once

#include <cstdint>
#include <memory>

#include "runtime/support/at_exit.hpp"
#include "runtime/terms/term_table.hpp"

namespace chr {

bool is_interned_number(Value value);

inline bool is_float(Value number) { return number.is_small_float() || shape_of(number) == float_kind; }

/// An integer that a float can hold, as it can the sum of two such.
inline bool is_short_integer(Value number) {
  constexpr std::int64_t limit = std::int64_t{1} << 52;
  return number.is_integer() && number.as_integer() > -limit && number.as_integer() < limit;
}

/// By value, without rounding: negative, zero or positive. Neither may be NaN.
int compare_numbers(Value left, Value right);

bool is_nan(Value number);

/// Puts numbers of one value in the standard order: -0.0, 0.0, 0.
int rank_among_equals(Value number);

/// A sum from which terms can be taken away again without a trace.
class ExactSum {
 public:
  ExactSum();
  ExactSum(const ExactSum&) = delete;
  ExactSum& operator=(const ExactSum&) = delete;
  ~ExactSum();

  /// `times` is 1 to add the number and -1 to take it away.
  void add(Value number, int times) {
    if (number.is_integer()) {
      small_ += Wide{number.as_integer()} * times;
    } else {
      add_large(number, times);
    }
  }

  /// If there is a float among the terms, the sum is rounded once. Throws FloatOverflow if it is beyond the
  /// largest float.
  [[nodiscard]] Value value(TermTable& table) const {
    if (!large_ && small_ >= Value::min_integer && small_ <= Value::max_integer) {
      return Value::integer(static_cast<std::int64_t>(small_));
    }
    return large_value(table);
  }
  /// What that would be with one more small integer.
  [[nodiscard]] Value value_with(Value integer, TermTable& table) const {
    small_ += integer.as_integer();
    const AtExit take_away([&] { small_ -= integer.as_integer(); });
    return value(table);
  }

 private:
  __extension__ using Wide = __int128;
  struct Large;

  void add_large(Value number, int times);
  [[nodiscard]] Value large_value(TermTable& table) const;

  mutable Wide small_ = 0;
  /// Null while all terms are small integers.
  std::unique_ptr<Large> large_;
};

/// The same for a product. Floats are multiplied with so many spare bits that no order of adding and
/// taking away changes the rounded result.
class ExactProduct {
 public:
  ExactProduct();
  ExactProduct(const ExactProduct&) = delete;
  ExactProduct& operator=(const ExactProduct&) = delete;
  ~ExactProduct();

  void add(Value number, int times);
  [[nodiscard]] Value value(TermTable& table) const;

 private:
  struct Parts;
  std::unique_ptr<Parts> parts_;
};

/// The population's variance, from exact sums of the numbers and of their squares.
class ExactVariance {
 public:
  ExactVariance();
  ExactVariance(const ExactVariance&) = delete;
  ExactVariance& operator=(const ExactVariance&) = delete;
  ~ExactVariance();

  void add(Value number, int times);
  /// There must be a number.
  [[nodiscard]] double variance() const;
  [[nodiscard]] double deviation() const;

 private:
  struct Sums;
  std::unique_ptr<Sums> sums_;
};

struct FloatOverflow {
  bool is_negative;
};

}  // namespace chr
