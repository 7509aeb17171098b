#include <boost/container/small_vector.hpp>

#include "converter.hpp"
#include "runtime/support/at_exit.hpp"

namespace chr {
namespace {

/// An interned term stands for all of its equals, so they would share one Prolog term, and `setarg/3` on
/// one would change all. Only a large one is worth that: smaller ones are built anew each time.
constexpr std::uint8_t least_weight_remembered = 64;

/// Of the smaller ones, those that are exported often get a record, from which Prolog builds them in one
/// call. Taking one export in so many finds those without counting for each.
constexpr std::uint8_t least_weight_recorded = 4;
constexpr std::size_t exports_for_a_record = 13;

void construct(term_t term, Value functor, std::size_t arity, term_t arguments) {
  check(arity == 0 ? PL_put_variable(term) && PL_unify_compound(term, functor_of(functor))
                   : PL_cons_functor_v(term, functor_of(functor), arguments));
}

}  // namespace

Converter::~Converter() {
  for (const auto& entry : records_) PL_erase(entry.second);
}

void Converter::put_any(term_t term, Value value) {
  // A loose variable needs no look at what Prolog has bound it to: that comes with it.
  value = dereference(value);
  if (!put_leaf(term, value)) put_unkept(term, value.as<Compound>());
}

[[gnu::noinline]] void Converter::put_unkept(term_t term, Compound& compound) {
  const bool is_recordable = compound.value().is(Tag::ground) && compound.weight >= least_weight_recorded &&
                             compound.weight < least_weight_remembered;
  if (is_recordable) {
    if (const auto found = records_.find(&compound); found != records_.end()) {
      check(PL_recorded(found->second, term));
      return;
    }
  }
  put_native_compound(term, compound);
  if (is_recordable && ++recordable_exports_ % exports_for_a_record == 0) {
    records_.emplace(&compound, check(PL_record(term)));
  }
}

void Converter::sweep_records() {
  lost_exports_.sweep();
  boost::unordered::erase_if(records_, [](const auto& entry) {
    if (!entry.first->marked) PL_erase(entry.second);
    return !entry.first->marked;
  });
}

/// Returns false for a compound that must be built.
bool Converter::put_leaf(term_t term, Value resolved) {
  if (resolved.is_integer()) {
    check(PL_put_int64(term, resolved.as_integer()));
  } else if (resolved.is_small_float()) {
    check(PL_put_float(term, resolved.as_small_float()));
  } else if (!is_cell(resolved)) {
    check(PL_put_atom(term, atom_of(resolved)));
  } else if (resolved.is(Tag::variable)) {
    put_variable(term, resolved.as<Variable>());
  } else if (resolved.as<Cell>().slot) {
    slots_.get(resolved.as<Cell>().host_slot(), term);
  } else if (resolved.is(Tag::box)) {
    put_box(term, resolved.as<Box>());
  } else {
    return false;
  }
  return true;
}

void Converter::put_variable(term_t term, Variable& variable) {
  if (variable.slot) return slots_.get(variable.host_slot(), term);
  check(PL_put_variable(term));
  keep(term, variable.value());
  engine_.watchers.expose(variable);
}

void Converter::put_box(term_t term, Box& box) {
  const std::string_view bytes = box.bytes();
  if (box.functor == float_kind) {
    check(PL_put_float(term, float_of(box.value())));
  } else if (box.functor == string_kind) {
    const TextBuffers buffers;
    check(PL_put_chars(term, PL_STRING | REP_UTF8, bytes.size(), bytes.data()));
  } else {
    put_big_number(term, box);
  }
  remember(term, box.value(), true);
}

void Converter::remember(term_t term, Value value, bool is_worth_noting) {
  auto& cell = value.as<Cell>();
  if (!cell.slot) {
    if (cell.interned && !cell.cyclic && cell.weight < least_weight_remembered) return;
    keep(term, value);
  }
  if (is_worth_noting && cell.was_exported) lost_exports_.note(value);
  cell.was_exported = true;
}

/// Arguments are built before their compound. One that leads back to a compound around it, as in X = f(X),
/// cannot be: it is a *knot*, which gets a stand-in and is tied at the end.
void Converter::put_native_compound(term_t term, Compound& root) {
  static const Helper graph_term("chr_agg_term_graph", "graph_term", 2);
  struct Visit {
    Compound* compound;
    term_t target;
    term_t arguments;
    std::size_t ready;
    std::size_t words_before;
  };
  const TermRefs scope(1);
  boost::container::small_vector<Visit, 8> path;
  std::vector<Knot> knots;
  std::size_t words = 0;
  const AtExit abandon([&] {
    for (const Visit& visit : path) visit.compound->is_being_exported = false;
  });
  const auto descend = [&](Compound& compound, term_t target) {
    path.push_back({&compound, target, TermRefs::new_refs(compound.size + 1), 0, words});
    words += compound.size + 1;
    compound.is_being_exported = true;
  };
  for (descend(root, term); !path.empty();) {
    Visit& visit = path.back();
    Compound& compound = *visit.compound;
    if (visit.ready < compound.size) {
      const Value argument = dereference(compound.arguments()[visit.ready]);
      const term_t target = visit.arguments + visit.ready++;
      if (put_leaf(target, argument)) continue;
      if (argument.as<Compound>().is_being_exported) {
        check(PL_put_nil(target));
        knots.push_back({compound.value(), visit.ready, argument});
      } else {
        descend(argument.as<Compound>(), target);
      }
      continue;
    }
    if (compound.cyclic) {
      graph_term(visit.arguments);
      check(PL_put_term(visit.target, visit.arguments + 1));
    } else {
      construct(visit.target, compound.functor, compound.size, visit.arguments);
    }
    if (!knots.empty()) keep(visit.target, compound.value());
    const bool is_outermost = path.size() == 1 || !path[path.size() - 2].compound->was_exported;
    remember(visit.target, compound.value(),
             is_outermost && words - visit.words_before >= LostExports::least_words);
    PL_reset_term_refs(visit.arguments);
    compound.is_being_exported = false;
    path.pop_back();
  }
  for (const Knot& knot : knots) tie(knot);
}

/// By setarg/3, which makes no occurs check.
void Converter::tie(const Knot& knot) {
  const TermRefs refs(2);
  put_leaf(refs[0], knot.inner);
  put_leaf(refs[1], knot.outer);
  set_argument(knot.position, refs[0], refs[1]);
}

void Converter::put_compound(term_t term, Value functor, std::span<const Value> arguments,
                             std::size_t fresh) {
  const TermRefs refs(arguments.size() + fresh + 1);
  for (std::size_t i = 0; i < arguments.size(); ++i) put(refs[i], from_attributed(arguments[i]));
  construct(term, functor, arguments.size() + fresh, refs[0]);
}

namespace {

/// The arguments of a hidden constraint may be constraints.
std::vector<Value> with_identifiers(std::span<const Value> arguments) {
  std::vector<Value> words(arguments.begin(), arguments.end());
  for (Value& word : words) {
    if (word.is(Tag::constraint)) word = Value::integer(static_cast<std::int64_t>(word.as<Constraint>().id));
  }
  return words;
}

}  // namespace

void Converter::put_constraint(term_t term, Constraint& constraint, bool qualified) {
  static const functor_t colon = new_functor(":", 2);
  const Table& table = constraint.table();
  if (table.arity() == 0) {
    put(term, table.spec().name);
  } else if (table.spec().is_hidden) {
    put_compound(term, table.spec().name, with_identifiers(table.arguments(constraint)));
  } else {
    put_compound(term, table.spec().name, table.arguments(constraint));
  }
  if (!qualified) return;
  const TermRefs module(1);
  put(module[0], table.spec().module);
  check(PL_cons_functor(term, colon, module[0], term));
}

}  // namespace chr
