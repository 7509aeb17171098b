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

/// With each shared subterm counted once.
std::int64_t words_in(term_t term) {
  static const Helper term_words(helper_module, "term_words", 2);
  const TermRefs refs(2);
  check(PL_put_term(refs[0], term));
  term_words(refs[0]);
  return get_integer(refs[1]);
}

}  // namespace

Value Converter::import(term_t term) {
  term_value_t content;
  const int type = PL_get_term_value(term, &content);
  switch (type) {
    case PL_INTEGER:
    case PL_RATIONAL: {
      std::int64_t number = 0;
      if (PL_get_int64(term, &number) && Value::fits(number)) return Value::integer(number);
      return PL_is_integer(term) ? import_big_integer(term) : new_handle(term, rational_kind);
    }
    case PL_FLOAT: return engine_.terms.table().real(content.f);
    case PL_ATOM: return import_name(Tag::atom, content.a);
    case PL_NIL: return engine_.terms.vocabulary.nil;
    case PL_BLOB: return import_name(Tag::symbol, content.a);
    case PL_VARIABLE: return import_variable(term);
    case PL_STRING: return new_handle(term, string_kind);
    case PL_LIST_PAIR: return new_handle(term, engine_.terms.vocabulary.list_cell, 2);
    default: return new_handle(term, principal_functor(term), content.t.arity);
  }
}

Value Converter::import_name(Tag tag, atom_t atom) {
  if (atoms_.add(atom)) engine_.terms.heap().count_atom();
  return Value::tagged(tag, atom);
}

void Converter::keep(term_t term, Value owner) {
  auto& cell = owner.as<Cell>();
  engine_.trail.assign(owner, cell.slot, slots_.keep(term, cell, engine_.trail.tick()));
  engine_.terms.note_host_term();
  const bool starts_bundle = raw(cell.host_slot()) % SlotTable::bundle_size == 0;
  engine_.collector.count_host_term(starts_bundle && gauge_.count_bundle());
}

Value Converter::new_handle(term_t term, Value functor, std::size_t arity) {
  Handle& handle = engine_.terms.new_handle(functor, arity);
  keep(term, handle.value());
  return handle.value();
}

Variable* Converter::variable_in(std::int64_t slot) {
  Cell* owner = slots_.owner(slot);
  const bool is_variable =
      owner != nullptr && owner->kind == CellKind::variable && owner->slot == Value::integer(slot);
  return is_variable ? static_cast<Variable*>(owner) : nullptr;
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
  if (cell == nullptr || !cell->is(Exposure::tracked)) return nullptr;
  return PL_compare(slots_.find(cell->host_slot(), part), variable) == 0 ? cell : nullptr;
}

Value Converter::import_variable(term_t term) {
  if (const Variable* known = tracked_cell(term)) return dereference(known->value());
  Variable& variable = engine_.terms.new_variable();
  variable.exposure = Value::integer(raw(Exposure::loose));
  keep(term, variable.value());
  return variable.value();
}

Value Converter::import_top_layer(const Handle& handle) {
  term_t term = slots_.spare();
  // The term's own reference may be used again once its bundle is full.
  if (slots_.room() >= handle.size) {
    term = slots_.find(handle.host_slot(), term);
  } else {
    slots_.get(handle.host_slot(), term);
  }
  return import_arguments(term, handle.functor, handle.size);
}

Value Converter::import_arguments(term_t term, Value functor, std::size_t arity) {
  return engine_.terms.build(functor, arity, [&](std::size_t i) { return import_argument(i + 1, term); });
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
  if (type != PL_STRING) return import(term);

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
