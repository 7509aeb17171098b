#include "support.hpp"

namespace chr::testing {
namespace {

using TermsTest = EngineTest;

TEST_F(TermsTest, EqualTermsHaveOneKey) {
  const Value first = build(binary, {integer(1), build(unary, {integer(2)})});
  const Value second = build(binary, {integer(1), build(unary, {integer(2)})});
  EXPECT_NE(first, second);
  EXPECT_TRUE(engine.terms.identical(first, second));
  EXPECT_EQ(engine.terms.key(first), engine.terms.key(second));
  EXPECT_NE(engine.terms.key(first), engine.terms.key(build(binary, {integer(1), integer(2)})));
}

TEST_F(TermsTest, AKeyFollowsBindings) {
  Variable& variable = engine.terms.new_variable();
  const Value open = engine.terms.key(build(unary, {variable.value()}));
  EXPECT_FALSE(open.is_canonical());
  variable.binding = integer(1);
  EXPECT_EQ(engine.terms.key(open), engine.terms.key(build(unary, {integer(1)})));
}

TEST_F(TermsTest, SharedAndDeepTermsAreWalkedOnce) {
  const Value variable = engine.terms.new_variable().value();
  Value term = variable;
  for (int i = 0; i < 200000; ++i) term = build(binary, {term, term});
  std::vector<Value> variables;
  engine.terms.append_variables(term, variables);
  EXPECT_EQ(variables.front(), variable);
  engine.terms.key(term);
  EXPECT_EQ(engine.terms.table().size(), 200000);
}

TEST_F(TermsTest, DeepTermsAreComparedWithoutTheHost) {
  Value lesser = build(unary, {Value::small_float(-0.0)});
  Value greater = build(unary, {Value::small_float(0.0)});
  for (int i = 0; i < 20000; ++i) {
    lesser = build(binary, {lesser, integer(2)});
    greater = build(binary, {greater, integer(1)});
  }
  EXPECT_LT(engine.terms.compare(lesser, greater), 0);
  EXPECT_GT(engine.terms.compare(greater, lesser), 0);
  EXPECT_FALSE(engine.terms.identical(lesser, greater));
}

TEST_F(TermsTest, UnusedEntriesAreReclaimed) {
  auto program = std::make_unique<Program>();
  const Value kept = engine.terms.key(build(unary, {build(unary, {integer(0)})}));
  program->constants.push_back(kept);
  engine.install(std::move(program));
  for (int i = 1; i < 1000; ++i) engine.terms.key(build(unary, {integer(i)}));
  collect();
  EXPECT_EQ(engine.terms.table().size(), 2);
  EXPECT_EQ(engine.terms.key(build(unary, {build(unary, {integer(0)})})), kept);
}

TEST_F(TermsTest, UnificationIsAllOrNothing) {
  Unifier unifier(engine.trail, engine.terms, host);
  const Value x = engine.terms.new_variable().value();
  EXPECT_EQ(unifier.unify(build(binary, {x, integer(1)}), build(binary, {integer(2), x})),
            Unifier::Result::failed);
  EXPECT_EQ(engine.terms.resolve(x), x);
  EXPECT_EQ(unifier.unify(build(unary, {x}), build(unary, {integer(2)})), Unifier::Result::unified);
  EXPECT_EQ(engine.terms.resolve(x), integer(2));
}

}  // namespace
}  // namespace chr::testing
