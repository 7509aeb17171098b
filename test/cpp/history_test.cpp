#include <array>
#include <tuple>
#include <vector>

#include "support.hpp"

namespace chr::testing {
namespace {

TEST(History, TellsRulesPositionsAndPartnersApart) {
  History history;
  const std::array ab{Moment{1}, Moment{2}};
  const std::array ba{Moment{2}, Moment{1}};
  EXPECT_TRUE(history.add({HistoryId{0}, 0, ab}));
  EXPECT_FALSE(history.add({HistoryId{0}, 0, ab}));
  EXPECT_FALSE(history.contains({HistoryId{0}, 0, ba}));
  EXPECT_FALSE(history.contains({HistoryId{0}, 1, ab}));
  EXPECT_FALSE(history.contains({HistoryId{1}, 0, ab}));
}

TEST(History, ListsTheFiringsSinceASize) {
  History history;
  const std::array ab{Moment{1}, Moment{2}};
  const std::array ac{Moment{1}, Moment{3}};
  history.add({HistoryId{4}, 2, ab});
  const std::size_t before = history.size();
  history.add({HistoryId{4}, 2, ac});
  history.add({HistoryId{5}, 0, {}});

  using Listed = std::tuple<HistoryId, std::uint32_t, std::vector<Moment>>;
  std::vector<Listed> listed;
  history.for_each_since(before, [&](const Firing& firing) {
    listed.emplace_back(firing.history, firing.keeper_position,
                        std::vector(firing.others.begin(), firing.others.end()));
  });
  const std::vector<Listed> expected{{HistoryId{4}, 2, {ac.begin(), ac.end()}}, {HistoryId{5}, 0, {}}};
  EXPECT_TRUE(listed == expected);
}

TEST(History, ShrinksBackFromAnySize) {
  History history;
  const auto add = [&](Moment other) { return history.add({HistoryId{0}, 0, {&other, 1}}); };
  for (std::uint64_t i = 1; i <= 100; ++i) EXPECT_TRUE(add(Moment{i}));
  history.shrink_to(5);
  EXPECT_FALSE(add(Moment{5}));
  EXPECT_TRUE(add(Moment{50}));
  EXPECT_FALSE(add(Moment{50}));
}

}  // namespace
}  // namespace chr::testing
