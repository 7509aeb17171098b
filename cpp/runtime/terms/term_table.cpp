#include "runtime/terms/term_table.hpp"

#include <algorithm>
#include <array>
#include <cstring>
#include <limits>
#include <stdexcept>

namespace chr {
namespace {

std::uint8_t saturated(std::size_t weight) {
  return static_cast<std::uint8_t>(std::min<std::size_t>(weight, std::numeric_limits<std::uint8_t>::max()));
}

}  // namespace

std::size_t TermTable::Bytes::hash() const {
  std::uint64_t hash = hash_step(hash_seed, kind.bits());
  std::string_view rest = bytes;
  for (std::uint64_t word = 0; rest.size() >= sizeof word; rest.remove_prefix(sizeof word)) {
    std::memcpy(&word, rest.data(), sizeof word);
    hash = hash_step(hash, word);
  }
  for (const char byte : rest) hash = hash_step(hash, static_cast<unsigned char>(byte));
  return hash;
}

[[gnu::noinline]] Value TermTable::add(const Layer& layer) {
  const auto [functor, cyclic, arguments] = layer;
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
  compounds_.insert(&term);
  return term.value();
}

[[gnu::flatten]] Value TermTable::list(Value list_cell, std::span<const Value> parts) {
  Value tail = parts.back();
  for (std::size_t i = parts.size() - 1; i-- > 0;) tail = compound(list_cell, std::array{parts[i], tail});
  return tail;
}

Value TermTable::box(Value kind, std::string_view bytes) {
  const auto found = boxes_.find(Bytes{kind, bytes});
  if (found != boxes_.end()) return (*found)->value();
  if (bytes.size() > std::numeric_limits<std::uint32_t>::max()) throw std::length_error("chr_agg_key_size");

  auto& box = heap_.make<Box>(CellKind::box, Moment{}, bytes.size());
  box.functor = kind;
  box.size = static_cast<std::uint32_t>(bytes.size());
  box.interned = true;
  box.ground = true;
  box.weight = saturated(1 + bytes.size() / sizeof(Value));
  std::ranges::copy(bytes, reinterpret_cast<char*>(&box + 1));
  boxes_.insert(&box);
  return box.value();
}

void TermTable::sweep() {
  const auto is_garbage = [](const Term* term) { return !term->marked; };
  boost::unordered::erase_if(compounds_, is_garbage);
  boost::unordered::erase_if(boxes_, is_garbage);
}

double float_of(Value value) {
  if (value.is_small_float()) return value.as_small_float();
  double number = 0;
  std::memcpy(&number, value.as<Box>().bytes().data(), sizeof number);
  return number;
}

}  // namespace chr
