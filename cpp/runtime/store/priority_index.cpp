#include "runtime/store/priority_index.hpp"

namespace chr {

PriorityIndex& PriorityIndex::of(Table& table, const Index* keys, Terms& terms) {
  for (const auto& index : table.side_indexes()) {
    auto* known = dynamic_cast<PriorityIndex*>(index.get());
    if (known != nullptr && known->keys_ == keys) return *known;
  }
  return static_cast<PriorityIndex&>(
      *table.side_indexes().emplace_back(std::make_unique<PriorityIndex>(table, keys, terms)));
}

SideIndex::Entry PriorityIndex::entry_for(Constraint& constraint) {
  return {.hash = keys_ != nullptr ? raw(keys_->hash_of_key(constraint)) : 0,
          .value = constraint.fields()[0],
          .id = constraint.id,
          .constraint = Link(constraint)};
}

Constraint* PriorityIndex::least_of_few(Constraint& newest) const {
  constexpr int few = 8;
  const KeyOrder& order = entries().policy().order;
  Constraint* best = &newest;
  int seen = 1;
  for (Constraint* it = chain_.older(newest); it != nullptr; it = chain_.older(*it)) {
    if (++seen > few) return nullptr;
    if (!order.precedes(best->fields()[0], it->fields()[0])) best = it;
  }
  return best;
}

Constraint& PriorityIndex::least(Constraint& newest) {
  if (Constraint* found = least_of_few(newest)) return *found;
  take_in_all();
  const std::uint64_t hash = entry_for(newest).hash;
  std::size_t rank =
      keys_ == nullptr ? 0 : entries().count_early([&](const Entry& it) { return it.hash < hash; });
  // At the latest, this ends at the entry of `newest`.
  for (;;) {
    const Entry entry = entries().at(rank);
    if (is_stale(entry)) {
      erase(entry);
    } else if (keys_ == nullptr || keys_->have_same_key(*entry.constraint, newest)) {
      return *entry.constraint;
    } else {
      ++rank;
    }
  }
}

}  // namespace chr
