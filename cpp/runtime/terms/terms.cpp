#include "runtime/terms/terms.hpp"

#include <algorithm>
#include <boost/container/small_vector.hpp>
#include <boost/range/iterator_range_core.hpp>
#include <boost/unordered/unordered_flat_set.hpp>
#include <utility>

namespace chr {
namespace {

template <typename Element>
using ShortVector = boost::container::small_vector<Element, 16>;

}  // namespace

Value Terms::build(Value functor, std::span<const Value> arguments) {
  return build(functor, arguments.size(), [&](std::size_t i) { return dereference(arguments[i]); });
}

Value Terms::with_identity(Value term) {
  term = resolve(term);
  return is_compound(term) && !term.is(Tag::handle) ? host_.handle_on(term) : term;
}

Value Terms::build_with_identity(Value functor, std::span<const Value> arguments) {
  // Such as a list of constraints, by which a history knows a firing.
  const auto is_internal = [](Value argument) {
    const bool is_built_so =
        argument.is(Tag::compound) && !argument.as<Cell>().interned && !is_open_key(argument);
    return !argument || argument.is(Tag::constraint) || is_built_so;
  };
  return std::ranges::any_of(arguments, is_internal) ? build(functor, arguments)
                                                     : host_.build(functor, arguments);
}

void Terms::restart_host_age() {
  heap_.for_each_cell([](Cell& cell) {
    if (cell.kind == CellKind::variable) cell.size = 0;
  });
  host_age_ = 1;
}

Value Terms::follow(Value value) {
  while (value.is(Tag::variable)) {
    auto& variable = value.as<Variable>();
    if (!variable.binding) {
      if (!variable.is(Exposure::loose) || variable.size == host_age_) break;
      const Value current = host_.current_value(variable);
      if (current == value) {
        note_unbound(variable);
        break;
      }
      trail_.assign(variable, variable.binding, current);
    }
    value = variable.binding;
  }
  return value;
}

std::span<const Value> Terms::arguments_of(Value compound) {
  if (is_cyclic(compound)) return host_.top_layer(compound).as<Compound>().arguments();
  if (!compound.is(Tag::handle)) return compound.as<Compound>().arguments();
  auto& handle = compound.as<Handle>();
  if (!has_view(handle)) {
    layers_read_ += static_cast<std::uint64_t>(cost_of_reading(compound));
    trail_.assign(handle, handle.view, host_.top_layer(compound));
  }
  const auto& view = handle.view.as<Compound>();
  if (handle.known_ground && !view.ground) pass_on_groundness(view);
  return view.arguments();
}

/// To the handles in a view. That of a list may go on for several cells.
void Terms::pass_on_groundness(const Compound& view) {
  for (const Compound* layer = &view; layer != nullptr;) {
    for (const Value argument : std::exchange(layer, nullptr)->arguments()) {
      if (is_plainly_ground(argument)) continue;
      if (argument.is(Tag::handle)) trail_.assign(argument, argument.as<Handle>().known_ground, yes);
      if (argument.is(Tag::compound)) layer = &argument.as<Compound>();
    }
  }
}

const Value* Terms::unpack_in_general(Value value, Value functor) {
  value = resolve(value);
  return shape_of(value) == functor ? arguments_of(value).data() : nullptr;
}

bool Terms::is_ground(Handle& handle) {
  if (handle.known_ground) return true;
  if (!host_.is_ground(handle.value())) return false;
  if (!keeps_identity_) trail_.assign(handle, handle.known_ground, yes);
  return true;
}

namespace {

/// Calls `visit` on each unbound variable and each handle that may hold one, until it returns false.
template <typename Visitor>
bool all_open_leaves(Terms& terms, Value root, Visitor visit) {
  ShortVector<Value> pending{root};
  boost::unordered_flat_set<const Compound*> seen;
  for (std::size_t visited = 0; !pending.empty();) {
    const Value value = terms.resolve(pending.back());
    pending.pop_back();
    if (is_plainly_ground(value)) continue;
    if (!value.is(Tag::compound)) {
      if (!visit(value)) return false;
      continue;
    }
    auto& term = value.as<Compound>();
    if (visited >= steps_for_a_note && seen.contains(&term)) continue;
    if (++visited % steps_for_a_note == 0) {
      seen.insert(&term);
      terms.count_work(steps_for_a_note);
    }
    if (term.is_open_key) {
      pending.push_back(term.open_variables());
      continue;
    }
    const auto arguments = term.arguments();
    for (const Value argument : boost::make_iterator_range(arguments.rbegin(), arguments.rend())) {
      if (!argument.is_canonical()) pending.push_back(argument);
    }
  }
  return true;
}

}  // namespace

bool Terms::is_ground(Value value) {
  return all_open_leaves(*this, value,
                         [&](Value leaf) { return leaf.is(Tag::handle) && is_ground(leaf.as<Handle>()); });
}

void Terms::append_variables(Value value, std::vector<Value>& variables) {
  value = resolve(value);
  if (value.is(Tag::variable)) return variables.push_back(value);
  all_open_leaves(*this, value, [&](Value leaf) {
    if (leaf.is(Tag::variable)) {
      variables.push_back(leaf);
    } else if (!is_ground(leaf.as<Handle>())) {
      host_.append_variables(leaf, variables);
    }
    return true;
  });
}

bool Terms::is(TypeTest test, Value value) {
  value = resolve(value);
  const Value shape = shape_of(value);
  const bool integer = value.is_integer() || shape == bigint_kind;
  const bool real = value.is_small_float() || shape == float_kind;
  switch (test) {
    case TypeTest::var: return value.is(Tag::variable);
    case TypeTest::nonvar: return !value.is(Tag::variable);
    case TypeTest::atom: return value.is(Tag::atom);
    case TypeTest::number: return integer || real || shape == rational_kind;
    case TypeTest::integer: return integer;
    case TypeTest::real: return real;
    case TypeTest::rational: return integer || shape == rational_kind;
    case TypeTest::string: return shape == string_kind;
    case TypeTest::atomic: return !value.is(Tag::variable) && !is_compound(value);
    case TypeTest::compound: return is_compound(value);
    case TypeTest::ground: return is_plainly_ground(value) || is_ground(value);
  }
  return false;
}

}  // namespace chr
