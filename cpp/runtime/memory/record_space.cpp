#include "runtime/memory/record_space.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <mutex>

#include "runtime/support/pages.hpp"

namespace chr {

/// Hands out blocks whose size is a power of two, each at a multiple of its size.
class RecordSpace::Allocator {
 public:
  /// Never destroyed, as a thread may still be running when the process exits.
  static Allocator& instance() {
    static Allocator& allocator = *new Allocator;
    return allocator;
  }

  std::byte* take(Table& owner, std::size_t size) {
    const std::lock_guard lock(mutex_);
    std::size_t& first_free = first_free_.at(static_cast<std::size_t>(std::countr_zero(size)));
    const std::size_t offset =
        first_free != 0 ? std::exchange(first_free, next_free(first_free)) : extend(size);
    std::fill_n(owners_ + offset / least_block_bytes, size / least_block_bytes, &owner);
    return start_ + offset;
  }

  void give_back(std::byte* block, std::size_t size) {
    discard(block, size);
    const std::lock_guard lock(mutex_);
    add_free(offset_of(block), size);
  }

 private:
  Allocator() {
    start_ = records_.start();
    owners_ = reinterpret_cast<Table**>(map_.start());
  }

  static std::size_t map_bytes(std::size_t bytes) { return bytes / least_block_bytes * sizeof(void*); }

  /// A free block has no owner, so its entry in the map leads to the next.
  std::size_t& next_free(std::size_t offset) {
    return *reinterpret_cast<std::size_t*>(map_.start() + map_bytes(offset));
  }
  void add_free(std::size_t offset, std::size_t size) {
    next_free(offset) =
        std::exchange(first_free_.at(static_cast<std::size_t>(std::countr_zero(size))), offset);
  }

  std::size_t extend(std::size_t size) {
    const std::size_t offset = (end_ + size - 1) / size * size;
    records_.commit(offset + size);
    map_.commit(map_bytes(offset + size));
    while (end_ < offset) {
      const std::size_t gap = std::size_t{1} << std::countr_zero(end_);
      add_free(end_, gap);
      end_ += gap;
    }
    end_ += size;
    return offset;
  }

  std::mutex mutex_;
  Reservation records_{word_bytes << 32};
  Reservation map_{map_bytes(records_.size())};
  /// No record is at the very start, so a link of 0 refers to none.
  std::size_t end_ = least_block_bytes;
  /// By the logarithm of their size.
  std::array<std::size_t, 64> first_free_{};
};

void RecordSpace::open() { Allocator::instance(); }

RecordBlock::RecordBlock(Table& owner, std::size_t least_bytes)
    : size_(std::bit_ceil(std::max(least_bytes, RecordSpace::least_block_bytes))) {
  data_ = RecordSpace::Allocator::instance().take(owner, size_);
  prefault(data_, size_);
}

RecordBlock::~RecordBlock() {
  if (data_ != nullptr) RecordSpace::Allocator::instance().give_back(data_, size_);
}

}  // namespace chr
