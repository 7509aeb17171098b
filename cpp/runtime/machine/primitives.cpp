#include "runtime/machine/primitives.hpp"

#include <algorithm>
#include <array>

namespace chr {
namespace {

/// Prolog is asked for anything larger, and checks it against its own limits.
constexpr std::int64_t most_new_variables = 1 << 16;
/// Beyond this, Prolog is faster on its own list.
constexpr int most_unread_cells = 64;
constexpr std::size_t most_loose_variables = 16;

Value integer(std::size_t number) { return Value::integer(static_cast<std::int64_t>(number)); }

bool is_within(Value number, std::int64_t least, std::int64_t most) {
  return number.is_integer() && number.as_integer() >= least && number.as_integer() <= most;
}

/// For two resolved terms.
bool clash(Value left, Value right) {
  if (left.is(Tag::variable) || right.is(Tag::variable)) return false;
  return shape_of(left) != shape_of(right) || (left != right && left.is_canonical() && right.is_canonical());
}

}  // namespace

bool Primitives::apply(Primitive primitive, const Value* inputs, Value* outputs) {
  const auto in = [&](std::size_t i) { return terms_.resolve(inputs[i]); };
  const auto gives = [&](Value result) {
    if (result) *outputs = result;
    return static_cast<bool>(result);
  };
  switch (primitive) {
    case Primitive::qualify: {
      const Value colon = terms_.vocabulary.colon;
      const Value* parts = terms_.unpack(inputs[1], colon);
      const bool has_module = parts != nullptr && terms_.resolve(parts[0]).is(Tag::atom);
      return gives(has_module ? inputs[1] : terms_.build(colon, {inputs, 2}));
    }
    case Primitive::name_and_arity: return name_and_arity(in(0), outputs);
    case Primitive::new_compound: return gives(new_compound(in(0), in(1)));
    case Primitive::argument: return gives(argument(in(0), in(1)));
    case Primitive::term_to_list: return gives(term_to_list(in(0)));
    case Primitive::list_to_term: return gives(list_to_term(inputs[0]));
    case Primitive::order: {
      const int order = terms_.compare(in(0), in(1));
      return gives(terms_.vocabulary.outcomes.at(order < 0 ? 0 : order == 0 ? 1 : 2));
    }
    case Primitive::copy: return gives(copier_.copy(inputs[0], trail_.now()));
    case Primitive::variables: return gives(variables(inputs[0]));
    case Primitive::skip_list:
      outputs[1] = read_list(inputs[0]);
      outputs[0] = integer(elements_.size());
      return static_cast<bool>(outputs[1]);
    case Primitive::seek_list: return seek_list(in(0), in(1), outputs);
    case Primitive::new_list: return gives(new_list(in(0)));
    case Primitive::skip_clashes: return gives(skip_clashes(in(0), in(1)));
    case Primitive::sort: return gives(sort(in(0), in(1), inputs[2]));
    case Primitive::keysort: return gives(keysort(inputs[0]));
    case Primitive::join_to_atom: return join_text(inputs[0], inputs[1]) && gives(host_.atom_named(text_));
    case Primitive::join_to_string:
      return join_text(inputs[0], inputs[1]) && gives(terms_.table().box(string_kind, text_));
    case Primitive::text_length: return read_text(inputs[0]) && gives(integer(text_.size()));
    case Primitive::text_to_codes: return read_text(inputs[0]) && gives(text_as_list(true));
    case Primitive::text_to_chars: return read_text(inputs[0]) && gives(text_as_list(false));
    case Primitive::new_bag: return gives(terms_.new_variable().value());
    case Primitive::add_to_bag: add_to_bag(inputs[0].as<Variable>(), inputs[1]); return true;
    case Primitive::bag_contents: return gives(bag_contents(inputs[0].as<Variable>()));
  }
  return false;
}

bool Primitives::name_and_arity(Value term, Value* outputs) {
  if (term.is(Tag::variable)) return false;
  if (!is_compound(term)) {
    outputs[0] = term;
    outputs[1] = integer(0);
    return true;
  }
  const std::size_t arity = host_.arity_of(shape_of(term));
  outputs[0] = host_.name_of(shape_of(term));
  outputs[1] = integer(arity);
  return arity > 0 && outputs[0].is(Tag::atom);
}

Value Primitives::new_compound(Value name, Value arity) {
  if (!name.is(Tag::atom) || !is_within(arity, 0, most_new_variables)) return {};
  const auto size = static_cast<std::size_t>(arity.as_integer());
  if (size == 0) return name;
  return terms_.build(host_.functor(name, size), size,
                      [&](std::size_t) { return terms_.new_variable().value(); });
}

Value Primitives::argument(Value place, Value term) {
  if (!is_compound(term)) return {};
  // To read one argument of a host term is to read all.
  const std::size_t arity = host_.arity_of(shape_of(term));
  if (!is_within(place, 1, static_cast<std::int64_t>(arity))) return {};
  return dereference(terms_.arguments_of(term)[static_cast<std::size_t>(place.as_integer()) - 1]);
}

Value Primitives::term_to_list(Value term) {
  std::array<Value, 2> front;
  if (!name_and_arity(term, front.data())) return {};
  front[1] = is_compound(term) ? make_list(terms_.arguments_of(term)) : terms_.vocabulary.nil;
  return terms_.build(terms_.vocabulary.list_cell, front);
}

Value Primitives::list_to_term(Value list) {
  if (read_list(list) != terms_.vocabulary.nil || elements_.empty()) return {};
  const Value name = terms_.resolve(elements_.front());
  if (elements_.size() == 1) return name.is(Tag::variable) || is_compound(name) ? Value() : name;
  if (!name.is(Tag::atom)) return {};
  return terms_.build(host_.functor(name, elements_.size() - 1), std::span(elements_).subspan(1));
}

Value Primitives::variables(Value term) {
  elements_.clear();
  terms_.append_variables(term, elements_);
  const auto is_loose = [](Value variable) { return variable.as<Variable>().is(Exposure::loose); };
  if (static_cast<std::size_t>(std::ranges::count_if(elements_, is_loose)) > most_loose_variables) return {};

  // Several loose cells may stand for one variable. Of the others, a mark tells that they have been met.
  auto end = elements_.begin();
  for (const Value variable : elements_) {
    if (!std::exchange(variable.as<Cell>().marked, true)) *end++ = variable;
  }
  elements_.erase(end, elements_.end());
  for (const Value variable : elements_) variable.as<Cell>().marked = false;
  end = elements_.begin();
  for (const Value variable : elements_) {
    const auto is_same = [&](Value earlier) {
      return is_loose(earlier) && terms_.identical(earlier, variable);
    };
    if (!is_loose(variable) || std::none_of(elements_.begin(), end, is_same)) *end++ = variable;
  }
  return make_list({elements_.begin(), end});
}

bool Primitives::seek_list(Value count, Value list, Value* outputs) {
  constexpr std::int64_t longest_seek = 1 << 16;
  if (!is_within(count, 0, longest_seek)) return false;
  std::int64_t left = count.as_integer();
  for (int unread = 0; left > 0 && shape_of(list) == terms_.vocabulary.list_cell; --left) {
    if (is_cyclic(list) || (is_unread(list) && ++unread > 1)) break;
    list = terms_.resolve(terms_.arguments_of(list)[1]);
  }
  outputs[0] = Value::integer(left);
  outputs[1] = list;
  return true;
}

Value Primitives::new_list(Value length) {
  if (!is_within(length, 0, most_new_variables)) return {};
  elements_.resize(static_cast<std::size_t>(length.as_integer()));
  for (Value& element : elements_) element = terms_.new_variable().value();
  return make_list(elements_);
}

Value Primitives::skip_clashes(Value element, Value list) {
  const auto first_argument = [&](Value compound) {
    const std::span<const Value> arguments = terms_.arguments_of(compound);
    return arguments.empty() ? terms_.vocabulary.nil : terms_.resolve(arguments.front());
  };
  const Value key = is_compound(element) ? first_argument(element) : Value();
  for (int steps = 0, unread = 0; steps < 1 << 12 && shape_of(list) == terms_.vocabulary.list_cell; ++steps) {
    if (is_unread(list) && ++unread > 1) break;
    const std::span<const Value> cell = terms_.arguments_of(list);
    const Value candidate = terms_.resolve(cell[0]);
    if (!clash(element, candidate) &&
        !(key && is_compound(candidate) && clash(key, first_argument(candidate))))
      break;
    list = terms_.resolve(cell[1]);
  }
  return list;
}

Value Primitives::sort(Value key, Value order, Value list) {
  const auto& orders = terms_.vocabulary.orders;
  const auto place = static_cast<std::size_t>(std::ranges::find(orders, order) - orders.begin());
  if (place == orders.size() || !is_within(key, 0, most_new_variables)) return {};
  if (read_list(list) != terms_.vocabulary.nil) return {};
  return sort_elements({static_cast<std::size_t>(key.as_integer()), place >= 2, place % 2 == 0});
}

Value Primitives::keysort(Value list) {
  const auto is_pair = [&](Value element) {
    return shape_of(terms_.resolve(element)) == terms_.vocabulary.pair;
  };
  if (read_list(list) != terms_.vocabulary.nil || !std::ranges::all_of(elements_, is_pair)) return {};
  return sort_elements({.key = 1});
}

Value Primitives::sort_elements(Sorting sorting) {
  keyed_.clear();
  for (const Value element : elements_) {
    const Value whole = terms_.resolve(element);
    if (sorting.key > 0 && is_compound(whole) && !host_.name_of(shape_of(whole)).is(Tag::atom)) return {};
    const Value key = sorting.key == 0 ? whole : argument(integer(sorting.key), whole);
    if (!key) return {};
    keyed_.emplace_back(terms_.resolve(key), whole);
  }
  const auto precedes = [&](const auto& left, const auto& right) {
    terms_.count_work(1);
    const int order = terms_.compare(left.first, right.first);
    return sorting.descends ? order > 0 : order < 0;
  };
  std::stable_sort(keyed_.begin(), keyed_.end(), precedes);
  elements_.clear();
  for (std::size_t i = 0; i < keyed_.size(); ++i) {
    if (i == 0 || !sorting.drops_equals || precedes(keyed_[i - 1], keyed_[i]))
      elements_.push_back(keyed_[i].second);
  }
  return make_list(elements_);
}

/// The bag is a variable that is bound without a note on the trail: to a list, newest first, whose cells
/// have the functor of a pair where the element is a record of the host's.
void Primitives::add_to_bag(Variable& bag, Value term) {
  const Value copy = copier_.copy(term, bag.birth);
  const Value earlier = bag.binding ? bag.binding : terms_.vocabulary.nil;
  bag.binding = copy ? terms_.build(terms_.vocabulary.list_cell, std::array{copy, earlier})
                     : terms_.build(terms_.vocabulary.pair, std::array{host_.record(term), earlier});
}

Value Primitives::bag_contents(const Variable& bag) {
  Value list = terms_.vocabulary.nil;
  for (Value entry = bag.binding; entry.is(Tag::compound); entry = entry.as<Compound>().arguments()[1]) {
    const Value kept = entry.as<Compound>().arguments()[0];
    const Value element = shape_of(entry) == terms_.vocabulary.pair ? host_.recall(kept) : kept;
    list = terms_.build(terms_.vocabulary.list_cell, std::array{element, list});
  }
  return list;
}

Value Primitives::read_list(Value list) {
  elements_.clear();
  // Brent's method: a cycle comes back to the cell that was noted at the last doubling of the length.
  Value noted;
  int unread = 0;
  for (list = terms_.resolve(list); shape_of(list) == terms_.vocabulary.list_cell;) {
    if (list == noted || is_cyclic(list) || (is_unread(list) && ++unread > most_unread_cells)) return {};
    if (std::has_single_bit(elements_.size())) noted = list;
    const std::span<const Value> cell = terms_.arguments_of(list);
    elements_.push_back(cell[0]);
    list = terms_.resolve(cell[1]);
  }
  terms_.count_work(elements_.size());
  return list;
}

Value Primitives::make_list(std::span<const Value> elements) {
  Value list = terms_.vocabulary.nil;
  for (std::size_t i = elements.size(); i-- > 0;) {
    list = terms_.build(terms_.vocabulary.list_cell, std::array{elements[i], list});
  }
  return list;
}

}  // namespace chr
