// Tells, in the middle of a walk, that a term is to be an open key (interning.cpp) and need not be interned.
#pragma once

#include <cstddef>
#include <cstdint>

#include "runtime/memory/value.hpp"

namespace chr {

enum class Interning : std::uint8_t {
  always,
  /// May give no value for a term that is large and has a variable.
  unless_large_and_open,
};

class KeySize {
 public:
  /// In nodes of the term as a tree, as Cell::weight counts them.
  static constexpr std::size_t large = 24;

  explicit KeySize(Interning interning) : may_stop_(interning == Interning::unless_large_and_open) {}

  void count_compound(std::size_t arity) { nodes_ += arity; }
  /// For an interned term that is finite.
  void count_leaf(Value leaf) { is_open_ |= !leaf.is_canonical(); }

  [[nodiscard]] bool is_too_much() const { return is_open_ && may_stop_ && nodes_ >= large; }

 private:
  std::size_t nodes_ = 1;
  bool is_open_ = false;
  bool may_stop_;
};

}  // namespace chr
