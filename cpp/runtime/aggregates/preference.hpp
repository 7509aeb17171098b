// Which of two matches a minimum, a maximum or a selection prefers, and what it gives for the best.
#pragma once

#include "runtime/aggregates/accumulator.hpp"

namespace chr {

class Preference {
 public:
  /// A match, with a copy of its element.
  struct Candidate {
    Value element;
    Value* match = nullptr;
  };

  explicit Preference(const AggregateSpec& spec)
      : members_(spec.members),
        payload_(spec.payload),
        greatest_first_(spec.kind == AggregateKind::max || spec.kind == AggregateKind::argmax),
        gives_element_(spec.kind == AggregateKind::min || spec.kind == AggregateKind::max),
        takes_terms_(spec.takes_terms),
        order_(spec.order) {}

  /// Among numbers, NaN beats all others. Of equal numbers that differ as terms, such as 1 and 1.0, `min` and
  /// `max` go by the standard order. Otherwise the older of equals wins.
  [[nodiscard]] bool beats(const Candidate& left, const Candidate& right) const {
    const Value x = left.element;
    const Value y = right.element;
    if (x == y) return is_older(left.match, right.match, members_);
    if (both_integers(x, y)) return (x.as_integer() > y.as_integer()) == greatest_first_;
    if (takes_terms_) return (order_.compare(x, y) > 0) == greatest_first_;
    if (is_nan(x) != is_nan(y)) return is_nan(x);
    int order = is_nan(x) ? 0 : compare_numbers(x, y);
    if (order == 0 && gives_element_) order = rank_among_equals(x) - rank_among_equals(y);
    return order == 0 ? is_older(left.match, right.match, members_) : (order > 0) == greatest_first_;
  }

  void give_results(const Value* best, Value* results) const {
    if (gives_element_) {
      *results = best[members_];
    } else {
      copy_few(best + members_ + 1, payload_, results);
    }
  }

 private:
  std::uint32_t members_;
  std::uint32_t payload_;
  bool greatest_first_;
  bool gives_element_;
  bool takes_terms_;
  KeyOrder order_;
};

}  // namespace chr
