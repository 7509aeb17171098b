#include "sieve.hpp"

#include <algorithm>

#include "runtime/store/search_index.hpp"

namespace chr {
namespace {

/// With fewer constraints, it is quicker to look at each than to intern a key. The answer is the same after
/// backtracking, so an enumeration stays with the list that it began in.
bool is_crowded(const Table& table) {
  constexpr int few = 4;
  Constraint* constraint = table.newest();
  for (int i = 0; i < few && constraint != nullptr; ++i) constraint = table.chain().older(*constraint);
  return constraint != nullptr;
}

}  // namespace

Sieve::Sieve(Converter& converter, Terms& terms, Table& table, term_t pattern)
    : converter_(converter), terms_(terms), table_(table), arguments_(TermRefs::new_refs(table.arity() + 1)) {
  const bool is_worth_keys = is_crowded(table);
  for (std::uint32_t position = 0; position < table.arity(); ++position) {
    const term_t term = argument(position);
    get_argument(position + 1, pattern, argument(position));
    const std::size_t first = parts_.size();
    int budget = most_subterms;
    read(term, position, budget);
    const bool is_key = table.spec().arguments[position] == Inspection::key;
    if (is_worth_keys && is_key && first < parts_.size() && parts_[first].functor && PL_is_ground(term)) {
      parts_[first].word = converter.intern(term);
    }
  }
  if (is_worth_keys && !parts_.empty()) index_ = best_index();
}

void Sieve::read(term_t term, std::uint32_t position, int& budget) {
  if (PL_is_variable(term)) return;
  if (!PL_is_compound(term)) {
    parts_.push_back({term, position, 0, Value(), converter_.intern(term)});
    return;
  }
  functor_t functor = 0;
  check(PL_get_functor(term, &functor));
  const std::size_t own = parts_.size();
  parts_.push_back({term, position, 0, functor_value(functor), Value()});
  const std::size_t arity = PL_functor_arity(functor);
  for (std::uint32_t i = 0; i < arity && budget > 0; ++i) {
    const term_t inner = TermRefs::new_refs(1);
    get_known_argument(i + 1, term, inner);
    read(inner, i, --budget);
  }
  parts_[own].inner = static_cast<std::uint32_t>(parts_.size() - own - 1);
}

/// Null if the argument is a variable.
const Sieve::Part* Sieve::part_at(std::uint32_t position) const {
  for (const Part* part = parts_.data(); part != parts_.data() + parts_.size(); part = part->next()) {
    if (part->position == position) return part;
  }
  return nullptr;
}

bool Sieve::is_identical(std::uint32_t position, Value stored) const {
  const Part* part = part_at(position);
  return part != nullptr && part->word == stored && stored.is_canonical();
}

/// No value if the pattern does not tell.
Value Sieve::key_for(const KeyPart& key) const {
  const Part* part = part_at(key.position);
  if (part == nullptr) return {};
  if (key.shape_only) return part->functor ? part->functor : shape_of(part->word);
  return part->word.is_canonical() ? part->word : Value();
}

const Index* Sieve::best_index() const {
  const auto is_known = [&](const KeyPart& key) { return static_cast<bool>(key_for(key)); };
  const Index* best = nullptr;
  for (const auto& index : table_.indexes()) {
    const bool is_better = best == nullptr || index->parts().size() > best->parts().size();
    if (is_better && !index->has_open_keys() && std::ranges::all_of(index->parts(), is_known))
      best = index.get();
  }
  return best;
}

Constraint* Sieve::first() const {
  if (index_ == nullptr) return pass_from(table_.newest());
  boost::container::small_vector<Value, 4> words;
  for (const KeyPart& key : index_->parts()) {
    const Value word = key_for(key);
    words.push_back(key.domain != nullptr ? key.domain->to_attributed(word) : word);
  }
  return pass_from(index_->find(words.data()));
}

Constraint* Sieve::pass_from(Constraint* constraint) const {
  const Chain links = chain();
  std::int64_t steps = 0;
  std::int64_t stride = 16;
  while (constraint != nullptr &&
         clashes(parts_.data(), parts_.data() + parts_.size(), constraint->fields())) {
    constraint = links.older(*constraint);
    if (constraint == nullptr || ++steps < stride) continue;
    Constraint* const candidate = skip(*constraint, std::exchange(steps, 0));
    if (candidate == constraint) stride *= 2;
    constraint = candidate;
  }
  return constraint;
}

/// The candidate has the key of `index_` too, so the walk can go on from it.
Constraint* Sieve::skip(Constraint& reached, std::int64_t steps) const {
  if (table_.spec().is_searched_by_scans) return &reached;
  SearchIndex::Spec spec;
  boost::container::small_vector<Value, 8> key;
  for (std::uint32_t position = 0; position < std::min(table_.arity(), SearchIndex::most_arguments);
       ++position) {
    const Part* part = part_at(position);
    if (part == nullptr) continue;
    const bool is_watched = table_.spec().arguments[position] != Inspection::none && !terms_.keeps_identity();
    const bool is_whole = part->functor && is_watched && PL_is_ground(part->term);
    (is_whole ? spec.whole : spec.by_functor) |= std::uint64_t{1} << position;
    key.push_back(is_whole ? converter_.intern(part->term) : part->functor ? part->functor : part->word);
  }
  SearchIndex& search = SearchIndex::of(table_, spec, terms_);
  for (Constraint* from = &reached; from != nullptr; from = table_.chain().older(*from)) {
    from = search.skip(*from, {key.data(), key.size()}, std::exchange(steps, 0));
    if (from == nullptr || index_ == nullptr || index_->have_same_key(*from, reached)) return from;
  }
  return nullptr;
}

inline bool Sieve::clashes(const Part* first, const Part* end, const Value* arguments) const {
  for (const Part* part = first; part != end; part = part->next()) {
    const Value stored = from_attributed(arguments[part->position]);
    const bool are_words = part->word && part->word.is_canonical() && stored.is_canonical();
    if (are_words ? part->word != stored : clashes(*part, dereference(stored))) return true;
  }
  return false;
}

bool Sieve::clashes(const Part& part, Value stored) const {
  // Prolog may have bound or changed what it has seen.
  if (is_cell(stored) && stored.as<Cell>().slot) {
    const TermRefs term(1);
    converter_.put(term[0], stored);
    return clashes_in_prolog(part, term[0]);
  }
  if (stored.is(Tag::variable)) return false;
  if (!part.functor) return is_compound(stored) || (stored.is_canonical() && stored != part.word);
  if (shape_of(stored) != part.functor) return true;
  const auto& compound = stored.as<Compound>();
  return !compound.cyclic && clashes(&part + 1, part.next(), compound.arguments().data());
}

bool Sieve::clashes_in_prolog(const Part& part, term_t stored) {
  if (PL_is_variable(stored)) return false;
  // With an atomic term on one side and no variable on the other, unification binds nothing.
  if (!part.functor) return !PL_unify(part.term, stored);
  if (!PL_is_functor(stored, functor_of(part.functor))) return true;
  const TermRefs argument(1);
  for (const Part* inner = &part + 1; inner != part.next(); inner = inner->next()) {
    get_argument(inner->position + 1, stored, argument[0]);
    if (clashes_in_prolog(*inner, argument[0])) return true;
  }
  return false;
}

}  // namespace chr
