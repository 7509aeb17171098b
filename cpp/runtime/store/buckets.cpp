#include "runtime/store/buckets.hpp"

#include <algorithm>
#include <new>
#include <utility>

namespace chr {

/// A search is quickest if most places are free. A large table cannot afford that.
std::size_t Buckets::capacity_of(std::size_t places) {
  constexpr std::size_t large = std::size_t{1} << 21;
  return places < large ? places / 2 : places / 4 * 3;
}

void Buckets::grow() {
  constexpr std::size_t fewest = 16;
  const std::size_t places = std::max(fewest, 2 * buckets_.size());
  const auto old = std::exchange(buckets_, decltype(buckets_)(places));
  first_ = buckets_.data();
  mask_ = places - 1;
  room_ = capacity_of(places) - capacity_of(old.size());
  for (const Bucket bucket : old) {
    if (bucket.newest) find(bucket.hash, [](Link) { return false; }) = bucket;
  }
}

/// A search stops at a free bucket. So each later one that belongs before the gap moves into it.
void Buckets::vacate(Bucket& bucket) {
  auto gap = static_cast<std::size_t>(&bucket - first_);
  for (std::size_t place = (gap + 1) & mask_; first_[place].newest; place = (place + 1) & mask_) {
    const std::size_t strayed = (place - static_cast<std::size_t>(first_[place].hash)) & mask_;
    if (strayed < ((place - gap) & mask_)) continue;
    first_[gap] = std::exchange(first_[place], {});
    gap = place;
  }
  ++room_;
}

void Buckets::clear() noexcept {
  buckets_ = decltype(buckets_)();
  first_ = &only_;
  mask_ = room_ = 0;
}

}  // namespace chr
