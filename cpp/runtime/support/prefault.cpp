#include "runtime/support/prefault.hpp"

#include <cstdint>

#if __has_include(<sys/mman.h>)
#include <sys/mman.h>
#include <unistd.h>
#endif

namespace chr {

void prefault([[maybe_unused]] void* start, [[maybe_unused]] std::size_t bytes) {
#ifdef MADV_POPULATE_WRITE
  static const auto page = static_cast<std::size_t>(sysconf(_SC_PAGESIZE));
  if (bytes < 8 * page) return;
  const std::size_t lead = reinterpret_cast<std::uintptr_t>(start) % page;
  // Only a hint: if it is refused, the pages come one by one.
  madvise(static_cast<char*>(start) - lead, bytes + lead, MADV_POPULATE_WRITE);
#endif
}

}  // namespace chr
