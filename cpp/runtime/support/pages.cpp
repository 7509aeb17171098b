#include "runtime/support/pages.hpp"

#include <algorithm>
#include <cstdint>
#include <new>

#ifdef _WIN32
#include <windows.h>
#else
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>
#endif

namespace chr {
namespace {

std::size_t round_up(std::size_t bytes) {
  return (bytes + huge_page_bytes - 1) / huge_page_bytes * huge_page_bytes;
}

std::size_t distance_to_huge_page(const void* start) {
  const auto address = reinterpret_cast<std::uintptr_t>(start);
  return round_up(address) - address;
}

#ifdef _WIN32

std::size_t most_to_reserve() { return SIZE_MAX; }
void* reserve(std::size_t bytes) { return VirtualAlloc(nullptr, bytes, MEM_RESERVE, PAGE_NOACCESS); }
bool make_usable(void* start, std::size_t bytes) {
  return VirtualAlloc(start, bytes, MEM_COMMIT, PAGE_READWRITE) != nullptr;
}

#else

/// Under `ulimit -v`, a reservation counts in full.
std::size_t most_to_reserve() {
  rlimit limit{};
  const bool is_limited = getrlimit(RLIMIT_AS, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY;
  return is_limited ? limit.rlim_cur / 3 : SIZE_MAX;
}

void* reserve(std::size_t bytes) {
  void* start = mmap(nullptr, bytes, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  return start == MAP_FAILED ? nullptr : start;  // NOLINT(performance-no-int-to-ptr)
}

bool make_usable(void* start, std::size_t bytes) {
  return mprotect(start, bytes, PROT_READ | PROT_WRITE) == 0;
}

[[maybe_unused]] std::size_t page_bytes() {
  static const auto bytes = static_cast<std::size_t>(sysconf(_SC_PAGESIZE));
  return bytes;
}

#endif

void prefer_huge_pages([[maybe_unused]] void* start, [[maybe_unused]] std::size_t bytes) {
#ifdef MADV_HUGEPAGE
  const std::size_t lead = distance_to_huge_page(start);
  if (bytes < lead + huge_page_bytes) return;
  madvise(static_cast<char*>(start) + lead, (bytes - lead) / huge_page_bytes * huge_page_bytes,
          MADV_HUGEPAGE);
#endif
}

}  // namespace

Reservation::Reservation(std::size_t wanted) : size_(round_up(std::min(wanted, most_to_reserve()))) {
  for (;; size_ = round_up(size_ / 2)) {
    start_ = static_cast<std::byte*>(reserve(size_ + huge_page_bytes));
    if (start_ != nullptr) break;
    if (size_ <= huge_page_bytes) throw std::bad_alloc();
  }
  start_ += distance_to_huge_page(start_);
}

void Reservation::commit(std::size_t bytes) {
  if (bytes <= committed_) return;
  const std::size_t more = round_up(bytes) - committed_;
  if (bytes > size_ || !make_usable(start_ + committed_, more)) throw std::bad_alloc();
  // Most processes need only a little of the first.
  if (committed_ > 0) prefer_huge_pages(start_ + committed_, more);
  committed_ += more;
}

void prefault(void* start, std::size_t bytes) {
  prefer_huge_pages(start, bytes);
#ifdef MADV_POPULATE_WRITE
  if (bytes < 8 * page_bytes()) return;
  const std::size_t lead = reinterpret_cast<std::uintptr_t>(start) % page_bytes();
  madvise(static_cast<char*>(start) - lead, bytes + lead, MADV_POPULATE_WRITE);
#endif
}

void discard([[maybe_unused]] void* start, [[maybe_unused]] std::size_t bytes) {
#ifdef MADV_DONTNEED
  if (bytes >= 8 * page_bytes()) madvise(start, bytes, MADV_DONTNEED);
#endif
}

void discard_if_huge(void* start, std::size_t bytes) {
  const std::size_t lead = distance_to_huge_page(start);
  if (bytes < lead + 2 * huge_page_bytes) return;
  discard(static_cast<char*>(start) + lead, (bytes - lead) / huge_page_bytes * huge_page_bytes);
}

}  // namespace chr
