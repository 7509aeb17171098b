#include "runtime/support/sorted_tree.hpp"

#include <gtest/gtest.h>

#include <numeric>
#include <random>

namespace chr::testing {
namespace {

struct Summed {
  using Entry = int;
  using Summary = long;

  static bool precedes(int left, int right) { return left < right; }
  static void add(long& sum, long more) { sum += more; }
};

void expect_same(const SortedTree<Summed>& tree, const std::vector<int>& sorted, int low, int high) {
  const auto first = std::ranges::lower_bound(sorted, low);
  const auto end = std::ranges::lower_bound(sorted, high);
  const Ranks ranks{tree.count_early([&](int entry) { return entry < low; }),
                    tree.count_early([&](int entry) { return entry < high; })};
  ASSERT_EQ(tree.size(), sorted.size());
  ASSERT_EQ(ranks.first, first - sorted.begin());
  ASSERT_EQ(ranks.end, end - sorted.begin());
  ASSERT_EQ(tree.summary_of(ranks), std::accumulate(first, end, 0L));

  std::vector<int> visited;
  tree.for_each_entry(ranks, [&](int entry) { visited.push_back(entry); });
  ASSERT_EQ(visited, std::vector(first, end));
  const int* last = tree.last_early([&](int entry) { return entry < high; });
  ASSERT_EQ(last, ranks.end > 0 ? &tree.at(ranks.end - 1) : nullptr);
}

TEST(SortedTreeTest, AgreesWithASortedVectorWhileItGrowsAndShrinks) {
  std::mt19937 random(1);
  for (const unsigned values : {3U, 300U, 100000U}) {
    SortedTree<Summed> tree({});
    std::vector<int> sorted;
    const auto any = [&] { return static_cast<int>(random() % values); };
    for (int step = 0; step < 24000; ++step) {
      const bool is_growing = step < 10000;
      if (sorted.empty() || random() % 5 < (is_growing ? 4 : 1)) {
        const int entry = any();
        tree.insert(entry);
        sorted.insert(std::ranges::lower_bound(sorted, entry), entry);
      } else {
        const auto place = sorted.begin() + static_cast<std::ptrdiff_t>(random() % sorted.size());
        ASSERT_TRUE(tree.erase(*place));
        sorted.erase(place);
      }
      ASSERT_FALSE(tree.erase(-1));
      const int low = any();
      if (step % 16 != 0) continue;
      ASSERT_NO_FATAL_FAILURE(expect_same(tree, sorted, low, low + any()));
    }
  }
}

}  // namespace
}  // namespace chr::testing
