#include <algorithm>
#include <array>

#include "converter.hpp"

namespace chr {
namespace {

/// So many cells of a list are read one at a time, before a walk along it is expected.
constexpr std::uint8_t cells_before_a_walk = 3;

void expect_walk(Value tail, Value list_cell, std::size_t cells) {
  if (!tail.is(Tag::handle) || tail.as<Handle>().functor != list_cell) return;
  tail.as<Handle>().weight = static_cast<std::uint8_t>(std::min(cells, SlotTable::bundle_size));
}

}  // namespace

Value Converter::import_by_word(term_t term, WordCode::Word word) {
  switch (code_.kind_of(word)) {
    case WordCode::Kind::plain_variable: return new_loose_variable(term);
    case WordCode::Kind::string: return new_handle(term, string_kind);
    case WordCode::Kind::compound: {
      const Value functor = principal_functor(term);
      return new_handle(term, functor, functor == engine_.terms.vocabulary.list_cell ? 2 : arity_of(functor));
    }
    case WordCode::Kind::name:
      if (const Value name = atoms_.recent(word)) return name;
      [[fallthrough]];
    default: return import_by_type(term);
  }
}

Value Converter::import_by_type(term_t term) {
  term_value_t content;
  switch (PL_get_term_value(term, &content)) {
    case PL_INTEGER:
    case PL_RATIONAL: return PL_is_integer(term) ? import_big_integer(term) : new_handle(term, rational_kind);
    case PL_FLOAT: return engine_.terms.table().real(content.f);
    case PL_ATOM: return import_name(Tag::atom, content.a);
    case PL_NIL:
    case PL_BLOB: return import_name(Tag::symbol, content.a);
    case PL_VARIABLE: return import_variable(term);
    case PL_STRING: return new_handle(term, string_kind);
    default: return new_handle(term, principal_functor(term), content.t.arity);
  }
}

Value Converter::import_name(Tag tag, atom_t atom) {
  const Value name = Value::tagged(tag, atom);
  if (atoms_.add(name)) engine_.terms.heap().count_atom();
  return name;
}

void Converter::keep(term_t term, Value owner) {
  auto& cell = owner.as<Cell>();
  engine_.trail.assign(owner, cell.slot, slots_.keep(term, cell, engine_.trail.tick()));
  count_slot(cell);
}

/// For a cell that has just been made.
inline void Converter::keep_new(term_t term, Cell& owner) {
  owner.slot = slots_.keep(term, owner, owner.birth);
  count_slot(owner);
}

Value Converter::new_handle(term_t term, Value functor, std::size_t arity) {
  Handle& handle = engine_.terms.new_handle(functor, arity);
  keep_new(term, handle);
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
  static const functor_t attribute = new_functor("att", 3);
  const term_t attributes = slots_.scratch();
  const term_t part = attributes + 1;
  if (!PL_get_attr(variable, attributes)) return nullptr;
  for (bool is_ours = false; !is_ours; get_known_argument(is_ours ? 2 : 3, attributes, attributes)) {
    if (!PL_is_functor(attributes, attribute)) return nullptr;
    get_known_argument(1, attributes, part);
    is_ours = WordCode::word_of(part) == ours;
  }
  std::int64_t slot = 0;
  Variable* cell = PL_get_int64(attributes, &slot) ? variable_in(slot) : nullptr;
  if (cell == nullptr || !cell->is(Exposure::tracked)) return nullptr;
  return PL_compare(slots_.find(cell->host_slot(), part), variable) == 0 ? cell : nullptr;
}

Value Converter::import_variable(term_t term) {
  if (const Variable* known = tracked_cell(term)) return dereference(known->value());
  return new_loose_variable(term);
}

Value Converter::new_loose_variable(term_t term) {
  Variable& variable = engine_.terms.new_variable();
  variable.exposure = Value::integer(raw(Exposure::loose));
  engine_.terms.note_unbound(variable);
  keep_new(term, variable);
  return variable.value();
}

Value Converter::import_top_layer(const Handle& handle) {
  if (handle.weight >= cells_before_a_walk && !engine_.terms.keeps_identity())
    return import_list_cells(handle);
  term_t term = slots_.spare();
  // The term's own reference may be used again once its bundle is full.
  if (slots_.room() >= handle.size) {
    term = slots_.find(handle.host_slot(), term);
  } else {
    slots_.get(handle.host_slot(), term);
  }
  const Value layer = import_arguments(term, handle.functor, handle.size);
  if (handle.functor == engine_.terms.vocabulary.list_cell) {
    expect_walk(layer.as<Compound>().arguments()[1], handle.functor, handle.weight + 1U);
  }
  return layer;
}

Value Converter::import_arguments(term_t term, Value functor, std::size_t arity) {
  return engine_.terms.build(functor, arity, [&](std::size_t i) { return import_argument(i + 1, term); });
}

/// The further a rule has gone along a list, the more cells are read at once. Those after the first need no
/// handle: each is a compound that owns its slot, as if the engine had built and exported it.
///
///     Handle --view--> [1|*] --> [2|*] --> [3|*] --> Handle
///     slot 7                     slot 8    slot 9    slot 10
Value Converter::import_list_cells(const Handle& handle) {
  Terms& terms = engine_.terms;
  term_t rest = slots_.next_reference();
  const std::size_t wanted = std::min<std::size_t>(handle.weight, slots_.room());
  const TermRefs heads(wanted);
  std::array<Compound*, SlotTable::bundle_size> cells{};
  check(PL_get_list(slots_.find(handle.host_slot()), heads[0], rest));
  cells[0] = &terms.new_compound(handle.functor, 2);
  std::size_t count = 1;
  for (; count < wanted && PL_get_list(rest, heads[count], rest + 1); ++count, ++rest) {
    cells[count] = &terms.new_compound(handle.functor, 2);
    keep_new(rest, *cells[count]);
  }

  Value list = import(rest);
  expect_walk(list, handle.functor, std::size_t{2} * handle.weight);
  while (count-- > 0) {
    Compound& cell = *cells[count];
    const Value head = import(heads[count]);
    cell.arguments()[0] = head;
    cell.arguments()[1] = list;
    cell.ground = is_plainly_ground(head) && is_plainly_ground(list);
    list = Value::pointer(Tag::compound, &cell);
  }
  return list;
}

}  // namespace chr
