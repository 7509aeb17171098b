#include "aggregate.hpp"

namespace chr {
namespace {

std::span<const Value> key_of(std::span<const Value> row) {
  return row.first(row.size() - Aggregate::row_tail);
}

Element element_of(std::span<const Value> row) { return {row[row.size() - 2], row.back().as_integer()}; }

}  // namespace

void Aggregate::add(std::span<const Value> row) {
  const std::span<const Value> key = key_of(row);
  auto group = groups_.find(key);
  if (group == groups_.end()) {
    group = groups_.emplace(Key(key.begin(), key.end()), std::make_unique<Accumulator>(kind_)).first;
  }
  group->second->add(element_of(row));
}

void Aggregate::remove(std::span<const Value> row) {
  const auto group = groups_.find(key_of(row));
  group->second->remove(element_of(row));
  if (group->second->empty()) groups_.erase(group);
}

const Accumulator& Aggregate::group(std::span<const Value> key) const {
  const auto group = groups_.find(key);
  return group == groups_.end() ? no_elements_ : *group->second;
}

}  // namespace chr
