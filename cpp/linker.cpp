#include "linker.hpp"

#include <array>

#include "blob.hpp"
#include "loader.hpp"

namespace chr {
namespace {

/// It is loaded on the first call of one of its predicates in this module.
constexpr const char* linker_module = helper_module;

OwningBlob<Record>& records() {
  static OwningBlob<Record> type("chr_agg_record");
  return type;
}

}  // namespace

/// From Version-Instructions.
void Linker::load(term_t code, Program& program, Linked& linked) {
  const TermRefs part(1);
  get_argument(1, code, part[0]);
  const Linked::Version version{get_integer(part[0])};
  if (version == linked.version) return;
  get_argument(2, code, part[0]);
  linked = {load_helper(CodeTerm(part[0]), program, converter_, engine_), version};
}

void Linker::put_indicator(term_t name, term_t arity, Value functor) {
  check(PL_put_atom(name, PL_functor_name(functor_of(functor))) && PL_put_uint64(arity, arity_of(functor)));
}

void Linker::link(Goal& goal, std::size_t inputs, bool is_guard) {
  static const Helper linked_goal(linker_module, "linked_goal", 7);
  const TermRefs refs(7);
  converter_.put(refs[0], goal.program->key);
  put_indicator(refs[1], refs[2], goal.functor);
  check(PL_put_uint64(refs[3], inputs) && PL_put_bool(refs[4], is_guard ? TRUE : FALSE));
  if (!linked_goal.test(refs[0])) {
    goal.state = Goal::State::left_to_host;
    return;
  }
  load(refs[6], *goal.program, goal.code);
  goal.is_locked = get_boolean(refs[5]);
  goal.state = Goal::State::linked;
}

void Linker::link(Procedure& procedure) {
  static const Helper linked_predicate(linker_module, "linked_predicate", 5);
  const TermRefs refs(5);
  converter_.put(refs[0], procedure.program->key);
  converter_.put(refs[1], procedure.module);
  put_indicator(refs[2], refs[3], procedure.functor);
  linked_predicate(refs[0]);
  load(refs[4], *procedure.program, procedure.code);
  procedure.is_linked = true;
}

bool Linker::call(Value functor, std::span<const Value> inputs, std::span<Value> outputs) {
  static module_t requests = PL_new_module(PL_new_atom("chr_agg_requests"));
  host_.settle_bindings();
  const TermRefs refs(inputs.size() + outputs.size() + 1);
  for (std::size_t i = 0; i < inputs.size(); ++i) converter_.put(refs[i], inputs[i]);
  if (!Helper(PL_pred(functor_of(functor), requests)).test(refs[0])) return false;
  for (std::size_t i = 0; i < outputs.size(); ++i) outputs[i] = converter_.import(refs[inputs.size() + i]);
  return true;
}

Value Linker::name_of(Value functor) {
  const term_t name = slots_.spare();
  check(PL_put_atom(name, PL_functor_name(functor_of(functor))));
  return converter_.import(name);
}

Value Linker::closure_functor(std::size_t arity) {
  static const atom_t name = PL_new_atom("$closure");
  return functor_value(PL_new_functor(name, arity));
}

std::optional<std::string_view> Linker::bytes_of(Value text) {
  std::size_t length = 0;
  char* string = nullptr;
  const char* bytes = nullptr;
  if (text.is(Tag::atom)) {
    bytes = PL_atom_nchars(atom_of(text), &length);
  } else if (PL_get_string(slots_.find(text.as<Cell>().host_slot()), &string, &length)) {
    bytes = string;
  }
  if (bytes == nullptr) return std::nullopt;
  return std::string_view(bytes, length);
}

Value Linker::atom_named(std::string_view name) {
  const term_t atom = slots_.spare();
  check(PL_put_atom_nchars(atom, name.size(), name.data()));
  return converter_.import(atom);
}

bool Linker::has_other_attributes(Variable& variable) {
  const term_t term = slots_.spare();
  converter_.put(term, variable.value());
  if (!PL_is_attvar(term)) return false;
  // A loose variable may have the attribute of a tracked one that it is a copy of. Prolog knows best.
  return !variable.is(Exposure::tracked) || !PL_get_attr(term, term) || !PL_get_arg(3, term, term) ||
         !PL_get_nil(term);
}

Value Linker::record(Value term) {
  const TermRefs refs(1);
  host_.settle_bindings();
  converter_.put(refs[0], term);
  records().put(refs[0], std::make_unique<Record>(refs[0]));
  return converter_.import(refs[0]);
}

Value Linker::recall(Value record) {
  const TermRefs refs(2);
  converter_.put(refs[0], record);
  records().get(refs[0]).put(refs[1]);
  return converter_.import(refs[1]);
}

bool unify_goal_counts(const Program& program, term_t list) {
  static const functor_t entry = new_functor("goal", 3);
  const TermRefs found(1);
  check(PL_put_nil(found[0]));
  for (const Goal& goal : program.procedures.goals()) {
    const TermRefs refs(3);
    check(PL_put_atom(refs[0], PL_functor_name(functor_of(goal.functor))) &&
          PL_put_bool(refs[1], goal.state == Goal::State::overdrawn ? TRUE : FALSE) &&
          unify_numbers(refs[2], "counts", std::array{goal.runs, goal.crossings, goal.detours}) &&
          PL_cons_functor_v(refs[0], entry, refs[0]) && PL_cons_list(found[0], refs[0], found[0]));
  }
  return PL_unify(list, found[0]) != 0;
}

}  // namespace chr
