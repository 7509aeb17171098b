// Changes to the tables that backtracking can undo, and the freeing of removed constraints.
#pragma once

#include <span>
#include <vector>

#include "runtime/memory/trail.hpp"
#include "runtime/store/table.hpp"

namespace chr {

class Store {
 public:
  explicit Store(Trail& trail) : trail_(trail) {}

  Constraint& allocate(Table& table, const Value* arguments) {
    Constraint& constraint = table.allocate(trail_.tick());
    copy_few(arguments, table.arity(), constraint.fields());
    ++records_;
    return constraint;
  }

  void free(Constraint& constraint) {
    constraint.table().free(constraint);
    --records_;
  }

  /// How many are allocated, in all tables.
  [[nodiscard]] std::int64_t records() const { return records_; }

  /// Adds the constraint that was allocated last.
  void insert(Table& table, Constraint& constraint) {
    if (trail_.is_old(table.noted)) {
      trail_.note({Change::Kind::stored, Value::pointer(Tag::address, &table), nullptr, {}});
      table.noted = constraint.id;
    }
    table.push(constraint);
  }

  /// Adds a constraint with its identifier from an earlier life, which is above that of any other. Its
  /// arguments are in internal form. This cannot be undone.
  Constraint& restore(Table& table, Moment id, const Value* arguments) {
    trail_.advance_to(id);
    Constraint& constraint = table.allocate(id);
    copy_few(arguments, table.arity(), constraint.fields());
    ++records_;
    table.push(constraint);
    return constraint;
  }

  /// Removes a constraint and all that it owns, if it is still there.
  void remove(Constraint& constraint);

  /// Has the effect of removing the constraint and storing one with these arguments, if no frame stands on
  /// it. Returns false unless that is simple: it is young, the keys stay, and there is no variable to watch.
  bool replace(Table& table, Constraint& constraint, const Value* arguments);

  void remove_all(Table& table) {
    while (table.newest() != nullptr) remove(*table.newest());
  }

  /// Takes a constraint out of its indexes, so that its key can change. Table::reindex puts it back.
  void unindex(Constraint& constraint);

  /// Whether the rule has fired for these heads.
  [[nodiscard]] static bool has_fired(HistoryId history, std::span<Constraint* const> heads);
  /// Notes that it fires now. Returns false if it has before.
  bool record(HistoryId history, std::span<Constraint* const> heads);

  /// Undoes all changes since the checkpoint, to cells as well as to tables.
  void undo(CheckpointId checkpoint);

  /// The groups that the last `undo` has discarded or brought back, if their tables have Entries::build.
  /// They may be freed at the next collection.
  [[nodiscard]] const std::vector<Constraint*>& undone_groups() const { return undone_groups_; }

  /// See Table::bury.
  static void bury(Constraint& constraint) noexcept { constraint.table().bury(constraint); }
  /// While a HeldConstraints says which must stay.
  void empty_graveyard(Table& table) { records_ -= static_cast<std::int64_t>(table.empty_graveyard()); }

  /// Before the table is destroyed.
  void forget(const Table& table) { records_ -= static_cast<std::int64_t>(table.records()); }

 private:
  friend class Translator;

  void discard_young(Table& table, Moment moment);
  void note_undone(const Table& table, Constraint& constraint) {
    if (table.entries.build != nullptr) undone_groups_.push_back(&constraint);
  }

  Trail& trail_;
  std::int64_t records_ = 0;
  std::vector<Constraint*> undone_groups_;
};

/// Marks the removed constraints that frames still need, for as long as it lives.
class HeldConstraints {
 public:
  HeldConstraints() = default;
  HeldConstraints(const HeldConstraints&) = delete;
  HeldConstraints& operator=(const HeldConstraints&) = delete;
  ~HeldConstraints();

  /// Those that these words lead to.
  void add(std::span<const Value> words);
  [[nodiscard]] std::size_t size() const { return held_.size(); }

 private:
  void hold(Constraint* constraint);

  std::vector<Constraint*> held_;
};

}  // namespace chr
