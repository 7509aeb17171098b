// The instruction loop. Small edits here change the speed of everything: run bench/compare.pl afterwards.
#include <algorithm>
#include <boost/container/small_vector.hpp>

#include "runtime/machine/machine.hpp"
#include "runtime/machine/operands.hpp"
#include "runtime/store/keys.hpp"
#include "runtime/terms/lists.hpp"

// A lambda that is not inlined would force the machine's own variables out of registers.
#define CHR_INLINE __attribute__((always_inline))

namespace chr {
namespace {

constexpr std::uint32_t rounds_between_signals = 1 << 14;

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

[[gnu::always_inline]] inline Value apply(Arithmetic& arithmetic, const Instruction& instruction, Value left,
                                          Value right) {
  return arithmetic.apply(Function{instruction.variant}, instruction.functor, left, right,
                          static_cast<Role>(instruction.number));
}

template <Value (*OnIntegers)(Value, Value)>
[[gnu::always_inline]] inline Value calculate(Arithmetic& arithmetic, const Instruction& instruction,
                                              const Value* frame) {
  const Value left = instruction.a.in(frame);
  const Value right = instruction.b.in(frame);
  if (both_integers(left, right)) [[likely]] {
    if (const Value result = OnIntegers(left, right)) return result;
  }
  return apply(arithmetic, instruction, left, right);
}

template <Comparison Wanted>
[[gnu::always_inline]] inline bool holds(Arithmetic& arithmetic, const Instruction& instruction,
                                         const Value* frame) {
  const Value left = instruction.a.in(frame);
  const Value right = instruction.b.in(frame);
  if (both_integers(left, right)) [[likely]] {
    return satisfies(Wanted, static_cast<std::int64_t>(left.bits()), static_cast<std::int64_t>(right.bits()));
  }
  return arithmetic.holds(Wanted, left, right);
}

}  // namespace

Machine::Position Machine::return_from(Value* frame) {
  const auto& call = frame[return_register].as<const Instruction>();
  frame -= call.depth;
  stack_.unprotect(frame);
  return {&call + 1, frame};
}

inline Constraint* Machine::look_up(const Instruction& instruction, Value* frame) {
  const Index& index = *instruction.index;
  if (index.is_surely_empty()) return nullptr;
  Constraint** list = index.direct_list(instruction.list->in(frame));
  return list != nullptr ? *list : look_up_by_hash(instruction, frame);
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

// NOLINTNEXTLINE(readability-function-cognitive-complexity): one case for each instruction
Outcome Machine::run(Position position) {
  const Instruction* next = position.next;
  Value* frame = position.frame;
  std::uint32_t rounds_left = rounds_between_signals;
  const auto go_to = [&](Position to) CHR_INLINE {
    next = to.next;
    frame = to.frame;
  };
  const auto height = [&]() CHR_INLINE { return Value::integer(static_cast<std::int64_t>(choice_height())); };
  const auto may_change_host = [&]() CHR_INLINE { return !choices_.empty() && terms_.has_met_host_terms(); };

  for (;;) try {
      const Instruction& it = *next++;
      const auto a = [&]() CHR_INLINE { return it.a.in(frame); };
      const auto b = [&]() CHR_INLINE { return it.b.in(frame); };
      const auto result = [&]() CHR_INLINE -> Value& { return frame[raw(it.reg)]; };
      const auto require = [&](bool condition) CHR_INLINE {
        if (!condition) next = it.target;
      };
      const auto require_result = [&](Value value)
                                      CHR_INLINE { require(static_cast<bool>(result() = value)); };
      // If these return true, the machine is to stop for the host to take over its choices, and will then run
      // the instruction again.
      const auto stops_if = [&](bool condition) CHR_INLINE {
        if (condition) [[unlikely]] {
          go_to(hand_over_choices(it, frame));
        }
        return condition;
      };
      const auto stops_for_step = [&]() CHR_INLINE {
        if (!collector_.step()) [[likely]] {
          return false;
        }
        if (stops_if(!choices_.empty() && collector_.is_urgent())) return true;
        frame = collector_.tidy(frame, !choices_.empty());
        return false;
      };
      const auto push_frame = [&]() CHR_INLINE {
        Value* callee = stack_.reserve(frame + it.depth);
        frame = callee - it.depth;
        callee[return_register] = Value::pointer(Tag::address, &it);
        callee[active_register] = Value();
        return callee;
      };
      const auto replace_arguments = [&]() CHR_INLINE {
        fetch_all(frame, it, frame + it.depth);
        copy_few(frame + it.depth, it.list_size, frame + first_argument_register);
      };
      const auto enter_constraint = [&](Value* callee) CHR_INLINE {
        if (terms_.keeps_identity()) [[unlikely]] {
          give_identity(*it.table, callee + first_argument_register);
        }
        go_to(agenda_.is_open() ? postpone(*it.table, callee) : Position{it.target, callee});
      };
      const auto take_partner = [&](Constraint* partner) CHR_INLINE {
        if (partner != nullptr && partner->value() == a()) partner = Chain(it.depth).next_alive(*partner);
        if (partner != nullptr) load(*partner, it.number, &result());
        return partner != nullptr;
      };

      switch (it.op) {
        case Op::move: result() = a(); break;
        case Op::new_variable: result() = terms_.new_variable().value(); break;
        case Op::build:
          fetch_all(frame, it, &result() + 1);
          result() = terms_.keeps_identity()
                         ? terms_.build_with_identity(it.functor, {&result() + 1, it.list_size})
                         : terms_.build(it.functor, {&result() + 1, it.list_size});
          break;
        case Op::gather:
          collector_.count_growth();
          fetch_all(frame, it, &result() + 1);
          result() = terms_.build(it.functor, {&result() + 1, it.list_size});
          break;
        case Op::intern: result() = prepared_key(terms_, result()); break;
        case Op::to_attributed: result() = it.domain->to_attributed(prepared_key(terms_, a())); break;
        case Op::from_attributed: result() = from_attributed(a()); break;
        case Op::unpack: {
          const Value* arguments = terms_.unpack(a(), it.functor);
          if (arguments != nullptr) copy_few(arguments, it.number, &result());
          require(arguments != nullptr);
          break;
        }
        case Op::same: require(terms_.identical(a(), b())); break;
        case Op::differ: require(!terms_.identical(a(), b())); break;
        case Op::test_type: require(terms_.is(TypeTest{it.variant}, a())); break;
        case Op::test_order: require(satisfies(Comparison{it.variant}, terms_.compare(a(), b()), 0)); break;
        case Op::unify: go_to(unify(it, frame)); break;

        case Op::unless_short_list: require(is_short_list(terms_, a())); break;
        case Op::list_length: result() = length_of(terms_, a()); break;
        case Op::has_member: require(has_member(terms_, b(), a())); break;

        case Op::add: result() = calculate<add_integers>(arithmetic_, it, frame); break;
        case Op::subtract: result() = calculate<subtract_integers>(arithmetic_, it, frame); break;
        case Op::multiply: result() = calculate<multiply_integers>(arithmetic_, it, frame); break;
        case Op::modulo: result() = calculate<modulo_integers>(arithmetic_, it, frame); break;
        case Op::absolute:
          result() = a().is_integer() ? absolute_integer(a()) : Value();
          if (!result()) result() = apply(arithmetic_, it, a(), {});
          break;
        case Op::binary: result() = apply(arithmetic_, it, a(), b()); break;
        case Op::unary: result() = apply(arithmetic_, it, a(), {}); break;
        case Op::evaluate: result() = arithmetic_.evaluate(a()); break;
        case Op::try_binary: require_result(arithmetic_.try_apply(Function{it.variant}, a(), b())); break;
        case Op::try_unary: require_result(arithmetic_.try_apply(Function{it.variant}, a(), {})); break;
        case Op::try_evaluate: require_result(arithmetic_.try_evaluate(a())); break;
        case Op::less: require(holds<Comparison::less>(arithmetic_, it, frame)); break;
        case Op::less_or_equal: require(holds<Comparison::less_or_equal>(arithmetic_, it, frame)); break;
        case Op::greater: require(holds<Comparison::greater>(arithmetic_, it, frame)); break;
        case Op::greater_or_equal:
          require(holds<Comparison::greater_or_equal>(arithmetic_, it, frame));
          break;
        case Op::equal: require(holds<Comparison::equal>(arithmetic_, it, frame)); break;
        case Op::not_equal: require(holds<Comparison::not_equal>(arithmetic_, it, frame)); break;

        case Op::scan:
          if (stops_for_step()) break;
          require(take_partner(it.table->newest()));
          break;
        case Op::look_up:
          if (stops_for_step()) break;
          require(take_partner(look_up(it, frame)));
          break;
        case Op::scan_next:
        case Op::look_up_next:
          if (--rounds_left == 0) [[unlikely]] {
            rounds_left = rounds_between_signals;
            terms_.count_work(rounds_between_signals);
          }
          require(!take_partner(Chain(it.depth).next_alive(result().as<Constraint>())));
          break;
        case Op::load_constraint: load(a().as<Constraint>(), it.number, &result()); break;

        case Op::unless_scouting: require(it.scout->is_wanted(&result(), Chain(it.depth))); break;
        case Op::send_scout: require(it.scout->set_out(Shortlist(&result()), watchers_)); break;
        case Op::count_scouting_step: require(it.scout->can_afford_step()); break;
        case Op::shortlist:
          Shortlist(&result()).add(a().as<Constraint>(), terms_.heap(), trail_.now());
          break;
        case Op::skip_to_shortlisted: require(skip_to_shortlisted(it, frame, trail_.now())); break;

        case Op::store:
          if (frame[active_register]) break;
          if (stops_if(may_change_host() && watchers_.must_track(*it.table, frame + first_argument_register)))
            break;
          frame[active_register] = watchers_.insert(*it.table, frame + first_argument_register).value();
          break;
        case Op::insert: require_result(insert(it, frame)); break;
        case Op::sort_rows: aggregator_.sort_rows(*it.index, look_up(it, frame)); break;
        case Op::remove:
          if (const Value constraint = a()) watchers_.remove(constraint.as<Constraint>());
          break;
        case Op::is_alive: require(!a() || a().as<Constraint>().alive); break;
        case Op::has_not_fired: require(!has_fired(it, frame)); break;
        case Op::record_firing:
        case Op::record_firing_by_age: require(record(it, frame)); break;

        case Op::evaluate_element: result() = arithmetic_.element(a()); break;
        case Op::read_group: require(aggregator_.read(a().as<Constraint>(), b(), &result())); break;
        case Op::reduce_matches: require(aggregator_.reduce(*it.table->view(), a(), b(), &result())); break;
        case Op::unless_worth_maintaining:
          require(it.table->view()->upkeep.is_worth_building(a().as_integer()));
          break;
        case Op::count_building_step: require(aggregator_.count_building_step(a().as<Constraint>())); break;
        case Op::count_upkeep_step: aggregator_.count_upkeep_step(*it.table); break;

        case Op::close_scope:
          result() = agenda_.state();
          agenda_.set_state({});
          break;
        case Op::open_scope:
          if (stops_if(may_change_host())) break;
          agenda_.set_state(a());
          break;
        case Op::activate_waiting: {
          const Value waiting = a();
          go_to(return_from(defer_agenda(frame_for_tasks(it, frame), waiting)));
          break;
        }

        case Op::describe_constraint:
        case Op::open_account:
        case Op::count_in_account:
        case Op::increment_counter: serve_tool(it, frame); break;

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
        case Op::proceed: go_to(return_from(frame)); break;
        case Op::push_choice:
          if (!stops_if(!let_go_of_idle())) go_to(push_choice(it, frame));
          break;
        case Op::fail: go_to(backtrack()); break;
        case Op::call_prolog:
        case Op::test_in_prolog: go_to(start_goal(it, frame)); break;

        case Op::select_clause:
          result() = height();
          go_to(select_clause(it, frame, &it + 3));
          break;
        case Op::next_clause: go_to(select_clause(it, frame, &(&result())[1].as<const Instruction>())); break;
        case Op::mark_choices: result() = height(); break;
        case Op::begin_attempt:
          if (stops_if(!let_go_of_idle())) break;
          result() = height();
          trail_.begin_attempt();
          break;
        case Op::undo_attempt:
          if (trail_.is_attempting()) {
            trail_.undo_attempt();
            unifier_.forget_postponed();
          } else {
            go_to(backtrack());
          }
          break;
        case Op::keep_alternative:
          if (trail_.is_attempting()) go_to(push_choice(it, frame));
          break;
        case Op::cut: go_to(cut(it, frame)); break;
        case Op::end_guard: leave_guard(); break;

        case Op::unify_terms: require(unifier_.try_unify(a(), b())); break;
        case Op::unify_compound: require(unify_compound(it, frame)); break;
        case Op::unless_postponed:
          require(unifier_.has_postponed());
          if (unifier_.has_postponed()) go_to(take_postponed(it, frame));
          break;
        case Op::dereference: result() = dereference(result()); break;
        case Op::primitive: require(apply_primitive(it, frame)); break;

        case Op::call_helper:
          if (!stops_for_step()) go_to(call_helper(it, frame));
          break;
        case Op::call_closure:
          if (!stops_for_step()) go_to(call_closure(it, frame));
          break;
        case Op::call_constraint:
          if (!stops_for_step()) go_to(call_constraint(it, frame));
          break;
        case Op::ask_prolog: go_to(ask_prolog(it, frame)); break;
        case Op::call_directly: require(call_directly(it, frame)); break;
        case Op::return_outputs: go_to(return_outputs(it, frame)); break;

        case Op::exit:
          if (stops_if(!choices_.empty())) break;
          stack_.close_segment();
          return Outcome::succeeded;
        case Op::stop: return outcome_;
        case Op::wake_variable: go_to(return_from(defer_wake_ups(frame))); break;
        case Op::wake:
          if (stops_for_step()) break;
          [[fallthrough]];
        case Op::refresh:
        case Op::recheck:
        case Op::woken:
        case Op::stored:
        case Op::activate: go_to(reactivate(frame, it.op)); break;
        case Op::unloaded: throw ProgramUnloaded();
        default: __builtin_unreachable();
      }
    } catch (...) {
      note_failure(next - 1, frame);
      throw;
    }
}

}  // namespace chr
