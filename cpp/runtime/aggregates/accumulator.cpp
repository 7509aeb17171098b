#include "runtime/aggregates/accumulator.hpp"

#include <algorithm>
#include <array>
#include <limits>

#include "runtime/aggregates/ranking.hpp"
#include "runtime/aggregates/screened.hpp"
#include "runtime/aggregates/statistics.hpp"
#include "runtime/aggregates/window.hpp"
#include "runtime/memory/constraint.hpp"
#include "runtime/numbers/exact.hpp"
#include "runtime/terms/terms.hpp"

namespace chr {

bool is_older(const Value* left, const Value* right, std::uint32_t members) {
  const auto [first, second] = std::mismatch(left, left + members, right);
  return first != left + members && first->as<Constraint>().id < second->as<Constraint>().id;
}

std::size_t most_wanted(Parameters parameters) {
  std::size_t most = std::numeric_limits<std::size_t>::max();
  for (const Value parameter : parameters) {
    if (parameter.is_integer()) most = std::min(most, static_cast<std::size_t>(parameter.as_integer()));
  }
  return most;
}

namespace {

class Count final : public Accumulator {
 public:
  using Accumulator::Accumulator;

 private:
  void update(Value* /*match*/, int /*times*/) override {}
  Verdict read(Terms& /*terms*/, Parameters /*parameters*/, Value* results) const override {
    *results = Value::integer(size());
    return Verdict::defined;
  }
};

class Collect final : public Accumulator {
 public:
  explicit Collect(AggregateSpec spec) : Accumulator(spec), matches_(ByAge{spec.members}) {}

 private:
  void update(Value* match, int times) override { update_set(matches_, match, times); }
  Verdict read(Terms& terms, Parameters parameters, Value* results) const override {
    const std::size_t count = std::min(most_wanted(parameters), matches_.size());
    auto match = count == matches_.size() ? matches_.end()
                                          : std::next(matches_.begin(), static_cast<std::ptrdiff_t>(count));
    Value list = terms.vocabulary.nil;
    while (match != matches_.begin()) {
      list =
          terms.build(terms.vocabulary.list_cell, std::array{(*--match)[matches_.key_comp().members], list});
    }
    *results = list;
    terms.count_work(count);
    return Verdict::defined;
  }

  MatchesByAge matches_;
};

/// For ExactSum and ExactProduct.
template <typename Exact>
class Total final : public Screened {
 public:
  explicit Total(AggregateSpec spec) : Screened(spec) {}

 private:
  void update_accepted(Value number, Value* /*match*/, int times) override { total_.add(number, times); }
  Verdict read_accepted(Terms& terms, Parameters /*parameters*/, Value* results) const override {
    if constexpr (std::is_same_v<Exact, ExactSum>) {
      *results = total_.value_with(short_total(), terms.table());
    } else {
      *results = total_.value(terms.table());
    }
    return size() > 0 || spec().kind != AggregateKind::average ? Verdict::defined : Verdict::undefined;
  }

  Exact total_;
};

class Spread final : public Screened {
 public:
  explicit Spread(AggregateSpec spec) : Screened(spec) {}

 private:
  void update_accepted(Value number, Value* /*match*/, int times) override { variance_.add(number, times); }
  Verdict read_accepted(Terms& terms, Parameters /*parameters*/, Value* results) const override {
    if (size() == 0) return Verdict::undefined;
    *results = terms.table().real(spec().kind == AggregateKind::variance ? variance_.variance()
                                                                         : variance_.deviation());
    return Verdict::defined;
  }

  ExactVariance variance_;
};

class Extreme final : public Screened {
 public:
  Extreme(AggregateSpec spec, bool growing_only)
      : Screened(spec), growing_only_(growing_only), ranking_(spec) {}

 private:
  void update_accepted(Value /*element*/, Value* match, int times) override {
    if (growing_only_) return ranking_.keep_if_best(match);
    return times > 0 ? ranking_.add(match) : ranking_.remove(match);
  }
  Verdict read_accepted(Terms& /*terms*/, Parameters /*parameters*/, Value* results) const override {
    if (ranking_.best() == nullptr) return Verdict::undefined;
    ranking_.preference().give_results(ranking_.best(), results);
    return Verdict::defined;
  }

  bool growing_only_;
  Ranking ranking_;
};

}  // namespace

Accumulator::Accumulator(AggregateSpec spec)
    : shortcut_(spec.window_scale                   ? Shortcut::none
                : spec.kind == AggregateKind::count ? Shortcut::count
                : spec.kind == AggregateKind::sum   ? Shortcut::sum
                                                    : Shortcut::none),
      members_(spec.members) {}

std::unique_ptr<Accumulator> Accumulator::make(AggregateSpec spec, bool growing_only) {
  if (growing_only) spec.window_scale.reset();
  if (spec.window_scale) return Window::make(spec);
  switch (spec.kind) {
    case AggregateKind::count: return std::make_unique<Count>(spec);
    case AggregateKind::sum:
    case AggregateKind::average: return std::make_unique<Total<ExactSum>>(spec);
    case AggregateKind::product: return std::make_unique<Total<ExactProduct>>(spec);
    case AggregateKind::variance:
    case AggregateKind::deviation: return std::make_unique<Spread>(spec);
    case AggregateKind::collect: return std::make_unique<Collect>(spec);
    case AggregateKind::top:
    case AggregateKind::bottom:
    case AggregateKind::median:
    case AggregateKind::quantile: return make_order_statistic(spec);
    case AggregateKind::set:
    case AggregateKind::count_distinct: return make_distinct(spec);
    default: return std::make_unique<Extreme>(spec, growing_only);
  }
}

}  // namespace chr
