#include "slot_table.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <optional>
#include <utility>

#include "runtime/support/at_exit.hpp"

namespace chr {
namespace {

constexpr std::size_t leaf_size = BundleTree::leaf_size;

functor_t bundle_functor(std::size_t size) {
  static const auto functors = [] {
    std::array<functor_t, SlotTable::bundle_size + 1> made{};
    for (std::size_t arity = 0; arity < made.size(); ++arity) made.at(arity) = new_functor("bundle", arity);
    return made;
  }();
  return functors[size];
}

}  // namespace

/// Makes room for all that a sweep may note, as that must not throw.
void SlotTable::add_bundle() {
  if (bundles_.size() == BundleTree::capacity) raise(PL_resource_error("chr_agg_slots"));
  for (auto* numbers : {&free_, &present_, &filled_}) {
    if (numbers->capacity() <= bundles_.size()) numbers->reserve(2 * bundles_.size() + 4);
  }
  if (bundles_.size() == is_dirty_.size() * leaf_size) {
    const std::size_t leaves = 2 * is_dirty_.size() + 1;
    dirty_leaves_.reserve(leaves);
    is_dirty_.resize(leaves);
  }
  bundles_.emplace_back();
  free_.push_back(static_cast<Number>(bundles_.size() - 1));
}

void SlotTable::open(Moment now) {
  if (free_.empty()) add_bundle();
  open_ = free_.back();
  free_.pop_back();
  Bundle& bundle = bundles_[open_];
  bundle.is_lasting = lasting_since_ != Moment{};
  has_had_lasting_ = has_had_lasting_ || bundle.is_lasting;
  bundle.opened = bundle.is_lasting ? lasting_since_ : now;
  bundle.staying = all;
  present_.push_back(open_);
}

void SlotTable::seal_open_bundle() {
  Bundle& bundle = bundles_[open_];
  current_ = none;
  check(PL_cons_functor_v(bundle_, bundle_functor(open_size_), open_terms_));
  if (bundle.is_lasting) {
    tree_.set_lasting(open_, bundle_);
    bundle.lingers = false;
  } else {
    tree_.set(open_, bundle_);
    bundle.unreleased = all >> (bundle_size - open_size_);
    filled_.push_back(open_);
  }
  current_ = std::exchange(open_, none);
  open_size_ = 0;
}

void SlotTable::begin_lasting(Moment checkpoint) {
  seal();
  lasting_since_ = checkpoint;
}

void SlotTable::end_lasting() {
  lasting_since_ = {};
  seal();
}

term_t SlotTable::sealed_bundle(std::size_t number) {
  if (number == current_) return bundle_;
  current_ = none;
  if (bundles_[number].is_lasting) {
    tree_.get_lasting(number, bundle_);
  } else {
    tree_.get(number, bundle_);
  }
  current_ = static_cast<Number>(number);
  return bundle_;
}

void SlotTable::follow_move(Slot slot) {
  const term_t variable = find(slot);
  if (variable == found_) {
    set_argument(raw(slot) % bundle_size + 1, bundle_, variable);
  } else {
    check(PL_put_term(variable, variable));
  }
}

void SlotTable::note_dirty(Number number) {
  if (is_dirty_[number / leaf_size]) return;
  is_dirty_[number / leaf_size] = true;
  dirty_leaves_.push_back(number / leaf_size);
}

void SlotTable::free(Number number) {
  Bundle& bundle = bundles_[number];
  bundle.owners.clear();
  bundle.unreleased = 0;
  bundle.lingers |= std::exchange(bundle.is_lasting, false);
  note_dirty(number);
}

void SlotTable::free_bundles_after(Moment checkpoint) {
  for (; !present_.empty() && bundles_[present_.back()].opened > checkpoint; present_.pop_back()) {
    const Number number = present_.back();
    if (!filled_.empty() && filled_.back() == number) filled_.pop_back();
    free(number);
    free_.push_back(number);
  }
}

void SlotTable::clear() {
  for (; !present_.empty(); present_.pop_back()) {
    free(present_.back());
    free_.push_back(present_.back());
  }
  filled_.clear();
  for (; !dirty_leaves_.empty(); dirty_leaves_.pop_back()) {
    const std::size_t leaf = dirty_leaves_.back();
    is_dirty_[leaf] = false;
    if (!has_had_lasting_) continue;
    const std::size_t end = std::min(bundles_.size(), (leaf + 1) * leaf_size);
    for (std::size_t number = leaf * leaf_size; number < end; ++number) bundles_[number].lingers = false;
  }
  has_had_lasting_ = false;
}

void SlotTable::leave_only(Number number, Mask staying) {
  Bundle& bundle = bundles_[number];
  bundle.staying = staying;
  bundle.unreleased &= staying;
  if (number != open_) note_dirty(number);
}

void SlotTable::release_unmarked() {
  const auto release = [&](Number number) {
    Bundle& bundle = bundles_[number];
    Mask staying = 0;
    Mask interned = 0;
    for (std::size_t i = 0; i < bundle.owners.size(); ++i) {
      const Cell* cell = bundle.owners[i];
      if (cell == nullptr) continue;
      // An interned cell can be found again without backtracking.
      if (cell->interned) interned |= Mask{1} << i;
      if (cell->interned || cell->marked) staying |= Mask{1} << i;
    }
    if (number == open_ || (bundle.unreleased & ~staying) != 0) leave_only(number, staying);
    bundle.unreleased &= ~interned;
    return bundle.unreleased == 0;
  };
  std::erase_if(filled_, release);
  if (open_ != none) release(open_);
}

void SlotTable::sweep() {
  std::erase_if(present_, [&](Number number) {
    Bundle& bundle = bundles_[number];
    Mask staying = 0;
    bool has_lost = false;
    for (std::size_t i = 0; i < bundle.owners.size(); ++i) {
      Cell*& cell = bundle.owners[i];
      if (cell == nullptr) continue;
      if (cell->marked && cell->slot == slot_value(number, i)) {
        staying |= Mask{1} << i;
      } else {
        cell = nullptr;
        has_lost = true;
      }
    }
    if (staying == 0 && number != open_) {
      free(number);
      return true;
    }
    if (has_lost) leave_only(number, staying);
    return false;
  });
  std::erase_if(filled_, [&](Number number) { return bundles_[number].unreleased == 0; });

  const auto is_unused = [](const Bundle& bundle) { return bundle.owners.empty() && !bundle.lingers; };
  while (!bundles_.empty() && is_unused(bundles_.back())) bundles_.pop_back();
  free_.clear();
  for (auto number = static_cast<Number>(bundles_.size()); number-- > 0;) {
    if (bundles_[number].owners.empty()) free_.push_back(number);
  }
}

/// Replaces the bundle in the reference by what is to stay of it.
void SlotTable::put_thinned(Number number, term_t bundle) {
  const Mask staying = std::exchange(bundles_[number].staying, all);
  if (staying == all) return;
  const std::size_t size = bundles_[number].owners.size();
  const TermRefs terms(size);
  for (Mask rest = staying; rest != 0; rest &= rest - 1) {
    const auto position = static_cast<std::size_t>(std::countr_zero(rest));
    get_argument(position + 1, bundle, terms[position]);
  }
  check(PL_cons_functor_v(bundle, bundle_functor(size), terms[0]));
}

void SlotTable::renew_leaf(std::size_t leaf) {
  const TermRefs kept(leaf_size);
  const auto first = static_cast<Number>(leaf * leaf_size);
  for (Number number = first; number < std::min(first + leaf_size, bundles_.size()); ++number) {
    Bundle& bundle = bundles_[number];
    const term_t term = kept[number - first];
    if (bundle.is_lasting && bundle.staying != all) {
      tree_.get_lasting(number, term);
      put_thinned(number, term);
      tree_.set_lasting(number, term);
      check(PL_put_variable(term));
    } else if (std::exchange(bundle.lingers, false)) {
      check(PL_put_nil(found_));
      tree_.set_lasting(number, found_);
    }
    if (bundle.is_lasting || bundle.owners.empty() || number == open_ || bundle.staying == 0) continue;
    tree_.get(number, term);
    if (PL_is_variable(term)) {
      check(PL_put_variable(term));
    } else {
      put_thinned(number, term);
    }
  }
  tree_.replace_leaf(leaf, kept[0]);
}

void SlotTable::drop_freed_terms() {
  constexpr std::size_t passes_between_renewals = 16;
  // Backtracking may bring the owners back, so nothing is left for a later pass.
  const AtExit forget([&] {
    for (const std::size_t leaf : dirty_leaves_) {
      is_dirty_[leaf] = false;
      const std::size_t end = std::min((leaf + 1) * leaf_size, bundles_.size());
      for (std::size_t number = leaf * leaf_size; number < end; ++number) bundles_[number].staying = all;
    }
    dirty_leaves_.clear();
  });
  current_ = none;
  if (open_ != none) {
    const Mask staying = std::exchange(bundles_[open_].staying, all);
    for (std::size_t i = 0; i < open_size_; ++i) {
      if ((staying >> i & 1) == 0) check(PL_put_nil(open_terms_ + i));
    }
  }
  std::ranges::sort(dirty_leaves_);
  const bool renews = !dirty_leaves_.empty() && renewals_++ % passes_between_renewals == 0;
  const std::size_t leaves = (bundles_.size() + leaf_size - 1) / leaf_size;
  for (const std::size_t leaf : dirty_leaves_) renew_leaf(leaf);
  if (!renews) return;
  // Only now, as the old branch outlives Prolog's next collection with all that it holds.
  std::optional<std::size_t> renewed;
  for (const std::size_t leaf : dirty_leaves_) {
    const std::size_t branch = leaf / BundleTree::branch_size;
    if (std::exchange(renewed, branch) != branch) tree_.renew_branch(branch, leaves);
  }
}

}  // namespace chr
