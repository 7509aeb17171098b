// A stored constraint, and the lists that constraints are chained in.
//
// A constraint is one record: the header below, and after it words called *fields*. The first fields are its
// arguments. Others hold two links (record_space.hpp) for each list that it is in, so joining a list
// allocates nothing. A Chain names one such field. With three constraints in a list:
//
//     newest --> #9 --older--> #5 --older--> #2 --older--> null
//                #9 <--newer-- #5 <--newer-- #2 <--newer-- #9, round again
//
// The numbers are identifiers, which grow with time. If #5 is removed while a loop over the list stands on
// it, #9 leads straight to #2. But #5 keeps its link to #2, and the loop goes on from there.
#pragma once

#include <cstdint>

#include "runtime/memory/record_space.hpp"
#include "runtime/memory/value.hpp"
#include "runtime/support/ids.hpp"

namespace chr {

/// The header of a record whose layout its Table decides: arguments, owned lists, history, links.
struct Constraint {
  Moment id : 56 = Moment{};
  bool alive : 1 = false;
  /// In the keyed indexes. A live constraint leaves them for a moment when a binding changes its key.
  bool indexed : 1 = false;
  /// It had a variable that rules inspect, or it was stored in an atomic scope. See Machine::record.
  bool wakeful : 1 = false;
  bool marked : 1 = false;
  std::uint8_t unused : 4 = 0;

  [[nodiscard]] Table& table() const { return RecordSpace::owner_of(*this); }
  [[nodiscard]] Value* fields() { return reinterpret_cast<Value*>(this + 1); }
  [[nodiscard]] const Value* fields() const { return reinterpret_cast<const Value*>(this + 1); }
  [[nodiscard]] Value value() const { return Value::tagged(Tag::constraint, Link(*this).bits()); }
};

static_assert(sizeof(Constraint) == sizeof(Value));

/// A value holds a link to a constraint, and not its address.
template <>
[[nodiscard]] inline Constraint& Value::as<Constraint>() const {
  return *Link::from_bits(payload());
}

/// One way of chaining constraints, newest first. A list is known by its newest member, whose `newer`
/// link leads round to the oldest.
///
/// A constraint that leaves a list keeps its `older` link. A partner loop that stands on it can
/// therefore go on, and backtracking knows where to put it back.
class Chain {
 public:
  struct Links {
    Link older;
    Link newer;
  };

  Chain() = default;
  explicit Chain(std::uint32_t field) : field_(field) {}

  [[nodiscard]] std::uint32_t field() const { return field_; }
  [[nodiscard]] Links& links(Constraint& member) const {
    return *reinterpret_cast<Links*>(member.fields() + field_);
  }
  [[nodiscard]] Constraint* older(Constraint& member) const { return links(member).older.get(); }
  [[nodiscard]] Constraint& newer(Constraint& member) const { return *links(member).newer; }

  [[nodiscard]] Constraint* next_alive(Constraint& member) const {
    Link next = links(member).older;
    while (next && !next->alive) next = links(*next).older;
    return next.get();
  }

  /// Puts `member` in front.
  void push(Link& newest, Constraint& member) const {
    const Link own(member);
    links(member) = {newest, newest ? std::exchange(links(*newest).newer, own) : own};
    newest = own;
  }

  /// Puts `member` just in front of `successor`, or last if there is none.
  void insert(Link& newest, Constraint& member, Link successor) const {
    if (!newest || successor == newest) return push(newest, member);
    const Link own(member);
    const Link newer = std::exchange(links(successor ? *successor : *newest).newer, own);
    links(member) = {successor, newer};
    links(*newer).older = own;
  }

  void erase(Link& newest, Constraint& member) const {
    const auto [older, newer] = links(member);
    links(older ? *older : *newest).newer = newer;
    (newest == Link(member) ? newest : links(*newer).older) = older;
  }

  /// For a member that is not at an end.
  void erase_from_middle(Constraint& member) const {
    const auto [older, newer] = links(member);
    links(*older).newer = newer;
    links(*newer).older = older;
  }

  /// Whether erasing `member` needs its list's newest member.
  [[nodiscard]] bool is_at_an_end(Constraint& member) const {
    return !links(member).older || !links(newer(member)).older;
  }

 private:
  std::uint32_t field_ = 0;
};

}  // namespace chr
