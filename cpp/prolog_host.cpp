#include "prolog_host.hpp"

#include <algorithm>
#include <string_view>

#include "state.hpp"

namespace chr {
namespace {

/// Two of one type are ordered by their bytes, unless the type has its own order, as wide atoms do.
struct Name {
  explicit Name(atom_t atom) {
    std::size_t length = 0;
    const void* data = PL_blob_data(atom, &length, &type);
    bytes = {static_cast<const char*>(data), length};
  }

  PL_blob_t* type = nullptr;
  std::string_view bytes;
};

/// To copy this is much faster than to call put_attr/3: a variable with our attribute, whose value is
/// unbound.
record_t attributed_variable() {
  static const Helper put_attr("system", "put_attr", 3);
  const TermRefs refs(3);
  check(PL_put_atom_chars(refs[1], attribute_name));
  put_attr(refs[0]);
  return check(PL_record(refs[0]));
}

}  // namespace

Value PrologHost::current_value(Variable& variable) {
  const term_t term = slots_.find(variable.host_slot(), slots_.spare());
  if (variable.is(Exposure::loose) && converter_.is_plain_variable(term)) return variable.value();
  if (!PL_is_variable(term)) return converter_.import(term);
  if (const Variable* cell = converter_.tracked_cell(term)) return cell->value();
  // It was unified with another solver's variable, or with a copy, and its attribute is gone.
  if (variable.is(Exposure::tracked)) track(variable);
  return variable.value();
}

void PrologHost::track(Variable& variable) {
  static const Helper put_attr("system", "put_attr", 3);
  static const atom_t name = PL_new_atom(attribute_name);
  static record_t blank = attributed_variable();
  if (variable.weight == 0) once_tracked_.push_back(&variable);
  variable.weight = 1;
  const TermRefs refs(3);
  const term_t term = slots_.find(variable.host_slot(), refs[0]);
  if (converter_.is_plain_variable(term)) {
    check(PL_recorded(blank, refs[1]) && PL_unify(term, refs[1]) && PL_get_attr(refs[1], refs[1]) &&
          _PL_get_arg(2, refs[1], refs[1]) && PL_unify_integer(refs[1], variable.slot.as_integer()));
  } else {
    check(PL_put_term(refs[0], term) && PL_put_atom(refs[1], name) &&
          PL_put_int64(refs[2], variable.slot.as_integer()));
    put_attr(refs[0]);
  }
  slots_.follow_move(variable.host_slot());
}

void PrologHost::untrack(Variable& variable) {
  static const Helper del_attr("system", "del_attr", 2);
  static const atom_t name = PL_new_atom(attribute_name);
  const TermRefs refs(2);
  converter_.put(refs[0], variable.value());
  check(PL_put_atom(refs[1], name));
  del_attr(refs[0]);
}

std::optional<bool> PrologHost::bind_quietly(Variable& variable, Value value) {
  const term_t term = slots_.find(variable.host_slot());
  if (!converter_.is_plain_variable(term) && PL_is_attvar(term)) return std::nullopt;
  if (value.is_integer()) {
    if (PL_unify_integer(term, value.as_integer())) return true;
  } else if (value.is(Tag::atom)) {
    if (PL_unify_atom(term, atom_of(value))) return true;
  } else {
    const term_t other = converter_.find(value, slots_.spare());
    if (PL_unify(slots_.find(variable.host_slot()), other)) return true;
  }
  check(PL_exception(nullptr) == 0);
  return false;
}

bool PrologHost::is_ours_alone(Variable& variable) {
  const term_t part = slots_.spare();
  if (!has_locks_) {
    get_argument(state_locks, state_, part);
    has_locks_ = !PL_get_nil(part);
  }
  // Our attribute is among those of a tracked variable, so it is enough that there is only one.
  return !*has_locks_ && PL_get_attr(slots_.find(variable.host_slot()), part) && PL_get_arg(3, part, part) &&
         PL_get_nil(part);
}

void PrologHost::put_owed_bindings(term_t request) {
  static const functor_t bind = new_functor("bind", 3);
  const TermRefs value(1);
  for (; !owed_.empty(); owed_.pop_back()) {
    converter_.put(value[0], owed_.back()->binding);
    check(PL_cons_functor(request, bind, slots_.find(owed_.back()->host_slot()), value[0], request));
  }
}

void PrologHost::make_owed_bindings() {
  static const Helper go_on("chr_agg_driver", "go_on", 2);
  const TermRefs refs(2);
  check(PL_put_nil(refs[0]));
  put_owed_bindings(refs[0]);
  go_on(refs[0]);
}

Value PrologHost::top_layer(Value term) {
  if (term.is(Tag::handle)) return converter_.import_top_layer(term.as<Handle>());
  const TermRefs refs(1);
  show(refs[0], term);
  const Value functor = shape_of(term);
  return converter_.import_arguments(refs[0], functor, PL_functor_arity(functor_of(functor)));
}

Value PrologHost::build(Value functor, std::span<const Value> arguments) {
  const TermRefs refs(1);
  converter_.put_compound(refs[0], functor, arguments);
  return converter_.import(refs[0]);
}

Value PrologHost::handle_on(Value compound) {
  const TermRefs refs(1);
  converter_.put(refs[0], compound);
  return converter_.import(refs[0]);
}

Value PrologHost::intern(Value term, Interning interning) {
  const TermRefs refs(1);
  show(refs[0], term);
  handle_signals();
  return converter_.intern(refs[0], interning);
}

bool PrologHost::is_ground(Value term) {
  const TermRefs refs(1);
  show(refs[0], term);
  handle_signals();
  return PL_is_ground(refs[0]) != 0;
}

void PrologHost::append_variables(Value term, std::vector<Value>& variables) {
  static const Helper term_variables("system", "term_variables", 2);
  const TermRefs refs(2);
  show(refs[0], term);
  term_variables(refs[0]);
  for_each_element(refs[1], [&](term_t variable) { variables.push_back(converter_.import(variable)); });
}

int PrologHost::compare_names(Value left, Value right) {
  atom_t first = atom_of(left);
  atom_t second = atom_of(right);
  if (left.is(Tag::functor)) {
    const std::size_t arity = PL_functor_arity(functor_of(left));
    const std::size_t other_arity = PL_functor_arity(functor_of(right));
    if (arity != other_arity) return arity < other_arity ? -1 : 1;
    first = PL_functor_name(functor_of(left));
    second = PL_functor_name(functor_of(right));
  }
  const Name first_name(first);
  const Name second_name(second);
  if (first_name.type == second_name.type && first_name.type->compare == nullptr) {
    return first_name.bytes.compare(second_name.bytes);
  }
  const TermRefs refs(2);
  check(PL_put_atom(refs[0], first) && PL_put_atom(refs[1], second));
  return PL_compare(refs[0], refs[1]);
}

/// Where the text is ASCII on the engine's side, it has the same bytes and the same order on Prolog's.
std::optional<int> PrologHost::compare_strings(const Handle& handle, const Box& box) {
  // A longer one is exported once, and kept.
  constexpr std::size_t longest = 256;
  char* text = nullptr;
  std::size_t length = 0;
  const auto is_ascii = [](char byte) { return static_cast<unsigned char>(byte) < 0x80; };
  if (!PL_get_string(slots_.find(handle.host_slot()), &text, &length)) return std::nullopt;
  const std::string_view own = box.bytes().substr(0, length + 1);
  if (own.size() > longest || !std::ranges::all_of(own, is_ascii)) return std::nullopt;
  return std::clamp(std::string_view(text, length).compare(own), -1, 1);
}

int PrologHost::compare(Value left, Value right) {
  if (shape_of(left) == string_kind && shape_of(right) == string_kind && left.tag() != right.tag()) {
    const bool is_swapped = left.is(Tag::box);
    const auto order =
        compare_strings((is_swapped ? right : left).as<Handle>(), (is_swapped ? left : right).as<Box>());
    if (order) return is_swapped ? -*order : *order;
  }
  settle_bindings();
  if (is_compound(left)) handle_signals();
  // Where both have a slot, nothing is kept meanwhile, and the references to them stay good.
  const auto has_slot = [](Value value) { return is_cell(value) && value.as<Cell>().slot; };
  int order = 0;
  if (has_slot(left) && has_slot(right)) {
    const term_t first = slots_.find(left.as<Cell>().host_slot(), slots_.spare());
    order = PL_compare(first, slots_.find(right.as<Cell>().host_slot()));
  } else {
    const TermRefs refs(2);
    converter_.put(refs[0], left);
    converter_.put(refs[1], right);
    order = PL_compare(refs[0], refs[1]);
  }
  if (order < -1) check(PL_exception(nullptr) == 0);
  return order;
}

}  // namespace chr
