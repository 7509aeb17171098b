#include "runtime/machine/aggregator.hpp"

#include <algorithm>
#include <vector>

#include "runtime/numbers/exact.hpp"

namespace chr {

bool Aggregator::value_of(const Accumulator& accumulator, AggregateKind kind, Value enclosing,
                          Value* results) {
  const bool raises = !enclosing.is(Tag::constraint);
  Accumulator::Verdict verdict = Accumulator::Verdict::faulty;
  try {
    verdict = accumulator.read(terms_, results);
  } catch (const FloatOverflow&) {
    if (raises) throw;
  }
  if (verdict == Accumulator::Verdict::defined && kind == AggregateKind::average) {
    const Value divide = terms_.vocabulary.divide;
    const Value count = Value::integer(accumulator.size());
    const Value quotient = terms_.build(divide, std::array{*results, count});
    *results = arithmetic_.element(quotient);
    if (*results == quotient) verdict = Accumulator::Verdict::faulty;
  }
  if (verdict != Accumulator::Verdict::faulty) return verdict == Accumulator::Verdict::defined;

  if (raises) {
    arithmetic_.evaluate(*results);
  } else {
    store_.remove(enclosing.as<Constraint>());
  }
  return false;
}

bool Aggregator::read(Constraint& group, Value enclosing, Value* results) {
  View& view = *group.table->view();
  Accumulator& accumulator = *group.table->accumulator(group);
  accumulator.was_read = true;
  view.upkeep.note_read();
  return value_of(accumulator, view.spec.kind, enclosing, results);
}

bool Aggregator::reduce(const View& view, Value matches, Value enclosing, Value* results) {
  const auto accumulator = Accumulator::make(view.spec, true);
  for (; matches.is(Tag::compound); matches = matches.as<Compound>().arguments().back()) {
    accumulator->add(matches.as<Compound>().arguments().data());
  }
  return value_of(*accumulator, view.spec.kind, enclosing, results);
}

bool Aggregator::count_building_step(Constraint& group) {
  Upkeep& upkeep = group.table->view()->upkeep;
  upkeep.note_built(++group.table->accumulator(group)->build_cost);
  if (!upkeep.can_afford_step()) store_.remove(group);
  return group.alive;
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
  Table& table = *newest->table;
  const std::uint32_t members = table.arity() - 1;
  std::vector<Constraint*> rows;
  for (Constraint* row = newest; row != nullptr; row = index.chain().older(*row)) rows.push_back(row);
  const auto precedes = [&](const Constraint* left, const Constraint* right) {
    return is_older(left->fields() + 1, right->fields() + 1, members);
  };
  std::sort(rows.begin(), rows.end(), precedes);
  for (std::size_t i = 0; i < rows.size(); ++i) {
    store_.remove(*rows[i]);
    if (i == 0 || precedes(rows[i - 1], rows[i])) store_.insert(store_.allocate(table, rows[i]->fields()));
  }
}

}  // namespace chr
