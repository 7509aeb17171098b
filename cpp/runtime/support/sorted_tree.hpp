// A *sorted tree* is a list of entries in order, in which each of these takes logarithmic time: to insert or
// erase an entry, to find the *rank* of one (how many come before it), to find the entry of a rank, and to
// sum up the entries between two ranks.
//
// It is a B-tree. A *subtree* knows its size, and has a *summary* of its entries, here their sum:
//
//                         size 7, sum 49
//              +----------------+----------------+
//        size 2, sum 4    size 3, sum 21    size 2, sum 24
//           [1  3]          [5  7  9]         [11  13]
//
// The ranks from 1 up to 6 then have three *pieces*: the entry 3, the middle subtree, and the entry 11.
//
// A Policy has the types Entry and Summary, and
//
//     bool precedes(const Entry&, const Entry&) const
//     void add(Summary&, const Entry&) const
//     void add(Summary&, const Summary&) const
//
// A new Summary is that of no entries, and the order of additions must not matter. If an allocation fails,
// the tree can only be cleared or destroyed.
#pragma once

#include <algorithm>
#include <cstddef>
#include <iterator>
#include <utility>
#include <vector>

namespace chr {

/// From `first` up to, and without, `end`.
struct Ranks {
  std::size_t first = 0;
  std::size_t end = 0;

  [[nodiscard]] std::size_t size() const { return end - first; }
};

/// A base for policies whose trees only count.
struct WithoutSummary {
  struct Summary {};
  static void add(Summary& /*summary*/, const auto& /*more*/) {}
};

template <typename Policy>
class SortedTree {
 public:
  using Entry = typename Policy::Entry;
  using Summary = typename Policy::Summary;

  struct Subtree {
    std::size_t size = 0;
    [[no_unique_address]] Summary summary{};
    /// A leaf has its own here, and any other subtree the first of each child.
    std::vector<Entry> entries;
    std::vector<Subtree> children;

    [[nodiscard]] bool is_leaf() const { return children.empty(); }
  };

  explicit SortedTree(Policy policy) : policy_(std::move(policy)) {}

  [[nodiscard]] const Policy& policy() const { return policy_; }
  [[nodiscard]] std::size_t size() const { return root_.size; }
  void clear() noexcept { root_ = {}; }

  /// It may be equal to others.
  void insert(const Entry& entry) {
    insert_into(root_, entry);
    if (root_.entries.size() < fan_out) return;
    Subtree top{root_.size, root_.summary, {root_.entries.front()}};
    top.children.push_back(std::move(root_));
    root_ = std::move(top);
    split(root_, 0);
  }

  /// Erases one entry that is equal to this. Returns false if there is none.
  bool erase(const Entry& entry) {
    const bool is_found = erase_from(root_, entry);
    while (root_.children.size() == 1) root_ = Subtree(std::move(root_.children.front()));
    return is_found;
  }

  // For the next two, `is_early` must hold of the entries up to some rank, and of no others.

  /// That rank.
  [[nodiscard]] std::size_t count_early(auto is_early) const {
    std::size_t rank = 0;
    for (const Subtree* tree = &root_;;) {
      const std::size_t early = early_in(*tree, is_early);
      if (tree->is_leaf() || early == 0) return rank + early;
      for (std::size_t i = 0; i + 1 < early; ++i) rank += tree->children[i].size;
      tree = &tree->children[early - 1];
    }
  }

  /// The last of those entries, or null.
  [[nodiscard]] const Entry* last_early(auto is_early) const {
    for (const Subtree* tree = &root_;;) {
      const std::size_t early = early_in(*tree, is_early);
      if (early == 0) return nullptr;
      if (tree->is_leaf()) return &tree->entries[early - 1];
      tree = &tree->children[early - 1];
    }
  }

  [[nodiscard]] const Entry& at(std::size_t rank) const {
    const Subtree* tree = &root_;
    while (!tree->is_leaf()) {
      for (tree = tree->children.data(); rank >= tree->size; ++tree) rank -= tree->size;
    }
    return tree->entries[rank];
  }

  /// Calls `visit` with each piece in turn, an Entry or a Subtree.
  void for_each_piece(Ranks ranks, auto visit) const {
    if (ranks.size() > 0) visit_pieces(root_, ranks, visit);
  }

  /// The same for the entries of a leaf, or the children of any other subtree.
  static void for_each_part(const Subtree& tree, auto visit) {
    if (tree.is_leaf()) {
      for (const Entry& entry : tree.entries) visit(entry);
    }
    for (const Subtree& child : tree.children) visit(child);
  }

  /// In order, but not those in subtrees whose summary fails the test.
  void for_each_entry(Ranks ranks, auto visit, auto is_wanted) const {
    for_each_piece(ranks, [&](const auto& piece) { visit_entries(piece, visit, is_wanted); });
  }
  void for_each_entry(Ranks ranks, auto visit) const {
    for_each_entry(ranks, visit, [](const Summary& /*summary*/) { return true; });
  }

  [[nodiscard]] Summary summary_of(Ranks ranks) const {
    Summary summary{};
    for_each_piece(ranks, [&](const auto& piece) { add(summary, piece); });
    return summary;
  }

 private:
  /// A subtree with this many parts is split.
  static constexpr std::size_t fan_out = 32;

  template <typename Item>
  static auto place_in(std::vector<Item>& items, std::size_t place) {
    return items.begin() + static_cast<std::ptrdiff_t>(place);
  }

