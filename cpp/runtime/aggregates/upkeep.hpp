// Decides for which keys an aggregate is worth maintaining. In sum(B, account(C, B), S), a *key* is a value
// of C. Keeping its sum up to date pays if that is read often, and is wasted if only the accounts change.
//
// A key is computed on demand until it has a *group*: a hidden constraint with an Accumulator, which compiled
// code then keeps up to date (aggregator.hpp). Say that ann has 10 accounts:
//
//     her sum is read      10 partners are visited      credit 10
//     again                10 more                      credit 20
//     again                10 more                      credit 30, which pays for 10 rows at 3 each
//                          her group is built           credit 0
//     again                none: the group has the sum
//
// Work is counted in the partners that loops visit, for all keys of the aggregate together. Computing on
// demand earns *credit*, and building a group spends it, so building never costs more than computing on
// demand has. Keeping groups up to date runs up a *bill*. When that passes the *allowance*, about what it
// would cost to build them all again, those that were not read meanwhile are dropped. So the work stays
// within a constant factor of the better strategy's.
//
// Neither choice changes a result, so nothing here is trailed. The groups themselves follow backtracking, and
// machine_groups.cpp says how they can outlast it.
#pragma once

#include <algorithm>
#include <boost/unordered/unordered_flat_map.hpp>
#include <cstdint>
#include <iterator>

namespace chr {

class Upkeep {
 public:
  /// The program asks for a `forced` aggregate to be maintained. Only its useless groups are dropped.
  explicit Upkeep(bool forced) : forced_(forced) {}

  [[nodiscard]] bool is_forced() const { return forced_; }

  /// After a computation on demand: whether to build a group for its key.
  bool is_worth_building(std::int64_t visited) {
    if (visited < least_visited) return false;
    credit_ += visited;
    if (credit_ < std::max(patience_, expects_loss_ ? patience_for_rescues : 0) * visited) return false;
    if (credit_ < least_credit_) return false;
    expects_loss_ = false;
    least_credit_ = 0;
    // It stays doubled if this group is never read, as when backtracking undoes it first.
    patience_ = std::min(2 * patience_, most_patience);
    return true;
  }

  /// For each partner visited while building, with their number so far. Returns false if the building must be
  /// given up. A narrow window visits far more then than on demand, so the next attempt gets twice as far.
  bool can_afford_step(std::int64_t steps) {
    credit_ -= cost_of_a_row;
    if (credit_ >= 0) return true;
    credit_ = std::min<std::int64_t>(credit_ + cost_of_a_row, 0);
    least_credit_ = 2 * steps * cost_of_a_row;
    return forced_;
  }

  /// Its groups were dropped for lack of memory. To try again must cost little beside computing on demand.
  void note_shortage(std::int64_t constraints_in_store) { credit_ = -most_patience * constraints_in_store; }

  void note_read() { patience_ = least_patience; }

  /// When backtracking has taken the group of the key with this hash: whether to build it again in the state
  /// that it went back to. Not the first time, as many keys are never asked for again. Then a few times in a
  /// row, which lifts the group out of nested loops, and then it has to be asked for once more.
  bool is_worth_rescuing(std::uint64_t key, std::int64_t constraints_in_store) {
    expects_loss_ = true;
    if (const auto found = rescues_left_.find(key); found != rescues_left_.end()) {
      if (--found->second == 0) rescues_left_.erase(found);
      return true;
    }
    if (std::ssize(rescues_left_) > least_allowance + constraints_in_store) rescues_left_.clear();
    rescues_left_.emplace(key, rescues_in_a_row);
    return false;
  }

  /// A group that has just been built may take its share of the allowance. Only a part, or a program that
  /// keeps building groups would never have the old ones dropped.
  void note_built(std::int64_t build_cost) { allowance_ = std::max(allowance_, build_cost); }

  /// Returns true when it is time to drop the groups that were not read.
  bool is_over_allowance_after_step() { return ++bill_ > allowance_; }

  /// After that, with the cost of building the groups that are left.
  void settle(std::int64_t build_cost) {
    bill_ = 0;
    allowance_ = least_allowance + build_cost;
  }

 private:
  friend class Translator;

  /// Below this, a computation costs no more than the upkeep of a few changes.
  static constexpr std::int64_t least_visited = 8;
  static constexpr std::int64_t cost_of_a_row = 3;
  static constexpr std::int64_t least_patience = cost_of_a_row;
  static constexpr int rescues_in_a_row = 3;
  /// Leaves the credit for those.
  static constexpr std::int64_t patience_for_rescues = (1 + rescues_in_a_row) * cost_of_a_row;
  static constexpr std::int64_t most_patience = 96;
  static constexpr std::int64_t least_allowance = 64;

  bool forced_;
  /// Backtracking has taken a group since one was last built on demand.
  bool expects_loss_ = false;
  std::int64_t credit_ = 0;
  std::int64_t least_credit_ = 0;
  std::int64_t patience_ = least_patience;
  std::int64_t bill_ = 0;
  std::int64_t allowance_ = least_allowance;
  boost::unordered_flat_map<std::uint64_t, int> rescues_left_;
};

}  // namespace chr
