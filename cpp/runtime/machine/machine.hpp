// Runs compiled rules until they finish, fail, or need the host to run a goal.
//
// The machine never calls a user's goal. It *suspends*: it leaves its frames on the stack (stack.hpp) and
// returns a Request, with a *stamp* by which the run is found again. For p(X) <=> writeln(X), q(X):
//
//     the host                            the machine
//     call(p, 1)                    -->   fires the rule, and comes to writeln(X)
//                                   <--   Outcome::requested, with a goal and a stamp
//     runs the goal
//     find_suspended(stamp), resume -->   calls q(1)
//                                   <--   Outcome::succeeded
//
// So no C stack grows, and the goal's choice points and exceptions are the host's own.
//
// Work that no instruction spells out, such as waking each constraint that watches a bound variable, is
// *deferred* as *tasks*. A task is a frame of two words, for what to do and to what. The machine pushes one
// for each piece of work and then returns into them, as if they were callers.
//
// Where it can, the machine runs a Prolog goal itself: see procedures.hpp. And it has hot procedures
// translated to machine code: see back_end.hpp.
#pragma once

#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "runtime/machine/aggregator.hpp"
#include "runtime/machine/back_end.hpp"
#include "runtime/machine/code.hpp"
#include "runtime/machine/collector.hpp"
#include "runtime/machine/primitives.hpp"
#include "runtime/machine/stack.hpp"
#include "runtime/numbers/arithmetic.hpp"
#include "runtime/store/agenda.hpp"
#include "runtime/store/watchers.hpp"
#include "runtime/terms/unifier.hpp"

namespace chr {

enum class Outcome : std::uint8_t { succeeded, failed, requested, has_choices };

/// A run has come back to a program that was unloaded meanwhile.
struct ProgramUnloaded {};

/// A goal for the host.
struct Request {
  enum class Kind : std::uint8_t {
    call,    ///< A goal of a rule's body.
    test,    ///< A goal of a guard.
    linked,  ///< A goal of a helper.
    unify,
    cut,  ///< Its input says how many of the run's choice points are to go.
  };

  Kind kind = Kind::call;
  /// Its arguments are the inputs, then fresh variables for the outputs.
  Value functor;
  std::vector<Value> inputs;
  std::uint32_t outputs = 0;
  /// Of the rule that asks: see Edition::places.
  Value place;
  /// None if the machine has nothing left to do afterwards.
  std::optional<Stamp> stamp;
};

/// A suspended run that is about to go on.
struct Resumption {
  Suspension suspension;
  /// The goal's outputs go here. They are the last arguments of the goal.
  std::span<Value> outputs;
  std::size_t inputs = 0;
};

class Machine {
 public:
  Machine(Trail& trail, Terms& terms, Store& store, Watchers& watchers, Stack& stack, Agenda& agenda,
          Collector& collector, const Programs& programs, Host& host)
      : trail_(trail),
        terms_(terms),
        store_(store),
        watchers_(watchers),
        stack_(stack),
        agenda_(agenda),
        collector_(collector),
        programs_(programs),
        arithmetic_(terms, host),
        unifier_(trail, terms, host) {}

  Arithmetic& arithmetic() { return arithmetic_; }
  Unifier& unifier() { return unifier_; }
  Profiler& profiler() { return profiler_; }

  /// From now on, goals are run in the machine where the host can compile them. With null, they no longer
  /// are.
  void use_helpers(HelperHost* host);
  /// From now on, a procedure is translated once one of its instructions has this much heat. With null, none
  /// is.
  void use_back_end(const BackEnd* back_end, std::int32_t hot);
  [[nodiscard]] bool has_back_end() const { return back_end_ != nullptr; }
  /// Has all that the machine has linked be linked anew.
  void unlink();
  /// From now on, and for what is stored already: see Terms::keeps_identity.
  void keep_identity();

  /// Calls a constraint.
  Outcome call(Table& table, std::span<const Value> arguments);

  /// Removes a constraint as a rule would.
  Outcome dismiss(Constraint& constraint);

  /// Takes in bindings that the host has made, then wakes the watchers of `woken`, if that is given.
  Outcome take_bindings(std::span<Variable* const> bound, Variable* woken);

  /// Closes the atomic scope, and runs what has waited for that.
  Outcome finish_scope();

  /// For constraints that were put in the store without being called, oldest first. It runs the procedure
  /// `revisit` of each, and before that perhaps `refresh`. In the edition for Tools::new_rules, that tries
  /// the rules that the store has not met. In the others, it gives a derived constraint its node.
  Outcome revisit(std::span<Constraint* const> constraints, bool refreshes);

  // Each of those ends by running levels 2 and 3, if it is an *outermost* step: no other run waits for it.

