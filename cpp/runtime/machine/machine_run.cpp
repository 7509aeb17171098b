// What each instruction does, and the interpreter's loop. Small edits here change the speed of everything:
// run bench/compare.pl afterwards.
#include <algorithm>
#include <boost/container/small_vector.hpp>

#include "runtime/machine/machine.hpp"
#include "runtime/machine/operands.hpp"
#include "runtime/store/keys.hpp"
#include "runtime/terms/lists.hpp"

namespace chr {
namespace {

using Heads = boost::container::small_vector<Constraint*, 8>;

Heads heads_of(const Instruction& instruction, const Value* frame) {
  Heads heads;
  for (const Operand operand : instruction.operands()) heads.push_back(&operand.in(frame).as<Constraint>());
  return heads;
}

bool has_fired(const Instruction& instruction, const Value* frame) {
  const Heads heads = heads_of(instruction, frame);
  return Store::has_fired(HistoryId{instruction.number}, {heads.data(), heads.size()});
}

[[gnu::noinline]] bool skip_to_shortlisted(const Instruction& instruction, Value* frame, Moment now) {
  Value* loop_register = frame + raw(instruction.reg);
  Constraint* partner = instruction.scout->skip(loop_register, Chain(instruction.depth), now);
  if (partner == nullptr) return false;
  load(*partner, instruction.number, loop_register);
  const auto may_change = [&](Operand operand) { return is_cell(operand.in(frame)); };
  if (std::ranges::any_of(instruction.operands(), may_change)) Shortlist(loop_register).clear();
  return true;
}

/// The values of an instruction's list of operands.
class Listed {
 public:
  Listed(const Instruction& instruction, const Value* frame) {
    for (const Operand operand : instruction.operands()) values_.push_back(operand.in(frame));
  }
  [[nodiscard]] std::span<const Value> values() const { return {values_.data(), values_.size()}; }

