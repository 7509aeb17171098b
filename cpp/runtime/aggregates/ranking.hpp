// The matches of a minimum or maximum, in a heap with four children to a node.
//
// An entry has a copy of its match's element, and a match has its place in the heap in its last word. So
// most comparisons stay within the heap's array, and a removal needs no search.
#pragma once

#include <algorithm>
#include <cstddef>
#include <vector>

#include "runtime/aggregates/accumulator.hpp"
#include "runtime/numbers/exact.hpp"

namespace chr {

class Ranking {
 public:
  explicit Ranking(AggregateSpec spec)
      : members_(spec.members),
        place_word_(spec.members + 1 + spec.payload),
        greatest_first_(spec.kind == AggregateKind::max || spec.kind == AggregateKind::argmax),
        gives_element_(spec.kind == AggregateKind::min || spec.kind == AggregateKind::max) {}

  /// Null if there is none.
  [[nodiscard]] Value* best() const { return entries_.empty() ? nullptr : entries_.front().match; }

  void add(Value* match) {
    entries_.emplace_back();
    settle({match[members_], match}, entries_.size() - 1);
  }

  void remove(const Value* match) {
    const auto place = static_cast<std::size_t>(match[place_word_].as_integer());
    const Entry last = entries_.back();
    entries_.pop_back();
    if (place < entries_.size()) settle(last, place);
  }

  /// For matches that are never removed, and have no word for a place.
  void keep_if_best(Value* match) {
    const Entry entry{match[members_], match};
    if (entries_.empty() || beats(entry, entries_.front())) entries_.assign(1, entry);
  }

 private:
  static constexpr std::size_t fan_out = 4;

  struct Entry {
    Value element;
    Value* match = nullptr;
  };

  /// NaN beats every number. Of equal numbers that differ as terms, such as 1 and 1.0, `min` and `max` go by
  /// the standard order. Otherwise the older wins.
  [[nodiscard]] bool beats(const Entry& left, const Entry& right) const {
    const Value x = left.element;
    const Value y = right.element;
    if (x == y) return is_older(left.match, right.match, members_);
    if (both_integers(x, y)) return (x.as_integer() > y.as_integer()) == greatest_first_;
    if (is_nan(x) != is_nan(y)) return is_nan(x);
    int order = is_nan(x) ? 0 : compare_numbers(x, y);
    if (order == 0 && gives_element_) order = rank_among_equals(x) - rank_among_equals(y);
    return order == 0 ? is_older(left.match, right.match, members_) : (order > 0) == greatest_first_;
  }

  void put(const Entry& entry, std::size_t place) {
    entries_[place] = entry;
    entry.match[place_word_] = Value::integer(static_cast<std::int64_t>(place));
  }

  /// Moves the hole at `place` up or down to where the entry belongs.
  void settle(const Entry& entry, std::size_t place) {
    for (; place > 0 && beats(entry, entries_[(place - 1) / fan_out]); place = (place - 1) / fan_out) {
      put(entries_[(place - 1) / fan_out], place);
    }
    for (std::size_t first = place * fan_out + 1; first < entries_.size(); first = place * fan_out + 1) {
      std::size_t child = first;
      for (std::size_t other = first + 1; other < std::min(first + fan_out, entries_.size()); ++other) {
        if (beats(entries_[other], entries_[child])) child = other;
      }
      if (!beats(entries_[child], entry)) break;
      put(entries_[child], place);
      place = child;
    }
    put(entry, place);
  }

  std::uint32_t members_;
  std::uint32_t place_word_;
  bool greatest_first_;
  bool gives_element_;
  std::vector<Entry> entries_;
};

}  // namespace chr
