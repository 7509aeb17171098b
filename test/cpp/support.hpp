// A host for tests that stay within the runtime: it has no terms of its own.
#pragma once

#include <gtest/gtest.h>

#include <functional>
#include <stdexcept>
#include <vector>

#include "runtime/machine/engine.hpp"

namespace chr::testing {

class LoneHost final : public Host {
 public:
  /// What reachable_checkpoints answers.
  std::function<std::vector<bool>()> reachable;

  Value current_value(Variable& /*variable*/) override { unexpected(); }
  void track(Variable& /*variable*/) override { unexpected(); }
  void untrack(Variable& /*variable*/) override { unexpected(); }
  std::optional<bool> bind_quietly(Variable& /*variable*/, Value /*value*/) override { unexpected(); }
  bool is_ours_alone(Variable& /*variable*/) override { unexpected(); }
  void owe_binding(Variable& /*variable*/) override { unexpected(); }
  void settle_bindings() override {}
  Value top_layer(Value /*term*/) override { unexpected(); }
  Value build(Value /*functor*/, std::span<const Value> /*arguments*/) override { unexpected(); }
  Value handle_on(Value /*compound*/) override { unexpected(); }
  Value intern(Value /*term*/, Interning /*interning*/) override { unexpected(); }
  bool is_ground(Value /*term*/) override { unexpected(); }
  void append_variables(Value /*term*/, std::vector<Value>& /*variables*/) override { unexpected(); }
  int compare(Value /*left*/, Value /*right*/) override { unexpected(); }
  int compare_names(Value /*left*/, Value /*right*/) override { unexpected(); }
  Value evaluate(Value /*expression*/) override { unexpected(); }
  Value apply(Value /*functor*/, std::span<const Value> /*arguments*/) override { unexpected(); }
  Value try_evaluate(Value /*expression*/) override { unexpected(); }
  bool holds(Comparison /*comparison*/, Value /*left*/, Value /*right*/) override { unexpected(); }
  void evaluate_for_order(Value /*expression*/) override { unexpected(); }
  bool sorts_floats_first() override { return false; }
  bool has_default_division() override { return true; }
  void handle_signals() override {}
  std::vector<bool> reachable_checkpoints() override { return reachable(); }
  std::size_t collection_cost() override { return 0; }
  std::size_t memory_limit() override { return ~std::size_t{0}; }
  std::vector<Value> tracked_variables() override { return {}; }
  std::size_t sweep(const Marker& /*marker*/) override { return 0; }
  std::size_t release_unmarked() override { return 0; }
  void finish_sweep() override {}

 private:
  [[noreturn]] static void unexpected() { throw std::logic_error("the runtime should do this itself"); }
};

class EngineTest : public ::testing::Test {
 protected:
  EngineTest() {
    host.reachable = [this] { return std::vector<bool>(raw(engine.trail.newest()) + 1, true); };
  }

  /// Collects all kinds of garbage.
  void collect() {
    engine.collector.set_eager(1);
    std::ignore = engine.collector.tidy(engine.stack.top());
  }

  Value build(Value functor, std::initializer_list<Value> arguments) {
    return engine.terms.build(functor, {arguments.begin(), arguments.size()});
  }

  LoneHost host;
  Engine engine{host};
};

inline constexpr Value unary = Value::tagged(Tag::functor, 101);
inline constexpr Value binary = Value::tagged(Tag::functor, 102);

inline Value integer(std::int64_t number) { return Value::integer(number); }

}  // namespace chr::testing
