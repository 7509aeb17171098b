#include "runtime/terms/unifier.hpp"

#include <algorithm>
#include <utility>

namespace chr {
namespace {

bool is_variable(Value value, Exposure exposure) {
  return value.is(Tag::variable) && value.as<Variable>().is(exposure);
}

/// Of two terms, the one with the higher rank is bound to the other.
int binding_rank(Value value) {
  if (is_variable(value, Exposure::native)) return value.as<Variable>().watchers ? 3 : 4;
  if (is_variable(value, Exposure::loose)) return 2;
  return value.is(Tag::variable) ? 1 : 0;
}

void put_variable_first(Value& left, Value& right) {
  const int rank = binding_rank(left);
  const int other = binding_rank(right);
  if (rank < other || (rank == other && rank > 0 && left.as<Cell>().birth < right.as<Cell>().birth)) {
    std::swap(left, right);
  }
}

}  // namespace

Unifier::Result Unifier::unify(Value left, Value right) {
  bound_.clear();
  remaining_ = budget;
  left = terms_.resolve(left);
  right = terms_.resolve(right);
  put_variable_first(left, right);
  if (is_variable(left, Exposure::loose)) {
    const auto unified = host_.bind_quietly(left.as<Variable>(), right);
    if (!unified) return Result::left_to_host;
    return *unified ? Result::unified : Result::failed;
  }
  if (is_variable(left, Exposure::tracked) && left != right) return bind_tracked(left.as<Variable>(), right);

  const Result result = unify_parts(left, right);
  if (result != Result::unified) {
    for (Variable* variable : bound_) variable->binding = Value();
  }
  std::erase_if(bound_, [](const Variable* variable) { return !variable->watchers; });
  return result;
}

Unifier::Result Unifier::bind_tracked(Variable& variable, Value value) {
  if (!host_.bind_unreported(variable, value)) return Result::left_to_host;
  // A compound may hold the variable itself, and only the host can have cycles.
  const bool may_be_cyclic = !value.is(Tag::variable) && !is_plainly_ground(value);
  trail_.assign(variable, variable.binding, may_be_cyclic ? host_.current_value(variable) : value);
  if (variable.watchers) bound_.push_back(&variable);
  return Result::unified;
}

/// The budget bounds the depth of the recursion.
Unifier::Result Unifier::unify_parts(Value left, Value right) {
  left = terms_.resolve(left);
  right = terms_.resolve(right);
  if (left == right) return Result::unified;
  put_variable_first(left, right);
  if (left.is(Tag::variable)) return bind(left.as<Variable>(), right);
  if (shape_of(left) != shape_of(right) || (left.is_canonical() && right.is_canonical()))
    return Result::failed;
  if (!is_compound(left)) return terms_.identical(left, right) ? Result::unified : Result::failed;

  remaining_ -= 1 + static_cast<int>(std::min<std::uint32_t>(left.as<Term>().size, budget));
  if (remaining_ < 0 || left.as<Term>().cyclic || right.as<Term>().cyclic) return Result::left_to_host;
  const std::span<const Value> lefts = terms_.arguments_of(left);
  const std::span<const Value> rights = terms_.arguments_of(right);
  for (std::size_t i = 0; i < lefts.size(); ++i) {
    if (const Result part = unify_parts(lefts[i], rights[i]); part != Result::unified) return part;
  }
  return Result::unified;
}

Unifier::Result Unifier::bind(Variable& variable, Value value) {
  if (!variable.is(Exposure::native) || may_occur(variable, value)) return Result::left_to_host;
  trail_.assign(variable, variable.binding, value);
  bound_.push_back(&variable);
  return Result::unified;
}

/// The budget bounds the depth of the recursion.
bool Unifier::may_occur(const Variable& variable, Value value) {
  value = dereference(value);
  if (!value.is(Tag::compound)) return value == variable.value();
  // What the host has seen holds no native variable.
  const auto& term = value.as<Compound>();
  if (term.ground || term.slot) return false;
  if (--remaining_ < 0) return true;
  for (const Value argument : term.arguments()) {  // NOLINT(readability-use-anyofallof)
    if (may_occur(variable, argument)) return true;
  }
  return false;
}

}  // namespace chr
