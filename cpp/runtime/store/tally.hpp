// A *tally* keeps an aggregate over one constraint up to date with no rows (aggregator.hpp). For
//
//     sum(B, account(_, C, B), S)
//
// all that a row would say is in the account itself: its second argument names the group, and its third is
// the element. So the tally only has to hear when an account enters or leaves the indexes, which also covers
// bindings and backtracking. When a group comes or goes, it visits that group's accounts.
//
// It *covers* a constraint if those arguments are plain to read: canonical words (value.hpp), and a number as
// the element. Any other, such as account(1, X, 2 * 3), gets a row after all.
#pragma once

#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

#include "runtime/memory/constraint.hpp"

namespace chr {

class Index;

/// Positions count from 0.
struct TallySpec {
  /// Where a member has each argument of its group.
  std::vector<std::uint32_t> keys;
  /// What the goal says that other arguments must be.
  std::vector<std::pair<std::uint32_t, Value>> constants;
  /// None for a count.
  std::optional<std::uint32_t> element;
};

class Tally {
 public:
  /// Has both tables report to it, so it must not move.
  Tally(Table& members, Table& groups, TallySpec spec);
  Tally(const Tally&) = delete;
  Tally& operator=(const Tally&) = delete;
  ~Tally() = default;

  [[nodiscard]] bool covers(const Constraint& member) const;

  /// A member or a group has entered the indexes of its table, with 1, or left them, with -1.
  void follow(const Table& table, Constraint& constraint, int times) const {
    return &table == &groups_ ? follow_group(constraint, times) : follow_member(constraint, times);
  }

 private:
  friend class Translator;

  void follow_member(Constraint& member, int times) const;
  void follow_group(Constraint& group, int times) const;
  [[nodiscard]] bool is_counted(const Constraint& member) const;
  [[nodiscard]] Constraint* group_of(const Constraint& member) const;
  /// What the group's members have at this position, or no value if they differ.
  [[nodiscard]] Value shared_argument(const Value* key, std::uint32_t position) const;
  void count(Constraint& group, const Constraint& member, int times) const;

  Table& members_;
  Table& groups_;
  TallySpec spec_;
  /// Either is null if its table must be scanned.
  const Index* members_by_key_ = nullptr;
  const Index* groups_by_key_ = nullptr;
};

}  // namespace chr
