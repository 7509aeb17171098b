#include "runtime/native/executable.hpp"

#include <sys/mman.h>

#include <algorithm>
#include <array>
#include <cstring>

// Of the compiler's support library. Both take what an .eh_frame section holds.
// NOLINTBEGIN(bugprone-reserved-identifier)
extern "C" void __register_frame(void* section);
extern "C" void __deregister_frame(void* section);
// NOLINTEND(bugprone-reserved-identifier)

namespace chr {
namespace {

// clang-format off
constexpr std::array<std::uint8_t, 60> frame_description{
    // What all frames have in common
    28, 0, 0, 0,   0, 0, 0, 0,   // Its length, and its kind
    1, 0, 1, 0x78, 16,           // Version 1, with no extras. Offsets count in -8 bytes, and 16 is the return address
    0x0c, 7, 64,                 // The frame starts 64 bytes above rsp
    0x90, 1,                     // The return address is in its first word
    0x83, 2,   0x86, 3,          // rbx and rbp follow,
    0x8c, 4,   0x8d, 5,   0x8e, 6,   0x8f, 7,   // and then r12 to r15
    0, 0,
    // The code that has such a frame
    20, 0, 0, 0,   36, 0, 0, 0,  // Its length, and the distance back to the part above
    0, 0, 0, 0, 0, 0, 0, 0,      // The address of the code
    0, 0, 0, 0, 0, 0, 0, 0,      // The size of the code
    // The end
    0, 0, 0, 0};
// clang-format on
constexpr std::size_t place_of_range = 40;

}  // namespace

std::unique_ptr<Executable> Executable::make(std::span<const std::uint8_t> code) {
  auto made = std::make_unique<Executable>();
  const std::size_t code_bytes = (code.size() + 7) / 8 * 8;
  made->bytes_ = code_bytes + frame_description.size();
  void* pages =
      mmap(nullptr, made->bytes_, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_POPULATE, -1, 0);
  if (pages == MAP_FAILED) return nullptr;  // NOLINT(performance-no-int-to-ptr)
  made->start_ = static_cast<std::uint8_t*>(pages);

  std::uint8_t* description = made->start_ + code_bytes;
  const std::array<std::uint64_t, 2> range{reinterpret_cast<std::uintptr_t>(pages), code.size()};
  std::ranges::copy(code, made->start_);
  std::ranges::copy(frame_description, description);
  std::memcpy(description + place_of_range, range.data(), sizeof range);
  if (mprotect(pages, made->bytes_, PROT_READ | PROT_EXEC) != 0) return nullptr;
  __register_frame(description);
  made->frame_description_ = description;
  return made;
}

Executable::~Executable() {
  if (frame_description_ != nullptr) __deregister_frame(frame_description_);
  if (start_ != nullptr) munmap(start_, bytes_);
}

}  // namespace chr
