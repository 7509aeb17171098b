#include "runtime/numbers/exact.hpp"

#include <cmath>
#include <random>

#include "runtime/numbers/fraction.hpp"
#include "runtime/numbers/tree_sum.hpp"
#include "support.hpp"

namespace chr::testing {
namespace {

class ExactTest : public ::testing::Test {
 protected:
  Heap heap;
  TermTable table{heap};
};

TEST_F(ExactTest, ATreeSumIsTheExactSum) {
  std::mt19937_64 random(2);
  std::uniform_real_distribution<double> fraction(-1, 1);
  for (int i = 0; i < 2000; ++i) {
    ExactSum exact;
    TreeSum in_tree;
    for (int term = 0; term < 6; ++term) {
      const Value number =
          random() % 3 == 0 ? integer(static_cast<std::int64_t>(random()) >> (2 + random() % 60))
                            : table.real(std::ldexp(fraction(random), static_cast<int>(random() % 160) - 85));
      ASSERT_TRUE(in_tree.add(number));
      exact.add(number, 1);
    }
    ASSERT_EQ(in_tree.value(table), exact.value(table));
  }
}

TEST_F(ExactTest, TheSumOfTwoFloatsIsWhatTheProcessorGives) {
  std::mt19937_64 random(1);
  std::uniform_real_distribution<double> fraction(-1, 1);
  for (int i = 0; i < 20000; ++i) {
    const int exponent = static_cast<int>(random() % 2000) - 1074;
    const double x = std::ldexp(fraction(random), exponent);
    const double y = std::ldexp(fraction(random), exponent + static_cast<int>(random() % 60));
    ExactSum sum;
    sum.add(table.real(x), 1);
    sum.add(table.real(y), 1);
    ASSERT_EQ(float_of(sum.value(table)), x + y) << x << " + " << y;
  }
}

TEST_F(ExactTest, ARationalIsRoundedOnce) {
  ExactSum sum;
  sum.add(value_of(Fraction{1, 3}, table), 1);
  sum.add(table.real(0.0), 1);
  EXPECT_EQ(float_of(sum.value(table)), 1.0 / 3.0);
  sum.add(table.real(0.0), -1);
  EXPECT_EQ(sum.value(table), value_of(Fraction{1, 3}, table));
}

TEST_F(ExactTest, ComparisonDoesNotRound) {
  const Value above = integer((std::int64_t{1} << 53) + 1);
  EXPECT_GT(compare_numbers(above, table.real(std::ldexp(1.0, 53))), 0);
  EXPECT_EQ(compare_numbers(value_of(Fraction{-1, 2}, table), table.real(-0.5)), 0);
  EXPECT_LT(compare_numbers(value_of(Fraction{Integer(1) << 70, 1}, table), table.real(HUGE_VAL)), 0);
}

}  // namespace
}  // namespace chr::testing
