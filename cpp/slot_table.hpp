// Keeps Prolog terms for the engine, on Prolog's own heap and without copying them.
//
// A term_t lasts for one foreign call, but a stored constraint needs its arguments for longer. So each term
// gets a numbered *slot*. A cell remembers the number, and is the slot's *owner*.
//
// Slots come in *bundles* of up to 32. The newest bundle is *open*: its terms are still in term references,
// where they cost next to nothing to put and to get. It is *sealed* when it is full, or when the visit ends
// with a checkpoint. Then its terms become the arguments of one compound, which goes into the state
// (bundle_tree.hpp). After `c(f(X), Y)` has been stored, say as bundle 2:
//
//     bundle(f(X), Y)       slot 64 holds f(X), and slot 65 holds Y
//
// A visit that changes nothing, such as a call that only reads the store, seals nothing.
//
// Which slots are free is known on the C++ side alone. A bundle is freed when Prolog has backtracked to
// before it was opened, or when the collector finds none of its owners. Until then it is *thinned*: replaced
// by a copy without the terms that are no longer needed.
#pragma once

#include <boost/container/small_vector.hpp>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "bundle_tree.hpp"
#include "prolog.hpp"
#include "runtime/memory/cells.hpp"

namespace chr {

class SlotTable {
 public:
  static constexpr std::size_t bundle_size = 32;
  static constexpr std::size_t refs_needed = bundle_size + 5 + BundleTree::refs_needed;

  explicit SlotTable(const PrologFlags& flags) : tree_(flags) {}

  /// Starts a visit, at the checkpoint that was made at this moment. The table keeps the references to itself
  /// until the next.
  void enter(term_t state, term_t refs, Moment checkpoint) {
    tree_.enter(state, refs + bundle_size + 5);
    open_terms_ = refs;
    bundle_ = refs + bundle_size;
    found_ = bundle_ + 1;
    spare_ = bundle_ + 2;
    open_ = current_ = none;
    open_size_ = 0;
    lasting_since_ = {};
    if (!present_.empty() && bundles_[present_.back()].opened > checkpoint) free_bundles_after(checkpoint);
  }

  /// Where the next term to be kept goes. To put it there saves `keep` a copy.
  term_t next_reference() {
    if (open_size_ == bundle_size) seal();
    return open_terms_ + open_size_;
  }
  /// How many more terms can be kept before the references of the open bundle are used again.
  [[nodiscard]] std::size_t room() const { return bundle_size - open_size_; }

  /// Returns the value for the owner's `slot` field. `now` must be later than the newest checkpoint.
  Value keep(term_t term, Cell& owner, Moment now) {
    const term_t place = next_reference();
    if (term != place) check(PL_put_term(place, term));
    if (open_ == none) open(now);
    bundles_[open_].owners.push_back(&owner);
    return slot_value(open_, open_size_++);
  }

  /// Must come before a checkpoint is logged, and before a foreign frame is opened that may be rewound over
  /// a call of `keep`.
  void seal() {
    if (open_ != none) seal_open_bundle();
  }
  /// Until `end_lasting`, terms go into bundles that count as made at the newest checkpoint, which was at
  /// this moment. Prolog's backtracking leaves them alone, so the terms must hold no binding made since.
  void begin_lasting(Moment checkpoint);
  void end_lasting();

  /// Puts the slot's term in `term`.
  void get(Slot slot, term_t term) {
    if (const term_t found = find(slot, term); found != term) check(PL_put_term(term, found));
  }
  /// A reference to the slot's term, to be read and not overwritten. It is `fallback` unless the bundle is
  /// open.
  term_t find(Slot slot, term_t fallback) {
    if (raw(slot) / bundle_size == open_) return open_terms_ + raw(slot) % bundle_size;
    get_argument(raw(slot) % bundle_size + 1, sealed_bundle(raw(slot) / bundle_size), fallback);
    return fallback;
  }
  /// Holds until the table is used again.
  term_t find(Slot slot) { return find(slot, found_); }
  /// A reference for the whole visit, which the table does not use.
  [[nodiscard]] term_t spare() const { return spare_; }
  /// The first of two more, for a function that calls no other while it uses them.
  [[nodiscard]] term_t scratch() const { return spare_ + 1; }

  /// Each put_attr/3 on a plain variable moves it, and leaves a link behind. This points the slot at the new
  /// place, or a chain of those would grow.
  void follow_move(Slot slot);

  /// Null if the slot is free or does not exist. The owner may be garbage.
  [[nodiscard]] Cell* owner(std::int64_t slot) const {
    const std::size_t number = static_cast<std::size_t>(slot) / bundle_size;
    const std::size_t position = static_cast<std::size_t>(slot) % bundle_size;
    if (number >= bundles_.size() || position >= bundles_[number].owners.size()) return nullptr;
    return bundles_[number].owners[position];
  }

  [[nodiscard]] bool is_empty() const { return present_.empty(); }
  /// About how many words a sweep looks at.
  [[nodiscard]] std::size_t size() const { return bundles_.size() * sizeof(Bundle) / sizeof(Value); }

  /// For a new state, whose tree is empty.
  void clear();
  /// Frees the slots of unmarked cells.
  void sweep();
  /// Leaves those slots taken, for backtracking may need them again.
  void release_unmarked();
  /// After either of those: takes the terms out of the table, so that Prolog can collect them.
  void drop_freed_terms();

 private:
  using Number = std::uint32_t;
  /// A bit for each slot of a bundle.
  using Mask = std::uint32_t;
  static constexpr Number none = ~Number{0};
  static constexpr Mask all = ~Mask{0};

  struct Bundle {  // NOLINT(bugprone-exception-escape): moving a small_vector allocates nothing
    /// Empty if the bundle is free.
    boost::container::small_vector<Cell*, 4> owners;
    Moment opened{};
    /// The terms that have not been released since they were put in.
    Mask unreleased = 0;
    /// The terms that `drop_freed_terms` is to leave.
    Mask staying = all;
    bool is_lasting = false;
    /// Its place in the lasting tree is yet to be emptied.
    bool lingers = false;
  };

  static Value slot_value(Number number, std::size_t position) {
    return Value::integer(static_cast<std::int64_t>(number * bundle_size + position));
  }

  void add_bundle();
  void open(Moment now);
  void seal_open_bundle();
  term_t sealed_bundle(std::size_t number);
  void free(Number number);
  void free_bundles_after(Moment checkpoint);
  void note_dirty(Number number);
  void leave_only(Number number, Mask staying);
  void put_thinned(Number number, term_t bundle);
  void renew_leaf(std::size_t leaf);

  BundleTree tree_;
  std::vector<Bundle> bundles_;
  /// The next to be used last.
  std::vector<Number> free_;
  /// All that are not free, oldest first.
  std::vector<Number> present_;
  /// Those of them that have unreleased terms.
  std::vector<Number> filled_;
  /// The leaves of the tree with a term that is to go, as a list and by their number.
  std::vector<std::size_t> dirty_leaves_;
  std::vector<bool> is_dirty_;
  std::size_t renewals_ = 0;
  /// See `begin_lasting`.
  Moment lasting_since_{};
  bool has_had_lasting_ = false;

  Number open_ = none;
  std::size_t open_size_ = 0;
  term_t open_terms_ = 0;
  /// The sealed bundle that was read last.
  Number current_ = none;
  term_t bundle_ = 0;
  term_t found_ = 0;
  term_t spare_ = 0;
};

}  // namespace chr
