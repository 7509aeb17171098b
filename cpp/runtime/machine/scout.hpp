// Lets a partner loop skip the constraints that cannot lead to a match. In
//
//     customer(C), product(P), order(O, C, P) \ ship(O) <=> ...
//
// an active ship(O) must try the customers first, newest first, since programs can tell which match fires.
// But nothing is known of a customer then, while the orders for O are one look-up away. So the loop sends out
// a *scout*: loops in the best order, here over those orders and the customer of each. It changes nothing,
// and only puts the customers that it finds on a *shortlist*. The loop then skips from one of them to the
// next:
//
//     the loop's list    #9   #8   #7   #6   #5   #4   #3   #2   #1
//     the shortlist                #7                  #3
//     its rounds                   #7                  #3   and it ends
//
// A body may remove constraints, which only makes the shortlist too long. If it adds one to a table that the
// scout has looked at, or binds a watched variable, the shortlist is *stale*, and the scout goes out again.
//
// Scouting can be the worse way: there may be a thousand orders and two customers, or the first customer may
// do. So it is paid for with *credit*. Each round that the loop makes or skips earns 1, and each partner that
// the scout visits costs 1. A scout that runs out is called back, and the loop makes plain rounds until it
// has saved twice as much. Scouting therefore never takes more steps than the written order would have. The
// credit changes no result, so it is not trailed, and all runs of a loop share it.
//
// prolog/chr_agg/compiler/plan/joins.pl says which loops have a scout.
#pragma once

#include <cstdint>
#include <utility>
#include <vector>

#include "runtime/store/watchers.hpp"

namespace chr {

/// What one run of a loop knows. It is kept in the two registers before that of the loop's constraint.
class Shortlist {
 public:
  explicit Shortlist(Value* loop_register) : made_(loop_register[-2]), entries_(loop_register[-1]) {}

  /// Compiled code gives up for the rest of a run by clearing the first register.
  [[nodiscard]] bool is_given_up() const { return !made_; }
  [[nodiscard]] bool is_complete() const { return made_ != Value::integer(0); }
  /// Only if it is complete.
  [[nodiscard]] Moment made() const { return static_cast<Moment>(made_.as_integer()); }

  void clear() {
    made_ = Value::integer(0);
    entries_ = Value();
  }
  void add(Constraint& constraint, Heap& heap, Moment now);
  void complete(Moment now);
  /// Drops the entries up to the newest that is alive and no newer than `limit`, and returns that one.
  Constraint* take(Moment limit);

 private:
  Value& made_;
  /// A list of Watch cells. Once it is complete, the newest is first.
  Value& entries_;
};

class Scout {
 public:
  /// The tables are those that its loops look at.
  explicit Scout(std::vector<const Table*> tables) : tables_(std::move(tables)) {}

  /// At the start of a round: whether the loop should skip ahead by a shortlist, old or new.
  bool is_wanted(Value* loop_register, Chain chain) {
    ++credit_;
    const Shortlist shortlist(loop_register);
    if (shortlist.is_given_up() || chain.older(loop_register->as<Constraint>()) == nullptr) return false;
    return credit_ >= price_ || shortlist.is_complete();
  }

  /// Returns false if the shortlist will still do. Otherwise clears it, for the scout to fill.
  bool set_out(Shortlist shortlist, const Watchers& watchers);

  /// For each partner that the scout visits. Returns false if it is called back.
  bool can_afford_step() {
    ++steps_;
    if (--credit_ >= 0) return true;
    credit_ = 0;
    price_ = 2 * steps_;
    return false;
  }

  /// The first constraint on the shortlist from the loop's own on, or null if there is none.
  Constraint* skip(Value* loop_register, Chain chain, Moment now);

 private:
  static constexpr std::int64_t first_credit = 16;

  std::vector<const Table*> tables_;
  std::int64_t credit_ = first_credit;
  /// The credit that it needs to set out.
  std::int64_t price_ = 0;
  /// Since it last set out.
  std::int64_t steps_ = 0;
};

}  // namespace chr
