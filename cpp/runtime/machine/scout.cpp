#include "runtime/machine/scout.hpp"

#include <algorithm>
#include <boost/container/small_vector.hpp>
#include <functional>

namespace chr {

void Shortlist::add(Constraint& constraint, Heap& heap, Moment now) {
  entries_ = new_watch(heap, now, constraint, entries_).value();
}

/// Backtracking never returns to a list that is not complete, so it is sorted with no trail.
void Shortlist::complete(Moment now) {
  made_ = Value::integer(static_cast<std::int64_t>(now));
  if (!entries_ || !entries_.as<Watch>().next) return;
  boost::container::small_vector<Watch*, 16> entries;
  for (Value rest = entries_; rest; rest = rest.as<Watch>().next) entries.push_back(&rest.as<Watch>());
  std::ranges::sort(entries, std::less(), &Watch::id);
  entries_ = Value();
  for (Watch* entry : entries) entry->next = std::exchange(entries_, entry->value());
}

Constraint* Shortlist::take(Moment limit) {
  while (entries_) {
    const auto& entry = entries_.as<Watch>();
    entries_ = entry.next;
    if (entry.id <= limit && is_live(entry)) return entry.constraint;
  }
  return nullptr;
}

bool Scout::set_out(Shortlist shortlist, const Watchers& watchers) {
  const auto has_grown = [&](const Table* table) {
    return table->newest() != nullptr && table->newest()->id > shortlist.made();
  };
  if (shortlist.is_complete() && watchers.last_binding() <= shortlist.made() &&
      std::ranges::none_of(tables_, has_grown)) {
    return false;
  }
  shortlist.clear();
  steps_ = 1;
  --credit_;
  return true;
}

Constraint* Scout::skip(Value* loop_register, Chain chain, Moment now) {
  Shortlist shortlist(loop_register);
  Constraint* from = &loop_register->as<Constraint>();
  if (shortlist.is_complete()) return shortlist.take(from->id);

  shortlist.complete(now);
  price_ = steps_;
  Constraint* const to = shortlist.take(from->id);
  // Counting the skipped rounds must not take as long as making them.
  for (std::int64_t left = 2 * steps_; left > 0 && from != to && from != nullptr; --left) {
    from = chain.older(*from);
    ++credit_;
  }
  return to;
}

}  // namespace chr