  /// After a program with lanes has come, and all lanes have their order.
  void gather_lanes();
  void drop_lanes_of(const Program& program) { levels_.drop(program.id); }
  enum class Obstacle : std::uint8_t { none, guard, scope };
  [[nodiscard]] Obstacle obstacle_to_settling() const;
  /// Runs them now, or just level 2 if a rule with a priority has called this.
  Outcome settle();
  Outcome settle_level_2();
  /// Makes one step of all runs up to `release_levels`. Returns false if they are part of one anyway.
  bool hold_levels();
  Outcome release_levels();

  /// Gives nothing if backtracking has undone the run, or if it has gone on already.
  std::optional<Resumption> find_suspended(Stamp stamp);
  enum class Answer : std::uint8_t { no, yes, yes_with_choices };
  Outcome resume(const Resumption& resumption, Answer answer);
  /// For the run that stopped to hand over its choices.
  Outcome run_again(const Resumption& resumption) {
    return run({resumption.suspension.instruction, resumption.suspension.frame});
  }

  void checkpoint();
  /// From now on the store need not be empty at the first checkpoint: see transaction.hpp.
  void make_lasting() { is_lasting_ = true; }
  [[gnu::noinline]] void undo(CheckpointId checkpoint);
  /// Right after `undo`: has the groups of aggregates outlast it where that pays. See machine_groups.cpp.
  void rescue_groups() {
    if (!store_.undone_groups().empty()) rescue_undone_groups();
  }

  /// An element such as X / 2 depends on the host's flags, so a group holds only in the epoch that built it.
  void set_arithmetic_epoch(ArithmeticEpoch epoch) {
    epoch_ = Value::integer(raw(epoch));
    arithmetic_.note_rounding();
  }
  /// At the start of a visit.
  void drop_outdated_groups() {
    if (epoch_of_groups_.binding != epoch_) drop_all_groups();
  }

  // A disjunction makes a choice, which is a checkpoint and a suspension. The machine backtracks to it by
  // itself as long as it has not touched the host. Before it does, it stops with Outcome::has_choices, and
  // *hands over* its own choices: each becomes a choice point of the host's.

  static constexpr std::size_t most_choices = 128;
  /// Then: oldest first, and last the stamp for run_again. Each has a checkpoint that is new to the host.
  [[nodiscard]] std::span<const Stamp> choices() const { return choices_; }
  /// Before a visit: forgets what the last run has left.
  void reset() {
    choices_.clear();
    unifier_.leave_guard();
  }

  /// After a run has thrown: the place of the rule that was running, once.
  Value take_failed_place() { return std::exchange(failed_place_, {}); }

  /// After Outcome::requested.
  [[nodiscard]] const Request& request() const { return request_; }

 private:
  friend class Translator;

  // machine_run.cpp

  class Execution;
  Outcome run(Position position);
  /// Goes on in machine code, for as long as there is some.
  Position arrive(Position position);
  /// Runs one instruction.
  using Step = Position (*)(Machine& machine, const Instruction& instruction, Value* frame);
  template <Op Code>
  static Position step(Machine& machine, const Instruction& instruction, Value* frame);
  static Step step_for(Op op);
  /// The step for the next round of a loop. Machine code counts each round as a step of the collector's.
  static Position pause(Machine& machine, const Instruction& instruction, Value* frame);

  // machine_heat.cpp

  [[gnu::cold]] bool translate(const Instruction& hot);
  [[gnu::cold]] void note_others(const Instruction& instruction);
  void drop_machine_code();

  // machine.cpp

  Position return_from(Value* frame);
  Value* open_segment();
  Value* defer(Value* frame, Op task, Value subject);
  Value* defer_consequences(Value* frame, std::span<Variable* const> bound, std::span<Variable* const> woken);
  Value* defer_wake_ups(Value* frame);
  Value* defer_wake_up(Value* frame, const Constraint& constraint, bool is_new);
  Value* defer_upkeep(Value* frame, std::span<Constraint* const> changed);
  Value* defer_agenda(Value* frame, Value waiting);
  Value* frame_for_tasks(const Instruction& instruction, Value* frame);
  [[gnu::cold]] void give_identity(const Table& table, Value* arguments);
  Position postpone(Table& table, Value* frame);
  [[gnu::noinline]] Position settle_before_exit(Value* frame);
  Position reactivate(Value* frame, Op task);
  Position unify(const Instruction& instruction, Value* frame);
  Position stop(Outcome outcome);
  Position suspend(Request::Kind kind, const Instruction& instruction, Value* frame);

  // machine_choices.cpp

  /// How many choice points the run has. The host has the older ones.
  [[nodiscard]] std::size_t choice_height() const { return host_choices_ + choices_.size(); }
  [[nodiscard]] bool cuts_own_choices(const Instruction& instruction, const Value* frame) const {
    return instruction.op == Op::cut &&
           std::cmp_less_equal(instruction.a.in(frame).as_integer(), host_choices_);
  }
  Stamp new_stamp();
  /// Before a choice, or backtracking would have those variables tracked again. Returns false if the machine
  /// must hand over its choices first.
  bool let_go_of_idle() {
    if (watchers_.idle().empty() || unifier_.is_in_guard()) return true;
    if (choices_.empty()) watchers_.untrack_idle();
    return choices_.empty();
  }
  Position push_choice(const Instruction& instruction, Value* frame);
  Position backtrack();
  void drop_own_choices(std::size_t kept);
  Position cut(const Instruction& instruction, Value* frame);
  [[gnu::noinline]] Position hand_over_choices(const Instruction& instruction, Value* frame);

