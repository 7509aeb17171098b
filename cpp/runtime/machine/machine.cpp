// How the machine starts, stops and puts work off. The instruction loop is in machine_run.cpp.
#include "runtime/machine/machine.hpp"

#include <array>
#include <utility>

#include "runtime/machine/operands.hpp"

namespace chr {
namespace {

/// A return address points at a call, and the machine goes on with the instruction after it. These
/// stand in for such a pair where the caller is the host or a deferred task.
using Continuation = std::array<Instruction, 2>;

constexpr std::uint32_t task_words = 2;

Continuation continuation(Op op, std::uint32_t depth) {
  Continuation pair;
  pair[0].depth = depth;
  pair[1].op = op;
  return pair;
}

const std::array continuations{continuation(Op::exit, 0),
                               continuation(Op::wake_variable, task_words),
                               continuation(Op::wake, task_words),
                               continuation(Op::refresh, task_words),
                               continuation(Op::recheck, task_words),
                               continuation(Op::woken, task_words),
                               continuation(Op::stored, task_words),
                               continuation(Op::activate, task_words),
                               continuation(Op::settle, task_words),
                               continuation(Op::revisit, task_words)};

const Instruction* entry_for(Op task, const Entries& entries) {
  switch (task) {
    case Op::refresh: return entries.refresh;
    case Op::recheck: return entries.recheck;
    case Op::woken: return entries.woken;
    case Op::stored: return entries.stored;
    case Op::activate: return entries.activate;
    case Op::revisit: return entries.revisit;
    default: return entries.wake;
  }
}

Value address_of(Op task) {
  return Value::pointer(Tag::address,
                        continuations[static_cast<std::size_t>(raw(task) - raw(Op::exit))].data());
}

bool is_payload(const Table& table, std::size_t position) {
  const TableSpec& spec = table.spec();
  return !spec.is_hidden && spec.arguments[position] == Inspection::none && spec.domains[position] == nullptr;
}

const Instruction stopping{.op = Op::stop};

}  // namespace

Value* Machine::open_segment() {
  Value* frame = stack_.open_segment();
  host_choices_ = 0;
  frame[return_register] = address_of(Op::exit);
  return frame;
}

Outcome Machine::call(Table& table, std::span<const Value> arguments) {
  Value* frame = open_segment();
  frame[active_register] = Value();
  copy_few(arguments.data(), arguments.size(), frame + first_argument_register);
  if (table.entries.convert != nullptr) return run({table.entries.convert, frame});
  return run(agenda_.is_open() ? postpone(table, frame) : Position{table.entries.call, frame});
}

Outcome Machine::dismiss(Constraint& constraint) {
  const Table& table = constraint.table();
  if (table.entries.dismiss == nullptr) {
    watchers_.remove(constraint);
    return Outcome::succeeded;
  }
  Value* frame = open_segment();
  load(constraint, table.arity(), frame + active_register);
  return run({table.entries.dismiss, frame});
}

Outcome Machine::finish_scope() {
  const Value waiting = agenda_.state();
  agenda_.set_state({});
  return run(return_from(defer_agenda(open_segment(), waiting)));
}

Outcome Machine::revisit(std::span<Constraint* const> constraints, bool refreshes) {
  Value* frame = open_segment();
  for (std::size_t i = constraints.size(); i-- > 0;) {
    frame = defer(frame, Op::revisit, constraints[i]->value());
    if (refreshes) frame = defer(frame, Op::refresh, constraints[i]->value());
  }
  return run(return_from(frame));
}

Outcome Machine::take_bindings(std::span<Variable* const> bound, Variable* woken) {
  return run(return_from(defer_consequences(open_segment(), bound, {&woken, woken != nullptr ? 1U : 0U})));
}

std::optional<Resumption> Machine::find_suspended(Stamp stamp) {
  const auto suspension = stack_.resume(stamp);
  if (!suspension) return std::nullopt;
  host_choices_ = suspension->choices;
  const Instruction& request = *suspension->instruction;
  return Resumption{*suspension, {suspension->frame + raw(request.reg), request.number}, request.list_size};
}

Outcome Machine::resume(const Resumption& resumption, Answer answer) {
  const Instruction* request = resumption.suspension.instruction;
  const bool succeeded = answer != Answer::no;
  if (answer == Answer::yes_with_choices) ++host_choices_;
  if (!succeeded && request->target == nullptr) return Outcome::failed;
  return run({succeeded ? request + 1 : request->target, resumption.suspension.frame});
}

/// Turns `frame`, which has its return address, into a task. Returns the frame above, from which the
/// machine will return into that task.
Value* Machine::defer(Value* frame, Op task, Value subject) {
  frame[active_register] = subject;
  frame = stack_.reserve(frame + task_words);
  frame[return_register] = address_of(task);
  return frame;
}

/// The frame from which tasks return to the instruction after this one.
Value* Machine::frame_for_tasks(const Instruction& instruction, Value* frame) {
  if ((&instruction + 1)->op == Op::proceed) return frame;
  frame = stack_.reserve(frame + instruction.depth);
  frame[return_register] = Value::pointer(Tag::address, &instruction);
  return frame;
}

// Tasks run in the reverse of the order in which they are deferred.

Value* Machine::defer_consequences(Value* frame, std::span<Variable* const> bound,
                                   std::span<Variable* const> woken) {
  const Constraints changed = watchers_.take_bindings(bound);
  for (std::size_t i = woken.size(); i-- > 0;) frame = defer(frame, Op::wake_variable, woken[i]->value());
  return defer_upkeep(frame, {changed.data(), changed.size()});
}

/// All aggregates are right before any firing is checked against them.
Value* Machine::defer_upkeep(Value* frame, std::span<Constraint* const> changed) {
  for (const auto& [task, entry] :
       {std::pair(Op::recheck, &Entries::recheck), std::pair(Op::refresh, &Entries::refresh)}) {
    for (std::size_t i = changed.size(); i-- > 0;) {
      if (changed[i]->table().entries.*entry != nullptr) frame = defer(frame, task, changed[i]->value());
    }
  }
  return frame;
}

Value* Machine::defer_wake_up(Value* frame, const Constraint& constraint, bool is_new) {
  if (!is_new && constraint.table().entries.woken != nullptr)
    frame = defer(frame, Op::woken, constraint.value());
  return defer(frame, is_new ? Op::activate : Op::wake, constraint.value());
}

Value* Machine::defer_wake_ups(Value* frame) {
  const Constraints woken = Watchers::to_wake(frame[active_register].as<Variable>());
  if (agenda_.is_open()) {
    for (Constraint* constraint : woken) agenda_.add(*constraint, false);
    return frame;
  }
  for (std::size_t i = woken.size(); i-- > 0;) frame = defer_wake_up(frame, *woken[i], false);
  return frame;
}

Value* Machine::defer_agenda(Value* frame, Value waiting) {
  for (; waiting.is(Tag::watch); waiting = waiting.as<Watch>().next) {
    const auto& entry = waiting.as<Watch>();
    if (is_live(entry)) frame = defer_wake_up(frame, *entry.constraint, entry.is_new);
  }
  return frame;
}

/// To the arguments that are only passed along. They may have been keys before, or the list of a `collect`.
void Machine::give_identity(const Table& table, Value* arguments) {
  for (std::size_t i = 0; i < table.arity(); ++i) {
    if (is_payload(table, i)) arguments[i] = terms_.with_identity(arguments[i]);
  }
}

void Machine::keep_identity() {
  if (terms_.keeps_identity()) return;
  terms_.keep_identity(true);
  drop_machine_code();
  for_each_table(programs_, [&](const Table& table) {
    // What a lasting store has committed stays as it is.
    for (Constraint* stored = table.newest();
         stored != nullptr && stored->id > trail_.at(CheckpointId{}).moment;
         stored = table.chain().older(*stored)) {
      for (std::size_t i = 0; i < table.arity(); ++i) {
        Value& argument = stored->fields()[i];
        if (is_payload(table, i)) trail_.assign(*stored, argument, terms_.with_identity(argument));
      }
    }
  });
}

/// A call inside an atomic scope. `frame` has the arguments.
Position Machine::postpone(Table& table, Value* frame) {
  Constraint* constraint = &watchers_.insert(table, frame + first_argument_register);
  // It may meet newer constraints before they have been active.
  constraint->wakeful = true;
  agenda_.add(*constraint, true);
  frame = defer_upkeep(frame, {&constraint, 1});
  return return_from(table.entries.stored != nullptr ? defer(frame, Op::stored, constraint->value()) : frame);
}

/// The frame is the first of its segment.
Position Machine::settle_before_exit(Value* frame) {
  frame[return_register] = address_of(Op::exit);
  return return_from(defer(frame, Op::settle, {}));
}

/// The task's frame becomes that of its constraint.
Position Machine::reactivate(Value* frame, Op task) {
  auto& constraint = frame[active_register].as<Constraint>();
  // The edition may have changed since the task was deferred.
  const Instruction* entry = constraint.alive ? entry_for(task, constraint.table().entries) : nullptr;
  if (entry == nullptr) return return_from(frame);
  load(constraint, constraint.table().arity(), frame + active_register);
  return {entry, frame};
}

void Machine::serve_tool(const Instruction& instruction, Value* frame) {
  switch (instruction.op) {
    case Op::open_account: profiler_.open(instruction.counter); break;
    case Op::count_in_account: profiler_.tally(instruction.number); break;
    case Op::increment_counter: ++*instruction.counter; break;
    default:
      frame[raw(instruction.reg)] = describe(instruction.functor, instruction.a.in(frame).as<Constraint>());
  }
}

Value Machine::describe(Value functor, Constraint& constraint) {
  const Table& table = constraint.table();
  boost::container::small_vector<Value, 8> arguments;
  for (const Value argument : table.arguments(constraint)) arguments.push_back(from_attributed(argument));
  const Value name = table.spec().name;
  const Value term = arguments.empty() ? name : terms_.build(name, {arguments.data(), arguments.size()});
  return terms_.build(functor, std::array{Value::integer(static_cast<std::int64_t>(constraint.id)), term});
}

Position Machine::unify(const Instruction& instruction, Value* frame) {
  Value left = instruction.a.in(frame);
  Value right = instruction.b.in(frame);
  if (terms_.keeps_identity()) {
    if (terms_.resolve(left).is(Tag::variable)) right = terms_.with_identity(right);
    if (terms_.resolve(right).is(Tag::variable)) left = terms_.with_identity(left);
  }
  // The host cannot take a binding back for the machine's own choices. But the head of a clause that cuts at
  // once, such as first([X|_], X) :- !, may still give Prolog its answer.
  const bool may_change_host = choices_.empty() || (cuts_own_choices(*(&instruction + 1), frame) &&
                                                    unifier_.is_one_quiet_binding(left, right));
  switch (unifier_.unify(left, right, may_change_host)) {
    case Unifier::Result::unified: break;
    case Unifier::Result::failed: return {&failure_, frame};
    case Unifier::Result::left_to_host:
      count_crossing(frame);
      return suspend(Request::Kind::unify, instruction, frame);
  }
  if (unifier_.watched().empty()) return {&instruction + 1, frame};
  frame = frame_for_tasks(instruction, frame);
  return return_from(defer_consequences(frame, unifier_.watched(), unifier_.watched()));
}

/// Where to go for `run` to return this.
Position Machine::stop(Outcome outcome) {
  outcome_ = outcome;
  return {&stopping, nullptr};
}

Position Machine::suspend(Request::Kind kind, const Instruction& instruction, Value* frame) {
  if (!choices_.empty()) return hand_over_choices(instruction, frame);
  request_.kind = kind;
  request_.functor = instruction.functor;
  request_.outputs = instruction.number;
  request_.place = place_of(&instruction, frame);
  if (kind == Request::Kind::unify) {
    request_.inputs = {instruction.a.in(frame), instruction.b.in(frame)};
  } else if (kind != Request::Kind::cut) {
    request_.inputs.resize(instruction.list_size);
    fetch_all(frame, instruction, request_.inputs.data());
    ++instruction.goal->crossings;
    profiler_.tally(Profiler::prolog_goals);
  }

  const bool is_last_goal =
      (&instruction + 1)->op == Op::proceed && kind != Request::Kind::test && kind != Request::Kind::cut;
  // The constraints that the goal calls must not be taken for outermost steps.
  const bool ends_step = Levels::are_in_use.load(std::memory_order_relaxed) && stack_.is_outermost();
  if (is_last_goal && frame[return_register] == address_of(Op::exit) && !ends_step) {
    request_.stamp.reset();
    stack_.close_segment();
  } else {
    request_.stamp = new_stamp();
    const bool is_guard = kind == Request::Kind::test && instruction.a.in(frame);
    stack_.suspend(*request_.stamp, {&instruction, frame, false, host_choices_, is_guard},
                   is_last_goal ? 1 : instruction.depth);
  }
  return stop(Outcome::requested);
}

}  // namespace chr
