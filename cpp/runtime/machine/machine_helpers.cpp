// The instructions that run helpers: see procedures.hpp.
#include <array>

#include "runtime/machine/machine.hpp"
#include "runtime/machine/operands.hpp"

namespace chr {
namespace {

constexpr std::uint32_t goal_register = active_register;

Goal& goal_of(const Value* frame) { return frame[goal_register].as<Goal>(); }

void fetch_dereferenced(const Value* frame, const Instruction& instruction, Value* to) {
  for (const Operand operand : instruction.operands()) *to++ = dereference(operand.in(frame));
}

bool is_last_call(const Instruction& instruction) { return (&instruction + 1)->op == Op::proceed; }

/// The first clause, from this one on, whose keys agree with the shapes. A variable has no shape.
const Instruction* find_clause(const Instruction* clause, std::span<const Value> shapes) {
  const auto agrees = [&](const Instruction& candidate) {
    for (std::size_t i = 0; i < shapes.size(); ++i) {
      const Value key = candidate.list[i].in(nullptr);
      if (key != shapes[i] && key && shapes[i]) return false;
    }
    return true;
  };
  while (clause->op == Op::clause && !agrees(*clause)) clause = clause->target;
  return clause;
}

}  // namespace

void Machine::use_helpers(HelperHost* host) {
  if (host != nullptr && !primitives_) primitives_.emplace(trail_, terms_, *host);
  links_goals_ = host != nullptr;
  if (host != nullptr) helper_host_ = host;
}

void Machine::unlink() {
  for (const auto& program : programs_) program->procedures.unlink();
  unifier_.trust_own_copies(false);
}

/// For `call_prolog` and `test_in_prolog`.
Position Machine::start_goal(const Instruction& instruction, Value* frame) {
  Goal& goal = *instruction.goal;
  if (!links_goals_) return ask_for_goal(instruction, frame);
  if (goal.state == Goal::State::unlinked) [[unlikely]] {
    helper_host_->link(goal, instruction.list_size, instruction.op == Op::test_in_prolog);
    frame = stack_.require_headroom(goal.program->reach, frame);
    if (goal.state == Goal::State::linked) unifier_.trust_own_copies(true);
  }
  if (goal.state != Goal::State::linked) return ask_for_goal(instruction, frame);

  ++goal.runs;
  goal.credit(Goal::crossing);
  layers_charged_ = terms_.layers_read();
  Value* callee = nullptr;
  if (instruction.op == Op::test_in_prolog) {
    guard_ = {&instruction, stack_.offset_of(frame), choices_.size()};
    unifier_.enter_guard(goal.is_locked);
    callee = callee_frame(instruction, frame, false);
  } else {
    callee = callee_frame(instruction, frame, is_last_call(instruction));
  }
  callee[goal_register] = Value::pointer(Tag::address, &goal);
  return {goal.code.start, callee};
}

Position Machine::ask_for_goal(const Instruction& instruction, Value* frame) {
  if (instruction.op == Op::call_prolog) return suspend(Request::Kind::call, instruction, frame);
  // The goal may look at the store, and the variables of the heads are locked by being watched.
  if (const Value table = instruction.a.in(frame);
      table.is(Tag::address) && !frame[active_register] && choices_.empty()) {
    frame[active_register] = watchers_.insert(table.as<Table>(), frame + first_argument_register).value();
  }
  return suspend(Request::Kind::test, instruction, frame);
}

/// Returns the guard's instruction and the frame of its rule.
Position Machine::leave_guard() {
  drop_own_choices(guard_.own_choices);
  unifier_.leave_guard();
  Goal& goal = *guard_.instruction->goal;
  charge_reading(goal);
  Value* frame = stack_.at(guard_.frame_offset);
  stack_.unprotect(frame);
  return {guard_.instruction, frame};
}

Position Machine::give_up_guard() {
  const Position guard = leave_guard();
  guard.next->goal->charge(2 * Goal::crossing);
  return ask_for_goal(*guard.next, guard.frame);
}

void Machine::charge_reading(Goal& goal) {
  const std::uint64_t layers = terms_.layers_read() - layers_charged_;
  if (layers == 0) return;
  layers_charged_ += layers;
  goal.charge(static_cast<std::int64_t>(layers));
}

/// For a unification or a cut that needs the host. The frame may be a rule's.
void Machine::count_crossing(const Value* frame) {
  if (!frame[goal_register].is(Tag::address)) return;
  ++goal_of(frame).detours;
  goal_of(frame).charge(Goal::crossing);
}

/// A frame with the instruction's operands as its arguments: the caller's own for a last call.
inline Value* Machine::callee_frame(const Instruction& instruction, Value* frame, bool is_last) {
  if (is_last) {
    fetch_dereferenced(frame, instruction, frame + instruction.depth);
    copy_few(frame + instruction.depth, instruction.list_size, frame + first_argument_register);
    return frame;
  }
  Value* callee = stack_.reserve(frame + instruction.depth);
  frame = callee - instruction.depth;
  fetch_dereferenced(frame, instruction, callee + first_argument_register);
  callee[goal_register] = frame[goal_register];
  callee[return_register] = Value::pointer(Tag::address, &instruction);
  return callee;
}

inline Position Machine::enter(Procedure& procedure, Value* frame) {
  if (!procedure.is_linked) [[unlikely]] {
    helper_host_->link(procedure);
    frame = stack_.require_headroom(procedure.program->reach, frame);
  }
  charge_reading(goal_of(frame));
  return {procedure.code.start, frame};
}

Position Machine::call_helper(const Instruction& instruction, Value* frame) {
  return enter(*instruction.procedure, callee_frame(instruction, frame, is_last_call(instruction)));
}

Position Machine::call_closure(const Instruction& instruction, Value* frame) {
  Program& program = *goal_of(frame).program;
  const Value whole = instruction.b.in(frame);
  Value module = instruction.a.in(frame);
  Value closure = terms_.resolve(whole);
  for (int depth = 0; depth < 8 && shape_of(closure) == terms_.vocabulary.colon; ++depth) {
    const std::span<const Value> parts = terms_.arguments_of(closure);
    const Value named = terms_.resolve(parts[0]);
    if (!named.is(Tag::atom)) break;
    module = named;
    closure = terms_.resolve(parts[1]);
  }

  const Value shape = shape_of(closure);
  const std::size_t more = instruction.list_size;
  Procedure* procedure = nullptr;
  std::span<const Value> own;
  if (is_compound(closure)) own = terms_.arguments_of(closure);
  if ((closure.is(Tag::atom) || !own.empty()) && own.size() + more <= most_closure_arguments) {
    procedure = program.procedures.for_closure(module, shape, more);
    const Value name = procedure != nullptr || own.empty() ? closure : helper_host_->name_of(shape);
    if (procedure == nullptr && name.is(Tag::atom)) {
      // The indexes must not outlive these atoms.
      program.constants.insert(program.constants.end(), {module, name});
      procedure =
          &program.procedures.procedure(program, module, helper_host_->functor(name, own.size() + more));
      program.procedures.for_closure(module, shape, more) = procedure;
    }
  }
  if (procedure == nullptr) {
    own = {&whole, 1};
    procedure = &program.procedures.procedure(program, instruction.a.in(frame),
                                              helper_host_->closure_functor(1 + more));
  }

  Value* callee = callee_frame(instruction, frame, is_last_call(instruction));
  Value* arguments = callee + first_argument_register;
  for (std::size_t i = own.empty() ? 0 : more; i-- > 0;) arguments[own.size() + i] = arguments[i];
  for (const Value argument : own) *arguments++ = dereference(argument);
  return enter(*procedure, callee);
}

Position Machine::call_constraint(const Instruction& instruction, Value* frame) {
  if (unifier_.is_in_guard()) return give_up_guard();
  goal_of(frame).credit(Goal::crossing);
  Table& table = *instruction.table;
  Value* callee = callee_frame(instruction, frame, is_last_call(instruction));
  callee[active_register] = Value();
  if (table.entries.convert != nullptr) return {table.entries.convert, callee};
  return agenda_.is_open() ? postpone(table, callee) : Position{table.entries.call, callee};
}

/// The callee's frame starts at the register of the first output.
Position Machine::return_outputs(const Instruction& instruction, Value* frame) {
  fetch_dereferenced(frame, instruction, frame + instruction.depth);
  const Position caller = return_from(frame);
  copy_few(frame + instruction.depth, instruction.list_size, frame);
  return caller;
}

Position Machine::ask_prolog(const Instruction& instruction, Value* frame) {
  if (unifier_.is_in_guard()) {
    ++instruction.goal->crossings;
    return give_up_guard();
  }
  goal_of(frame).charge(Goal::crossing);
  return suspend(Request::Kind::linked, instruction, frame);
}

bool Machine::call_directly(const Instruction& instruction, Value* frame) {
  ++instruction.goal->crossings;
  goal_of(frame).charge(Goal::direct_call);
  Value* outputs = frame + raw(instruction.reg);
  Value* inputs = outputs + instruction.number;
  fetch_all(frame, instruction, inputs);
  return helper_host_->call(instruction.functor, {inputs, instruction.list_size},
                            {outputs, instruction.number});
}

Position Machine::select_clause(const Instruction& instruction, Value* frame, const Instruction* clause) {
  std::array<Value, most_keys> shapes;
  for (std::size_t i = 0; i < instruction.list_size; ++i) {
    const Value argument = terms_.resolve(instruction.list[i].in(frame));
    shapes[i] = argument.is(Tag::variable) ? Value() : shape_of(argument);
  }
  const std::span<const Value> known(shapes.data(), instruction.list_size);
  clause = find_clause(clause, known);
  if (clause->op != Op::clause) return {clause, frame};
  const Instruction* alternative = find_clause(clause->target, known);
  if (alternative->op == Op::clause) {
    if (!let_go_of_idle()) return hand_over_choices(instruction, frame);
    frame[raw(instruction.reg) + 1] = Value::pointer(Tag::address, alternative);
    trail_.begin_attempt();
  }
  return {clause + 1, frame};
}

Position Machine::take_postponed(const Instruction& instruction, Value* frame) {
  if (unifier_.is_in_guard()) return give_up_guard();
  std::tie(frame[raw(instruction.reg)], frame[raw(instruction.reg) + 1]) = unifier_.take_postponed();
  return {&instruction + 1, frame};
}

bool Machine::apply_primitive(const Instruction& instruction, Value* frame) {
  std::array<Value, Primitives::most_inputs> inputs;
  fetch_all(frame, instruction, inputs.data());
  // NOLINTNEXTLINE(bugprone-unchecked-optional-access): there is no helper code without them
  return primitives_->apply(Primitive{instruction.variant}, inputs.data(), frame + raw(instruction.reg));
}

bool Machine::unify_compound(const Instruction& instruction, Value* frame) {
  const Value term = terms_.resolve(instruction.a.in(frame));
  Value* arguments = frame + raw(instruction.reg);
  if (term.is(Tag::variable)) {
    for (std::size_t i = 0; i < instruction.list_size; ++i) {
      const Value given = instruction.list[i].in(frame);
      arguments[i] = given ? given : terms_.new_variable().value();
    }
    return unifier_.try_bind(term.as<Variable>(),
                             terms_.build(instruction.functor, {arguments, instruction.list_size}));
  }
  if (shape_of(term) != instruction.functor) return false;
  const std::span<const Value> found = terms_.arguments_of(term);
  for (std::size_t i = 0; i < found.size(); ++i) {
    arguments[i] = dereference(found[i]);
    const Value given = instruction.list[i].in(frame);
    if (given && !unifier_.try_unify(arguments[i], given)) return false;
  }
  return true;
}

}  // namespace chr
