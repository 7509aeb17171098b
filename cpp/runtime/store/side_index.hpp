// A *side index* is an index that its table does not keep up to date. Whoever asks it pays for that, so
// storing and removing cost no more for it, and a table that is never searched for long never has one filled.
// There are three kinds: ordered_index.hpp, search_index.hpp and priority_index.hpp.
//
// It has an entry for each constraint up to some identifier. The newer ones are its *backlog*:
//
//     the table     #9   #8   #7   #6   #5        #3   #2   #1
//     entries                      #6   #5   #4   #3   #2   #1
//                   `- backlog -'            stale
//
// A search goes from the newest to the oldest, so it can walk through the backlog as if there were no index.
// It earns *credit* for the steps that it has walked, and once that is enough, the index takes the backlog
// in. So an index never costs much more than walking would.
//
// An entry is *stale* if its constraint has been removed, or changed by a binding. It is dropped when a
// search meets it. A constraint that *returns*, by backtracking or from a binding, gets a new entry before
// the next search.
#pragma once

#include <cstdint>
#include <vector>

#include "runtime/memory/constraint.hpp"
#include "runtime/memory/marker.hpp"
#include "runtime/numbers/key_order.hpp"
#include "runtime/support/sorted_tree.hpp"
#include "runtime/terms/terms.hpp"

namespace chr {

class SideIndex {
 public:
  SideIndex(const Table& table, Terms& terms)
      : table_(table), terms_(terms), entries_({KeyOrder(terms.host())}) {}
  SideIndex(const SideIndex&) = delete;
  SideIndex& operator=(const SideIndex&) = delete;
  virtual ~SideIndex() = default;

  void note_return(Constraint& constraint);

  /// Makes the whole table its backlog.
  virtual void clear() noexcept;

  /// Before the collector frees cells: marks those that entries need, unless most are stale and all can go.
  void mark_or_clear(Marker& marker);

  [[nodiscard]] std::size_t bytes() const { return 2 * size() * sizeof(Entry); }

 protected:
  /// Entries are sorted by their hash, then by their value, and then by age. "No value" comes first.
  struct Entry {
    std::uint64_t hash = 0;
    /// These two are interned terms, or no value.
    Value value;
    Value second;
    Moment id{};
    Link constraint;

    friend bool operator==(const Entry&, const Entry&) = default;
  };

  struct Policy {
    using Entry = SideIndex::Entry;
    struct Summary {
      Moment newest{};
      /// Of the second values, if there are any.
      Value least;
      Value greatest;
    };

    [[nodiscard]] bool precedes(const Entry& left, const Entry& right) const {
      if (left.hash != right.hash) return left.hash < right.hash;
      if (left.value == right.value) return left.id < right.id;
      return !left.value || (right.value && order.precedes(left.value, right.value));
    }
    void add(Summary& summary, const Entry& entry) const {
      add(summary, Summary{entry.id, entry.second, entry.second});
    }
    void add(Summary& summary, const Summary& more) const {
      summary.newest = std::max(summary.newest, more.newest);
      if (!more.least) return;
      if (!summary.least || order.precedes(more.least, summary.least)) summary.least = more.least;
      if (!summary.greatest || order.precedes(summary.greatest, more.greatest))
        summary.greatest = more.greatest;
    }

    KeyOrder order;
  };

  /// For a search that has walked so many steps since it last asked, and has come to this constraint. Returns
  /// whether there are entries for that one and all that are older.
  bool is_ready_for(const Constraint& reached, std::int64_t steps);

  /// For a search that cannot walk.
  void take_in_all() {
    if (!returned_.empty() || has_backlog()) catch_up();
  }

  [[nodiscard]] bool is_stale(const Entry& entry);
  void erase(const Entry& entry);

  // An index that keeps its entries elsewhere overrides these four, and `clear`.
  [[nodiscard]] virtual std::size_t size() const { return entries_.size(); }
  virtual void insert(const Entry& entry);
  /// It may be there already.
  virtual void insert_again(const Entry& entry);
  virtual void mark(Marker& marker) const;

  [[nodiscard]] const Table& table() const { return table_; }
  [[nodiscard]] Terms& terms() const { return terms_; }
  [[nodiscard]] const SortedTree<Policy>& entries() const { return entries_; }

 private:
  /// It may be for some of the table's constraints only. Whenever one comes to count, it must be noted as
  /// returned.
  [[nodiscard]] virtual bool counts(const Constraint& /*constraint*/) const { return true; }
  /// As it is now.
  virtual Entry entry_for(Constraint& constraint) = 0;
  /// An entry has come, with 1, or gone, with -1.
  virtual void note_entry(const Entry& /*entry*/, int /*times*/) {}

  [[nodiscard]] bool has_backlog() const;
  void catch_up();
  void take_in_returned();
  void take_in_backlog();
  [[nodiscard]] bool is_out_of_proportion(std::size_t count) const;

  const Table& table_;
  Terms& terms_;
  SortedTree<Policy> entries_;
  /// The backlog is what is newer.
  Moment newest_seen_{};
  std::vector<Constraint*> returned_;
  std::int64_t credit_ = 0;
  /// With less, it is no use to look at the backlog.
  std::int64_t price_ = 0;
};

}  // namespace chr
