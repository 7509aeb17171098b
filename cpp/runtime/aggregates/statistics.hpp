// The accumulators that need all of their elements, and nothing else of the matches. With the elements 30,
// 10, 25 and 30 they keep:
//
//     top, bottom, median, quantile    a sorted tree of all four         10 25 30 30
//     count_distinct                   how often each is there           10: 1, 25: 1, 30: 2
//     set                              that too, and a tree of those     10 25 30
#pragma once

#include "runtime/aggregates/accumulator.hpp"

namespace chr {

/// For `top`, `bottom`, `median` and `quantile`.
std::unique_ptr<Accumulator> make_order_statistic(AggregateSpec spec);

/// For `set` and `count_distinct`.
std::unique_ptr<Accumulator> make_distinct(AggregateSpec spec);

}  // namespace chr
