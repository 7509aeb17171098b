// Turns a term into a key: a word that an index can hash and compare.
//
// Most keys are interned (term_table.hpp). A key with a variable must be interned again when that is bound,
// and for a long list of variables that would be a new copy at each binding. So a large term with a variable
// is left as it is, under a new top layer that makes it an *open key*:
//
//     OpenKey '[|]'/2 [ 1 | * ] ---> [2, X, f(Y), ...]
//       variables: [X, Y, ...]
//
// The list tells at once whether the term is still open, and gives a variable by which to find its equals in
// the store (keys.hpp). Once the term is ground, it is interned like any other.
#include <algorithm>
#include <array>
#include <boost/container/small_vector.hpp>
#include <boost/range/iterator_range_core.hpp>
#include <boost/unordered/unordered_flat_map.hpp>

#include "runtime/terms/terms.hpp"

namespace chr {
namespace {

bool is_large_and_open(Value interned) {
  if (!interned.is(Tag::compound)) return false;
  const auto& term = interned.as<Compound>();
  return !term.ground && (term.cyclic || term.weight >= KeySize::large);
}

}  // namespace

Value Terms::intern(Value value, Interning interning) {
  value = resolve(value);
  if (!value.is(Tag::compound) || is_cyclic(value)) return intern_leaf(value, interning);
  auto& term = value.as<Compound>();
  // Most keys are flat, as room(3, 4) is.
  return all_canonical(term.arguments()) ? table_.compound(term.functor, term.arguments())
                                         : intern_compound(term, interning);
}

/// For a resolved term that is not a finite native compound.
Value Terms::intern_leaf(Value value, Interning interning) {
  if (is_cyclic(value)) return value.as<Compound>().ground ? value : host_.intern(value, interning);
  if (!value.is(Tag::handle)) return value;
  auto& handle = value.as<Handle>();
  if (has_view(handle) && handle.view.is_canonical()) return handle.view;
  const Value interned = host_.intern(value, interning);
  if (interned && interned.is_canonical() && (!keeps_identity_ || is_atomic_kind(handle.functor))) {
    trail_.assign(handle, handle.view, interned);
    if (!handle.known_ground) trail_.assign(handle, handle.known_ground, yes);
  }
  return interned;
}

Value Terms::intern_compound(Compound& root, Interning interning) {
  struct Visit {
    Compound* term;
    std::size_t first_result;
  };
  boost::container::small_vector<Visit, 16> path{{&root, 0}};
  boost::container::small_vector<Value, 16> results;
  boost::unordered_flat_map<const Compound*, Value> done;
  KeySize size(interning);
  size.count_compound(root.size);
  // A walk that has entered a cycle never leaves it, so a look at each doubling of the depth is enough.
  auto is_going_round = [&, depth = steps_for_a_note](const Compound& next) mutable {
    if (path.size() < depth) return false;
    depth *= 2;
    return std::ranges::find(path, &next, &Visit::term) != path.end();
  };
  for (std::size_t visited = 0; !path.empty();) {
    if (size.is_too_much()) return {};
    const auto [term, first] = path.back();
    const std::size_t ready = results.size() - first;
    if (ready == term->size) {
      const Value interned = table_.compound(term->functor, {results.data() + first, ready});
      results.resize(first);
      results.push_back(interned);
      path.pop_back();
      if (++visited % steps_for_a_note != 0) continue;
      done.emplace(term, interned);
      count_work(steps_for_a_note);
      continue;
    }
    const Value argument = resolve(term->arguments()[ready]);
    if (argument.is_canonical()) {
      results.push_back(argument);
    } else if (!argument.is(Tag::compound) || is_cyclic(argument)) {
      const Value leaf = intern_leaf(argument, interning);
      if (!leaf) return {};
      // A term around a cycle may be one turn of that cycle, so it is described as a whole.
      if (is_cyclic(leaf)) return host_.intern(root.value(), interning);
      results.push_back(leaf);
      size.count_leaf(leaf);
    } else if (const auto found = done.find(&argument.as<Compound>()); found != done.end()) {
      results.push_back(found->second);
    } else {
      if (interning != Interning::always && is_open_key(argument) && first_variable(argument)) return {};
      if (is_going_round(argument.as<Compound>())) return host_.intern(root.value(), interning);
      path.push_back({&argument.as<Compound>(), results.size()});
      size.count_compound(argument.as<Compound>().size);
    }
  }
  return results.front();
}

Value Terms::prepare_key(Value value) {
  value = resolve(value);
  if (is_open_key(value) && first_variable(value)) return value;
  const Value interned = intern(value, Interning::unless_large_and_open);
  return interned && !is_large_and_open(interned) ? interned : new_open_key(value);
}

Value Terms::new_open_key(Value compound) {
  const Value variables = with_variables_of(compound, vocabulary.nil);
  const std::span<const Value> arguments = arguments_of(compound);
  Compound& key = new_compound(shape_of(compound), arguments.size(), 1);
  key.is_open_key = true;
  std::ranges::copy(arguments, key.arguments().begin());
  key.open_variables() = variables;
  return key.value();
}

/// Puts the term's variables in front of the list.
Value Terms::with_variables_of(Value term, Value list) {
  if (is_plainly_ground(term)) return list;
  std::vector<Value> variables;
  append_variables(term, variables);
  for (const Value variable : boost::make_iterator_range(variables.rbegin(), variables.rend())) {
    list = build(vocabulary.list_cell, std::array{variable, list});
  }
  return list;
}

/// A bound variable at the front of the list makes way for those of its value.
Value Terms::first_variable(Value open_key) {
  Value& variables = open_key.as<Compound>().open_variables();
  while (variables.is(Tag::compound)) {
    const std::span<const Value> cell = variables.as<Compound>().arguments();
    const Value first = resolve(cell[0]);
    if (first.is(Tag::variable)) return first;
    trail_.assign(open_key, variables, with_variables_of(first, cell[1]));
  }
  return {};
}

}  // namespace chr
