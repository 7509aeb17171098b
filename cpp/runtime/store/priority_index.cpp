#include "runtime/store/priority_index.hpp"

#include <algorithm>
#include <array>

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

template <typename Change>
void PriorityIndex::reorder(Change change) {
  const KeyOrder& order = entries().policy().order;
  try {
    change(heap_, [&](const Queued& one, const Queued& other) {
      return one.priority == other.priority ? other.id < one.id
                                            : order.precedes(other.priority, one.priority);
    });
  } catch (...) {
    clear();
    throw;
  }
}

void PriorityIndex::clear() noexcept {
  SideIndex::clear();
  heap_ = std::vector<Queued>();
}

void PriorityIndex::insert(const Entry& entry) {
  if (keys_ != nullptr) return SideIndex::insert(entry);
  heap_.push_back({entry.value, entry.id, entry.constraint});
  reorder(std::ranges::push_heap);
}

/// To be in the heap twice does no harm.
void PriorityIndex::insert_again(const Entry& entry) {
  keys_ != nullptr ? SideIndex::insert_again(entry) : insert(entry);
}

void PriorityIndex::mark(Marker& marker) const {
  SideIndex::mark(marker);
  for (const Queued& queued : heap_) marker.mark(queued.priority);
}

Constraint& PriorityIndex::top_of_heap() {
  while (heap_.front().constraint->id != heap_.front().id || !heap_.front().constraint->alive) {
    reorder(std::ranges::pop_heap);
    heap_.pop_back();
  }
  return *heap_.front().constraint;
}

Constraint& PriorityIndex::least(Constraint& newest) {
  if (Constraint* found = heap_.empty() ? least_of_few(newest) : nullptr) return *found;
  take_in_all();
  if (keys_ == nullptr) return top_of_heap();
  const std::uint64_t hash = entry_for(newest).hash;
  std::size_t rank = entries().count_early([&](const Entry& it) { return it.hash < hash; });
  // At the latest, this ends at the entry of `newest`.
  for (;;) {
    const Entry entry = entries().at(rank);
    if (is_stale(entry)) {
      erase(entry);
    } else if (keys_->have_same_key(*entry.constraint, newest)) {
      return *entry.constraint;
    } else {
      ++rank;
    }
  }
}

}  // namespace chr
