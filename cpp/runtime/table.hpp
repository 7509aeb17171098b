// The constraints of one symbol: their memory, their list and their indexes.
//
// A table knows nothing of backtracking or variables; Store and Watchers see to those.
#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "aggregate.hpp"
#include "constraint.hpp"
#include "history.hpp"
#include "index.hpp"

namespace chr {

struct Instruction;

/// How far rules look into an argument, and so which of its variables must be watched.
enum class Inspection : std::uint8_t {
  none,     ///< Only passed along.
  trusted,  ///< Declared ground: watched only if it is itself a variable.
  deep,
  key,  ///< As deep, and interned.
};

struct TableSpec {
  ProgramId program{};
  SymbolId symbol{};
  Value module;
  /// The functor, or an atom if the arity is 0.
  Value name;
  std::vector<Inspection> arguments;
  std::vector<std::vector<KeyPart>> indexes;
  /// How many aggregates keep a row for each constraint. The rows are removed with it.
  std::uint32_t rows = 0;
  bool has_history = false;
  /// When two watched variables are unified, it wakes even if it is on the older one.
  bool wakes_on_either_side = false;
};

/// Where the machine starts for each thing that can happen to a constraint.
struct Entries {
  const Instruction* call = nullptr;
  const Instruction* wake = nullptr;
  /// Brings its rows up to date after a binding. Null if it has none.
  const Instruction* refresh = nullptr;
};

class Table {
 public:
  /// With an aggregate, this is the table of that aggregate's rows.
  explicit Table(TableSpec spec, std::unique_ptr<Aggregate> aggregate = nullptr);
  Table(const Table&) = delete;
  Table& operator=(const Table&) = delete;
  ~Table();

  [[nodiscard]] const TableSpec& spec() const { return spec_; }
  [[nodiscard]] std::uint32_t arity() const { return arity_; }
  [[nodiscard]] Constraint* newest() const { return newest_; }
  [[nodiscard]] Chain chain() const { return chain_; }
  [[nodiscard]] const std::vector<std::unique_ptr<Index>>& indexes() const { return indexes_; }
  [[nodiscard]] Aggregate* aggregate() const { return aggregate_.get(); }
  [[nodiscard]] std::size_t bytes() const;

  [[nodiscard]] std::span<Value> arguments(Constraint& constraint) const {
    return {constraint.fields(), arity_};
  }
  [[nodiscard]] std::span<Value> rows(Constraint& constraint) const {
    return {constraint.fields() + arity_, spec_.rows};
  }
  /// Null until the constraint keeps its first firing.
  [[nodiscard]] History*& history(Constraint& constraint) const {
    return *reinterpret_cast<History**>(constraint.fields() + arity_ + spec_.rows);
  }

  /// A record that is in no list yet. Its memory only ever holds records of this table, so a stale
  /// pointer to it is safe to follow.
  Constraint& allocate(Moment id);
  void free(Constraint& constraint);

  /// Makes a new constraint part of the store.
  void push(Constraint& constraint);
  void erase(Constraint& constraint);
  /// Undoes erase. Erasures must be undone in reverse order.
  void restore(Constraint& constraint);

  void unindex(Constraint& constraint);
  void reindex(Constraint& constraint);

  Entries entries;
  /// When the trail last noted that this table has new constraints.
  Moment noted{};

 private:
  void grow();

  TableSpec spec_;
  std::uint32_t arity_;
  Chain chain_;
  Constraint* newest_ = nullptr;
  std::vector<std::unique_ptr<Index>> indexes_;
  std::unique_ptr<Aggregate> aggregate_;

  std::size_t record_bytes_;
  Constraint* free_ = nullptr;
  std::size_t in_use_ = 0;
  std::vector<std::vector<std::byte>> blocks_;
};

}  // namespace chr
