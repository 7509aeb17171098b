#include "runtime/terms/unifier.hpp"

#include <algorithm>
#include <array>
#include <boost/container/small_vector.hpp>

namespace chr {
namespace {

constexpr int deepest_recursion = 96;

bool is_variable(Value value, Exposure exposure) {
  return value.is(Tag::variable) && value.as<Variable>().is(exposure);
}

/// Of two terms, the one with the higher rank is bound to the other.
int binding_rank(Value value) {
  if (is_variable(value, Exposure::native)) return value.as<Variable>().watchers ? 3 : 4;
  if (is_variable(value, Exposure::loose)) return 2;
  return value.is(Tag::variable) ? 1 : 0;
}

/// For two resolved terms of which one is a variable.
void put_variable_first(Value& left, Value& right) {
  if (!right.is(Tag::variable)) return;
  const int rank = binding_rank(left);
  const int other = binding_rank(right);
  if (rank < other || (rank == other && left.as<Cell>().birth < right.as<Cell>().birth))
    std::swap(left, right);
}

/// Whether the engine's backtracking could never change the term.
bool is_settled(Value resolved) { return resolved.is_canonical() || resolved.is(Tag::variable); }

}  // namespace

/// Calls `bind` for each variable that meets a term, and `give_up` for a pair that is too much.
template <typename Bind, typename GiveUp>
Unifier::Result Unifier::walk(Value left, Value right, Budget& budget, int depth, Bind bind, GiveUp give_up) {
  for (;;) {
    left = terms_.resolve(left);
    right = terms_.resolve(right);
    if (left == right) return Result::unified;
    if (left.is(Tag::variable) || right.is(Tag::variable)) {
      put_variable_first(left, right);
      return bind(left.as<Variable>(), right);
    }
    if (shape_of(left) != shape_of(right) || (left.is_canonical() && right.is_canonical()))
      return Result::failed;
    if (!is_compound(left)) return terms_.identical(left, right) ? Result::unified : Result::failed;

    const int size = 1 + static_cast<int>(std::min<std::uint32_t>(left.as<Term>().size, 1 << 16));
    budget.steps -= size;
    budget.host_layers -= size * std::max(cost_of_reading(left), cost_of_reading(right));
    if (budget.steps < 0 || budget.host_layers < 0 || depth > deepest_recursion || is_cyclic(left) ||
        is_cyclic(right)) {
      return give_up(left, right);
    }
    const std::span<const Value> lefts = terms_.arguments_of(left);
    const std::span<const Value> rights = terms_.arguments_of(right);
    if (lefts.empty()) return Result::unified;
    for (std::size_t i = 0; i + 1 < lefts.size(); ++i) {
      const Result part = walk(lefts[i], rights[i], budget, depth + 1, bind, give_up);
      if (part != Result::unified) return part;
    }
    left = lefts.back();
    right = rights.back();
  }
}

Unifier::Result Unifier::unify(Value left, Value right, bool may_change_host) {
  bound_.clear();
  loose_.clear();
  // As when a rule gives Prolog its answer.
  if (may_change_host && right.is_canonical() && is_variable(terms_.resolve(left), Exposure::loose)) {
    return bind_loose(dereference(left).as<Variable>(), right);
  }
  may_change_host_ = may_change_host;
  Budget budget;
  Result result = walk(
      left, right, budget, 0, [&](Variable& variable, Value value) { return bind(variable, value); },
      [](Value, Value) { return Result::left_to_host; });

  // If the host had to finish for a loose variable, it would not wake what is bound here.
  const auto is_noticed = [](const Variable* variable) {
    return variable->watchers || !variable->is(Exposure::native);
  };
  if (result == Result::unified && !loose_.empty() && std::ranges::any_of(bound_, is_noticed)) {
    result = Result::left_to_host;
  }
  if (result == Result::unified) return finish();
  for (Variable* variable : bound_) variable->binding = Value();
  return result;
}

bool Unifier::is_one_quiet_binding(Value left, Value right) {
  return is_variable(terms_.resolve(left), Exposure::loose) && !terms_.resolve(right).is(Tag::variable);
}

Unifier::Result Unifier::bind(Variable& variable, Value value) {
  const bool is_open = !value.is(Tag::variable) && !is_plainly_ground(value);
  if (variable.is(Exposure::native)) {
    // Its watchers go on to watch the variables of the value, which has the host track the loose ones.
    const bool may_track =
        variable.watchers && terms_.has_met_host_terms() && (is_open || is_variable(value, Exposure::loose));
    if (may_track && !may_change_host_) return Result::left_to_host;
  } else if (may_change_host_ && variable.is(Exposure::loose)) {
    loose_.emplace_back(&variable, value);
    return Result::unified;
  } else if (!may_change_host_ || !variable.is(Exposure::tracked) || !host_.is_ours_alone(variable) ||
             (value.is(Tag::variable) && !host_.is_ours_alone(value.as<Variable>()))) {
    return Result::left_to_host;
  }
  if (is_open && must_check_occurrence(variable, value)) return Result::left_to_host;
  trail_.assign(variable, variable.binding, value);
  bound_.push_back(&variable);
  return Result::unified;
}

Unifier::Result Unifier::finish() {
  for (const auto& [variable, value] : loose_) {
    // It may be the same variable as one before it.
    if (variable != loose_.front().first && terms_.resolve(variable->value()) != variable->value()) {
      return Result::left_to_host;
    }
    if (const Result result = bind_loose(*variable, value); result != Result::unified) return result;
  }

  bool can_wait = true;
  for (Variable* variable : bound_) {
    if (variable->is(Exposure::native)) continue;
    host_.owe_binding(*variable);
    can_wait = can_wait && is_settled(dereference(variable->binding));
  }
  if (!can_wait) host_.settle_bindings();
  std::erase_if(bound_, [](const Variable* variable) { return !variable->watchers; });
  return Result::unified;
}

Unifier::Result Unifier::bind_loose(Variable& variable, Value value) {
  const auto unified = host_.bind_quietly(variable, value);
  if (!unified) return Result::left_to_host;
  terms_.note_host_change();
  if (!*unified) return Result::failed;
  // This spares reading back what has just been written.
  value = dereference(value);
  const bool is_compound_copy = value.is(Tag::compound) || value.is(Tag::ground);
  if (!value.is(Tag::variable) && (!is_compound_copy || trusts_own_copies_) && !variable.binding) {
    trail_.assign(variable, variable.binding, value);
  }
  return Result::unified;
}

bool Unifier::try_unify_in_general(Value left, Value right) {
  const auto bind = [&](Variable& variable, Value value) {
    return try_bind(variable, value) ? Result::unified : Result::failed;
  };
  const auto give_up = [&](Value one, Value other) {
    postpone(one, other);
    return Result::unified;
  };
  Budget budget;
  return walk(left, right, budget, 0, bind, give_up) == Result::unified;
}

bool Unifier::postpone_binding(Variable& variable, Value value) {
  // A young loose cell may stand for a variable of the heads, or for one of the guard's own.
  const auto is_locked = [&](const Variable& cell) {
    return cell.birth <= locked_until_ || cell.is(Exposure::tracked);
  };
  if (is_in_guard() && is_locked_ && is_locked(variable) &&
      (!value.is(Tag::variable) || is_locked(value.as<Variable>()))) {
    return terms_.identical(variable.value(), value);
  }
  postpone(variable.value(), value);
  return true;
}

/// The earlier ones come first, as the order of bindings decides that of wake-ups.
void Unifier::postpone(Value left, Value right) {
  if (!has_postponed()) {
    postponed_ = {left, right};
    return;
  }
  const Value pair = terms_.vocabulary.list_cell;
  postponed_ = {terms_.build(pair, std::array{postponed_.first, left}),
                terms_.build(pair, std::array{postponed_.second, right})};
}

/// Errs on the side of yes, so that the host decides.
bool Unifier::may_occur(const Variable& variable, Value value) {
  boost::container::small_vector<Value, 16> pending{value};
  for (int steps = 1 << 16; !pending.empty(); --steps) {
    const Value part = dereference(pending.back());
    pending.pop_back();
    if (part == variable.value() || steps == 0) return true;
    if (is_plainly_ground(part)) continue;
    // What the host has seen holds no native variable.
    const bool is_with_host = part.is(Tag::handle) || part.as<Cell>().slot;
    if (is_with_host && !variable.is(Exposure::native)) return true;
    if (is_with_host || !part.is(Tag::compound)) continue;
    const std::span<const Value> arguments = std::as_const(part.as<Compound>()).arguments();
    pending.insert(pending.end(), arguments.begin(), arguments.end());
  }
  return false;
}

}  // namespace chr
