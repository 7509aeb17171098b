// Prolog in the engine. A *helper* is a static predicate that a guard or body reaches:
//
//     bag(Items) <=> load(Items, Load), Load > 12 | drop_one(Items).
//
// The code of the rule has a request for each of its two Prolog goals. When the machine first comes to one,
// it has the host *link* that Goal: compile it to instructions. These call Procedures, each of which is
// linked on its own first call. So nothing is compiled that does not run, and a helper may be defined after
// the rules.
//
// A helper's frame is as a rule's, but r(1) points to the Goal on whose behalf it runs.
//
// A goal of a body asks the host for whatever the engine lacks, and goes on. A guard never does: it has bound
// only variables of its own, so the machine *gives it up*, and has the host run all of it instead.
#pragma once

#include <algorithm>
#include <boost/unordered/unordered_flat_map.hpp>
#include <cstdint>
#include <optional>
#include <span>
#include <string_view>
#include <tuple>

#include "runtime/machine/profiler.hpp"
#include "runtime/memory/cells.hpp"
#include "runtime/support/stable_list.hpp"

namespace chr {

struct Instruction;
struct Program;

/// How many arguments choose among the clauses of a procedure.
inline constexpr std::size_t most_keys = 4;
/// A closure that would be called with more is left to the host.
inline constexpr std::size_t most_closure_arguments = 24;

/// Code that the host has compiled.
struct Linked {
  /// The host may find that code which was unlinked is still right.
  enum class Version : std::int64_t { none = -1 };

  const Instruction* start = nullptr;
  Version version = Version::none;
};

/// A Prolog goal of a rule, or one that a helper leaves to the host.
///
/// Running it in the engine saves crossing the border once, and once more for each constraint that it calls.
/// But it may have to cross for some of its parts, or read a lot of the host's terms. So it keeps a *balance*
/// of time saved, and is left to the host once that is too far in the red.
struct Goal {
  enum class State : std::uint8_t { unlinked, linked, left_to_host, overdrawn };

  // Rough prices, in layers of a host term read.
  static constexpr std::int64_t crossing = 16;
  static constexpr std::int64_t direct_call = 4;
  static constexpr std::int64_t largest_balance = 256 * crossing;

  void credit(std::int64_t time) { balance = std::min(balance + time, largest_balance); }
  void charge(std::int64_t time) {
    balance -= time;
    if (balance < -largest_balance && state == State::linked) state = State::overdrawn;
  }

  Program* program = nullptr;
  Value functor;
  /// That of its rule: see Edition::places.
  Value place;
  Linked code;
  State state = State::unlinked;
  /// For a guard: an attempt to bind a variable of the heads simply fails.
  bool is_locked = false;
  std::int64_t balance = 0;
  /// How often the engine has started it, and how often the host was asked for it.
  Counter runs = 0;
  Counter crossings = 0;
  /// How often a run in the engine has crossed to bind, or to cut.
  Counter detours = 0;
};

/// A predicate, by the name that one module calls it.
struct Procedure {
  Program* program = nullptr;
  Value module;
  Value functor;
  Linked code;
  bool is_linked = false;
};

/// The goals and procedures of one program. They never move.
class Procedures {
 public:
  Goal& goal(Program& program, Value functor) {
    Goal*& known = goal_index_[functor.bits()];
    if (known == nullptr) known = &goals_.emplace_back(Goal{&program, functor});
    return *known;
  }
  Procedure& procedure(Program& program, Value module, Value functor) {
    Procedure*& known = for_closure(module, functor, 0);
    if (known == nullptr) known = &procedures_.emplace_back(Procedure{&program, module, functor});
    return *known;
  }
  /// The place to remember what a closure of this shape calls, with so many more arguments.
  Procedure*& for_closure(Value module, Value shape, std::size_t more) {
    return procedure_index_[{module.bits(), shape.bits(), more}];
  }

  [[nodiscard]] const StableList<Goal>& goals() const { return goals_; }

  /// Has each be linked anew. Calls that have begun go on in the old code, as they would in Prolog.
  void unlink() {
    for (Goal& goal : goals_) {
      goal.state = Goal::State::unlinked;
      goal.balance = 0;
    }
    for (Procedure& procedure : procedures_) procedure.is_linked = false;
  }

 private:
  StableList<Goal> goals_;
  StableList<Procedure> procedures_;
  boost::unordered_flat_map<std::uint64_t, Goal*> goal_index_;
  boost::unordered_flat_map<std::tuple<std::uint64_t, std::uint64_t, std::size_t>, Procedure*>
      procedure_index_;
};

/// What helpers need from the host, besides Host.
class HelperHost {
 public:
  HelperHost() = default;
  HelperHost(const HelperHost&) = delete;
  HelperHost& operator=(const HelperHost&) = delete;
  virtual ~HelperHost() = default;

  /// Leaves the goal linked, or left to the host.
  virtual void link(Goal& goal, std::size_t inputs, bool is_guard) = 0;
  virtual void link(Procedure& procedure) = 0;
  /// Runs a goal of a helper that has no side effects, once. Returns whether it succeeded.
  virtual bool call(Value functor, std::span<const Value> inputs, std::span<Value> outputs) = 0;

  /// An atom, or a symbol if the functor is that of a dict or has a blob for its name.
  virtual Value name_of(Value functor) = 0;
  virtual std::size_t arity_of(Value functor) = 0;
  virtual Value functor(Value atom, std::size_t arity) = 0;
  /// What is called in place of call/N, if the machine cannot take the closure apart.
  virtual Value closure_functor(std::size_t arity) = 0;

  /// The characters of an atom or of a string that lies with the host, if each is one byte. They last until
  /// the next call.
  virtual std::optional<std::string_view> bytes_of(Value text) = 0;
  virtual Value atom_named(std::string_view name) = 0;

  /// Whether the variable, which the host has seen, has the attributes of some solver.
  virtual bool has_other_attributes(Variable& variable) = 0;
  /// A symbol that holds a copy of the term, whatever the host backtracks over; and a new copy of that.
  virtual Value record(Value term) = 0;
  virtual Value recall(Value record) = 0;
};

}  // namespace chr