  // machine_groups.cpp

  [[gnu::noinline]] void rescue_undone_groups();
  std::vector<Table*> sort_out_undone_groups();
  bool rebuild_group(Table& groups, std::span<const Value> key);
  void drop_all_groups();
  void amend_checkpoint();

  // machine_levels.cpp

  [[nodiscard]] bool must_settle() const {
    return levels_.has_lanes() && stack_.is_outermost() && !levels_.is_held() && !agenda_.is_open() &&
           levels_.has_tasks();
  }
  std::optional<Position> start_level_2(Value* frame);
  std::optional<Position> start_levels(Value* frame, const Lane* rival, Value its_priority);
  Position go_on_settling(Value* frame);
  Position give_way(const Instruction& instruction, Value* frame);

  // machine_places.cpp
  [[nodiscard]] Value place_of(const Instruction* instruction, const Value* frame) const;
  [[gnu::cold]] void note_failure(const Instruction* instruction, const Value* frame) noexcept;

  // machine_helpers.cpp

  Position start_goal(const Instruction& instruction, Value* frame);
  Position ask_for_goal(const Instruction& instruction, Value* frame);
  [[gnu::noinline]] Position leave_guard();
  Position give_up_guard();
  Value* callee_frame(const Instruction& instruction, Value* frame, bool is_last);
  Position enter(Procedure& procedure, Value* frame);
  Position call_helper(const Instruction& instruction, Value* frame);
  Position call_closure(const Instruction& instruction, Value* frame);
  Position call_constraint(const Instruction& instruction, Value* frame);
  Position return_outputs(const Instruction& instruction, Value* frame);
  Position ask_prolog(const Instruction& instruction, Value* frame);
  bool call_directly(const Instruction& instruction, Value* frame);
  Position take_postponed(const Instruction& instruction, Value* frame);
  bool apply_primitive(const Instruction& instruction, Value* frame);
  Position select_clause(const Instruction& instruction, Value* frame, const Instruction* clause);
  bool unify_compound(const Instruction& instruction, Value* frame);
  static void count_crossing(const Value* frame);
  void charge_reading(Goal& goal);

  [[gnu::always_inline]] Constraint* look_up(const Instruction& instruction, Value* frame);
  Constraint* look_up_by_hash(const Instruction& instruction, Value* frame);
  [[gnu::noinline]] bool skip_to_range(const Instruction& instruction, Value* frame);
  [[gnu::noinline]] bool read_aggregate(const Instruction& instruction, Value* frame);
  bool record(const Instruction& instruction, const Value* frame);
  [[gnu::noinline, gnu::cold]] void serve_tool(const Instruction& instruction, Value* frame);
  Value describe(Value functor, Constraint& constraint);
  Value insert(const Instruction& instruction, Value* frame);

  Trail& trail_;
  Terms& terms_;
  Store& store_;
  Watchers& watchers_;
  Stack& stack_;
  Agenda& agenda_;
  Collector& collector_;
  const Programs& programs_;
  Arithmetic arithmetic_;
  Aggregator aggregator_{terms_, store_, arithmetic_, programs_};
  Unifier unifier_;
  Levels levels_{trail_};
  Profiler profiler_;
  Request request_;
  Value failed_place_;
  Value epoch_;
  /// Not on the heap. It is a cell so that the trail can restore it.
  Variable epoch_of_groups_{{.kind = CellKind::variable}};
  bool is_lasting_ = false;
  Pile<Stamp> choices_;
  std::size_t host_choices_ = 0;
  std::uint64_t next_stamp_ = 0;
  /// Each machine has its own, as arrivals change its heat.
  Instruction failure_{.op = Op::fail};
  /// For Op::stop.
  Outcome outcome_ = Outcome::failed;

  static constexpr std::uint32_t rounds_between_signals = 1 << 14;
  std::uint32_t rounds_left_ = rounds_between_signals;
  const BackEnd* back_end_ = nullptr;
  std::int32_t hot_ = 0;

  HelperHost* helper_host_ = nullptr;
  std::optional<Primitives> primitives_;
  bool links_goals_ = false;
  /// The guard that is running in the machine, if the unifier is in one. Guards do not nest.
  struct {
    const Instruction* instruction = nullptr;
    std::size_t frame_offset = 0;
    std::size_t own_choices = 0;
  } guard_;
  /// Terms::layers_read, when it was last charged to a goal.
  std::uint64_t layers_charged_ = 0;
};

}  // namespace chr
