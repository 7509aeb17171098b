// Random changes, checkpoints, backtracking and collections, beside a model that copies all of its state.
#include <algorithm>
#include <random>

#include "support.hpp"

namespace chr::testing {
namespace {

constexpr std::int64_t constants = 3;
constexpr std::size_t variables = 6;

struct Model {
  struct Entry {
    Constraint* constraint;
    /// A constant, or `constants` plus the number of a variable.
    std::int64_t key;
  };
  /// Oldest first.
  std::vector<Entry> entries;
  std::vector<bool> is_bound = std::vector<bool>(variables);
};

class StoreTest : public EngineTest, public ::testing::WithParamInterface<unsigned> {
 protected:
  StoreTest() {
    auto program = std::make_unique<Program>();
    program->tables.push_back(
        std::make_unique<Table>(TableSpec{.arguments = {Inspection::key}, .indexes = {{KeyPart{0, false}}}}));
    table_ = program->tables.front().get();
    for (std::int64_t i = 0; i < constants; ++i) program->constants.push_back(integer(i));
    for (std::size_t i = 0; i < variables; ++i)
      program->constants.push_back(engine.terms.new_variable().value());
    keys_.assign(program->constants.begin(), program->constants.end());
    engine.install(std::move(program));
    host.reachable = [this] { return forget_some(); };
    insert();
    checkpoint();
  }

  void step() {
    const std::size_t choice = below(20);
    if (choice < 8) return insert();
    if (choice < 11) return remove();
    if (choice < 13) return bind();
    if (choice < 17) return checkpoint();
    return choice < 19 ? backtrack() : collect();
  }

  void expect_model() {
    for (std::size_t key = 0; key < keys_.size(); ++key) {
      std::vector<Constraint*> expected;
      for (const auto& entry : model_.entries) {
        if (entry.key == static_cast<std::int64_t>(key)) expected.insert(expected.begin(), entry.constraint);
      }
      const Index& index = *table_->indexes().front();
      std::vector<Constraint*> found;
      for (Constraint* it = index.find(&keys_[key]); it != nullptr; it = index.chain().older(*it))
        found.push_back(it);
      ASSERT_EQ(found, expected) << "key " << key;
    }
  }

 private:
  std::size_t below(std::size_t limit) { return random_() % limit; }
  [[nodiscard]] bool is_free(std::size_t key) const {
    return key < constants || !model_.is_bound[key - constants];
  }

  std::size_t free_key() {
    for (;;) {
      if (const std::size_t key = below(keys_.size()); is_free(key)) return key;
    }
  }

  void insert() {
    const std::size_t key = free_key();
    model_.entries.push_back({&engine.watchers.insert(*table_, &keys_[key]), static_cast<std::int64_t>(key)});
  }

  void remove() {
    if (model_.entries.empty()) return;
    const auto entry = model_.entries.begin() + static_cast<std::ptrdiff_t>(below(model_.entries.size()));
    engine.watchers.remove(*entry->constraint);
    model_.entries.erase(entry);
  }

  void bind() {
    const std::size_t from = free_key();
    const std::size_t to = free_key();
    if (from < constants || from == to) return;
    Variable* variable = &keys_[from].as<Variable>();
    engine.trail.assign(*variable, variable->binding, keys_[to]);
    engine.watchers.take_bindings({&variable, 1});
    model_.is_bound[from - constants] = true;
    for (auto& entry : model_.entries) {
      if (entry.key == static_cast<std::int64_t>(from)) entry.key = static_cast<std::int64_t>(to);
    }
  }

  void checkpoint() {
    if (engine.leave()) saved_.push_back(model_);
  }

  /// Not to the start, where the variables did not exist yet.
  void backtrack() {
    saved_.resize(std::max<std::size_t>(2, saved_.size() - std::min(saved_.size(), below(3))));
    model_ = saved_.back();
    engine.enter(CheckpointId{saved_.size() - 1});
  }

  std::vector<bool> forget_some() {
    std::vector<bool> reachable;
    std::vector<Model> kept;
    for (std::size_t i = 0; i < saved_.size(); ++i) {
      reachable.push_back(i < 2 || i + 1 == saved_.size() || below(2) == 0);
      if (reachable.back()) kept.push_back(saved_[i]);
    }
    saved_ = kept;
    return reachable;
  }

  std::mt19937 random_{GetParam()};
  Table* table_ = nullptr;
  std::vector<Value> keys_;
  Model model_;
  std::vector<Model> saved_{Model()};
};

TEST_P(StoreTest, IndexesListTheirConstraintsNewestFirst) {
  for (int i = 0; i < 1500 && !HasFailure(); ++i) {
    step();
    expect_model();
  }
}

INSTANTIATE_TEST_SUITE_P(Seeds, StoreTest, ::testing::Range(1U, 9U));

}  // namespace
}  // namespace chr::testing
