// Memory by the page, straight from the operating system.
#pragma once

#include <cstddef>

namespace chr {

inline constexpr std::size_t huge_page_bytes = std::size_t{2} << 20;

/// A range of addresses that nothing else will use. It takes no memory until a part is *committed*, and is
/// never given up.
class Reservation {
 public:
  /// Takes less than `wanted` if the process may not have that much. Throws std::bad_alloc.
  explicit Reservation(std::size_t wanted);

  [[nodiscard]] std::byte* start() const { return start_; }
  [[nodiscard]] std::size_t size() const { return size_; }

  /// Makes the first `bytes` usable. Throws std::bad_alloc.
  void commit(std::size_t bytes);

 private:
  std::byte* start_ = nullptr;
  std::size_t size_;
  std::size_t committed_ = 0;
};

// These are hints, which the system may ignore.

/// The memory is about to be written all over. A fault for each fresh page costs a growing store more than
/// its hashing does, most of all in a virtual machine. So this asks for all pages at once, and for huge ones.
void prefault(void* start, std::size_t bytes);

/// The content is no longer needed. Unless it is small, it must consist of whole pages.
void discard(void* start, std::size_t bytes);
/// The same for the huge pages within any block.
void discard_if_huge(void* start, std::size_t bytes);

}  // namespace chr
