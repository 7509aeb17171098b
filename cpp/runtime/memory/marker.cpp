#include "runtime/memory/marker.hpp"

#include "runtime/memory/constraint.hpp"

namespace chr {

void Marker::note_name(Value name) {
  Value& recent = recent_names_[hash_step(hash_seed, name.bits()) % recent_names_.size()];
  if (recent != name) names_.insert(name.payload());
  recent = name;
}

std::size_t Marker::unmark() {
  for (Cell* cell : marked_) cell->marked = false;
  return marked_.size();
}

/// Cells lie all over the heap. So each waits in a short queue, while the processor fetches it.
void Marker::drain() {
  std::array<Cell*, 16> queue;
  for (std::size_t taken = 0, queued = 0;; ++taken) {
    for (; queued - taken < queue.size() && !pending_.empty(); pending_.pop_back()) {
      __builtin_prefetch(pending_.back());
      __builtin_prefetch(pending_.back() + 2);
      queue[queued++ % queue.size()] = pending_.back();
    }
    if (taken == queued) return;
    Cell* cell = queue[taken % queue.size()];
    if (cell->marked) continue;
    if (purpose_ == Purpose::survey) marked_.push_back(cell);
    cell->marked = true;
    switch (cell->kind) {
      case CellKind::variable:
        visit(static_cast<Variable*>(cell)->binding);
        visit(static_cast<Variable*>(cell)->watchers);
        break;
      case CellKind::compound:
        for (const Value argument : static_cast<Compound*>(cell)->arguments()) visit(argument);
        if (cell->is_open_key) visit(static_cast<Compound*>(cell)->open_variables());
        break;
      case CellKind::handle: visit(static_cast<Handle*>(cell)->view); break;
      case CellKind::attributed: visit(static_cast<Attributed*>(cell)->term); break;
      case CellKind::watch: {
        // A freed constraint never comes back, so its entries can go without a trail.
        Value& next = static_cast<Watch*>(cell)->next;
        while (next.is(Tag::watch) && next.as<Watch>().constraint->id != next.as<Watch>().id)
          next = next.as<Watch>().next;
        visit(next);
        break;
      }
      case CellKind::box:
      case CellKind::free: break;
    }
  }
}

}  // namespace chr
