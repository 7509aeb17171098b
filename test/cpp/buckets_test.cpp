// The hash table of indexes beside a map, with hashes that collide and wrap round its end.
#include "runtime/store/buckets.hpp"

#include <gtest/gtest.h>

#include <random>
#include <set>

namespace chr::testing {
namespace {

/// The links are never followed here, so they can stand for their own keys.
Bucket& bucket_of(const Buckets& buckets, std::uint32_t key) {
  return buckets.find(KeyHash{key % 61 - 30}, [&](Link link) { return link.bits() == key; });
}

TEST(BucketsTest, FindJustTheKeysThatTheyHave) {
  constexpr std::uint32_t keys = 200;
  std::mt19937 random(1);
  Buckets buckets;
  std::set<std::uint32_t> model;
  for (int step = 1; step <= 5000; ++step) {
    const auto key = static_cast<std::uint32_t>(1 + random() % keys);
    buckets.make_room();
    Bucket& bucket = bucket_of(buckets, key);
    if (model.erase(key) != 0) {
      bucket.newest = Link();
      buckets.vacate(bucket);
    } else {
      buckets.occupy(bucket, KeyHash{key % 61 - 30});
      bucket.newest = Link::from_bits(key);
      model.insert(key);
    }
    if (step % 500 == 0) {
      buckets.drop_if([](Link link) { return link.bits() % 3 != 0; });
      std::erase_if(model, [](std::uint32_t it) { return it % 3 != 0; });
    }
    for (std::uint32_t it = 1; it <= keys; ++it) {
      ASSERT_EQ(static_cast<bool>(bucket_of(buckets, it).newest), model.contains(it)) << step;
    }
  }
}

}  // namespace
}  // namespace chr::testing
