#include "runtime/store/side_index.hpp"

#include "runtime/store/table.hpp"

namespace chr {

namespace {

/// In the steps of a walk.
constexpr std::int64_t cost_of_an_entry = 16;

}  // namespace

bool SideIndex::is_out_of_proportion(std::size_t count) const { return count > 2 * table_.records() + 256; }

void SideIndex::note_return(Constraint& constraint) {
  if (constraint.id > newest_seen_) return;
  returned_.push_back(&constraint);
  if (is_out_of_proportion(returned_.size())) clear();
}

void SideIndex::clear() noexcept {
  entries_.clear();
  returned_ = {};
  newest_seen_ = Moment{};
}

void SideIndex::mark_or_clear(Marker& marker) {
  if (table_.newest() == nullptr || is_out_of_proportion(size())) return clear();
  mark(marker);
}

void SideIndex::mark(Marker& marker) const {
  entries_.for_each_entry({0, entries_.size()}, [&](const Entry& entry) {
    marker.mark(std::array{entry.value, entry.second});
  });
}

bool SideIndex::is_ready_for(const Constraint& reached, std::int64_t steps) {
  credit_ += steps;
  if (reached.id > newest_seen_ && credit_ >= price_) take_in_backlog();
  if (reached.id > newest_seen_) return false;
  take_in_returned();
  return true;
}

bool SideIndex::has_backlog() const { return table_.newest()->id > newest_seen_; }

void SideIndex::catch_up() {
  take_in_returned();
  credit_ = cost_of_an_entry * static_cast<std::int64_t>(table_.records());
  take_in_backlog();
}

bool SideIndex::is_stale(const Entry& entry) {
  return entry.constraint->id != entry.id || !entry.constraint->alive || !counts(*entry.constraint) ||
         entry_for(*entry.constraint) != entry;
}

void SideIndex::insert(const Entry& entry) {
  entries_.insert(entry);
  note_entry(entry, 1);
}

void SideIndex::insert_again(const Entry& entry) {
  const Entry* found =
      entries_.last_early([&](const Entry& other) { return !entries_.policy().precedes(entry, other); });
  const bool is_there = found != nullptr && *found == entry;
  // One that differs only in its second value would have the same place.
  if (found != nullptr && !is_there && found->id == entry.id) erase(Entry(*found));
  if (!is_there) insert(entry);
}

void SideIndex::erase(const Entry& entry) {
  if (entries_.erase(entry)) note_entry(entry, -1);
}

/// A record may hold another constraint by now, which is then in the backlog or has its entry already.
void SideIndex::take_in_returned() {
  for (; !returned_.empty(); returned_.pop_back()) {
    Constraint& constraint = *returned_.back();
    if (!constraint.alive || constraint.id > newest_seen_ || !counts(constraint)) continue;
    insert_again(entry_for(constraint));
    terms_.count_work(cost_of_an_entry);
  }
}

/// Oldest first, so that a signal may end it at any point.
void SideIndex::take_in_backlog() {
  if (is_out_of_proportion(size())) clear();
  const Chain chain = table_.chain();
  std::int64_t cost = 0;
  Constraint* oldest = nullptr;
  for (Constraint* it = table_.newest(); it != nullptr && it->id > newest_seen_; it = chain.older(*it)) {
    oldest = it;
    if ((cost += cost_of_an_entry) <= credit_) continue;
    price_ = 2 * credit_;
    return;
  }
  price_ = 0;
  for (Constraint* next = oldest; next != nullptr && next->id > newest_seen_; next = &chain.newer(*next)) {
    if (counts(*next)) insert(entry_for(*next));
    newest_seen_ = next->id;
    credit_ -= cost_of_an_entry;
    terms_.count_work(cost_of_an_entry);
  }
}

}  // namespace chr
