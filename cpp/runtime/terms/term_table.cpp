#include "runtime/terms/term_table.hpp"

#include <algorithm>
#include <cstring>
#include <limits>
#include <stdexcept>

namespace chr {
namespace {

std::string_view bytes_of(std::span<const Value> values) {
  return {reinterpret_cast<const char*>(values.data()), values.size_bytes()};
}

std::uint8_t saturated(std::size_t weight) {
  return static_cast<std::uint8_t>(std::min<std::size_t>(weight, std::numeric_limits<std::uint8_t>::max()));
}

}  // namespace

TermTable::Content TermTable::content_of(const Term* term) {
  if (term->kind == CellKind::box) return {term->functor, false, static_cast<const Box*>(term)->bytes()};
  return {term->functor, term->cyclic, bytes_of(static_cast<const Compound*>(term)->arguments())};
}

std::size_t TermTable::hash(const Content& content) {
  std::uint64_t hash = hash_step(hash_seed, content.functor.bits());
  std::string_view rest = content.bytes;
  for (std::uint64_t word = 0; rest.size() >= sizeof word; rest.remove_prefix(sizeof word)) {
    std::memcpy(&word, rest.data(), sizeof word);
    hash = hash_step(hash, word);
  }
  for (const char byte : rest) hash = hash_step(hash, static_cast<unsigned char>(byte));
  return hash;
}

Value TermTable::intern(Value functor, std::span<const Value> arguments, bool cyclic) {
  const auto found = terms_.find(Content{functor, cyclic, bytes_of(arguments)});
  if (found != terms_.end()) return static_cast<Compound*>(*found)->value();

  auto& term = heap_.make<Compound>(CellKind::compound, Moment{}, arguments.size_bytes());
  term.functor = functor;
  term.size = static_cast<std::uint32_t>(arguments.size());
  term.interned = true;
  term.cyclic = cyclic;
  term.ground = all_canonical(arguments);
  std::ranges::copy(arguments, term.arguments().begin());
  std::size_t weight = 1;
  for (const Value argument : arguments) weight += is_term_cell(argument) ? argument.as<Term>().weight : 1;
  term.weight = saturated(weight);
  terms_.insert(&term);
  return term.value();
}

Value TermTable::box(Value kind, std::string_view bytes) {
  const auto found = terms_.find(Content{kind, false, bytes});
  if (found != terms_.end()) return static_cast<Box*>(*found)->value();
  if (bytes.size() > std::numeric_limits<std::uint32_t>::max()) throw std::length_error("chr_agg_key_size");

  auto& box = heap_.make<Box>(CellKind::box, Moment{}, bytes.size());
  box.functor = kind;
  box.size = static_cast<std::uint32_t>(bytes.size());
  box.interned = true;
  box.ground = true;
  box.weight = saturated(1 + bytes.size() / sizeof(Value));
  std::ranges::copy(bytes, reinterpret_cast<char*>(&box + 1));
  terms_.insert(&box);
  return box.value();
}

void TermTable::sweep() {
  boost::unordered::erase_if(terms_, [](const Term* term) { return !term->marked; });
}

double float_of(Value value) {
  if (value.is_small_float()) return value.as_small_float();
  double number = 0;
  std::memcpy(&number, value.as<Box>().bytes().data(), sizeof number);
  return number;
}

}  // namespace chr
