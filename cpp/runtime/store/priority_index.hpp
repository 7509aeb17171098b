// A *priority index* finds, among the constraints with one key, that whose first argument is the least. Of
// equals it takes the oldest. It serves the compiler's own tables for rules with a computed priority, whose
// first argument is always a number:
//
//     #7 task(2, ...)    #5 task(1, ...)    #4 task(3, ...)    #2 task(1, ...)      the least is #2
//
// It is a side index (side_index.hpp). So a task that is removed before anyone asks costs it nothing, and
// neither do keys that have only a few. Without keys it needs no tree, and keeps its entries in a heap.
#pragma once

#include "runtime/store/table.hpp"

namespace chr {

class PriorityIndex final : public SideIndex {
 public:
  /// Makes it if the table has none yet. Without `keys`, all of the table counts as having one key.
  static PriorityIndex& of(Table& table, const Index* keys, Terms& terms);

  PriorityIndex(const Table& table, const Index* keys, Terms& terms)
      : SideIndex(table, terms), keys_(keys), chain_(keys != nullptr ? keys->chain() : table.chain()) {}

  /// Given the newest constraint with the key.
  Constraint& least(Constraint& newest);

  void clear() noexcept override;

 private:
  struct Queued {
    Value priority;
    Moment id{};
    Link constraint;
  };

  [[nodiscard]] std::size_t size() const override { return heap_.size() + entries().size(); }
  void insert(const Entry& entry) override;
  void insert_again(const Entry& entry) override;
  void mark(Marker& marker) const override;

  Constraint& top_of_heap();
  /// Runs std::push_heap or its kin.
  template <typename Change>
  void reorder(Change change);

  Entry entry_for(Constraint& constraint) override;
  /// Null if there are too many to look at each.
  Constraint* least_of_few(Constraint& newest) const;

  const Index* keys_;
  Chain chain_;
  std::vector<Queued> heap_;
};

}  // namespace chr
