// An allocator for memory that is about to be written all over: see `prefault`.
#pragma once

#include <cstddef>
#include <memory>
#include <vector>

#include "runtime/support/pages.hpp"

namespace chr {

template <typename Element>
struct Prefaulted {
  using value_type = Element;

  Prefaulted() = default;
  template <typename Other>
  Prefaulted(const Prefaulted<Other>& /*other*/) {}

  Element* allocate(std::size_t count) {
    Element* start = std::allocator<Element>().allocate(count);
    prefault(start, count * sizeof(Element));  // NOLINT(bugprone-sizeof-expression): may be a pointer
    return start;
  }
  /// The C library may keep the block for ever, and a table that has doubled has left many behind.
  void deallocate(Element* start, std::size_t count) {
    discard_if_huge(start, count * sizeof(Element));  // NOLINT(bugprone-sizeof-expression): as above
    std::allocator<Element>().deallocate(start, count);
  }

  friend bool operator==(const Prefaulted& /*left*/, const Prefaulted& /*right*/) { return true; }
};

using Block = std::vector<std::byte, Prefaulted<std::byte>>;

}  // namespace chr
