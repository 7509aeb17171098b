#include "runtime/numbers/range.hpp"

#include <algorithm>
#include <cfenv>

namespace chr {

namespace {

constexpr std::size_t words_for_a_limit = 3;
constexpr Value zero = Value::integer(0);

double as_double(Value number) {
  return number.is_integer() ? static_cast<double>(number.as_integer()) : float_of(number);
}

/// Whether Prolog's sums and comparisons are those of floats, and raise no error. Adds to the census.
bool has_agreeable_numbers(std::span<const Value> limits, Census& census) {
  bool adds = false;
  for (std::size_t at = 0; at < limits.size(); at += words_for_a_limit) {
    if (!is_on_scale(Scale::numeric, limits[at + 1])) return false;
    census.count(limits[at + 1], 1);
    adds = adds || limits[at + 1] != zero;
  }
  const bool may_fail_to_add = census.extreme_floats > 0;
  for (std::size_t at = 0; at < limits.size(); at += words_for_a_limit) {
    if (!is_on_scale(Scale::numeric, limits[at + 2])) return false;
    census.count(limits[at + 2], 1);
  }
  if (census.floats == 0) return true;
  // The compiler turns K - X < B into X - K > -B, which only rounding to nearest allows.
  return census.unlike_floats == 0 && (!adds || (!may_fail_to_add && std::fegetround() == FE_TONEAREST));
}

}  // namespace

std::optional<Range> Range::make(Scale scale, std::span<const Value> limits, Census census, Terms& terms,
                                 Arithmetic& arithmetic) {
  // With setarg/3 about, a term may no longer be what it was when it was sorted.
  if (scale == Scale::standard ? terms.host().sorts_floats_first() || terms.keeps_identity()
                               : !has_agreeable_numbers(limits, census)) {
    return std::nullopt;
  }
  const Method method = scale == Scale::standard ? Method::by_key_order
                        : census.floats > 0      ? Method::in_floats
                                                 : Method::exactly;
  std::optional range = Range(method, KeyOrder(terms.host()));
  const auto& names = terms.vocabulary.comparisons;
  for (; !limits.empty(); limits = limits.subspan(words_for_a_limit)) {
    Limit limit{static_cast<Comparison>(std::ranges::find(names, limits[0]) - names.begin()), limits[1],
                limits[2]};
    if (method == Method::by_key_order) limit.bound = terms.ground_key(limit.bound);
    if (method == Method::exactly && limit.offset != zero) {
      limit.bound = arithmetic.try_apply(Function::subtract, limit.bound, limit.offset, Role::whole);
    }
    if (!is_on_scale(scale, limit.bound)) return std::nullopt;
    range->add(limit);
  }
  return range;
}

void Range::add(const Limit& limit) {
  const bool is_lower = limit.comparison >= Comparison::greater;
  (is_lower ? lower_ : upper_).push_back(limit);
  has_integer_bounds_ = has_integer_bounds_ && limit.bound.is_integer();
  if (!has_integer_bounds_) return;
  const std::int64_t bound = limit.bound.as_integer();
  if (is_lower) {
    least_ = std::max(least_, limit.comparison == Comparison::greater ? bound + 1 : bound);
  } else {
    greatest_ = std::min(greatest_, limit.comparison == Comparison::less ? bound - 1 : bound);
  }
}

bool Range::fails_any(const Limits& limits, Value value) const {
  return std::ranges::any_of(limits, [&](const Limit& limit) { return !holds(limit, value); });
}

bool Range::holds(const Limit& limit, Value value) const {
  switch (method_) {
    case Method::exactly: return satisfies(limit.comparison, compare_numbers(value, limit.bound), 0);
    case Method::by_key_order: return satisfies(limit.comparison, order_.compare(value, limit.bound), 0);
    case Method::in_floats: break;
  }
  // A value that the census has not counted yet is let through.
  if (!value.is_integer() && !is_float(value)) return true;
  return satisfies(limit.comparison, as_double(value) + as_double(limit.offset), as_double(limit.bound));
}

}  // namespace chr
