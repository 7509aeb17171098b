#include <cmath>
#include <random>

#include "support.hpp"

namespace chr::testing {
namespace {

TEST(Value, IntegersKeepTheirRange) {
  for (const std::int64_t number :
       {Value::min_integer, std::int64_t{-1}, std::int64_t{0}, Value::max_integer}) {
    EXPECT_EQ(integer(number).as_integer(), number);
    EXPECT_TRUE(integer(number).is_canonical());
  }
  EXPECT_FALSE(Value::fits(Value::max_integer + 1));
}

TEST(Value, OverflowGivesNoValue) {
  EXPECT_FALSE(add_integers(integer(Value::max_integer), integer(1)));
  EXPECT_FALSE(subtract_integers(integer(Value::min_integer), integer(1)));
  EXPECT_FALSE(multiply_integers(integer(Value::min_integer), integer(-1)));
  EXPECT_EQ(multiply_integers(integer(-3), integer(7)), integer(-21));
  EXPECT_EQ(modulo_integers(integer(-5), integer(3)), integer(1));
}

TEST(Value, EveryFloatHasOneWord) {
  Heap heap;
  TermTable table(heap);
  std::mt19937_64 random(1);
  std::vector<double> samples{
      0.0, -0.0, 1.0, std::ldexp(1.0, -255), -std::ldexp(1.0, -255), std::ldexp(1.0, 257)};
  for (int i = 0; i < 10000; ++i) samples.push_back(std::bit_cast<double>(random()));
  for (const double number : samples) {
    const Value value = table.real(number);
    EXPECT_EQ(std::bit_cast<std::uint64_t>(float_of(value)), std::bit_cast<std::uint64_t>(number));
    EXPECT_EQ(table.real(number), value);
    EXPECT_TRUE(value.is_canonical());
    EXPECT_FALSE(value.is_integer());
  }
}

}  // namespace
}  // namespace chr::testing