  /// Appends to `to` the items from this place on, and takes them out of `from`.
  template <typename Item>
  static void hand_over(std::vector<Item>& from, std::size_t place, std::vector<Item>& to) {
    if (from.empty()) return;
    to.insert(to.end(), std::make_move_iterator(place_in(from, place)), std::make_move_iterator(from.end()));
    from.erase(place_in(from, place), from.end());
  }

  /// As std::partition_point, but with no branch to mispredict, and with all cache misses at once.
  static std::size_t early_in(const Subtree& tree, auto is_early) {
    constexpr std::size_t entries_in_a_cache_line = 64 / sizeof(Entry);
    const std::vector<Entry>& entries = tree.entries;
    if (entries.empty()) return 0;
    for (std::size_t i = 0; i < entries.size(); i += entries_in_a_cache_line) __builtin_prefetch(&entries[i]);
    std::size_t first = 0;
    for (std::size_t left = entries.size(); left > 1; left -= left / 2) {
      first += std::size_t{is_early(entries[first + left / 2])} * (left / 2);
    }
    return first + std::size_t{is_early(entries[first])};
  }

  /// How many of the subtree's own `entries` do not come after this one.
  [[nodiscard]] std::size_t count_up_to(const Subtree& tree, const Entry& entry) const {
    return early_in(tree, [&](const Entry& other) { return !policy_.precedes(entry, other); });
  }

  void add(Summary& summary, const Entry& entry) const { policy_.add(summary, entry); }
  void add(Summary& summary, const Subtree& tree) const { policy_.add(summary, tree.summary); }

  void sum_up(Subtree& tree) const {
    tree.summary = {};
    for_each_part(tree, [&](const auto& part) { add(tree.summary, part); });
  }

  void insert_into(Subtree& tree, const Entry& entry) {
    const std::size_t earlier = count_up_to(tree, entry);
    if (tree.is_leaf()) {
      tree.entries.insert(place_in(tree.entries, earlier), entry);
    } else {
      const std::size_t place = std::max<std::size_t>(earlier, 1) - 1;
      insert_into(tree.children[place], entry);
      if (earlier == 0) tree.entries.front() = entry;
      if (tree.children[place].entries.size() == fan_out) split(tree, place);
    }
    ++tree.size;
    add(tree.summary, entry);
  }

  bool erase_from(Subtree& tree, const Entry& entry) {
    const std::size_t earlier = count_up_to(tree, entry);
    if (earlier == 0) return false;
    if (tree.is_leaf()) {
      if (policy_.precedes(tree.entries[earlier - 1], entry)) return false;
      tree.entries.erase(place_in(tree.entries, earlier - 1));
    } else {
      if (!erase_from(tree.children[earlier - 1], entry)) return false;
      tidy_after_erasure(tree, earlier - 1);
    }
    --tree.size;
    sum_up(tree);
    return true;
  }

  void split(Subtree& parent, std::size_t place) {
    Subtree& left = parent.children[place];
    Subtree right;
    right.entries.reserve(fan_out);
    hand_over(left.entries, fan_out / 2, right.entries);
    hand_over(left.children, fan_out / 2, right.children);
    right.size = right.is_leaf() ? right.entries.size() : 0;
    for (const Subtree& child : right.children) right.size += child.size;
    left.size -= right.size;
    sum_up(left);
    sum_up(right);
    parent.entries.insert(place_in(parent.entries, place + 1), right.entries.front());
    parent.children.insert(place_in(parent.children, place + 1), std::move(right));
  }

  /// An empty child goes, and a small one joins a small neighbour.
  void tidy_after_erasure(Subtree& parent, std::size_t place) {
    if (parent.children[place].size == 0) return drop_child(parent, place);
    parent.entries[place] = parent.children[place].entries.front();
    join_if_small(parent, place);
    if (place > 0) join_if_small(parent, place - 1);
  }

  /// Joins this child and the next.
  void join_if_small(Subtree& parent, std::size_t place) {
    if (place + 1 >= parent.children.size()) return;
    Subtree& left = parent.children[place];
    Subtree& right = parent.children[place + 1];
    if (left.entries.size() + right.entries.size() > fan_out / 2) return;
    hand_over(right.entries, 0, left.entries);
    hand_over(right.children, 0, left.children);
    left.size += right.size;
    add(left.summary, right);
    drop_child(parent, place + 1);
  }

  static void drop_child(Subtree& parent, std::size_t place) {
    parent.entries.erase(place_in(parent.entries, place));
    parent.children.erase(place_in(parent.children, place));
  }

  static void visit_pieces(const Subtree& tree, Ranks ranks, auto& visit) {
    if (ranks.size() == tree.size) return visit(tree);
    if (tree.is_leaf()) {
      for (std::size_t rank = ranks.first; rank < ranks.end; ++rank) visit(tree.entries[rank]);
      return;
    }
    std::size_t start = 0;
    for (const Subtree* child = tree.children.data(); start < ranks.end; start += child->size, ++child) {
      if (start + child->size <= ranks.first) continue;
      visit_pieces(*child, {std::max(ranks.first, start) - start, std::min(ranks.end - start, child->size)},
                   visit);
    }
  }

  static void visit_entries(const Entry& entry, auto& visit, auto& /*is_wanted*/) { visit(entry); }
  static void visit_entries(const Subtree& tree, auto& visit, auto& is_wanted) {
    if (!is_wanted(tree.summary)) return;
    for_each_part(tree, [&](const auto& part) { visit_entries(part, visit, is_wanted); });
  }

  [[no_unique_address]] Policy policy_;
  Subtree root_;
};

}  // namespace chr
