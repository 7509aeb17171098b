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

}  // namespace

Value Terms::build(Value functor, std::span<const Value> arguments) {
  return build(functor, arguments.size(), [&](std::size_t i) { return dereference(arguments[i]); });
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
  if (!handle.view) {
    ++layers_read_;
    trail_.assign(handle, handle.view, host_.top_layer(compound));
  }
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
  // A walk that has entered a cycle never leaves it, so a look at each doubling of the depth is enough.
  auto is_going_round = [&, depth = small_term](const Compound& next) mutable {
    if (path.size() < depth) return false;
    depth *= 2;
    return std::ranges::find(path, &next, &Visit::term) != path.end();
  };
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
      if (is_going_round(argument.as<Compound>())) return host_.intern(root.value());
      path.push_back({&argument.as<Compound>(), results.size()});
    }
  }
  return results.front();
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
