// Keys are found wherever their lists are kept: in a hash table, in an array, or in an attributed cell.
#include <map>
#include <random>

#include "support.hpp"

namespace chr::testing {
namespace {

class KeysTest : public EngineTest, public ::testing::WithParamInterface<bool> {
 protected:
  KeysTest() {
    auto program = std::make_unique<Program>();
    if (GetParam()) domain_ = &program->domains.emplace_back(engine.terms.heap());
    program->tables.push_back(std::make_unique<Table>(
        TableSpec{.arguments = {Inspection::key}, .domains = {domain_}, .indexes = {{KeyPart{0, false}}}}));
    table_ = program->tables.front().get();
    engine.install(std::move(program));
  }

  Value key(std::int64_t number) {
    return domain_ != nullptr ? domain_->to_attributed(integer(number)) : integer(number);
  }

  Constraint* find(std::int64_t number) {
    const Value word = key(number);
    return table_->indexes().front()->find(&word);
  }

  /// Adds the constraint with this key, or else removes it.
  void toggle(std::int64_t number) {
    Constraint*& expected = stored[number];
    ASSERT_EQ(find(number), expected) << number;
    const Value word = key(number);
    if (expected != nullptr) engine.watchers.remove(*expected);
    expected = expected != nullptr ? nullptr : &engine.watchers.insert(*table_, &word);
  }

  [[nodiscard]] bool is_empty() const { return table_->indexes().front()->is_surely_empty(); }
  [[nodiscard]] std::size_t attributed_terms() const { return domain_ != nullptr ? domain_->size() : 0; }

  std::map<std::int64_t, Constraint*> stored;

 private:
  Domain* domain_ = nullptr;
  Table* table_ = nullptr;
};

TEST_P(KeysTest, SurviveGrowthAndCollection) {
  std::mt19937 random(1);
  for (int i = 1; i <= 20000 && !HasFailure(); ++i) {
    const auto number = static_cast<std::int64_t>(random() % 3000);
    toggle(i % 7 == 0 ? (number - 1500) * 1000003 : number);
    if (i % 5000 == 0) collect();
  }
  for (const auto& [number, constraint] : stored) {
    if (constraint != nullptr && number != 2999) toggle(number);
  }
  if (stored[2999] == nullptr) toggle(2999);
  collect();
  EXPECT_EQ(attributed_terms(), GetParam() ? 1U : 0U);
  EXPECT_FALSE(is_empty());
  toggle(2999);
  EXPECT_TRUE(is_empty());
}

INSTANTIATE_TEST_SUITE_P(PlainAndAttributed, KeysTest, ::testing::Bool());

}  // namespace
}  // namespace chr::testing
