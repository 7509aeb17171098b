#include "runtime/store/ordered_index.hpp"

#include <algorithm>
#include <boost/container/small_vector.hpp>

#include "runtime/store/watchers.hpp"

namespace chr {

namespace {

/// A search takes about as long as this many plain rounds.
constexpr std::int64_t plain_rounds = 64;
constexpr int rounds_looked_ahead = 8;
constexpr std::size_t least_batch = 4;

// A batch is a list of Watch cells, newest first. One of these ends it.
constexpr Value no_more;
constexpr Value more_to_find = Value::integer(0);

/// Moves the cursor to the first of this list that the loop may take, or else to its end.
void advance(const OrderedIndex::Loop& loop, Value list) {
  while (list.is(Tag::watch) && (!is_live(list.as<Watch>()) || list.as<Watch>().id > loop.reached.id)) {
    list = list.as<Watch>().next;
  }
  loop.cursor = list;
}

Constraint* constraint_at(Value cursor) { return cursor ? cursor.as<Watch>().constraint : nullptr; }

}  // namespace

OrderedIndex& OrderedIndex::of(Table& table, const Spec& spec, Terms& terms, Arithmetic& arithmetic) {
  for (const auto& index : table.side_indexes()) {
    auto* ordered = dynamic_cast<OrderedIndex*>(index.get());
    if (ordered != nullptr && ordered->spec_ == spec) return *ordered;
  }
  return static_cast<OrderedIndex&>(
      *table.side_indexes().emplace_back(std::make_unique<OrderedIndex>(table, spec, terms, arithmetic)));
}

OrderedIndex::OrderedIndex(const Table& table, const Spec& spec, Terms& terms, Arithmetic& arithmetic)
    : SideIndex(table, terms),
      spec_(spec),
      chain_(spec.keys != nullptr ? spec.keys->chain() : table.chain()),
      arithmetic_(arithmetic) {}

void OrderedIndex::clear() noexcept {
  SideIndex::clear();
  census_ = second_census_ = {};
  off_scale_ = 0;
}

bool OrderedIndex::counts(const Constraint& constraint) const {
  return spec_.owned == nullptr || spec_.owned->has(constraint.value());
}

Value OrderedIndex::value_of(const Constraint& constraint, Argument argument) const {
  Value value = from_attributed(constraint.fields()[argument.position]);
  if (!value.is_canonical() && (argument.scale == Scale::standard || terms().is(TypeTest::number, value))) {
    value = terms().ground_key(value);
  }
  return is_on_scale(argument.scale, value) ? value : Value();
}

std::pair<Value, Value> OrderedIndex::values_of(const Constraint& constraint) const {
  const Value first = value_of(constraint, spec_.first);
  if (!first || !spec_.second) return {first, {}};
  const Value second = value_of(constraint, *spec_.second);
  return {second ? first : Value(), second};
}

SideIndex::Entry OrderedIndex::entry_for(Constraint& constraint) {
  const std::uint64_t hash = spec_.keys != nullptr ? raw(spec_.keys->hash_of_key(constraint)) : 0;
  const auto [first, second] = values_of(constraint);
  return {hash, first, second, constraint.id, Link(constraint)};
}

void OrderedIndex::note_entry(const Entry& entry, int times) {
  if (!entry.value) off_scale_ += times;
  if (entry.value) census_.count(entry.value, times);
  if (entry.second) second_census_.count(entry.second, times);
}

std::optional<OrderedIndex::Ranges> OrderedIndex::ranges_for(const Loop& loop) const {
  std::optional<Range> first = Range::make(spec_.first.scale, loop.limits, census_, terms(), arithmetic_);
  if (!first) return std::nullopt;
  if (!spec_.second) return Ranges{*std::move(first)};
  std::optional<Range> second =
      Range::make(spec_.second->scale, loop.second_limits, second_census_, terms(), arithmetic_);
  if (!second) return std::nullopt;
  return Ranges{*std::move(first), std::move(second)};
}

bool OrderedIndex::is_candidate_near(Constraint& reached, const Ranges& ranges) const {
  Constraint* constraint = &reached;
  for (int i = 0; i < rounds_looked_ahead && constraint != nullptr; ++i) {
    const auto [value, second] = values_of(*constraint);
    const bool is_outside = value && (ranges.first.is_below(value) || ranges.first.is_above(value) ||
                                      !ranges.may_have_second_in(second, second));
    if (!is_outside && counts(*constraint)) return true;
    constraint = chain_.older(*constraint);
  }
  return constraint == nullptr;
}

Constraint* OrderedIndex::next_for(const Loop& loop) {
  has_met_open_keys_ = has_met_open_keys_ || (spec_.keys != nullptr && spec_.keys->has_open_keys());
  if (loop.cursor.is(Tag::watch) &&
      !(has_met_open_keys_ && loop.last_binding > loop.cursor.as<Cell>().birth)) {
    advance(loop, loop.cursor.as<Watch>().next);
    if (loop.cursor != more_to_find) return constraint_at(loop.cursor);
  }
  if (is_ready_for(loop.reached, plain_rounds)) {
    const std::optional<Ranges> ranges = ranges_for(loop);
    if (ranges && !is_candidate_near(loop.reached, *ranges)) {
      find_batch(loop, *ranges);
      return constraint_at(loop.cursor);
    }
  }
  loop.cursor = Value::integer(plain_rounds);
  return &loop.reached;
}

/// Takes the pieces of the tree newest first, and opens each subtree when its turn comes.
void OrderedIndex::find_batch(const Loop& loop, const Ranges& ranges) {
  using Subtree = SortedTree<Policy>::Subtree;
  struct Piece {
    Moment newest;
    /// One of these two is null.
    const Entry* entry;
    const Subtree* subtree;
  };
  boost::container::small_vector<Piece, 128> pieces;
  const auto add = [&]<typename Part>(const Part& part) {
    if constexpr (std::is_same_v<Part, Entry>) {
      if (part.value && !ranges.may_have_second_in(part.second, part.second)) return;
      pieces.push_back({part.id, &part, nullptr});
    } else {
      // No piece has entries both on the scale and off it.
      if (part.summary.least && !ranges.may_have_second_in(part.summary.least, part.summary.greatest)) return;
      pieces.push_back({part.summary.newest, nullptr, &part});
    }
    std::ranges::push_heap(pieces, {}, &Piece::newest);
  };

  const std::uint64_t hash = entry_for(loop.reached).hash;
  const auto rank_after = [&](auto is_early) {
    return entries().count_early(
        [&](const Entry& entry) { return entry.hash != hash ? entry.hash < hash : is_early(entry.value); });
  };
  if (off_scale_ > 0) {
    entries().for_each_piece(
        {rank_after([](Value) { return false; }), rank_after([](Value it) { return !it; })}, add);
  }
  const std::size_t first = rank_after([&](Value value) { return !value || ranges.first.is_below(value); });
  const std::size_t end = rank_after([&](Value value) { return !value || !ranges.first.is_above(value); });
  entries().for_each_piece({first, std::max(first, end)}, add);

  boost::container::small_vector<Constraint*, 16> batch;
  boost::container::small_vector<Entry, 16> stale;
  for (std::size_t wanted = least_batch; !pieces.empty() && batch.size() < wanted; terms().count_work(1)) {
    std::ranges::pop_heap(pieces, {}, &Piece::newest);
    const auto [id, entry, subtree] = pieces.back();
    pieces.pop_back();
    if (subtree != nullptr) {
      SortedTree<Policy>::for_each_part(*subtree, add);
    } else if (is_stale(*entry)) {
      stale.push_back(*entry);
    } else if (id > loop.reached.id) {
      ++wanted;
    } else if (entry->constraint->value() != loop.skipped &&
               (spec_.keys == nullptr || spec_.keys->have_same_key(*entry->constraint, loop.reached))) {
      batch.push_back(entry->constraint.get());
    }
  }

  loop.cursor = pieces.empty() ? no_more : more_to_find;
  for (std::size_t i = batch.size(); i-- > 0;)
    loop.cursor = new_watch(terms().heap(), loop.now, *batch[i], loop.cursor).value();
  for (const Entry& entry : stale) erase(entry);
}

}  // namespace chr
