#include "slot_table.hpp"

#include <algorithm>
#include <utility>

#include "runtime/support/at_exit.hpp"
#include "state.hpp"

namespace chr {
namespace {

functor_t leaf_functor() {
  static const functor_t functor = new_functor("leaf", SlotTable::leaf_size);
  return functor;
}

functor_t branch_functor() {
  static const functor_t functor = new_functor("branch", SlotTable::branch_size);
  return functor;
}

/// Moves `node` to one of its children, which is made if it is not there.
void descend(term_t node, std::size_t child, functor_t functor) {
  get_argument(child + 1, node, node);
  if (PL_is_variable(node)) check(PL_unify_functor(node, functor));
}

void copy_child(std::size_t child, term_t from, term_t to, term_t scratch) {
  get_argument(child + 1, from, scratch);
  if (!PL_is_variable(scratch)) check(PL_unify_arg(child + 1, to, scratch));
}

}  // namespace

void SlotTable::put_empty(term_t table) {
  check(PL_put_functor(table, new_functor("slots", root_size)));
  // Or every query would make the first branch anew.
  descend(check(PL_copy_term_ref(table)), 0, branch_functor());
}

void SlotTable::find_branch(std::size_t leaf, term_t branch) const {
  get_argument(state_slots, state_, branch);
  descend(branch, leaf / branch_size, branch_functor());
}

void SlotTable::find_leaf(std::size_t leaf) {
  if (leaf == current_leaf_) return;
  current_leaf_ = no_leaf;
  find_branch(leaf, leaf_);
  descend(leaf_, leaf % branch_size, leaf_functor());
  current_leaf_ = leaf;
}

/// Makes room for all that a sweep may note, as that must not throw.
void SlotTable::add_slot() {
  if (owners_.size() == root_size * branch_size * leaf_size) raise(PL_resource_error("chr_agg_slots"));
  if (owners_.size() == dropped_.size() * leaf_size) {
    const std::size_t leaves = 2 * dropped_.size() + 1;
    owners_.reserve(leaves * leaf_size);
    free_.reserve(leaves * leaf_size);
    dirty_leaves_.reserve(leaves);
    dropped_.resize(leaves);
  }
  free_.push_back(static_cast<Slot>(owners_.size()));
  owners_.push_back(nullptr);
}

void SlotTable::drop(std::size_t slot) {
  std::uint64_t& bits = dropped_[slot / leaf_size];
  if (bits == 0) dirty_leaves_.push_back(slot / leaf_size);
  bits |= std::uint64_t{1} << (slot % leaf_size);
}

Value SlotTable::keep(term_t term, Cell& owner) {
  if (free_.empty()) add_slot();
  const std::size_t slot = raw(free_.back());
  free_.pop_back();
  owners_[slot] = &owner;
  filled_.push_back(static_cast<Slot>(slot));

  get(static_cast<Slot>(slot), scratch_);
  if (PL_is_variable(scratch_)) {
    check(PL_unify(scratch_, term));
  } else {
    set_argument(slot % leaf_size + 1, leaf_, term);
  }
  return Value::integer(static_cast<std::int64_t>(slot));
}

void SlotTable::get(Slot slot, term_t term) {
  find_leaf(raw(slot) / leaf_size);
  get_argument(raw(slot) % leaf_size + 1, leaf_, term);
}

/// One assignment replaces the leaf by a copy without the dropped terms.
void SlotTable::renew_leaf(std::size_t leaf, std::uint64_t dropped) {
  const TermRefs refs(2);
  check(PL_put_functor(refs[0], leaf_functor()));
  find_leaf(leaf);
  for (std::size_t i = 0; i < leaf_size; ++i) {
    const auto slot = static_cast<std::int64_t>(leaf * leaf_size + i);
    if ((dropped >> i & 1) == 0 && owner(slot) != nullptr) copy_child(i, leaf_, refs[0], scratch_);
  }
  current_leaf_ = no_leaf;
  find_branch(leaf, refs[1]);
  set_argument(leaf % branch_size + 1, refs[1], refs[0]);
}

/// Prolog keeps what setarg/3 overwrites in a term that is older than the newest choice point. So now
/// and then a branch is replaced by a young copy.
void SlotTable::renew_branch(std::size_t branch) {
  const TermRefs refs(2);
  check(PL_put_functor(refs[0], branch_functor()));
  find_branch(branch * branch_size, refs[1]);
  for (std::size_t i = 0; i < branch_size; ++i) copy_child(i, refs[1], refs[0], scratch_);
  get_argument(state_slots, state_, refs[1]);
  set_argument(branch + 1, refs[1], refs[0]);
}

void SlotTable::release_unmarked() {
  std::erase_if(filled_, [&](Slot slot) {
    // An interned cell can be found again without backtracking.
    const Cell* cell = owners_[raw(slot)];
    if (!cell->interned && !cell->marked) drop(raw(slot));
    return cell->interned || !cell->marked;
  });
}

void SlotTable::sweep() {
  for (std::size_t slot = 0; slot < owners_.size(); ++slot) {
    Cell*& owner = owners_[slot];
    if (owner == nullptr) continue;
    if (owner->marked && owner->slot == Value::integer(static_cast<std::int64_t>(slot))) continue;
    owner = nullptr;
    drop(slot);
  }
  const auto is_free = [&](Slot slot) { return owners_[raw(slot)] == nullptr; };
  std::erase_if(filled_, is_free);

  while (!owners_.empty() && owners_.back() == nullptr) owners_.pop_back();
  free_.clear();
  for (std::size_t slot = owners_.size(); slot-- > 0;) {
    if (owners_[slot] == nullptr) free_.push_back(static_cast<Slot>(slot));
  }
}

void SlotTable::drop_freed_terms() {
  constexpr std::size_t passes_between_renewals = 16;
  const AtExit forget([&] {
    for (const std::size_t leaf : dirty_leaves_) dropped_[leaf] = 0;
    dirty_leaves_.clear();
  });
  std::ranges::sort(dirty_leaves_);
  const bool renews = !dirty_leaves_.empty() && renewals_++ % passes_between_renewals == 0;
  std::size_t renewed = no_leaf;
  for (const std::size_t leaf : dirty_leaves_) {
    if (renews && std::exchange(renewed, leaf / branch_size) != leaf / branch_size) renew_branch(renewed);
    renew_leaf(leaf, dropped_[leaf]);
  }
}

}  // namespace chr
