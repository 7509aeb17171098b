// The part of a map whose keys are small natural numbers: an array, which needs no hashing.
#pragma once

#include <algorithm>
#include <cstddef>
#include <span>
#include <vector>

#include "runtime/memory/value.hpp"
#include "runtime/support/prefault.hpp"

namespace chr {

template <typename Entry>
class DenseKeys {
 public:
  /// The key's entry, or null if the array does not cover it.
  [[nodiscard]] Entry* find(Value key) const {
    return key.is_integer() && key.bits() < end_of_keys_ ? first_ + place_of(key) : nullptr;
  }

  /// Grows to cover the key, unless that takes too many entries for each of the map's `population`: about
  /// three in a large map, and twelve in a small one. If it does grow, the caller must move in the other keys
  /// that it now covers.
  bool stretch_to(Value key, std::size_t population) {
    const std::size_t most = least_size + 2 * population + std::min(6 * population, most_slack);
    if (!key.is_integer() || place_of(key) >= most) return false;
    const std::size_t size = std::max({place_of(key) + 1, entries_.size() * 3 / 2, least_size});
    entries_.reserve(size);
    entries_.resize(size);
    first_ = entries_.data();
    end_of_keys_ = 2 * size;
    return true;
  }

  [[nodiscard]] std::span<Entry> entries() { return entries_; }
  [[nodiscard]] std::size_t bytes() const { return std::span(entries_).size_bytes(); }

 private:
  friend class Translator;

  static constexpr std::size_t least_size = 64;
  static constexpr std::size_t most_slack = std::size_t{1} << 20;

  /// Huge for a negative number.
  static std::size_t place_of(Value key) { return key.bits() >> 1; }

  std::vector<Entry, Prefaulted<Entry>> entries_;
  Entry* first_ = nullptr;
  /// The words of the integers that are covered are less than this.
  std::uint64_t end_of_keys_ = 0;
};

}  // namespace chr
