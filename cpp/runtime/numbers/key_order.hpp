// The standard order of terms, for ground terms that are interned (term_table.hpp):
//
//     nan  <  -0.0  <  0.0  <  0  <  1r2  <  "text"  <  atom  <  f(a)  <  f(b)  <  a(1, 2)
//
// So it also sorts numbers by value. Unlike Terms::compare it changes nothing and follows no flag, so a tree
// that it has sorted stays sorted, and may be changed in the middle of backtracking.
#pragma once

#include "runtime/terms/host.hpp"

namespace chr {

class KeyOrder {
 public:
  KeyOrder() = default;
  explicit KeyOrder(Host& host) : host_(&host) {}

  /// Negative, zero or positive.
  [[nodiscard]] int compare(Value left, Value right) const;

  [[nodiscard]] bool precedes(Value left, Value right) const {
    return both_integers(left, right) ? left.as_integer() < right.as_integer() : compare(left, right) < 0;
  }

 private:
  /// For the names of atoms and functors.
  Host* host_ = nullptr;
};

}  // namespace chr
