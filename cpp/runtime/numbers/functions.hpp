// The arithmetic functions that the engine computes itself, at least for some operands.
#pragma once

#include <boost/unordered/unordered_flat_map.hpp>
#include <cstdint>
#include <numbers>

#include "runtime/memory/value.hpp"

namespace chr {

enum class Function : std::uint8_t {
  unknown,
  /// Only the host computes it, and as part of the whole expression: it may give a rational that is whole.
  rational_valued,
  // Of three arguments.
  power_modulo,
  // Of two arguments.
  add,
  subtract,
  multiply,
  divide,
  divide_exactly,
  quotient,
  floor_quotient,
  modulo,
  remainder,
  minimum,
  maximum,
  gcd,
  lcm,
  bit_and,
  bit_or,
  bit_xor,
  bit_at,
  shift_left,
  shift_right,
  power,
  copy_sign,
  angle,
  // Of one.
  identity,
  negate,
  absolute,
  sign,
  bit_not,
  highest_bit,
  lowest_bit,
  bit_count,
  numerator,
  denominator,
  to_float,
  truncate,
  round,
  floor,
  ceiling,
  integer_part,
  fractional_part,
  square_root,
  sine,
  cosine,
  tangent,
  arc_sine,
  arc_cosine,
  arc_tangent,
  hyperbolic_sine,
  hyperbolic_cosine,
  hyperbolic_tangent,
  area_sine,
  area_cosine,
  area_tangent,
  exponential,
  logarithm,
  decimal_logarithm,
  error_function,
};

/// On integers, these follow flags of the host: see Host::has_default_division.
constexpr bool depends_on_flags(Function function) {
  return function == Function::divide || function == Function::power;
}

/// Tells which of the host's functors is which function. All engines share one.
class Functions {
 public:
  using FunctorNamed = Value (*)(const char* name, std::size_t arity);

  using AtomNamed = Value (*)(const char* name);

  Functions(FunctorNamed functor_named, AtomNamed atom_named);

  /// The nearest float to `pi` or `e`, and no value for any other atom.
  [[nodiscard]] Value constant(Value atom) const {
    if (atom == pi_) return Value::small_float(std::numbers::pi);
    return atom == e_ ? Value::small_float(std::numbers::e) : Value();
  }

  [[nodiscard]] Function of(Value functor) const {
    const auto found = by_functor_.find(functor.bits());
    return found == by_functor_.end() ? Function::unknown : found->second;
  }

 private:
  Value pi_;
  Value e_;
  boost::unordered_flat_map<std::uint64_t, Function> by_functor_;
};

}  // namespace chr
