// The hash table of an index. A *bucket* has the hash of a key, and leads to the newest constraint with that
// key. It lies at the place that its hash names, or at the next free one:
//
//     place      0        1         2         3         4
//              | free   | hash 17 | hash 33 | hash 2  | free   |       with 16 places, 17 and 33 both name 1
//
// The key itself is only in the constraint. The table is our own, and not Boost's, because machine code
// searches it in line, and because it grows and shrinks without reading any constraint.
#pragma once

#include <cstdint>
#include <vector>

#include "runtime/memory/record_space.hpp"
#include "runtime/support/prefault.hpp"

namespace chr {

enum class KeyHash : std::uint32_t {};

struct Bucket {
  KeyHash hash{};
  /// None if the bucket is free.
  Link newest;
};

class Buckets {
 public:
  Buckets() = default;
  Buckets(const Buckets&) = delete;
  Buckets& operator=(const Buckets&) = delete;
  ~Buckets() = default;

  /// The bucket whose newest constraint `has_key`, or else the free one where it would be.
  template <typename Test>
  [[nodiscard]] Bucket& find(KeyHash hash, Test has_key) const {
    for (auto place = static_cast<std::size_t>(hash);; ++place) {
      Bucket& bucket = first_[place & mask_];
      if (!bucket.newest || (bucket.hash == hash && has_key(bucket.newest))) return bucket;
    }
  }

  /// Before `find`, if `occupy` may follow.
  void make_room() {
    if (room_ == 0) grow();
  }
  /// The caller must then give it a constraint.
  void occupy(Bucket& bucket, KeyHash hash) {
    bucket.hash = hash;
    --room_;
  }
  /// For a bucket that has just lost its last constraint.
  void vacate(Bucket& bucket);

  /// Frees each bucket whose newest constraint `leaves`.
  template <typename Test>
  void drop_if(Test leaves) {
    for (Bucket& bucket : buckets_) {
      while (bucket.newest && leaves(bucket.newest)) {
        bucket.newest = Link();
        vacate(bucket);
      }
    }
    if (room_ == capacity_of(buckets_.size())) clear();
  }
  void clear() noexcept;

  [[nodiscard]] std::size_t bytes() const { return buckets_.size() * sizeof(Bucket); }

 private:
  friend class Translator;

  static std::size_t capacity_of(std::size_t places);
  void grow();

  std::vector<Bucket, Prefaulted<Bucket>> buckets_;
  /// Stands in while there are none.
  Bucket only_;
  Bucket* first_ = &only_;
  std::size_t mask_ = 0;
  /// How many more keys it can take.
  std::size_t room_ = 0;
};

}  // namespace chr
