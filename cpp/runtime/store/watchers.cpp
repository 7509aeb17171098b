#include "runtime/store/watchers.hpp"

#include <algorithm>
#include <tuple>

#include "runtime/store/keys.hpp"

namespace chr {
namespace {

void append_live(Value list, Constraints& constraints) {
  for (; list; list = list.as<Watch>().next) {
    if (is_live(list.as<Watch>())) constraints.push_back(list.as<Watch>().constraint);
  }
}

/// Oldest first, each once.
void sort_by_age(Constraints& constraints) {
  if (constraints.size() < 2) return;
  std::sort(constraints.begin(), constraints.end(),
            [](const Constraint* left, const Constraint* right) { return left->id < right->id; });
  constraints.erase(std::unique(constraints.begin(), constraints.end()), constraints.end());
}

Value word_of(Exposure exposure) { return Value::integer(raw(exposure)); }

}  // namespace

Constraint& Watchers::insert(Table& table, const Value* arguments) {
  Constraint& constraint = store_.allocate(table, arguments);
  if (!all_canonical(table.arguments(constraint))) {
    try {
      scratch_.clear();
      if (!table.spec().is_hidden) append_watched_variables(table, constraint.fields(), scratch_);
      // Until it is stored, its entries would be taken for those of a removed constraint.
      constraint.alive = true;
      constraint.wakeful = !scratch_.empty();
      for (const Value variable : scratch_) watch(variable, constraint);
      settle_arguments(constraint);
    } catch (...) {
      store_.free(constraint);
      throw;
    }
  }
  store_.insert(table, constraint);
  return constraint;
}

bool Watchers::must_track(const Table& table, const Value* arguments) {
  scratch_.clear();
  append_watched_variables(table, arguments, scratch_);
  return std::ranges::any_of(scratch_,
                             [](Value variable) { return variable.as<Variable>().is(Exposure::loose); });
}

void Watchers::append_watched_variables(const Table& table, const Value* arguments,
                                        std::vector<Value>& variables) {
  const std::vector<Inspection>& inspections = table.spec().arguments;
  for (std::size_t i = 0; i < inspections.size(); ++i) {
    if (inspections[i] == Inspection::none || arguments[i].is_canonical()) continue;
    const Value argument = terms_.resolve(arguments[i]);
    if (inspections[i] != Inspection::trusted || argument.is(Tag::variable)) {
      terms_.append_variables(argument, variables);
    }
  }
}

/// Puts the arguments in the form that indexes rely on. Their variables must be watched already.
void Watchers::settle_arguments(Constraint& constraint) {
  const std::vector<Inspection>& inspections = constraint.table().spec().arguments;
  for (std::size_t i = 0; i < inspections.size(); ++i) {
    Value& argument = constraint.fields()[i];
    if (argument.is_canonical()) continue;
    Domain* domain = constraint.table().spec().domains[i];
    const bool is_interned = inspections[i] == Inspection::key || domain != nullptr;
    Value settled = is_interned ? key_at(terms_, constraint.table(), i, argument) : terms_.resolve(argument);
    if (domain != nullptr) settled = domain->to_attributed(settled);
    if (settled != argument) trail_.assign(constraint, argument, settled);
  }
}

/// Also drops the dead entries at the front of the list.
bool Watchers::has_watchers(Variable& variable) {
  Value list = variable.watchers;
  while (list && !is_live(list.as<Watch>())) list = list.as<Watch>().next;
  if (list != variable.watchers) trail_.assign(variable, variable.watchers, list);
  return static_cast<bool>(list);
}

Value Watchers::prepend(Constraint& constraint, Value list) {
  return new_watch(terms_.heap(), trail_.now(), constraint, list).value();
}

void Watchers::watch(Value variable, Constraint& constraint) {
  // Tracking one loose cell can reveal that another stands for the same variable.
  auto& cell = terms_.resolve(variable).as<Variable>();
  if (cell.is(Exposure::loose)) track(cell);
  if (!has_watchers(cell)) {
    trail_.assign(cell, cell.watched_since, Value::integer(static_cast<std::int64_t>(raw(trail_.tick()))));
  } else if (cell.watchers.as<Watch>().constraint == &constraint) {
    return;
  }
  trail_.assign(cell, cell.watchers, prepend(constraint, cell.watchers));
}

void Watchers::track(Variable& variable) {
  host_.track(variable);
  terms_.note_host_change();
  trail_.assign(variable, variable.exposure, word_of(Exposure::tracked));
  has_tracked_ = true;
}

void Watchers::expose(Variable& variable) {
  if (has_watchers(variable)) {
    track(variable);
  } else {
    trail_.assign(variable, variable.exposure, word_of(Exposure::loose));
  }
}

Constraints Watchers::take_bindings(std::span<Variable* const> bound) {
  Constraints affected;
  for (const Variable* variable : bound) append_live(variable->watchers, affected);
  sort_by_age(affected);
  if (!affected.empty()) last_binding_ = trail_.tick();

  for (Variable* variable : bound) hand_on(*variable);
  for (Constraint* constraint : affected) store_.unindex(*constraint);
  for (Constraint* constraint : affected) {
    settle_arguments(*constraint);
    constraint->table().reindex(*constraint);
  }

  return affected;
}

/// The watchers of a bound variable go on to watch the variables of its value.
void Watchers::hand_on(Variable& bound) {
  Constraints own;
  append_live(bound.watchers, own);
  if (own.empty()) return;
  sort_by_age(own);

  const Value value = terms_.resolve(bound.binding);
  if (value.is(Tag::variable)) return merge(bound, value.as<Variable>(), own);
  scratch_.clear();
  terms_.append_variables(value, scratch_);
  for (const Value variable : scratch_) {
    for (Constraint* constraint : own) watch(variable, *constraint);
  }
}

/// Aliasing wakes what `library(chr)` wakes: nothing if one side has no watchers, and otherwise those of
/// the variable that was watched later. Any new match has a head on each side, so the others are woken
/// only if a guard or pattern looks at their arguments.
void Watchers::merge(Variable& bound, Variable& target, const Constraints& own) {
  const bool is_shared = has_watchers(target);
  const bool bound_is_older =
      !is_shared || bound.watched_since.as_integer() < target.watched_since.as_integer();
  Value woken;
  if (is_shared) {
    woken = (bound_is_older ? target : bound).watchers;
    for (Value list = (bound_is_older ? bound : target).watchers; list; list = list.as<Watch>().next) {
      const auto& entry = list.as<Watch>();
      if (is_live(entry) && entry.constraint->table().spec().wakes_on_either_side) {
        woken = prepend(*entry.constraint, woken);
      }
    }
  }
  for (Constraint* constraint : own) watch(target.value(), *constraint);
  if (bound_is_older) trail_.assign(target, target.watched_since, bound.watched_since);
  trail_.assign(bound, bound.watchers, woken);
}

Constraints Watchers::to_wake(const Variable& variable) {
  Constraints woken;
  append_live(variable.watchers, woken);
  sort_by_age(woken);
  if (woken.size() < 2) return woken;

  const auto is_of_first_program = [&](const Constraint* constraint) {
    return constraint->table().spec().program == woken.front()->table().spec().program;
  };
  if (std::ranges::all_of(woken, is_of_first_program)) {
    const auto rank = [](const Constraint* it) {
      return std::pair(it->table().spec().symbol, Moment{it->id});
    };
    std::ranges::sort(woken, {}, rank);
    return woken;
  }
  // Programs take turns in the order in which they came to the variable.
  boost::container::small_vector<ProgramId, 4> turns;
  const auto turn_of = [&](const Constraint* constraint) {
    return std::find(turns.begin(), turns.end(), constraint->table().spec().program);
  };
  for (const Constraint* constraint : woken) {
    if (turn_of(constraint) == turns.end()) turns.push_back(constraint->table().spec().program);
  }
  const auto rank = [&](const Constraint* constraint) {
    return std::tuple(turn_of(constraint), constraint->table().spec().symbol, Moment{constraint->id});
  };
  std::sort(woken.begin(), woken.end(),
            [&](const Constraint* left, const Constraint* right) { return rank(left) < rank(right); });
  return woken;
}

void Watchers::note_idle_variables(Constraint& constraint) {
  scratch_.clear();
  append_watched_variables(constraint.table(), constraint.fields(), scratch_);
  for (const Value value : scratch_) {
    auto& variable = value.as<Variable>();
    if (variable.is(Exposure::tracked) && !has_watchers(variable)) idle_.push_back(value);
  }
  // A long run can drop and regain the same variable many times.
  if (idle_.size() >= 1024 && idle_.size() == idle_.capacity()) {
    std::ranges::sort(idle_, {}, &Value::bits);
    idle_.shrink_to(static_cast<std::size_t>(std::unique(idle_.begin(), idle_.end()) - idle_.begin()));
    idle_.reserve(2 * idle_.size());
  }
}

void Watchers::untrack_each_idle() {
  for (const Value value : idle_) {
    auto& variable = value.as<Variable>();
    if (variable.binding || !variable.is(Exposure::tracked) || has_watchers(variable)) continue;
    host_.untrack(variable);
    trail_.assign(variable, variable.exposure, word_of(Exposure::loose));
  }
  idle_.clear();
}

}  // namespace chr
