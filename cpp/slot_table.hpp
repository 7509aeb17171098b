// Keeps Prolog terms for the engine, on Prolog's own heap and without copying them.
//
// A term_t lasts for one foreign call, but a stored constraint needs its arguments for longer. So the term is
// put in a numbered place, a *slot*, inside the state term (state.hpp). A cell remembers the number, and is
// the slot's *owner*. The table is a tree of three levels, made as it is needed. Here slot 1 holds f(X):
//
//     slots(branch(leaf(_, f(X), _, ...),      slots 0 to 63
//                  leaf(...),                  slots 64 to 127
//                  ...),
//           ...)
//
// A slot is filled by binding an argument of a leaf, so Prolog's backtracking empties it again. Which slots
// are free is known on the C++ side alone, and is not trailed: a slot is freed only when no reachable state
// needs it. Backtracking may leave a free slot with an old term in it, which is then overwritten.
#pragma once

#include <cstddef>
#include <vector>

#include "prolog.hpp"
#include "runtime/memory/cells.hpp"

namespace chr {

class SlotTable {
 public:
  static constexpr std::size_t refs_needed = 2;
  static constexpr std::size_t leaf_size = 64;
  static constexpr std::size_t branch_size = 1024;
  static constexpr std::size_t root_size = 2048;

  /// The table of a new state.
  static void put_empty(term_t table);

  /// Starts a visit, with references that the table keeps to itself until the next.
  void enter(term_t state, term_t refs) {
    state_ = state;
    leaf_ = refs;
    scratch_ = refs + 1;
    current_leaf_ = no_leaf;
  }

  /// Returns the value for the owner's `slot` field.
  Value keep(term_t term, Cell& owner);
  /// Gives an unbound variable if backtracking has emptied the slot.
  void get(Slot slot, term_t term);

  /// Null if the slot is free or does not exist. The owner may be garbage.
  [[nodiscard]] Cell* owner(std::int64_t slot) const {
    return static_cast<std::uint64_t>(slot) < owners_.size() ? owners_[static_cast<std::size_t>(slot)]
                                                             : nullptr;
  }

  /// One more than the highest slot that is taken.
  [[nodiscard]] std::size_t size() const { return owners_.size(); }

  /// Frees the slots of unmarked cells.
  void sweep();
  /// Leaves those slots taken, for backtracking may need them again.
  void release_unmarked();
  /// After either of those: takes the terms out of the table, so that Prolog can collect them.
  void drop_freed_terms();

 private:
  static constexpr std::size_t no_leaf = ~std::size_t{0};

  void find_branch(std::size_t leaf, term_t branch) const;
  void find_leaf(std::size_t leaf);
  void renew_leaf(std::size_t leaf, std::uint64_t dropped);
  void renew_branch(std::size_t branch);
  void add_slot();
  void drop(std::size_t slot);

  std::vector<Cell*> owners_;
  /// The lowest last.
  std::vector<Slot> free_;
  /// The slots that were filled since they were last released.
  std::vector<Slot> filled_;
  /// For each leaf, a bit for each term that is to go.
  std::vector<std::uint64_t> dropped_;
  /// The leaves that have any.
  std::vector<std::size_t> dirty_leaves_;
  std::size_t renewals_ = 0;
  term_t state_ = 0;
  term_t leaf_ = 0;
  term_t scratch_ = 0;
  std::size_t current_leaf_ = no_leaf;
};

}  // namespace chr
