#include "runtime/machine/aggregator.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <vector>

#include "runtime/aggregates/window.hpp"
#include "runtime/numbers/exact.hpp"

namespace chr {

namespace {

bool is_rounded(AggregateKind kind) { return kind >= AggregateKind::sum && kind <= AggregateKind::deviation; }

bool may_take_terms(AggregateKind kind) {
  return kind >= AggregateKind::min && kind <= AggregateKind::bottom;
}

bool is_subnormal(Value number) {
  return shape_of(number) == float_kind && std::fpclassify(float_of(number)) == FP_SUBNORMAL;
}

}  // namespace

bool Aggregator::value_of(const Accumulator& accumulator, AggregateKind kind, Parameters parameters,
                          Value enclosing, Value* results) {
  const bool raises = !enclosing.is(Tag::constraint);
  Accumulator::Verdict verdict = Accumulator::Verdict::defined;
  // Has is/2 take the last step, for the host's flags to decide between a value and an error.
  const auto evaluate = [&](Value expression) {
    *results = arithmetic_.element(expression);
    verdict = *results == expression ? Accumulator::Verdict::faulty : Accumulator::Verdict::defined;
  };
  const auto finish_with = [&](Value functor, Value operand) {
    if (verdict == Accumulator::Verdict::defined)
      evaluate(terms_.build(functor, std::array{*results, operand}));
  };
  try {
    verdict = accumulator.read(terms_, parameters, results);
    if (verdict == Accumulator::Verdict::unevaluated) evaluate(*results);
    if (is_rounded(kind) && verdict == Accumulator::Verdict::defined && is_subnormal(*results)) {
      finish_with(terms_.vocabulary.times, Value::small_float(1));
    }
  } catch (const FloatOverflow& overflow) {
    *results = terms_.table().real(std::numeric_limits<double>::max());
    finish_with(terms_.vocabulary.times, Value::small_float(overflow.is_negative ? -2 : 2));
  }
  if (kind == AggregateKind::average)
    finish_with(terms_.vocabulary.divide, Value::integer(accumulator.size_read()));
  if (verdict != Accumulator::Verdict::faulty) return verdict == Accumulator::Verdict::defined;

  if (raises && may_take_terms(kind)) {
    terms_.host().evaluate_for_order(*results);
  } else if (raises) {
    arithmetic_.evaluate(*results);
  } else {
    store_.remove(enclosing.as<Constraint>());
  }
  return false;
}

bool Aggregator::narrow(Constraint& group, std::span<const Value> limits) {
  return static_cast<Window*>(group.table().accumulator(group))->narrow(limits, terms_, arithmetic_);
}

bool Aggregator::read(Constraint& group, Parameters parameters, Value enclosing, Value* results) {
  View& view = *group.table().view();
  Accumulator& accumulator = *group.table().accumulator(group);
  accumulator.was_read = true;
  view.upkeep.note_read();
  return value_of(accumulator, view.spec.kind, parameters, enclosing, results);
}

bool Aggregator::reduce(const View& view, Value matches, Parameters parameters, Value enclosing,
                        Value* results) {
  const auto accumulator = Accumulator::make(view.spec, true);
  for (; matches.is(Tag::compound); matches = matches.as<Compound>().arguments().back()) {
    accumulator->count(matches.as<Compound>().arguments().data(), 1);
    terms_.count_work(1);
  }
  return value_of(*accumulator, view.spec.kind, parameters, enclosing, results);
}

bool Aggregator::count_building_step(Constraint& group) {
  Upkeep& upkeep = group.table().view()->upkeep;
  const std::int64_t steps = ++group.table().accumulator(group)->build_cost;
  upkeep.note_built(steps);
  if (!upkeep.can_afford_step(steps)) store_.remove(group);
  keep_within_bounds(group.table());
  return group.alive;
}

void Aggregator::drop_if_too_many_rows(Table& groups) {
  constexpr std::int64_t rows_for_a_constraint = 8;
  constexpr std::int64_t spare_rows = 1024;
  std::int64_t constraints = 0;
  for_each_table(programs_, [&](const Table& table) {
    if (!table.spec().is_hidden) constraints += static_cast<std::int64_t>(table.records());
  });
  View& view = *groups.view();
  view.most_rows = rows_for_a_constraint * constraints + spare_rows;
  if (view.rows <= view.most_rows) return;
  view.upkeep.note_shortage(view.rows);
  store_.remove_all(groups);
}

void Aggregator::drop_unread(Table& groups) {
  Upkeep& upkeep = groups.view()->upkeep;
  std::int64_t build_cost = 0;
  std::int64_t build_cost_of_empty = 0;
  for (Constraint* group = groups.newest(); group != nullptr; group = groups.chain().next_alive(*group)) {
    Accumulator& accumulator = *groups.accumulator(*group);
    const auto key = groups.arguments(*group);
    // Once a variable in its key is bound, a group is never found again.
    const bool is_stale = std::ranges::any_of(key, [&](Value word) { return terms_.key(word) != word; });
    const bool is_wanted = upkeep.is_forced() && (accumulator.size() > 0 || key.empty());
    if (is_stale || !(std::exchange(accumulator.was_read, false) || is_wanted)) {
      store_.remove(*group);
    } else if (accumulator.size() > 0) {
      build_cost += std::max(accumulator.size(), accumulator.build_cost);
    } else {
      build_cost_of_empty += accumulator.build_cost;
    }
  }
  // Nothing else bounds the number of empty groups, which must stay in proportion to the store.
  upkeep.settle(build_cost + std::min(build_cost_of_empty, store_.records() / 8));
}

void Aggregator::sort_rows(const Index& index, Constraint* newest) {
  if (newest == nullptr || index.chain().older(*newest) == nullptr) return;
  Table& table = newest->table();
  const std::uint32_t members = table.arity() - 1;
  std::vector<Constraint*> rows;
  for (Constraint* row = newest; row != nullptr; row = index.chain().older(*row)) rows.push_back(row);
  const auto precedes = [&](const Constraint* left, const Constraint* right) {
    return is_older(left->fields() + 1, right->fields() + 1, members);
  };
  std::sort(rows.begin(), rows.end(), precedes);
  for (std::size_t i = 0; i < rows.size(); ++i) {
    store_.remove(*rows[i]);
    if (i == 0 || precedes(rows[i - 1], rows[i]))
      store_.insert(table, store_.allocate(table, rows[i]->fields()));
  }
}

}  // namespace chr
