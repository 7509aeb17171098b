// A *window* is an accumulator that can give its value over a part of its matches. In
//
//     sum(V, (sale(T, V), T >= From, T =< To), Sum)
//
// a group for each From and To would be read once and then only take up memory. So there is one group for all
// sales. Each match has a *position*, here T, and the window has them in a sorted tree whose subtrees know
// their sums:
//
//     position    3    4    7    8    9    12
//     element    10    5   20    5   30    10
//                         |-- 55 ---|              From = 5, To = 10
//
// A reading first *narrows* the window to a range (range.hpp). A rank is the same with `count`.
// prolog/chr_agg/compiler/plan/windows.pl says which aggregates have windows.
#pragma once

#include "runtime/aggregates/accumulator.hpp"

namespace chr {

class Window : public Accumulator {
 public:
  static std::unique_ptr<Window> make(AggregateSpec spec);

  using Accumulator::Accumulator;

  /// Has the next `read` go by the matches within the limits, which are as for Range::make. Returns false if
  /// the range declines, or if some position is not on the scale.
  virtual bool narrow(std::span<const Value> limits, Terms& terms, Arithmetic& arithmetic) = 0;
};

}  // namespace chr
