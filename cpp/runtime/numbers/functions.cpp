#include "runtime/numbers/functions.hpp"

#include <array>

namespace chr {
namespace {

struct Name {
  const char* text;
  Function function;
};

using enum Function;

constexpr auto binary = std::to_array<Name>({
    {"+", add},         {"-", subtract},    {"*", multiply},
    {"/", divide},      {"//", quotient},   {"div", floor_quotient},
    {"mod", modulo},    {"rem", remainder}, {"min", minimum},
    {"max", maximum},   {"gcd", gcd},       {"lcm", lcm},
    {"/\\", bit_and},   {"\\/", bit_or},    {"xor", bit_xor},
    {"getbit", bit_at}, {"<<", shift_left}, {">>", shift_right},
    {"**", power},      {"^", power},       {"copysign", copy_sign},
    {"atan2", angle},   {"atan", angle},    {"rdiv", divide_exactly},
});

constexpr auto unary = std::to_array<Name>({
    {"+", identity},
    {"eval", identity},
    {"rational", rational_valued},
    {"rationalize", rational_valued},
    {"-", negate},
    {"abs", absolute},
    {"sign", sign},
    {"\\", bit_not},
    {"msb", highest_bit},
    {"lsb", lowest_bit},
    {"popcount", bit_count},
    {"numerator", numerator},
    {"denominator", denominator},
    {"float", to_float},
    {"truncate", truncate},
    {"round", round},
    {"integer", round},
    {"floor", floor},
    {"ceiling", ceiling},
    {"ceil", ceiling},
    {"float_integer_part", integer_part},
    {"float_fractional_part", fractional_part},
    {"sqrt", square_root},
    {"sin", sine},
    {"cos", cosine},
    {"tan", tangent},
    {"asin", arc_sine},
    {"acos", arc_cosine},
    {"atan", arc_tangent},
    {"sinh", hyperbolic_sine},
    {"cosh", hyperbolic_cosine},
    {"tanh", hyperbolic_tangent},
    {"asinh", area_sine},
    {"acosh", area_cosine},
    {"atanh", area_tangent},
    {"exp", exponential},
    {"log", logarithm},
    {"log10", decimal_logarithm},
    {"erf", error_function},
});

}  // namespace

Functions::Functions(FunctorNamed functor_named, AtomNamed atom_named)
    : pi_(atom_named("pi")), e_(atom_named("e")) {
  by_functor_[functor_named("powm", 3).bits()] = power_modulo;
  for (const Name& name : unary) by_functor_[functor_named(name.text, 1).bits()] = name.function;
  for (const Name& name : binary) by_functor_[functor_named(name.text, 2).bits()] = name.function;
}

}  // namespace chr
