#include "runtime/store/search_index.hpp"

#include <algorithm>
#include <boost/container/small_vector.hpp>
#include <functional>

#include "runtime/store/table.hpp"

namespace chr {

namespace {

constexpr std::uint64_t open_hash = 0;
/// For each table. The oldest makes room for a new one.
constexpr std::ptrdiff_t most_indexes = 16;

/// By its content, since a cell may be freed and made again elsewhere. Only the first parts of a term count.
std::uint64_t hash_with(std::uint64_t hash, Value word, int& parts_left) {
  if (word.is(Tag::box)) return hash_step(hash, std::hash<std::string_view>()(word.as<Box>().bytes()));
  hash = hash_step(hash, shape_of(word).bits());
  if (!word.is(Tag::ground)) return hash;
  for (const Value argument : word.as<Compound>().arguments()) {
    if (--parts_left < 0) break;
    hash = hash_with(hash, argument, parts_left);
  }
  return hash;
}

std::uint64_t hash_of(std::span<const Value> key) {
  std::uint64_t hash = hash_seed;
  for (const Value word : key) {
    int parts_left = 256;
    hash = hash_with(hash, word, parts_left);
  }
  return hash | 1;
}

}  // namespace

SearchIndex& SearchIndex::of(Table& table, Spec spec, Terms& terms) {
  auto& indexes = table.side_indexes();
  const auto as_search_index = [](const auto& index) { return dynamic_cast<SearchIndex*>(index.get()); };
  for (const auto& index : indexes) {
    SearchIndex* own = as_search_index(index);
    if (own != nullptr && own->spec_ == spec) return *own;
  }
  if (std::ranges::count_if(indexes, as_search_index) == most_indexes) {
    indexes.erase(std::ranges::find_if(indexes, as_search_index));
  }
  return static_cast<SearchIndex&>(*indexes.emplace_back(std::make_unique<SearchIndex>(table, spec, terms)));
}

SideIndex::Entry SearchIndex::entry_for(Constraint& constraint) {
  boost::container::small_vector<Value, 8> key;
  for (std::uint32_t position = 0; position < std::min(table().arity(), most_arguments); ++position) {
    const bool is_whole = (spec_.whole >> position & 1) != 0;
    if (!is_whole && (spec_.by_functor >> position & 1) == 0) continue;
    // It is not resolved: a binding that the table has not heard of could be undone unnoticed too.
    const Value argument = from_attributed(constraint.fields()[position]);
    const Value word = argument.is(Tag::variable)           ? Value()
                       : !is_whole && is_compound(argument) ? shape_of(argument)
                                                            : terms().ground_key(argument);
    if (!word) return {open_hash, {}, {}, constraint.id, Link(constraint)};
    key.push_back(word);
  }
  return {hash_of({key.data(), key.size()}), {}, {}, constraint.id, Link(constraint)};
}

void SearchIndex::note_entry(const Entry& entry, int times) {
  if (entry.hash == open_hash) open_entries_ += times;
}

Constraint* SearchIndex::newest_with(std::uint64_t hash, Moment limit) {
  for (;;) {
    const Entry* found = entries().last_early(
        [&](const Entry& entry) { return entry.hash != hash ? entry.hash < hash : entry.id <= limit; });
    if (found == nullptr || found->hash != hash) return nullptr;
    if (!is_stale(*found)) return found->constraint.get();
    erase(Entry(*found));
  }
}

Constraint* SearchIndex::skip(Constraint& reached, std::span<const Value> key, std::int64_t steps) {
  if (!is_ready_for(reached, steps)) return &reached;
  Constraint* equal = newest_with(hash_of(key), reached.id);
  Constraint* open = open_entries_ > 0 ? newest_with(open_hash, reached.id) : nullptr;
  return open == nullptr || (equal != nullptr && equal->id > open->id) ? equal : open;
}

}  // namespace chr
