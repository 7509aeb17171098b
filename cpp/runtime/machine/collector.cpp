#include "runtime/machine/collector.hpp"

#include <algorithm>

#include "runtime/memory/marker.hpp"

namespace chr {

Value* Collector::tidy(Value* frame, bool has_choices) {
  const bool is_eager = eager_chances_ > 0;
  if (is_eager) --eager_chances_;
  tidyings_left_ -= 1 - steps_left_ / steps_between_tidying;
  steps_left_ = is_eager ? 0 : steps_between_tidying;
  host_.handle_signals();

  const bool has_grown = terms_.heap().bytes() > heap_limit_;
  const bool checks_limit = (tidyings_left_ < 0 || has_grown) && bytes_in_use(frame) > host_.memory_limit();
  if (tidyings_left_ < 0) tidyings_left_ = tidyings_between_checks;
  const bool may_release = !has_choices && !holds_host_terms_;
  frame = collect(frame, is_eager || checks_limit, may_release);
  // With a margin, or a store just below the limit would be collected over and over.
  while (checks_limit && bytes_in_use(frame) > host_.memory_limit() / 8 * 7) {
    if (!drop_what_only_saves_time()) throw MemoryExhausted();
    frame = collect(frame, true, may_release);
  }
  return frame;
}

Value* Collector::collect(Value* frame, bool everything, bool may_release) {
  if (may_release && (everything || is_urgent_ || host_terms_left_ <= 0)) release_host_terms(frame);
  if (everything || has_trail_to_forget()) forget_checkpoints();
  if (everything || store_.records() > records_limit_) free_constraints(frame);
  if (everything || terms_.heap().bytes() > heap_limit_) {
    frame = stack_.trim(frame);
    free_cells(frame);
  }
  return frame;
}

/// The groups and side indexes that the engine keeps of its own accord must not be why a program runs out of
/// memory. Returns false if there are none.
bool Collector::drop_what_only_saves_time() {
  bool has_dropped = false;
  for_each_table(programs_, [&](Table& table) {
    for (const auto& index : table.side_indexes()) {
      has_dropped = has_dropped || index->bytes() > 0;
      index->clear();
    }
    if (table.view() == nullptr || table.view()->upkeep.is_forced() || table.newest() == nullptr) return;
    table.view()->upkeep.note_shortage(store_.records());
    store_.remove_all(table);
    has_dropped = true;
  });
  return has_dropped;
}

std::size_t Collector::store_bytes() const {
  std::size_t bytes = 0;
  for_each_table(programs_, [&](const Table& table) { bytes += table.bytes(); });
  return bytes;
}

std::size_t Collector::bytes_in_use(const Value* frame) const {
  return store_bytes() + terms_.heap().bytes() + trail_.bytes() + stack_.words_in_use(frame).size_bytes();
}

bool Collector::has_trail_to_forget() {
  if (trail_.bytes() <= trail_limit_) return false;
  // The host's heap may shrink, so it is asked again when the trail has doubled.
  trail_limit_ = std::min(host_.collection_cost(), 2 * trail_.bytes());
  return trail_.bytes() > trail_limit_;
}

void Collector::forget_checkpoints() {
  trail_.merge(host_.reachable_checkpoints(), Store::bury);
  trail_limit_ = 2 * trail_.bytes() + least_trail;
}

void Collector::free_constraints(const Value* frame) {
  const std::span<const Value> stack = stack_.words_in_use(frame);
  HeldConstraints held;
  held.add(stack);
  held.add(trail_.saved_words());
  std::size_t cost = held.size() + (stack.size() + trail_.saved_words().size()) / 8;
  for_each_table(programs_, [&](Table& table) {
    store_.empty_graveyard(table);
    ++cost;
  });
  records_limit_ = store_.records() + static_cast<std::int64_t>(cost) + least_new_records;
}

/// Returns the number of roots.
std::size_t Collector::mark_present(Marker& marker, const Value* frame) {
  marker.mark(host_.tracked_variables());
  marker.mark(watchers_.idle());
  marker.mark(agenda_.state());
  marker.mark(pinned_);
  marker.mark(stack_.words_in_use(frame));
  std::size_t roots = stack_.words_in_use(frame).size();
  for (const auto& program : programs_) {
    for (const auto& table : program->tables) {
      ++roots;
      for (Constraint* member = table->newest(); member != nullptr; member = table->chain().older(*member)) {
        marker.mark(table->arguments(*member));
        ++roots;
      }
    }
  }
  marker.drain();
  return roots;
}

/// The host's collector would otherwise have to keep, and copy, every version of a changing term until
/// the checkpoints are forgotten.
void Collector::release_host_terms(const Value* frame) {
  Marker marker(Marker::Purpose::survey);
  const std::size_t roots = mark_present(marker, frame);
  const std::size_t entries = host_.release_unmarked();
  host_terms_left_ = least_host_terms + static_cast<std::int64_t>(roots + entries + marker.unmark());
  is_urgent_ = false;
  host_.finish_sweep();
}

void Collector::free_cells(const Value* frame) {
  Marker marker(Marker::Purpose::sweep);
  mark_present(marker, frame);
  for (const auto& program : programs_) {
    for (const Value constant : program->constants) marker.mark(constant);
  }
  for_each_table(programs_, [&](Table& table) {
    for (const auto& index : table.side_indexes()) index->mark_or_clear(marker);
  });
  mark_trail(marker);

  const std::size_t entries = host_.sweep(marker);
  terms_.table().sweep();
  for (const auto& program : programs_) {
    for (Domain& domain : program->domains) domain.sweep();
  }
  terms_.heap().sweep();
  // The next sweep walks over the free cells and the host's tables too. Those are as large as the garbage has
  // made them, so they must count for little, or each wait would make the next one longer.
  const std::size_t idle = terms_.heap().free_bytes() + entries * sizeof(Value);
  const std::size_t live = bytes_in_use(frame);
  const std::size_t growth = std::max(live / 2, std::min(2 * live, most_generous_growth));
  heap_limit_ = terms_.heap().bytes() + growth + idle / 16 + least_heap;
  host_.finish_sweep();
}

void Collector::mark_trail(Marker& marker) {
  marker.mark(trail_.saved_words());
  const std::span<Change> changes = trail_.changes_since(CheckpointId{});
  const auto is_interned = [](Value owner) { return is_cell(owner) && owner.as<Cell>().interned; };
  for (const Change& change : changes) {
    marker.mark(change.old);
    if (change.kind == Change::Kind::removed) {
      auto& constraint = change.owner.as<Constraint>();
      marker.mark(constraint.table().arguments(constraint));
    } else if (!is_interned(change.owner)) {
      marker.mark(change.owner);
    }
  }
  marker.drain();
  // An interned cell is always old, so its entries would otherwise keep it for ever.
  for (Change& change : changes) {
    if (is_interned(change.owner) && !change.owner.as<Cell>().marked) change = Change();
  }
}

}  // namespace chr
