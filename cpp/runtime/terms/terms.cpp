#include "runtime/terms/terms.hpp"

#include <algorithm>
#include <boost/container/small_vector.hpp>
#include <boost/unordered/unordered_flat_map.hpp>
#include <boost/unordered/unordered_flat_set.hpp>

namespace chr {
namespace {

template <typename Element>
using ShortVector = boost::container::small_vector<Element, 16>;

/// A walk starts to remember the compounds that it has seen once it has seen this many.
constexpr std::size_t small_term = 32;

constexpr Value yes = Value::integer(1);

bool is_cyclic(Value value) { return value.is(Tag::compound) && value.as<Compound>().cyclic; }

}  // namespace

Handle& Terms::new_handle(Value functor) {
  auto& handle = heap_.make<Handle>(CellKind::handle, trail_.tick());
  handle.functor = functor;
  if (is_atomic_kind(functor)) handle.known_ground = yes;
  return handle;
}

Value Terms::build(Value functor, std::span<const Value> arguments) {
  auto& term = heap_.make<Compound>(CellKind::compound, trail_.tick(), arguments.size_bytes());
  term.functor = functor;
  term.size = static_cast<std::uint32_t>(arguments.size());
  bool ground = true;
  for (std::size_t i = 0; i < arguments.size(); ++i) {
    const Value argument = dereference(arguments[i]);
    term.arguments()[i] = argument;
    ground = ground && is_plainly_ground(argument);
  }
  term.ground = ground;
  return term.value();
}

Value Terms::follow(Value value) {
  while (value.is(Tag::variable)) {
    auto& variable = value.as<Variable>();
    if (!variable.binding) {
      if (!variable.is(Exposure::loose)) break;
      const Value current = host_.current_value(variable);
      if (current == value) break;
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
  if (!handle.view) trail_.assign(handle, handle.view, host_.top_layer(compound));
  const auto& view = handle.view.as<Compound>();
  if (handle.known_ground && !view.ground) {
    for (const Value argument : view.arguments()) {
      if (!argument.is(Tag::handle) || argument.as<Handle>().known_ground) continue;
      trail_.assign(argument.as<Handle>(), argument.as<Handle>().known_ground, yes);
    }
  }
  return view.arguments();
}

const Value* Terms::unpack_in_general(Value value, Value functor) {
  value = resolve(value);
  return shape_of(value) == functor ? arguments_of(value).data() : nullptr;
}

Value Terms::intern(Value value) {
  value = resolve(value);
  return value.is(Tag::compound) && !is_cyclic(value) ? intern_compound(value.as<Compound>())
                                                      : intern_leaf(value);
}

/// For a resolved term that is not a finite native compound.
Value Terms::intern_leaf(Value value) {
  if (is_cyclic(value)) return value.as<Compound>().ground ? value : host_.intern(value);
  if (!value.is(Tag::handle)) return value;
  auto& handle = value.as<Handle>();
  if (handle.view && handle.view.is_canonical()) return handle.view;
  const Value interned = host_.intern(value);
  if (interned.is_canonical()) {
    trail_.assign(handle, handle.view, interned);
    trail_.assign(handle, handle.known_ground, yes);
  }
  return interned;
}

Value Terms::intern_compound(Compound& root) {
  struct Visit {
    Compound* term;
    std::size_t first_result;
  };
  ShortVector<Visit> path{{&root, 0}};
  ShortVector<Value> results;
  boost::unordered_flat_map<const Compound*, Value> done;
  for (std::size_t visited = 0; !path.empty();) {
    const auto [term, first] = path.back();
    const std::size_t ready = results.size() - first;
    if (ready == term->size) {
      const Value interned = table_.compound(term->functor, {results.data() + first, ready});
      results.resize(first);
      results.push_back(interned);
      path.pop_back();
      if (++visited <= small_term) continue;
      done.emplace(term, interned);
      count_work(1);
      continue;
    }
    const Value argument = resolve(term->arguments()[ready]);
    if (!argument.is(Tag::compound) || is_cyclic(argument)) {
      results.push_back(intern_leaf(argument));
      // A term around a cycle may be one turn of that cycle, so it is described as a whole.
      if (is_cyclic(results.back())) return host_.intern(root.value());
    } else if (const auto found = done.find(&argument.as<Compound>()); found != done.end()) {
      results.push_back(found->second);
    } else {
      path.push_back({&argument.as<Compound>(), results.size()});
    }
  }
  return results.front();
}

bool Terms::identical_in_general(Value left, Value right) {
  int budget = comparison_budget;
  left = from_attributed(left);
  right = from_attributed(right);
  const Verdict verdict = compare_parts(left, right, budget);
  return verdict == Verdict::too_large ? host_.compare(left, right) == 0 : verdict == Verdict::same;
}

/// The budget bounds the depth of the recursion.
Terms::Verdict Terms::compare_parts(Value left, Value right, int& budget) {
  const auto verdict = [](bool same) { return same ? Verdict::same : Verdict::different; };
  left = resolve(left);
  right = resolve(right);
  if (left == right) return Verdict::same;
  if (left.is_canonical() && right.is_canonical()) return Verdict::different;
  if (left.is(Tag::variable) && right.is(Tag::variable)) {
    return verdict(left.as<Variable>().is(Exposure::loose) && right.as<Variable>().is(Exposure::loose) &&
                   host_.compare(left, right) == 0);
  }
  if (shape_of(left) != shape_of(right)) return Verdict::different;
  if (!is_compound(left)) return verdict(key(left) == key(right));

  budget -= 1 + static_cast<int>(std::min<std::uint32_t>(left.as<Term>().size, comparison_budget));
  if (budget < 0 || is_cyclic(left) || is_cyclic(right)) return Verdict::too_large;
  const std::span<const Value> lefts = arguments_of(left);
  const std::span<const Value> rights = arguments_of(right);
  for (std::size_t i = 0; i < lefts.size(); ++i) {
    if (const Verdict part = compare_parts(lefts[i], rights[i], budget); part != Verdict::same) return part;
  }
  return Verdict::same;
}

int Terms::compare(Value left, Value right) {
  if (left == right) return 0;
  if (both_integers(left, right)) return left.as_integer() < right.as_integer() ? -1 : 1;
  return host_.compare(left, right);
}

bool Terms::is_ground(Handle& handle) {
  if (!handle.known_ground && host_.is_ground(handle.value()))
    trail_.assign(handle, handle.known_ground, yes);
  return static_cast<bool>(handle.known_ground);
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
    } else if (const auto& term = value.as<Compound>();
               ++visited <= small_term || seen.insert(&term).second) {
      terms.count_work(1);
      pending.insert(pending.end(), term.arguments().rbegin(), term.arguments().rend());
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
