// A stored constraint, and the lists that constraints are chained in.
//
// A constraint is one record: the header below, and after it words called *fields*. The first fields are its
// arguments. Others are links, a pair for each list that it is in, so joining a list allocates nothing. A
// Chain names one such pair. With three constraints in a list:
//
//     newest --> #9 --older--> #5 --older--> #2 --older--> null
//                #9 <--newer-- #5 <--newer-- #2 <--newer-- #9, round again
//
// The numbers are identifiers, which grow with time. If #5 is removed while a loop over the list stands on
// it, #9 leads straight to #2. But #5 keeps its link to #2, and the loop goes on from there.
#pragma once

#include <cstdint>

#include "runtime/memory/value.hpp"
#include "runtime/support/ids.hpp"

namespace chr {

class Table;

/// The header of a record whose layout its Table decides: arguments, owned lists, history, links.
struct Constraint {
  Moment id : 56 = Moment{};
  bool alive : 1 = false;
  /// In the keyed indexes. A live constraint leaves them for a moment when a binding changes its key.
  bool indexed : 1 = false;
  /// It had a variable that rules inspect, or it was stored in an atomic scope. See Machine::record.
  bool wakeful : 1 = false;
  bool marked : 1 = false;
  Table* table = nullptr;

  [[nodiscard]] Value* fields() { return reinterpret_cast<Value*>(this + 1); }
  [[nodiscard]] const Value* fields() const { return reinterpret_cast<const Value*>(this + 1); }
  [[nodiscard]] Value value() const { return Value::pointer(Tag::constraint, this); }
};

/// One way of chaining constraints, newest first. A list is known by its newest member, whose `newer`
/// link leads round to the oldest.
///
/// A constraint that leaves a list keeps its `older` link. A partner loop that stands on it can
/// therefore go on, and backtracking knows where to put it back.
class Chain {
 public:
  Chain() = default;
  /// The links take two fields, starting with this one.
  explicit Chain(std::uint32_t field) : field_(field) {}

  [[nodiscard]] std::uint32_t field() const { return field_; }
  [[nodiscard]] Constraint*& older(Constraint& member) const { return links(member)[0]; }
  [[nodiscard]] Constraint*& newer(Constraint& member) const { return links(member)[1]; }

  [[nodiscard]] Constraint* next_alive(Constraint& member) const {
    Constraint* next = older(member);
    while (next != nullptr && !next->alive) next = older(*next);
    return next;
  }

  /// Puts `member` just in front of `successor`, or last if there is none.
  void insert(Constraint*& newest, Constraint& member, Constraint* successor) const {
    older(member) = successor;
    if (newest == nullptr) {
      newest = newer(member) = &member;
      return;
    }
    Constraint*& back = newer(successor != nullptr ? *successor : *newest);
    newer(member) = back;
    (successor == newest ? newest : older(*back)) = &member;
    back = &member;
  }

  void erase(Constraint*& newest, Constraint& member) const {
    Constraint* successor = older(member);
    newer(successor != nullptr ? *successor : *newest) = newer(member);
    (newest == &member ? newest : older(*newer(member))) = successor;
  }

  /// For a member that is not at an end.
  void erase_from_middle(Constraint& member) const {
    newer(*older(member)) = newer(member);
    older(*newer(member)) = older(member);
  }

  /// Whether erasing `member` needs its list's newest member.
  [[nodiscard]] bool is_at_an_end(Constraint& member) const {
    return older(member) == nullptr || older(*newer(member)) == nullptr;
  }

 private:
  [[nodiscard]] Constraint** links(Constraint& member) const {
    return reinterpret_cast<Constraint**>(member.fields() + field_);
  }

  std::uint32_t field_ = 0;
};

}  // namespace chr
