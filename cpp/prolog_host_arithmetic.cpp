// The arithmetic that the engine leaves to Prolog.
#include <array>

#include "prolog_host.hpp"

namespace chr {
namespace {

const Helper& is_helper() {
  static const Helper helper("system", "is", 2);
  return helper;
}

}  // namespace

Value PrologHost::evaluate(Value expression) {
  const TermRefs refs(2);
  show(refs[1], expression);
  is_helper()(refs[0]);
  return converter_.import(refs[0]);
}

Value PrologHost::apply(Value functor, std::span<const Value> arguments) {
  const TermRefs refs(2);
  settle_bindings();
  converter_.put_compound(refs[1], functor, arguments);
  is_helper()(refs[0]);
  return converter_.import(refs[0]);
}

Value PrologHost::try_evaluate(Value expression) {
  static const Helper evaluates(helper_module, "evaluates", 2);
  const TermRefs refs(2);
  show(refs[0], expression);
  return evaluates.test(refs[0]) ? converter_.import(refs[1]) : Value();
}

void PrologHost::evaluate_for_order(Value expression) {
  static const Helper evaluate_for_order(helper_module, "evaluate_for_order", 1);
  const TermRefs refs(1);
  show(refs[0], expression);
  evaluate_for_order(refs[0]);
}

bool PrologHost::holds(Comparison comparison, Value left, Value right) {
  static const std::array helpers{Helper("system", "<", 2),   Helper("system", "=<", 2),
                                  Helper("system", ">", 2),   Helper("system", ">=", 2),
                                  Helper("system", "=:=", 2), Helper("system", "=\\=", 2)};
  const TermRefs refs(2);
  show(refs[0], left);
  converter_.put(refs[1], right);
  return helpers.at(raw(comparison)).test(refs[0]);
}

}  // namespace chr
