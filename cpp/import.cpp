#include <boost/container/small_vector.hpp>
#include <string_view>

#include "converter.hpp"
#include "runtime/support/at_exit.hpp"

namespace chr {
namespace {

/// A walk over a term visits this many words before it asks whether the term has sharing or cycles.
constexpr std::int64_t words_on_trust = 1000;

bool is_compound_type(int type) { return type == PL_TERM || type == PL_LIST_PAIR || type == PL_DICT; }

Value principal_functor(term_t compound) {
  functor_t functor = 0;
  check(PL_get_functor(compound, &functor));
  return functor_value(functor);
}

std::size_t arity_of(Value functor) { return PL_functor_arity(functor_of(functor)); }

Value atomic_kind(int type) {
  if (type == PL_STRING) return string_kind;
  return type == PL_INTEGER ? bigint_kind : rational_kind;
}

/// With each shared subterm counted once.
std::int64_t words_in(term_t term) {
  static const Helper term_words(helper_module, "term_words", 2);
  const TermRefs refs(2);
  check(PL_put_term(refs[0], term));
  term_words(refs[0]);
  return get_integer(refs[1]);
}

}  // namespace

Converter::~Converter() {
  for (const atom_t atom : atoms_) PL_unregister_atom(atom);
  for (const auto& entry : records_) PL_erase(entry.second);
}

void Converter::sweep_atoms(const Marker& marker) {
  boost::unordered::erase_if(atoms_, [&](atom_t atom) {
    if (marker.has_seen(Value::tagged(Tag::atom, atom))) return false;
    PL_unregister_atom(atom);
    return true;
  });
}

Value Converter::import(term_t term, int type) {
  switch (type) {
    case PL_INTEGER: {
      std::int64_t number = 0;
      if (PL_get_int64(term, &number) && Value::fits(number)) return Value::integer(number);
      return import_big_integer(term);
    }
    case PL_FLOAT: {
      double number = 0;
      check(PL_get_float(term, &number));
      return engine_.terms.table().real(number);
    }
    case PL_ATOM:
    case PL_NIL:
    case PL_BLOB: return import_name(term, type);
    case PL_VARIABLE: return import_variable(term);
    default: return new_handle(term, is_compound_type(type) ? principal_functor(term) : atomic_kind(type));
  }
}

Value Converter::import_name(term_t term, int type) {
  const atom_t atom = get_atom(term);
  if (atoms_.insert(atom).second) {
    PL_register_atom(atom);
    engine_.terms.heap().count_atom();
  }
  return Value::tagged(type == PL_ATOM ? Tag::atom : Tag::symbol, atom);
}

void Converter::keep(term_t term, Value owner) {
  auto& cell = owner.as<Cell>();
  engine_.trail.assign(owner, cell.slot, slots_.keep(term, cell));
  engine_.terms.note_host_term();
  engine_.collector.count_host_term(gauge_.count_slot());
}

void Converter::keep_variable(term_t variable, Variable& owner) {
  static const functor_t entry = new_functor("v", 2);
  const TermRefs refs(1);
  check(PL_put_uint64(refs[0], raw(owner.birth)) && PL_cons_functor(refs[0], entry, variable, refs[0]));
  keep(refs[0], owner.value());
}

Value Converter::new_handle(term_t term, Value functor) {
  Handle& handle = engine_.terms.new_handle(functor);
  keep(term, handle.value());
  return handle.value();
}

Variable* Converter::variable_in(std::int64_t slot) {
  Cell* owner = slots_.owner(slot);
  if (owner == nullptr || owner->kind != CellKind::variable || owner->slot != Value::integer(slot))
    return nullptr;
  const TermRefs entry(1);
  slots_.get(owner->host_slot(), entry[0]);
  std::int64_t birth = 0;
  const bool is_present = PL_get_arg(2, entry[0], entry[0]) && PL_get_int64(entry[0], &birth) &&
                          static_cast<std::uint64_t>(birth) == raw(owner->birth);
  return is_present ? static_cast<Variable*>(owner) : nullptr;
}

/// A copy of a variable has a copy of its attribute, so the slot must hold this very variable.
Variable* Converter::tracked_cell(term_t variable) {
  static const atom_t ours = PL_new_atom(attribute_name);
  if (!PL_is_attvar(variable)) return nullptr;
  const TermRefs refs(2);
  const term_t attributes = refs[0];
  const term_t part = refs[1];
  check(PL_get_attr(variable, attributes));
  for (atom_t name = 0; name != ours; get_argument(name == ours ? 2 : 3, attributes, attributes)) {
    if (!PL_get_arg(1, attributes, part) || !PL_get_atom(part, &name)) return nullptr;
  }
  std::int64_t slot = 0;
  Variable* cell = PL_get_int64(attributes, &slot) ? variable_in(slot) : nullptr;
  if (cell == nullptr || !cell->is(Exposure::tracked) || cell->binding) return nullptr;
  put_variable(part, *cell);
  return PL_compare(part, variable) == 0 ? cell : nullptr;
}

Value Converter::import_variable(term_t term) {
  if (const Variable* known = tracked_cell(term)) return known->value();
  Variable& variable = engine_.terms.new_variable();
  variable.exposure = Value::integer(raw(Exposure::loose));
  keep_variable(term, variable);
  return variable.value();
}

Value Converter::import_top_layer(term_t term) {
  const Value functor = principal_functor(term);
  const TermRefs argument(1);
  boost::container::small_vector<Value, 8> arguments(arity_of(functor));
  for (std::size_t i = 0; i < arguments.size(); ++i) {
    get_argument(i + 1, term, argument[0]);
    arguments[i] = import(argument[0]);
  }
  return engine_.terms.build(functor, {arguments.data(), arguments.size()});
}

Value Converter::intern(term_t term) {
  const int type = PL_term_type(term);
  if (!is_compound_type(type)) return intern_leaf(term, type);
  const Value tree = intern_tree(term);
  return tree ? tree : intern_graph(term);
}

Value Converter::intern_leaf(term_t term, int type) {
  std::int64_t number = 0;
  if (type == PL_INTEGER && PL_get_int64(term, &number) && Value::fits(number)) return Value::integer(number);
  if (type == PL_INTEGER || type == PL_RATIONAL) return intern_big_number(term, type);
  if (type != PL_STRING) return import(term, type);

  char* text = nullptr;
  std::size_t length = 0;
  check(PL_get_nchars(term, &length, &text, CVT_STRING | REP_UTF8 | CVT_EXCEPTION | BUF_MALLOC));
  const AtExit release([&] { PL_free(text); });
  return engine_.terms.table().box(string_kind, std::string_view(text, length));
}

/// Gives no value if the term is larger as a tree than it is in memory.
Value Converter::intern_tree(term_t root) {
  struct Visit {
    term_t term;
    Value functor;
    std::size_t arity;
    std::size_t first_result;
  };
  boost::container::small_vector<Visit, 8> path;
  boost::container::small_vector<Value, 16> results;
  std::int64_t budget = words_on_trust;
  bool is_measured = false;

  // Each compound on the path is in a reference of its own, and the next is for its arguments.
  const TermRefs scope(1);
  const auto descend = [&](term_t term) {
    const Value functor = principal_functor(term);
    path.push_back({term, functor, arity_of(functor), results.size()});
    budget -= 1 + static_cast<std::int64_t>(path.back().arity);
    TermRefs::new_refs(1);
  };
  check(PL_put_term(scope[0], root));
  for (descend(scope[0]); !path.empty();) {
    if (budget < 0) {
      if (std::exchange(is_measured, true)) return {};
      budget += words_in(root);
      continue;
    }
    engine_.terms.count_work(1);
    const Visit visit = path.back();
    const std::size_t ready = results.size() - visit.first_result;
    const term_t argument = visit.term + 1;
    if (ready == visit.arity) {
      const Value interned =
          engine_.terms.table().compound(visit.functor, {results.data() + visit.first_result, ready});
      results.resize(visit.first_result);
      results.push_back(interned);
      path.pop_back();
      PL_reset_term_refs(argument);
      continue;
    }
    get_argument(ready + 1, visit.term, argument);
    if (const int type = PL_term_type(argument); is_compound_type(type)) {
      descend(argument);
    } else {
      results.push_back(intern_leaf(argument, type));
    }
  }
  return results.front();
}

/// See term_graph/2 in prolog/chr_agg/runtime/term_graph.pl.
Value Converter::intern_graph(term_t root) {
  static const Helper term_graph("chr_agg_term_graph", "term_graph", 2);
  static const functor_t cyclic = new_functor("cyclic", 1);
  const TermRefs refs(4);
  const term_t graph = refs[1];
  const term_t nodes = refs[2];
  const term_t part = refs[3];
  check(PL_put_term(refs[0], root));
  term_graph(refs[0]);
  get_argument(1, graph, nodes);

  TermTable& table = engine_.terms.table();
  std::vector<Value> interned;
  if (PL_is_functor(graph, cyclic)) return table.cyclic(principal_functor(root), intern(nodes));

  std::vector<Value> arguments;
  for_each_element(nodes, [&](term_t node) {
    arguments.clear();
    get_argument(2, node, part);
    for_each_element(part, [&](term_t argument) {
      const bool is_leaf = PL_get_arg(1, argument, part) != 0;
      arguments.push_back(is_leaf ? intern(part)
                                  : interned.at(static_cast<std::size_t>(get_integer(argument)) - 1));
    });
    get_argument(1, node, part);
    interned.push_back(
        table.compound(functor_value(PL_new_functor(get_atom(part), arguments.size())), arguments));
  });
  return interned.back();
}

}  // namespace chr
