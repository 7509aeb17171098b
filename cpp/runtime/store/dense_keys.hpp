// The part of a map whose keys are small natural numbers: an array, which needs no hashing.
#pragma once

#include <algorithm>
#include <cstddef>
#include <span>
#include <vector>

#include "runtime/memory/value.hpp"
#include "runtime/support/prefault.hpp"

namespace chr {

template <typename Target>
class DenseKeys {
 public:
  /// The key's entry, or null if the array does not cover it.
  [[nodiscard]] Target** find(Value key) const {
    return key.is_integer() && place_of(key) < entries_.size() ? &entries_[place_of(key)] : nullptr;
  }

  /// Grows to cover the key, unless that takes more than about three entries for each of the map's
  /// `population`. If it does grow, the caller must move in the other keys that it now covers.
  bool stretch_to(Value key, std::size_t population) {
    if (!key.is_integer() || place_of(key) >= 2 * population + least_size) return false;
    const std::size_t size = std::max({place_of(key) + 1, entries_.size() * 3 / 2, least_size});
    entries_.reserve(size);
    entries_.resize(size);
    return true;
  }

  [[nodiscard]] std::span<Target*> entries() { return entries_; }
  [[nodiscard]] std::size_t bytes() const { return entries_.size() * sizeof(void*); }

 private:
  static constexpr std::size_t least_size = 64;

  /// Huge for a negative number.
  static std::size_t place_of(Value key) { return key.bits() >> 1; }

  mutable std::vector<Target*, Prefaulted<Target*>> entries_;
};

}  // namespace chr
