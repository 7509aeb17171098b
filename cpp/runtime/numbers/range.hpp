// A *range* is the set of values that some comparisons let through. With R = 10, the guard
//
//     A >= R, A - 3 < R
//
// has two *limits* on A, each of the form "A + offset, compared with a bound":
//
//     comparison   offset   bound
//         >=          0       10          below  |  inside   |  above
//         <          -3       10         ... 8 9 | 10 11 12  | 13 14 ...
//
// In values that are sorted by KeyOrder, those inside stand together, so two searches find them all.
//
// A range must agree with the guard on each value. It cannot where Prolog rounds in a way that upsets the
// order, as in comparing a float with a rational. So it is made for a *census* of the values that it will
// meet, and may *decline*. The guard is then tried on each value after all.
#pragma once

#include <boost/container/small_vector.hpp>
#include <optional>
#include <span>

#include "runtime/numbers/arithmetic.hpp"
#include "runtime/numbers/exact.hpp"
#include "runtime/numbers/key_order.hpp"

namespace chr {

/// What `<` and its kin go by, and what `@<` and its kin do.
enum class Scale : std::uint8_t { numeric, standard };

/// Whether a range can place this interned ground term. It cannot place "no value".
inline bool is_on_scale(Scale scale, Value key) {
  if (key.is_integer()) return true;
  return scale == Scale::numeric ? is_interned_number(key) && !is_nan(key) : key && key.is_canonical();
}

/// Counts the numbers that may get a comparison into trouble.
struct Census {
  /// `times` is 1 for a number that comes, and -1 for one that goes.
  void count(Value number, int times) {
    if (is_short_integer(number)) return;
    (is_float(number) ? floats : unlike_floats) += times;
    if (is_float(number) && !number.is_small_float()) extreme_floats += times;
  }

  std::int64_t floats = 0;
  /// To add to one of these may raise an error.
  std::int64_t extreme_floats = 0;
  /// Long integers and rationals, which Prolog rounds when they meet a float.
  std::int64_t unlike_floats = 0;
};

// NOLINTNEXTLINE(bugprone-exception-escape): to move a small vector into one of its size allocates nothing
class Range {
 public:
  /// `limits` has three words for each: the name of its comparison, its offset and its bound. On the numeric
  /// scale the last two are interned numbers. On the other, the offset is 0. Gives nothing if it declines.
  static std::optional<Range> make(Scale scale, std::span<const Value> limits, Census census, Terms& terms,
                                   Arithmetic& arithmetic);

  [[nodiscard]] bool has_upper_limit() const { return !upper_.empty(); }

  // These take a value that is on the scale.
  [[nodiscard]] bool is_below(Value value) const {
    return value.is_integer() && has_integer_bounds_ ? value.as_integer() < least_ : fails_any(lower_, value);
  }
  [[nodiscard]] bool is_above(Value value) const {
    return value.is_integer() && has_integer_bounds_ ? value.as_integer() > greatest_
                                                     : fails_any(upper_, value);
  }

 private:
  struct Limit {
    Comparison comparison;
    Value offset;
    Value bound;
  };
  using Limits = boost::container::small_vector<Limit, 2>;

  enum class Method : std::uint8_t { exactly, in_floats, by_key_order };

  Range(Method method, KeyOrder order) : method_(method), order_(order) {}

  void add(const Limit& limit);
  [[nodiscard]] bool fails_any(const Limits& limits, Value value) const;
  [[nodiscard]] bool holds(const Limit& limit, Value value) const;

  Method method_;
  KeyOrder order_;
  Limits lower_;
  Limits upper_;
  /// Then the small integers inside are those from the least to the greatest.
  bool has_integer_bounds_ = method_ != Method::in_floats;
  std::int64_t least_ = Value::min_integer;
  std::int64_t greatest_ = Value::max_integer;
};

}  // namespace chr
