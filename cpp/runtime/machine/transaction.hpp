// In a *lasting store* the engine outlives the host's query. It then works in *transactions*, each of which
// starts at the first checkpoint:
//
//     first checkpoint | calls, checkpoints ... | detach, commit |    the present becomes the first
//     checkpoint first checkpoint | calls, checkpoints ... | failure             the next visit goes back to
//     it
//
// So the trail holds a transaction's net change. Between two transactions nothing in the store refers to the
// host's heap: every argument is interned. That is why any thread may run the next one.
#pragma once

#include <functional>
#include <span>
#include <vector>

#include "runtime/machine/engine.hpp"

namespace chr {

class Transaction {
 public:
  explicit Transaction(Engine& engine) : engine_(engine), start_(engine.trail.at(CheckpointId{}).moment) {}
  /// As if the store had been empty at its start.
  static Transaction from_nothing(Engine& engine);

  /// Interns the arguments of all that has come. Returns a declared constraint that is not ground, or null.
  /// From here the engine may only commit, or go back to the first checkpoint.
  Constraint* detach();
  void commit() { engine_.trail.forget_past(Store::bury); }

  /// The constraints that were there at the start and are gone, of the tables for which `counts` holds.
  [[nodiscard]] std::vector<Constraint*> gone(bool (*counts)(const Table&)) const;
  /// Likewise the new ones, oldest first.
  [[nodiscard]] std::vector<Constraint*> come(bool (*counts)(const Table&)) const;
  /// Calls `visit` for each new entry in a History, with the table of one head. Other heads may be gone.
  void for_each_firing(
      const std::function<void(const Table&, HistoryId, std::span<const Moment>)>& visit) const;

 private:
  bool intern_arguments(Constraint& constraint);
  template <typename Visitor>
  void for_each_new(const Table& table, Visitor visit) const {
    for (Constraint* it = table.newest(); it != nullptr && it->id > start_; it = table.chain().older(*it))
      visit(*it);
  }
  [[nodiscard]] std::span<Change> changes() const { return engine_.trail.changes_since(CheckpointId{}); }

  Engine& engine_;
  Moment start_;
};

}  // namespace chr
