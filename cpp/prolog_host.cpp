#include "prolog_host.hpp"

namespace chr {

Value PrologHost::current_value(Variable& variable) {
  const TermRefs term(1);
  converter_.put(term[0], variable.value());
  if (!PL_is_variable(term[0])) return converter_.import(term[0]);
  if (const Variable* cell = converter_.tracked_cell(term[0])) return cell->value();
  // It was unified with another solver's variable, or with a copy, and its attribute is gone.
  if (variable.is(Exposure::tracked)) track(variable);
  return variable.value();
}

void PrologHost::track(Variable& variable) {
  static const Helper helper(attribute_name, "track", 2);
  once_tracked_.insert(&variable);
  const TermRefs refs(2);
  slots_.get(variable.host_slot(), refs[0]);
  converter_.put(refs[1], variable.slot);
  helper(refs[0]);
}

void PrologHost::untrack(Variable& variable) {
  static const Helper del_attr("system", "del_attr", 2);
  static const atom_t name = PL_new_atom(attribute_name);
  const TermRefs refs(2);
  converter_.put(refs[0], variable.value());
  check(PL_put_atom(refs[1], name));
  del_attr(refs[0]);
}

std::optional<bool> PrologHost::bind_quietly(Variable& variable, Value value) {
  const TermRefs refs(2);
  converter_.put(refs[0], variable.value());
  if (PL_is_attvar(refs[0])) return std::nullopt;
  converter_.put(refs[1], value);
  if (PL_unify(refs[0], refs[1])) return true;
  check(PL_exception(nullptr) == 0);
  return false;
}

bool PrologHost::bind_unreported(Variable& variable, Value value) {
  static const Helper helper(attribute_name, "bind_unreported", 2);
  const TermRefs refs(2);
  converter_.put(refs[0], variable.value());
  converter_.put(refs[1], value);
  return helper.test(refs[0]);
}

Value PrologHost::top_layer(Value term) {
  const TermRefs refs(1);
  converter_.put(refs[0], term);
  // Only a state that has been tampered with has another term in the slot.
  if (!PL_is_functor(refs[0], functor_of(shape_of(term)))) raise_through("throw_stale_state");
  return converter_.import_top_layer(refs[0]);
}

Value PrologHost::intern(Value term) {
  const TermRefs refs(1);
  converter_.put(refs[0], term);
  handle_signals();
  return converter_.intern(refs[0]);
}

bool PrologHost::is_ground(Value term) {
  const TermRefs refs(1);
  converter_.put(refs[0], term);
  handle_signals();
  return PL_is_ground(refs[0]) != 0;
}

void PrologHost::append_variables(Value term, std::vector<Value>& variables) {
  static const Helper term_variables("system", "term_variables", 2);
  const TermRefs refs(2);
  converter_.put(refs[0], term);
  term_variables(refs[0]);
  for_each_element(refs[1], [&](term_t variable) { variables.push_back(converter_.import(variable)); });
}

int PrologHost::compare(Value left, Value right) {
  const TermRefs refs(2);
  converter_.put(refs[0], left);
  converter_.put(refs[1], right);
  handle_signals();
  const int order = PL_compare(refs[0], refs[1]);
  check(PL_exception(nullptr) == 0);
  return order;
}

}  // namespace chr
