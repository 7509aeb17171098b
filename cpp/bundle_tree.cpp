#include "bundle_tree.hpp"

#include <algorithm>
#include <boost/range/irange.hpp>

#include "state.hpp"
#include "word_code.hpp"

namespace chr {
namespace {

/// The children of a root are this many branches, and then these two.
constexpr std::size_t near_branches = 62;
constexpr std::size_t far_child = near_branches;
constexpr std::size_t lasting_child = near_branches + 1;

functor_t leaf_functor() {
  static const functor_t functor = new_functor("leaf", BundleTree::leaf_size);
  return functor;
}

functor_t branch_functor() {
  static const functor_t functor = new_functor("branch", BundleTree::branch_size);
  return functor;
}

functor_t root_functor() {
  static const functor_t functor = new_functor("slots", lasting_child + 1);
  return functor;
}

/// Leads from a root to the node that has the branch, by calls of `step(child, functor of that child)`.
/// Returns which child of that node the branch is.
template <typename Step>
std::size_t walk_to_parent(std::size_t branch, Step step) {
  if (branch < near_branches) return branch;
  static const functor_t far_functor = new_functor("far", BundleTree::far_size);
  step(far_child, far_functor);
  step(branch / BundleTree::far_size, far_functor);
  return branch % BundleTree::far_size;
}

/// The same, from the root of the state to a leaf of the lasting tree.
template <typename Step>
void walk_to_lasting_leaf(std::size_t leaf, Step step) {
  step(lasting_child, root_functor());
  step(walk_to_parent(leaf / BundleTree::branch_size, step), branch_functor());
  step(leaf % BundleTree::branch_size, leaf_functor());
}

void make_if_missing(term_t node, functor_t functor) {
  if (!WordCode::learnt().is_compound(node)) check(PL_unify_functor(node, functor));
}

/// Puts a child of `node` in `result`, and makes it if it is not there.
void descend(term_t node, std::size_t child, functor_t functor, term_t result) {
  get_argument(child + 1, node, result);
  make_if_missing(result, functor);
}

void link_for_good(term_t node, std::size_t child, term_t term) {
  static const Helper nb_linkarg("system", "nb_linkarg", 3);
  const TermRefs refs(3);
  check(PL_put_uint64(refs[0], child + 1) && PL_put_term(refs[1], node) && PL_put_term(refs[2], term));
  nb_linkarg(refs[0]);
}

}  // namespace

void BundleTree::put_empty(term_t tree) {
  // With its first branch, or every query would make that anew. Backtracking must find no binding to undo.
  const TermRefs children(lasting_child + 1);
  check(PL_put_functor(children[0], branch_functor()) &&
        PL_cons_functor_v(tree, root_functor(), children[0]));
}

std::size_t BundleTree::find_parent(std::size_t branch, term_t node) const {
  get_argument(state_slots, state_, node);
  return walk_to_parent(branch,
                        [&](std::size_t child, functor_t functor) { descend(node, child, functor, node); });
}

void BundleTree::find_branch(std::size_t branch) {
  if (branch == current_branch_) return;
  current_branch_ = nowhere;
  descend(branch_, find_parent(branch, branch_), branch_functor(), branch_);
  current_branch_ = branch;
}

void BundleTree::find_leaf(std::size_t leaf) {
  if (leaf == current_leaf_) return;
  current_leaf_ = nowhere;
  find_branch(leaf / branch_size);
  get_known_argument(leaf % branch_size + 1, branch_, leaf_);
  make_if_missing(leaf_, leaf_functor());
  current_leaf_ = leaf;
}

void BundleTree::get(std::size_t place, term_t bundle) {
  find_leaf(place / leaf_size);
  get_known_argument(place % leaf_size + 1, leaf_, bundle);
}

void BundleTree::set(std::size_t place, term_t bundle) {
  get(place, scratch_);
  if (PL_is_variable(scratch_)) {
    // An occurs check would walk over all that is in the bundle. setarg/3 makes none, if it overwrites
    // something.
    const bool binds = !flags_.checks_occurrence();
    check(binds ? PL_unify(scratch_, bundle) : PL_unify_nil(scratch_));
    if (binds) return;
  }
  set_argument(place % leaf_size + 1, leaf_, bundle);
}

void BundleTree::find_lasting_leaf(std::size_t leaf, term_t node) const {
  const auto descend_for_good = [&](std::size_t child, functor_t functor) {
    get_argument(child + 1, node, scratch_);
    if (PL_is_variable(scratch_)) {
      check(PL_put_functor(scratch_, functor));
      link_for_good(node, child, scratch_);
    }
    check(PL_put_term(node, scratch_));
  };
  get_argument(state_slots, state_, node);
  walk_to_lasting_leaf(leaf, descend_for_good);
}

void BundleTree::get_lasting(std::size_t place, term_t bundle) const {
  get_argument(state_slots, state_, bundle);
  walk_to_lasting_leaf(place / leaf_size,
                       [&](std::size_t child, functor_t) { get_argument(child + 1, bundle, bundle); });
  get_argument(place % leaf_size + 1, bundle, bundle);
}

void BundleTree::set_lasting(std::size_t place, term_t bundle) {
  const TermRefs leaf(1);
  find_lasting_leaf(place / leaf_size, leaf[0]);
  link_for_good(leaf[0], place % leaf_size, bundle);
}

void BundleTree::replace_leaf(std::size_t leaf, term_t bundles) {
  find_leaf(leaf);
  current_leaf_ = nowhere;
  const auto places = boost::irange(leaf_size);
  const auto is_empty = [&](std::size_t place) { return PL_is_variable(bundles + place); };
  // An empty leaf would be filled later, and old copies of the branch would keep all that alive.
  if (std::all_of(places.begin(), places.end(), is_empty)) {
    check(PL_put_variable(leaf_));
  } else {
    check(PL_cons_functor_v(leaf_, leaf_functor(), bundles));
  }
  set_argument(leaf % branch_size + 1, branch_, leaf_);
}

void BundleTree::renew_branch(std::size_t branch, std::size_t leaves) {
  const TermRefs children(branch_size);
  find_branch(branch);
  for (std::size_t i = 0; i < branch_size && branch * branch_size + i < leaves; ++i) {
    get_argument(i + 1, branch_, children[i]);
    if (PL_is_variable(children[i])) check(PL_put_variable(children[i]));
  }
  current_branch_ = current_leaf_ = nowhere;
  check(PL_cons_functor_v(branch_, branch_functor(), children[0]));
  set_argument(find_parent(branch, scratch_) + 1, scratch_, branch_);
}

}  // namespace chr
