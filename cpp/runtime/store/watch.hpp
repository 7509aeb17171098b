// A Watch cell (cells.hpp) refers to a constraint without keeping it from being freed. Lists of them say who
// watches a variable, what waits for the end of an atomic scope, and which partners a loop has yet to try.
#pragma once

#include "runtime/memory/constraint.hpp"
#include "runtime/memory/heap.hpp"

namespace chr {

inline Watch& new_watch(Heap& heap, Moment now, Constraint& constraint, Value next) {
  auto& entry = heap.make<Watch>(CellKind::watch, now);
  entry.constraint = &constraint;
  entry.id = constraint.id;
  entry.next = next;
  return entry;
}

/// Whether its constraint is in the store.
inline bool is_live(const Watch& watch) {
  return watch.constraint->id == watch.id && watch.constraint->alive;
}

}  // namespace chr
