#include "session.hpp"

#include <atomic>
#include <cstdlib>

#include "runtime/native/back_end.hpp"
#include "state.hpp"

namespace chr {
namespace {

std::atomic<std::size_t> sessions_open = 0;

/// To translate a procedure takes as long as to interpret it some thousand times. For tests, the environment
/// variable CHR_AGG_HOT says otherwise: 0 for machine code from the first call, and -1 for none.
std::int32_t usual_heat() {
  static const char* const text = std::getenv("CHR_AGG_HOT");  // NOLINT(concurrency-mt-unsafe)
  static const auto heat = text != nullptr ? static_cast<std::int32_t>(std::strtol(text, nullptr, 10)) : 1000;
  return heat;
}

}  // namespace

Session::Session() {
  static const auto functor_named = [](const char* name, std::size_t arity) {
    return functor_value(new_functor(name, arity));
  };
  static const auto atom_named = [](const char* name) { return Value::tagged(Tag::atom, PL_new_atom(name)); };
  // Never destroyed, as a thread may still be calculating when the process exits.
  static const Functions& functions = *new Functions(functor_named, atom_named);
  static const Vocabulary vocabulary{
      Value::tagged(Tag::symbol, ATOM_nil),
      functor_value(PL_new_functor(ATOM_dot, 2)),
      functor_named("/", 2),
      functor_named("*", 2),
      functor_named("+", 2),
      functor_named(":", 2),
      functor_named("-", 2),
      {atom_named("@<"), atom_named("@=<"), atom_named("@>"), atom_named("@>=")},
      {atom_named("<"), atom_named("="), atom_named(">")},
      {atom_named("<"), atom_named("=<"), atom_named(">"), atom_named(">=")}};
  engine_.terms.vocabulary = vocabulary;
  engine_.machine.use_helpers(&linker_);
  engine_.machine.arithmetic().use(functions);
  translate_at(usual_heat());
  ++sessions_open;
}

Session::~Session() { --sessions_open; }

void Session::translate_at(std::int32_t heat) {
  engine_.machine.use_back_end(heat >= 0 ? native_back_end() : nullptr, heat);
}

std::size_t Session::count() { return sessions_open; }

void Session::enter(term_t state, term_t refs) {
  if (flags_.follow()) follow_flags();
  scratch_ = refs;
  const CheckpointId checkpoint = log_.locate(state, refs + 1, refs + 2);
  slots_.enter(state, refs + 3, engine_.trail.at(checkpoint).moment);
  host_.enter(state);
  engine_.terms.start_visit();
  engine_.enter(checkpoint);
  converter_.enter();
  if (flags_.changes_terms()) engine_.machine.keep_identity();
  if (const std::uint64_t loads = load_count.load(std::memory_order_acquire); loads != loads_seen_)
    follow_loads(loads);
}

/// A lasting store keeps its old programs, with their constraints, until a new session has taken those over.
void Session::follow_loads(std::uint64_t loads) {
  if (is_lasting_ && (is_outdated_ || programs_.has_outdated())) {
    is_outdated_ = true;
    if (is_in_transaction_) raise_through("throw_reloaded_in_transaction");
    return;
  }
  if (!is_lasting_) programs_.drop_outdated();
  engine_.machine.unlink();
  loads_seen_ = loads;
}

void Session::expect_new_state(bool is_in_another_thread) {
  is_lasting_ = true;
  is_in_transaction_ = false;
  engine_.machine.make_lasting();
  slots_.clear();
  converter_.forget_exports();
  if (!is_in_another_thread) return;
  gauge_ = {};
  flags_.forget();
}

bool Session::begin_transaction() {
  // A transaction that has failed may have left slots that count as older than itself.
  engine_.trail.forget_past(Store::bury);
  is_in_transaction_ = !is_outdated_;
  return is_in_transaction_;
}

bool Session::start_over(term_t state) {
  constexpr std::size_t most_bytes = std::size_t{256} << 10;
  const std::size_t bytes = engine_.collector.store_bytes() + engine_.terms.heap().bytes() +
                            engine_.terms.heap().free_bytes() + engine_.trail.bytes() + engine_.stack.bytes();
  if (bytes > most_bytes || has_had_tools_ || engine_.is_damaged) return false;

  const TermRefs no_run(1);
  check(PL_put_integer(no_run[0], 0));
  set_argument(state_run, state, no_run[0]);
  // The collection lets go of the atoms that the store held, and so of streams, say.
  engine_.collector.set_eager(1);
  enter(state, TermRefs::new_refs(refs_needed));
  gauge_ = {};
  programs_.forget_uses();
  // The next thread may be in debug mode, say, so its helpers must be looked at again.
  loads_seen_ = 0;
  flags_.forget();
  return slots_.is_empty();
}

void Session::follow_flags() {
  engine_.machine.unifier().check_occurrence(flags_.checks_occurrence());
  engine_.machine.set_arithmetic_epoch(flags_.arithmetic_epoch());
  if (!flags_.changes_terms()) engine_.terms.keep_identity(false);
  tools_may_differ_ = true;
}

/// Whenever Prolog starts a run.
void Session::follow_tools() {
  if (!tools_may_differ_) return;
  const auto tools =
      static_cast<Tools>(raw(tools_) | raw(flags_.records_provenance() ? Tools::events : Tools::none));
  programs_.use(tools);
  // Whoever watches the rules may want to watch their goals too.
  engine_.machine.use_helpers((raw(tools) & raw(Tools::events)) == 0 ? &linker_ : nullptr);
  tools_may_differ_ = false;
}

void Session::set_tools(Tools tools) {
  tools_ = tools;
  has_had_tools_ = tools_may_differ_ = true;
  follow_tools();
}

bool Session::post(term_t key, term_t symbol, term_t constraint, term_t request) {
  follow_tools();
  Table& table = programs_.table(key, symbol);
  arguments_.resize(table.arity());
  for (std::size_t i = 0; i < arguments_.size(); ++i) {
    const bool is_key = table.spec().arguments[i] == Inspection::key;
    arguments_[i] =
        is_key ? converter_.import_key(i + 1, constraint) : converter_.import_argument(i + 1, constraint);
  }
  return answer(engine_.machine.call(table, arguments_), request);
}

bool Session::resume(term_t stamp, term_t goal, bool has_left_choices, term_t request) {
  const auto resumption =
      engine_.machine.find_suspended(static_cast<Stamp>(WordCode::learnt().integer(stamp)));
  if (!resumption) raise_through("throw_stale_body");
  if (resumption->suspension.runs_again) return answer(engine_.machine.run_again(*resumption), request);
  const bool succeeded = PL_is_compound(goal) != 0;
  for (std::size_t i = 0; succeeded && i < resumption->outputs.size(); ++i) {
    resumption->outputs[i] = converter_.import_argument(resumption->inputs + i + 1, goal);
  }
  using Answer = Machine::Answer;
  const Answer given = has_left_choices ? Answer::yes_with_choices : succeeded ? Answer::yes : Answer::no;
  return answer(engine_.machine.resume(*resumption, given), request);
}

/// Returns the variable if Prolog has bound it and the engine did not know yet. The hook that ran may
/// also have been that of a copy.
Variable* Session::take_binding(Variable* variable) {
  if (variable == nullptr || !variable->is(Exposure::tracked) || variable->binding) return nullptr;
  const Value value = host_.current_value(*variable);
  if (value == variable->value()) return nullptr;
  engine_.trail.assign(*variable, variable->binding, value);
  engine_.trail.assign(*variable, variable->exposure, Value::integer(raw(Exposure::pending)));
  return variable;
}

bool Session::take_bindings(term_t slots, term_t request) {
  std::vector<Variable*> bound;
  for_each_element(slots, [&](term_t slot) {
    if (Variable* variable = take_binding(converter_.variable_in(get_integer(slot))))
      bound.push_back(variable);
  });
  return answer(engine_.machine.take_bindings(bound, nullptr), request);
}

bool Session::wake(term_t slot, term_t request) {
  follow_tools();
  Variable* variable = converter_.variable_in(WordCode::learnt().integer(slot));
  Variable* bound = take_binding(variable);
  const bool is_pending = variable != nullptr && variable->is(Exposure::pending);
  if (is_pending) engine_.trail.assign(*variable, variable->exposure, Value::integer(raw(Exposure::tracked)));
  return answer(
      engine_.machine.take_bindings({&bound, bound != nullptr ? 1U : 0U}, is_pending ? variable : nullptr),
      request);
}

bool Session::wake_unbound(term_t variable, term_t request) {
  return answer(engine_.machine.take_bindings({}, converter_.tracked_cell(variable)), request);
}

bool Session::open_scope() {
  if (engine_.agenda.is_open()) return false;
  engine_.agenda.set_state(engine_.terms.vocabulary.nil);
  leave();
  return true;
}

bool Session::finish_scope(term_t request) { return answer(engine_.machine.finish_scope(), request); }

bool Session::dismiss(Constraint& constraint, term_t request) {
  follow_tools();
  return answer(engine_.machine.dismiss(constraint), request);
}

bool Session::settle(term_t request) {
  switch (engine_.machine.obstacle_to_settling()) {
    case Machine::Obstacle::guard: raise_through("throw_settle_in_guard");
    case Machine::Obstacle::scope: raise_through("throw_settle_in_scope");
    case Machine::Obstacle::none: break;
  }
  follow_tools();
  return answer(engine_.machine.settle(), request);
}

bool Session::hold_levels() {
  if (!engine_.machine.hold_levels()) return false;
  leave();
  return true;
}

bool Session::release_levels(term_t request) { return answer(engine_.machine.release_levels(), request); }

bool Session::settle_level_2(term_t request) {
  follow_tools();
  return answer(engine_.machine.settle_level_2(), request);
}

bool Session::revisit(std::span<Constraint* const> constraints, bool refreshes, term_t request) {
  return answer(engine_.machine.revisit(constraints, refreshes), request);
}

std::vector<Constraint*> Session::watchers_of(term_t variable) {
  const Variable* cell = converter_.tracked_cell(variable);
  const Constraints watchers = cell != nullptr ? Watchers::to_wake(*cell) : Constraints();
  return {watchers.begin(), watchers.end()};
}

bool Session::answer(Outcome outcome, term_t request) {
  if (outcome == Outcome::failed || outcome == Outcome::succeeded) engine_.machine.profiler().close();
  if (outcome == Outcome::failed) return false;
  if (outcome == Outcome::succeeded && !host_.owes_bindings()) {
    leave();
    return true;
  }
  if (outcome == Outcome::has_choices) {
    put_choices(scratch_);
  } else {
    check(PL_put_nil(scratch_));
    if (outcome == Outcome::requested) put_request(scratch_);
    if (host_.owes_bindings()) host_.put_owed_bindings(scratch_);
    leave();
  }
  return PL_unify(request, scratch_) != 0;
}

/// choice(Stamp, MarkOfNext, Next), where the innermost Next is again(Stamp).
void Session::put_choices(term_t term) {
  static const functor_t choice = new_functor("choice", 3);
  static const functor_t again = new_functor("again", 1);
  const std::span<const Stamp> stamps = engine_.machine.choices();
  const TermRefs marks(stamps.size());
  const term_t stamp = marks[0];
  slots_.seal();
  log_.append(stamps.size());
  for (std::size_t i = 1; i < stamps.size(); ++i) log_.promise(marks[i]);
  check(PL_put_uint64(stamp, raw(stamps.back())) && PL_cons_functor(term, again, stamp));
  for (std::size_t i = stamps.size() - 1; i > 0; --i) {
    check(PL_put_uint64(stamp, raw(stamps[i - 1])) && PL_cons_functor(term, choice, stamp, marks[i], term));
  }
}

/// See go_on/2 for the forms.
void Session::put_request(term_t term) {
  static const Value unify = functor_value(new_functor("=", 2));
  static const Value cut = functor_value(new_functor("newest", 1));
  // In the order of Request::Kind.
  static const std::array with_stamp{new_functor("call_prolog", 3), new_functor("test_in_prolog", 3),
                                     new_functor("ask_prolog", 3), new_functor("call_prolog", 3),
                                     new_functor("cut", 2)};
  static const std::array last{new_functor("last_call", 2), new_functor("last_ask", 2)};
  static const std::array tail{new_functor("tail_call", 1), new_functor("tail_ask", 1)};
  // In words. A reference is an offset into Prolog's local stack.
  constexpr term_t deep_stack = 1 << 16;
  using Kind = Request::Kind;

  const Request& request = engine_.machine.request();
  const Value functor = request.kind == Kind::unify ? unify
                        : request.kind == Kind::cut ? cut
                                                    : request.functor;
  converter_.put_compound(term, functor, request.inputs, request.outputs);
  const term_t place = slots_.scratch();
  const term_t stamp = place + 1;
  const std::size_t is_helpers = request.kind == Kind::linked ? 1 : 0;
  check(PL_put_atom(place, request.place ? atom_of(request.place) : ATOM_nil));
  if (!request.stamp) {
    check(term < deep_stack ? PL_cons_functor(term, last.at(is_helpers), place, term)
                            : PL_cons_functor(term, tail.at(is_helpers), term));
    return;
  }
  check(PL_put_int64(stamp, static_cast<std::int64_t>(raw(*request.stamp))));
  check(request.kind == Kind::cut
            ? PL_cons_functor(term, with_stamp.back(), term, stamp)
            : PL_cons_functor(term, with_stamp.at(raw(request.kind)), place, term, stamp));
}

}  // namespace chr
