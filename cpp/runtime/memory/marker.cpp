#include "runtime/memory/marker.hpp"

#include "runtime/memory/constraint.hpp"

namespace chr {

void Marker::visit(Value value) {
  if (value.is(Tag::atom) || value.is(Tag::symbol)) {
    if (purpose_ == Purpose::sweep) names_.insert(value.payload());
  } else if (is_cell(value) && !value.as<Cell>().marked) {
    value.as<Cell>().marked = true;
    pending_.push_back(&value.as<Cell>());
    if (purpose_ == Purpose::survey) marked_.push_back(pending_.back());
  }
}

std::size_t Marker::unmark() {
  for (Cell* cell : marked_) cell->marked = false;
  return marked_.size();
}

void Marker::drain() {
  while (!pending_.empty()) {
    Cell* cell = pending_.back();
    pending_.pop_back();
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