 private:
  boost::container::small_vector<Value, 6> values_;
};

/// The cases follow the instruction.
const Instruction* find_case(const Instruction& dispatch, Value resolved) {
  const Value shape = shape_of(resolved);
  const Instruction* candidate = &dispatch + 1;
  while (candidate->op == Op::when && candidate->a.constant() != shape) ++candidate;
  return candidate->op == Op::when ? candidate->target : candidate;
}

/// Whether the machine may come to another procedure by it, or go round a loop.
constexpr bool is_transfer(Op op) {
  switch (op) {
    case Op::scan_next:
    case Op::look_up_next:
    case Op::unify:
    case Op::activate_waiting:
    case Op::next_task:
    case Op::give_way:
    case Op::undo_attempt:
    case Op::call_helper:
    case Op::call_closure:
    case Op::call_constraint:
    case Op::return_outputs: return true;
    default: return op >= Op::call && op <= Op::test_in_prolog;
  }
}

}  // namespace

Position Machine::return_from(Value* frame) {
  const auto& call = frame[return_register].as<const Instruction>();
  frame -= call.depth;
  stack_.unprotect(frame);
  return {&call + 1, frame};
}

inline Constraint* Machine::look_up(const Instruction& instruction, Value* frame) {
  const Index& index = *instruction.index;
  if (index.is_surely_empty()) return nullptr;
  const Link* list = index.direct_list(instruction.list->in(frame));
  return list != nullptr ? list->get() : look_up_by_hash(instruction, frame);
}

Constraint* Machine::look_up_by_hash(const Instruction& instruction, Value* frame) {
  const Index& index = *instruction.index;
  // The registers of the partner are free until it is found.
  Value* key = frame + raw(instruction.reg);
  for (std::size_t i = 0; i < instruction.list_size; ++i) {
    key[i] = instruction.list[i].in(frame);
    if (key[i].is_canonical()) continue;
    const KeyPart& part = index.parts()[i];
    key[i] = key_at(terms_, *part.table, part.position, key[i]);
    if (part.domain != nullptr) key[i] = part.domain->to_attributed(key[i]);
  }
  return index.find(key);
}

/// Heads that cannot wake are each active once, and a newer one has finished before an older one goes
/// on. So the newest is the first to meet the others, and no entry is needed to fire just once.
bool Machine::record(const Instruction& instruction, const Value* frame) {
  if (instruction.op == Op::record_firing_by_age) {
    const Moment active = frame[active_register].as<Constraint>().id;
    bool wakeful = false;
    bool is_newest = true;
    for (const Operand operand : instruction.operands()) {
      const auto& head = operand.in(frame).as<Constraint>();
      wakeful = wakeful || head.wakeful;
      is_newest = is_newest && head.id <= active;
    }
    if (!wakeful) return is_newest;
  }
  const Heads heads = heads_of(instruction, frame);
  collector_.count_growth();
  return store_.record(HistoryId{instruction.number}, {heads.data(), heads.size()});
}

bool Machine::skip_to_range(const Instruction& instruction, Value* frame) {
  Value* loop_register = frame + raw(instruction.reg);
  const Listed limits(instruction, frame);
  const auto of_first = static_cast<std::size_t>(instruction.b.in(frame).as_integer());
  Constraint* partner = instruction.ordered_index->next_for(
      {loop_register->as<Constraint>(), instruction.a.in(frame), limits.values().first(of_first),
       limits.values().subspan(of_first), loop_register[instruction.number + 1], trail_.now(),
       watchers_.last_binding()});
  if (partner != nullptr) load(*partner, instruction.number, loop_register);
  return partner != nullptr;
}

bool Machine::read_aggregate(const Instruction& instruction, Value* frame) {
  const Listed listed(instruction, frame);
  const Value source = instruction.a.in(frame);
  if (instruction.op == Op::narrow_window)
    return aggregator_.narrow(source.as<Constraint>(), listed.values());
  const Value enclosing = instruction.b.in(frame);
  Value* results = frame + raw(instruction.reg);
  return instruction.op == Op::read_group
             ? aggregator_.read(source.as<Constraint>(), listed.values(), enclosing, results)
             : aggregator_.reduce(*instruction.table->view(), source, listed.values(), enclosing, results);
}

/// Gives no value if an owner is gone.
Value Machine::insert(const Instruction& instruction, Value* frame) {
  Value* arguments = frame + raw(instruction.reg);
  fetch_all(frame, instruction, arguments);
  for (const Value argument : std::span(arguments, instruction.list_size)) {
    if (argument.is(Tag::constraint) && !argument.as<Constraint>().alive) return {};
  }
  collector_.count_growth();
  return watchers_.insert(*instruction.table, arguments).value();
}

/// One instruction, as it runs. All of this is inlined, so that its fields live in the processor's registers.
class Machine::Execution {
 public:
  Execution(Machine& owner, const Instruction& instruction, Value* its_frame)
      : machine(owner), it(instruction), frame(its_frame) {}

  template <Op Code>
  [[gnu::always_inline]] Position run() {
    execute<Code>();
    return {next, frame};
  }

  /// If this returns true, the machine is to stop for the host to take over its choices, and will then run
  /// the instruction again. So with `stops_if`.
  [[gnu::always_inline]] bool stops_for_step() {
    if (!machine.collector_.step()) [[likely]] {
      return false;
    }
    if (stops_if(!machine.choices_.empty() && machine.collector_.is_urgent())) return true;
    frame = machine.collector_.tidy(frame, !machine.choices_.empty());
    return false;
  }

  Machine& machine;
  const Instruction& it;
  Value* frame;
  const Instruction* next = &it + 1;

 private:
  template <Op Code>
  [[gnu::always_inline]] inline void execute();

  [[nodiscard, gnu::always_inline]] Value a() const { return it.a.in(frame); }
  [[nodiscard, gnu::always_inline]] Value b() const { return it.b.in(frame); }
  [[nodiscard, gnu::always_inline]] Value& result() const { return frame[raw(it.reg)]; }
  [[nodiscard, gnu::always_inline]] Value height() const {
    return Value::integer(static_cast<std::int64_t>(machine.choice_height()));
  }
  [[nodiscard, gnu::always_inline]] bool may_change_host() const {
    return !machine.choices_.empty() && machine.terms_.has_met_host_terms();
  }

  [[gnu::always_inline]] void go_to(Position to) {
    next = to.next;
    frame = to.frame;
  }
  [[gnu::always_inline]] void require(bool condition) {
    if (!condition) next = it.target;
  }
  [[gnu::always_inline]] void require_result(Value value) { require(static_cast<bool>(result() = value)); }
  [[gnu::always_inline]] bool stops_if(bool condition) {
    if (condition) [[unlikely]] {
      go_to(machine.hand_over_choices(it, frame));
    }
    return condition;
  }

