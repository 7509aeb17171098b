// What the accumulators have in common that cannot do with every element.
#pragma once

#include <set>

#include "runtime/aggregates/accumulator.hpp"

namespace chr {

struct ByAge {
  std::uint32_t members;
  bool operator()(const Value* left, const Value* right) const { return is_older(left, right, members); }
};

using MatchesByAge = std::set<const Value*, ByAge>;

inline void update_set(MatchesByAge& matches, const Value* match, int times) {
  if (times > 0) {
    matches.insert(match);
  } else {
    matches.erase(match);
  }
}

/// Sets aside the elements that AggregateSpec::accepts does not: those with a variable, which make it
/// undefined, and those that should be numbers and are not, which make it faulty.
class Screened : public Accumulator {
 protected:
  explicit Screened(AggregateSpec spec) : Accumulator(spec), spec_(spec), faulty_(ByAge{spec.members}) {}

  [[nodiscard]] const AggregateSpec& spec() const { return spec_; }

 private:
  virtual void update_accepted(Value element, Value* match, int times) = 0;
  virtual Verdict read_accepted(Terms& terms, Parameters parameters, Value* results) const = 0;

  void update(Value* match, int times) final {
    const Value element = match[spec_.members];
    if (spec_.accepts(element)) {
      update_accepted(element, match, times);
    } else if (element) {
      update_set(faulty_, match, times);
    } else {
      unbound_ += times;
    }
  }

  Verdict read(Terms& terms, Parameters parameters, Value* results) const final {
    if (faulty_.empty())
      return unbound_ == 0 ? read_accepted(terms, parameters, results) : Verdict::undefined;
    *results = (*faulty_.begin())[spec_.members];
    return Verdict::faulty;
  }

  AggregateSpec spec_;
  std::int64_t unbound_ = 0;
  MatchesByAge faulty_;
};

}  // namespace chr
