// The Prolog term that holds the bundles of slot_table.hpp, each in a numbered place.
//
// It lies inside the state term (state.hpp), and is a tree that is made as it is needed:
//
//     slots(branch(leaf(_, bundle(f(X), Y), _, ...),      places 0 to 63
//                  leaf(...),                             places 64 to 127
//                  ...),
//           ...,
//           far(far(branch(...), ...), ...),
//           Lasting)
//
// The nodes are small, or each new thread would have to grow its stacks for them. So the root has room for
// the first branches only, and the others hang two levels further down.
//
// A place is filled by binding an argument of a leaf, so Prolog's backtracking empties it again. It may have
// an old bundle in it, which is then overwritten. Lasting is a second tree of this shape, which backtracking
// leaves alone.
#pragma once

#include <cstddef>

#include "prolog_flags.hpp"

namespace chr {

class BundleTree {
 public:
  static constexpr std::size_t refs_needed = 3;
  static constexpr std::size_t leaf_size = 64;
  static constexpr std::size_t branch_size = 128;
  static constexpr std::size_t far_size = 128;
  static constexpr std::size_t capacity = far_size * far_size * branch_size * leaf_size;

  explicit BundleTree(const PrologFlags& flags) : flags_(flags) {}

  /// The tree of a new state.
  static void put_empty(term_t tree);

  /// Starts a visit, with references that the tree keeps to itself until the next.
  void enter(term_t state, term_t refs) {
    state_ = state;
    branch_ = refs;
    leaf_ = refs + 1;
    scratch_ = refs + 2;
    current_branch_ = current_leaf_ = nowhere;
  }

  /// Gives an unbound variable if the place is empty.
  void get(std::size_t place, term_t bundle);
  void set(std::size_t place, term_t bundle);

  void get_lasting(std::size_t place, term_t bundle) const;
  void set_lasting(std::size_t place, term_t bundle);

  /// One assignment gives a leaf new bundles, which are in `leaf_size` consecutive references.
  void replace_leaf(std::size_t leaf, term_t bundles);
  /// Prolog keeps what setarg/3 overwrites in a term that is older than the newest choice point. So now and
  /// then a branch should be replaced by a young copy. Only the first `leaves` leaves of the tree are in use.
  void renew_branch(std::size_t branch, std::size_t leaves);

 private:
  static constexpr std::size_t nowhere = ~std::size_t{0};

  /// Puts the node that has the branch in `node`, and returns which child of it the branch is.
  [[nodiscard]] std::size_t find_parent(std::size_t branch, term_t node) const;
  void find_branch(std::size_t branch);
  void find_leaf(std::size_t leaf);
  void find_lasting_leaf(std::size_t leaf, term_t node) const;

  const PrologFlags& flags_;
  term_t state_ = 0;
  term_t branch_ = 0;
  term_t leaf_ = 0;
  term_t scratch_ = 0;
  std::size_t current_branch_ = nowhere;
  std::size_t current_leaf_ = nowhere;
};

}  // namespace chr