  [[gnu::always_inline]] Value* push_frame() {
    Value* callee = machine.stack_.reserve(frame + it.depth);
    frame = callee - it.depth;
    callee[return_register] = Value::pointer(Tag::address, &it);
    callee[active_register] = Value();
    return callee;
  }
  [[gnu::always_inline]] void replace_arguments() const {
    fetch_all(frame, it, frame + it.depth);
    copy_few(frame + it.depth, it.list_size, frame + first_argument_register);
  }
  [[gnu::always_inline]] void enter_constraint(Value* callee) {
    if (machine.terms_.keeps_identity()) [[unlikely]] {
      machine.give_identity(*it.table, callee + first_argument_register);
    }
    go_to(machine.agenda_.is_open() ? machine.postpone(*it.table, callee) : Position{it.target, callee});
  }
  [[gnu::always_inline]] bool take_partner(Constraint* partner) const {
    if (partner != nullptr && partner->value() == a()) partner = Chain(it.depth).next_alive(*partner);
    if (partner != nullptr) load(*partner, it.number, &result());
    return partner != nullptr;
  }

  /// Gives the outcome of some arithmetic, and notes if that was not all on small integers.
  [[nodiscard, gnu::always_inline]] Value checked(Value outcome, Value left,
                                                  Value right = Value::integer(0)) const {
    if (!it.has_met_others && !(outcome.is_integer() && both_integers(left, right))) machine.note_others(it);
    return outcome;
  }
  [[nodiscard, gnu::always_inline]] Value apply(Value left, Value right) const {
    return machine.arithmetic_.apply(Function{it.variant}, it.functor, left, right,
                                     static_cast<Role>(it.number));
  }
  template <Value (*OnIntegers)(Value, Value)>
  [[gnu::always_inline]] void calculate() const {
    const Value left = a();
    const Value right = b();
    const Value small = both_integers(left, right) ? OnIntegers(left, right) : Value();
    result() = small ? small : checked(apply(left, right), left, right);
  }
  [[gnu::always_inline]] void compare(Comparison wanted) {
    const Value left = a();
    const Value right = b();
    if (both_integers(left, right)) [[likely]] {
      return require(
          satisfies(wanted, static_cast<std::int64_t>(left.bits()), static_cast<std::int64_t>(right.bits())));
    }
    if (!it.has_met_others) machine.note_others(it);
    require(machine.arithmetic_.holds(wanted, left, right));
  }
};

template <Op Code>
// NOLINTNEXTLINE(readability-function-cognitive-complexity): one case for each instruction
inline void Machine::Execution::execute() {
  switch (Code) {
    case Op::move: result() = a(); break;
    case Op::new_variable: result() = machine.terms_.new_variable().value(); break;
    case Op::build:
      fetch_all(frame, it, &result() + 1);
      result() = machine.terms_.keeps_identity()
                     ? machine.terms_.build_with_identity(it.functor, {&result() + 1, it.list_size})
                     : machine.terms_.build(it.functor, {&result() + 1, it.list_size});
      break;
    case Op::gather:
      machine.collector_.count_growth();
      fetch_all(frame, it, &result() + 1);
      result() = machine.terms_.build(it.functor, {&result() + 1, it.list_size});
      break;
    case Op::intern: result() = prepared_key(machine.terms_, result()); break;
    case Op::to_attributed: result() = it.domain->to_attributed(prepared_key(machine.terms_, a())); break;
    case Op::from_attributed: result() = from_attributed(a()); break;
    case Op::unpack: {
      const Value* arguments = machine.terms_.unpack(a(), it.functor);
      if (arguments != nullptr) copy_few(arguments, it.number, &result());
      require(arguments != nullptr);
      break;
    }
    case Op::same: require(machine.terms_.identical(a(), b())); break;
    case Op::differ: require(!machine.terms_.identical(a(), b())); break;
    case Op::test_type: require(machine.terms_.is(TypeTest{it.variant}, a())); break;
    case Op::test_order:
      require(satisfies(Comparison{it.variant}, machine.terms_.compare(a(), b()), 0));
      break;
    case Op::unify: go_to(machine.unify(it, frame)); break;

    case Op::unless_short_list: require(is_short_list(machine.terms_, a())); break;
    case Op::list_length: result() = length_of(machine.terms_, a()); break;
    case Op::has_member: require(has_member(machine.terms_, b(), a())); break;

    case Op::add: calculate<add_integers>(); break;
    case Op::subtract: calculate<subtract_integers>(); break;
    case Op::multiply: calculate<multiply_integers>(); break;
    case Op::modulo: calculate<modulo_integers>(); break;
    case Op::absolute:
      result() =
          checked(a().is_integer() && absolute_integer(a()) ? absolute_integer(a()) : apply(a(), {}), a());
      break;
    case Op::binary: result() = checked(apply(a(), b()), a(), b()); break;
    case Op::unary: result() = checked(apply(a(), {}), a()); break;
    case Op::evaluate: result() = checked(machine.arithmetic_.evaluate(a()), a()); break;
    case Op::try_binary:
      require_result(checked(machine.arithmetic_.try_apply(Function{it.variant}, a(), b()), a(), b()));
      break;
    case Op::try_unary:
      require_result(checked(machine.arithmetic_.try_apply(Function{it.variant}, a(), {}), a()));
      break;
    case Op::try_evaluate: require_result(checked(machine.arithmetic_.try_evaluate(a()), a())); break;
    case Op::less: compare(Comparison::less); break;
    case Op::less_or_equal: compare(Comparison::less_or_equal); break;
    case Op::greater: compare(Comparison::greater); break;
    case Op::greater_or_equal: compare(Comparison::greater_or_equal); break;
    case Op::equal: compare(Comparison::equal); break;
    case Op::not_equal: compare(Comparison::not_equal); break;

    case Op::scan:
      if (stops_for_step()) break;
      require(take_partner(it.table->newest()));
      break;
    case Op::look_up:
      if (stops_for_step()) break;
      require(take_partner(machine.look_up(it, frame)));
      break;
    case Op::scan_next:
    case Op::look_up_next:
      if (--machine.rounds_left_ == 0) [[unlikely]] {
        machine.rounds_left_ = rounds_between_signals;
        machine.terms_.count_work(rounds_between_signals);
      }
      require(!take_partner(Chain(it.depth).next_alive(result().as<Constraint>())));
      break;
    case Op::has_any: require(it.table->newest() != nullptr); break;
    case Op::load_constraint: load(a().as<Constraint>(), it.number, &result()); break;

    case Op::unless_scouting: require(it.scout->is_wanted(&result(), Chain(it.depth))); break;
    case Op::send_scout: require(it.scout->set_out(Shortlist(&result()), machine.watchers_)); break;
    case Op::count_scouting_step: require(it.scout->can_afford_step()); break;
    case Op::shortlist:
      Shortlist(&result()).add(a().as<Constraint>(), machine.terms_.heap(), machine.trail_.now());
      break;
    case Op::skip_to_shortlisted: require(skip_to_shortlisted(it, frame, machine.trail_.now())); break;

    case Op::count_plain_round:
      if (a().is_integer() && a().as_integer() > 0) {
        frame[raw(it.a.source())] = Value::integer(a().as_integer() - 1);
      } else {
        next = it.target;
      }
      break;
    case Op::skip_to_range: require(machine.skip_to_range(it, frame)); break;

    case Op::store:
      if (frame[active_register]) break;
      if (stops_if(may_change_host() &&
                   machine.watchers_.must_track(*it.table, frame + first_argument_register)))
        break;
      frame[active_register] = machine.watchers_.insert(*it.table, frame + first_argument_register).value();
      break;
    case Op::insert: require_result(machine.insert(it, frame)); break;
    case Op::sort_rows: machine.aggregator_.sort_rows(*it.index, machine.look_up(it, frame)); break;
    case Op::remove:
      if (const Value constraint = a()) machine.watchers_.remove(constraint.as<Constraint>());
      break;
    case Op::replace:
      fetch_all(frame, it, &result());
      require(!machine.agenda_.is_open() && !machine.terms_.keeps_identity() &&
              machine.store_.replace(*it.table, a().as<Constraint>(), &result()));
      break;
    case Op::is_alive: require(!a() || a().as<Constraint>().alive); break;
    case Op::has_not_fired: require(!has_fired(it, frame)); break;
    case Op::record_firing:
    case Op::record_firing_by_age: require(machine.record(it, frame)); break;

    case Op::evaluate_element: result() = checked(machine.arithmetic_.element(a()), a()); break;
    case Op::intern_element: result() = machine.terms_.ground_key(a()); break;
    case Op::needs_row: require(!it.tally->covers(a().as<Constraint>())); break;
    case Op::narrow_window:
    case Op::read_group:
    case Op::reduce_matches: require(machine.read_aggregate(it, frame)); break;
    case Op::unless_worth_maintaining:
      require(it.table->view()->upkeep.is_worth_building(a().as_integer()));
      break;
    case Op::count_building_step:
      require(machine.aggregator_.count_building_step(a().as<Constraint>()));
      break;
    case Op::count_upkeep_step: machine.aggregator_.count_upkeep_step(*it.table); break;

    case Op::close_scope:
      result() = machine.agenda_.state();
      machine.agenda_.set_state({});
      break;
    case Op::open_scope:
      if (stops_if(may_change_host())) break;
      machine.agenda_.set_state(a());
      break;
    case Op::wait_for_scope:
      require(machine.agenda_.is_open());
      if (machine.agenda_.is_open()) machine.agenda_.add(a().as<Constraint>(), true);
      break;
    case Op::activate_waiting: {
      const Value waiting = a();
      go_to(machine.return_from(machine.defer_agenda(machine.frame_for_tasks(it, frame), waiting)));
      break;
    }

    case Op::assign: {
      auto& constraint = a().as<Constraint>();
      machine.trail_.assign(constraint, constraint.fields()[it.number], b());
      break;
    }
    case Op::read_clock:
      result() = Value::integer(static_cast<std::int64_t>(raw(machine.trail_.tick())));
      break;
    case Op::next_task:
      if (it.table->newest() == nullptr || stops_for_step()) break;
      load(Chain(it.depth).newer(*it.table->newest()), it.number, &result());
      next = it.target;
      break;
    case Op::skip_to_least:
      load(it.priority_index->least(result().as<Constraint>()), it.number, &result());
      break;
    case Op::give_way:
      if (!stops_for_step()) go_to(machine.give_way(it, frame));
      break;

    case Op::describe_constraint:
    case Op::open_account:
    case Op::count_in_account:
    case Op::increment_counter: machine.serve_tool(it, frame); break;

    case Op::dispatch: next = find_case(it, machine.terms_.resolve(a())); break;
    case Op::jump: next = it.target; break;
    case Op::call: {
      if (stops_for_step()) break;
      Value* callee = push_frame();
      fetch_all(frame, it, callee + first_argument_register);
      enter_constraint(callee);
      break;
    }
    case Op::tail_call:
      if (stops_for_step()) break;
      replace_arguments();
      frame[active_register] = Value();
      enter_constraint(frame);
      break;
    case Op::run_event: {
      if (stops_for_step()) break;
      Value* callee = push_frame();
      copy_few(&result(), it.number + 1, callee + active_register);
      go_to({it.target, callee});
      break;
    }
    case Op::call_query: {
      Value* callee = push_frame();
      fetch_all(frame, it, callee + first_argument_register);
      go_to({it.target, callee});
      break;
    }
    case Op::return_results:
      replace_arguments();
      frame[active_register] = Value::integer(1);
      [[fallthrough]];
    case Op::proceed: go_to(machine.return_from(frame)); break;
    case Op::push_choice:
      if (!stops_if(!machine.let_go_of_idle())) go_to(machine.push_choice(it, frame));
      break;
    case Op::fail: go_to(machine.backtrack()); break;
    case Op::call_prolog:
    case Op::test_in_prolog: go_to(machine.start_goal(it, frame)); break;

    case Op::select_clause:
      result() = height();
      go_to(machine.select_clause(it, frame, &it + 3));
      break;
    case Op::next_clause:
      go_to(machine.select_clause(it, frame, &(&result())[1].as<const Instruction>()));
      break;
    case Op::mark_choices: result() = height(); break;
    case Op::begin_attempt:
      if (stops_if(!machine.let_go_of_idle())) break;
      result() = height();
      machine.trail_.begin_attempt();
      break;
    case Op::undo_attempt:
      if (machine.trail_.is_attempting()) {
        machine.trail_.undo_attempt();
        machine.unifier_.forget_postponed();
      } else {
        go_to(machine.backtrack());
      }
      break;
    case Op::keep_alternative:
      if (machine.trail_.is_attempting()) go_to(machine.push_choice(it, frame));
      break;
    case Op::cut: go_to(machine.cut(it, frame)); break;
    case Op::end_guard: machine.leave_guard(); break;

    case Op::unify_terms: require(machine.unifier_.try_unify(a(), b())); break;
    case Op::unify_compound: require(machine.unify_compound(it, frame)); break;
    case Op::unless_postponed:
      require(machine.unifier_.has_postponed());
      if (machine.unifier_.has_postponed()) go_to(machine.take_postponed(it, frame));
      break;
    case Op::dereference: result() = dereference(result()); break;
    case Op::primitive: require(machine.apply_primitive(it, frame)); break;

    case Op::call_helper:
      if (!stops_for_step()) go_to(machine.call_helper(it, frame));
      break;
    case Op::call_closure:
      if (!stops_for_step()) go_to(machine.call_closure(it, frame));
      break;
    case Op::call_constraint:
      if (!stops_for_step()) go_to(machine.call_constraint(it, frame));
      break;
    case Op::ask_prolog: go_to(machine.ask_prolog(it, frame)); break;
    case Op::call_directly: require(machine.call_directly(it, frame)); break;
    case Op::return_outputs: go_to(machine.return_outputs(it, frame)); break;

    default: __builtin_unreachable();
  }
}

template <Op Code>
Position Machine::step(Machine& machine, const Instruction& instruction, Value* frame) try {
  return Execution(machine, instruction, frame).run<Code>();
} catch (...) {
  machine.note_failure(&instruction, frame);
  throw;
}

Machine::Step Machine::step_for(Op op) {
#define CHR_STEP(name, format) &step<Op::name>,
  static constexpr std::array steps{CHR_INSTRUCTIONS(CHR_STEP)};
#undef CHR_STEP
  return steps.at(raw(op));
}

Position Machine::pause(Machine& machine, const Instruction& instruction, Value* frame) try {
  Execution execution(machine, instruction, frame);
  if (execution.stops_for_step()) return {execution.next, execution.frame};
  return execution.run<Op::scan_next>();
} catch (...) {
  machine.note_failure(&instruction, frame);
  throw;
}

[[gnu::always_inline]] inline Position Machine::arrive(Position position) {
  if (back_end_ == nullptr) return position;
  for (;;) {
    const Instruction& it = *position.next;
    if (it.machine_code == nullptr && !(is_compiled(it.op) && ++it.heat > hot_ && translate(it)))
      return position;
    position = back_end_->run(this, it.machine_code, position.frame, &collector_.steps_left());
  }
}

// NOLINTNEXTLINE(readability-function-cognitive-complexity): one case for each instruction
Outcome Machine::run(Position position) {
  for (position = arrive(position);;) {
    const auto [it, frame] = position;
    try {
      switch (it->op) {
#define CHR_CASE(name, format)                               \
  case Op::name:                                             \
    position = Execution(*this, *it, frame).run<Op::name>(); \
    if (!is_transfer(Op::name)) continue;                    \
    break;
        CHR_INSTRUCTIONS(CHR_CASE)  // NOLINT(bugprone-branch-clone)
#undef CHR_CASE
        case Op::exit:
          if (must_settle()) [[unlikely]] {
            position = settle_before_exit(frame);
            break;
          }
          if (choices_.empty()) {
            stack_.close_segment();
            return Outcome::succeeded;
          }
          position = hand_over_choices(*it, frame);
          break;
        case Op::stop: return outcome_;
        case Op::wake_variable: position = return_from(defer_wake_ups(frame)); break;
        case Op::wake:
        case Op::revisit: {
          Execution task(*this, *it, frame);
          position = task.stops_for_step() ? Position{task.next, task.frame} : reactivate(task.frame, it->op);
          break;
        }
        case Op::settle: {
          Execution task(*this, *it, frame);
          position = task.stops_for_step() ? Position{task.next, task.frame} : go_on_settling(task.frame);
          break;
        }
        case Op::refresh:
        case Op::recheck:
        case Op::woken:
        case Op::stored:
        case Op::activate: position = reactivate(frame, it->op); break;
        case Op::unloaded: throw ProgramUnloaded();
        default: __builtin_unreachable();
      }
    } catch (...) {
      note_failure(it, frame);
      throw;
    }
    position = arrive(position);
  }
}

}  // namespace chr
