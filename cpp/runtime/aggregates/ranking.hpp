// The matches of a minimum or maximum, in a heap with four children to a node.
//
// An entry has a copy of its match's element, and a match has its place in the heap in its last word. So
// most comparisons stay within the heap's array, and a removal needs no search.
#pragma once

#include <algorithm>
#include <cstddef>
#include <vector>

#include "runtime/aggregates/preference.hpp"

namespace chr {

class Ranking {
 public:
  explicit Ranking(AggregateSpec spec)
      : members_(spec.members), place_word_(spec.members + 1 + spec.payload), preference_(spec) {}

  [[nodiscard]] const Preference& preference() const { return preference_; }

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
    if (entries_.empty() || preference_.beats(entry, entries_.front())) entries_.assign(1, entry);
  }

 private:
  static constexpr std::size_t fan_out = 4;

  using Entry = Preference::Candidate;

  void put(const Entry& entry, std::size_t place) {
    entries_[place] = entry;
    entry.match[place_word_] = Value::integer(static_cast<std::int64_t>(place));
  }

  /// Moves the hole at `place` up or down to where the entry belongs.
  void settle(const Entry& entry, std::size_t place) {
    for (; place > 0 && preference_.beats(entry, entries_[(place - 1) / fan_out]);
         place = (place - 1) / fan_out) {
      put(entries_[(place - 1) / fan_out], place);
    }
    for (std::size_t first = place * fan_out + 1; first < entries_.size(); first = place * fan_out + 1) {
      std::size_t child = first;
      for (std::size_t other = first + 1; other < std::min(first + fan_out, entries_.size()); ++other) {
        if (preference_.beats(entries_[other], entries_[child])) child = other;
      }
      if (!preference_.beats(entries_[child], entry)) break;
      put(entries_[child], place);
      place = child;
    }
    put(entry, place);
  }

  std::uint32_t members_;
  std::uint32_t place_word_;
  Preference preference_;
  std::vector<Entry> entries_;
};

}  // namespace chr
