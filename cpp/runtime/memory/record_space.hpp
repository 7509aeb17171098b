// The records of all constraints, of all threads, lie in one range of addresses: the *record space*. That
// makes them small. One record refers to another by its distance from the start, a *link* of 32 bits. And a
// record need not say which table it belongs to, since a map of the space does:
//
//     the space   |/////| account | account | client  | ...     each table has its own blocks
//     the map           | account/2         | client/1          an entry for each 512 bytes
//
// Links count words, so the space has 32 GB. Only the blocks in use take memory.
#pragma once

#include <cstddef>
#include <cstdint>
#include <utility>

namespace chr {

class Table;
struct Constraint;

class RecordSpace {
 public:
  static constexpr std::size_t word_bytes = 8;
  static constexpr std::size_t least_block_bytes = 512;

  /// Null until there has been a block.
  static std::byte* start() { return start_; }
  static std::size_t offset_of(const void* record) {
    return static_cast<std::size_t>(static_cast<const std::byte*>(record) - start_);
  }
  static Table& owner_of(const Constraint& record) {
    return *owners_[offset_of(&record) / least_block_bytes];
  }

  /// Before any link is followed. Throws std::bad_alloc.
  static void open();

 private:
  friend class RecordBlock;
  friend class Translator;
  class Allocator;

  static inline std::byte* start_ = nullptr;
  static inline Table** owners_ = nullptr;
};

/// Room for some records of one table.
class RecordBlock {
 public:
  /// Its size is the next power of two. Throws std::bad_alloc.
  RecordBlock(Table& owner, std::size_t least_bytes);
  RecordBlock(RecordBlock&& other) noexcept
      : data_(std::exchange(other.data_, nullptr)), size_(other.size_) {}
  RecordBlock& operator=(RecordBlock&&) = delete;
  ~RecordBlock();

  [[nodiscard]] std::byte* data() const { return data_; }
  [[nodiscard]] std::size_t size() const { return size_; }

 private:
  std::byte* data_ = nullptr;
  std::size_t size_;
};

/// Refers to a constraint, or to none.
class Link {
 public:
  Link() = default;
  explicit Link(const Constraint& target)
      : words_(static_cast<std::uint32_t>(RecordSpace::offset_of(&target) / RecordSpace::word_bytes)) {}
  static Link from_bits(std::uint64_t bits) {
    Link link;
    link.words_ = static_cast<std::uint32_t>(bits);
    return link;
  }
  [[nodiscard]] std::uint32_t bits() const { return words_; }

  explicit operator bool() const { return words_ != 0; }
  Constraint* operator->() const {
    return reinterpret_cast<Constraint*>(RecordSpace::start() + words_ * RecordSpace::word_bytes);
  }
  Constraint& operator*() const { return *operator->(); }
  /// Null if it refers to none.
  [[nodiscard]] Constraint* get() const { return words_ != 0 ? operator->() : nullptr; }

  friend bool operator==(Link, Link) = default;

 private:
  std::uint32_t words_ = 0;
};

}  // namespace chr
