// The value of an aggregate over one group of elements, which come and go in any order.
#pragma once

#include <cstdint>
#include <map>
#include <set>

#include "exact.hpp"

namespace chr {

enum class AggregateKind : std::uint8_t { count, sum, min, max };

struct Element {
  /// As Arithmetic::element gives it.
  Value value;
  /// Distinct within a group, and lower for an older match.
  std::int64_t age = 0;
};

/// An aggregate is defined if it has a value, and in error if an element is no number.
struct Reading {
  Value value;
  Value faulty_element;
};

class Accumulator {
 public:
  explicit Accumulator(AggregateKind kind) : kind_(kind), ranked_(Ranking{kind == AggregateKind::max}) {}

  void add(Element element);
  void remove(Element element);

  [[nodiscard]] bool empty() const { return count_ == 0; }
  [[nodiscard]] Reading read(TermTable& table) const;

 private:
  /// Best first, and of equals the oldest. NaN beats everything.
  struct Ranking {
    bool greatest_first;
    bool operator()(const Element& left, const Element& right) const;
  };

  AggregateKind kind_;
  std::int64_t count_ = 0;
  std::int64_t unbound_ = 0;
  std::map<std::int64_t, Value> faulty_;
  ExactSum sum_;
  std::set<Element, Ranking> ranked_;
};

}  // namespace chr
