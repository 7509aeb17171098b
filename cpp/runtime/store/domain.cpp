#include "runtime/store/domain.hpp"

#include <algorithm>
#include <new>

namespace chr {

Attributed*& Domain::entry_for(Value key) {
  if (dense_.find(key) == nullptr && dense_.stretch_to(key, size_)) {
    boost::unordered::erase_if(others_, [&](const auto& other) {
      Attributed** entry = dense_.find(other.second->term);
      if (entry != nullptr) *entry = other.second;
      return entry != nullptr;
    });
  }
  Attributed** entry = dense_.find(key);
  return entry != nullptr ? *entry : others_[key.bits()];
}

Value Domain::find_or_make(Value key) {
  if (!key.is_canonical()) return key;
  if (const auto found = others_.find(key.bits()); found != others_.end()) return found->second->value();

  auto& cell = heap_.make<Attributed>(CellKind::attributed, Moment{}, indexes_ * sizeof(Link));
  cell.size = indexes_;
  cell.term = key;
  std::ranges::fill(cell.lists(), Link());
  entry_for(key) = &cell;
  ++size_;
  return cell.value();
}

void Domain::sweep() {
  boost::unordered::erase_if(others_, [](const auto& other) { return !other.second->marked; });
  size_ = others_.size();
  for (Attributed*& entry : dense_.entries()) {
    if (entry != nullptr && !entry->marked) entry = nullptr;
    if (entry != nullptr) ++size_;
  }
  // Or each later sweep would pay for the keys that are gone.
  if (size_ >= dense_.entries().size() / 16) return;
  try {
    others_.reserve(size_);
  } catch (const std::bad_alloc&) {
    return;
  }
  for (Attributed* entry : dense_.entries()) {
    if (entry != nullptr) others_[entry->term.bits()] = entry;
  }
  dense_ = {};
}

}  // namespace chr
