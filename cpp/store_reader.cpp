#include "store_reader.hpp"

#include <algorithm>
#include <array>
#include <boost/container/small_vector.hpp>

#include "runtime/store/keys.hpp"
#include "runtime/support/at_exit.hpp"
#include "sieve.hpp"
#include "spare_sessions.hpp"

namespace chr {

namespace {

/// For each argument, its term or 0. The references last until the enclosing scope gives its own back.
std::vector<term_t> known_arguments(const Table& table, term_t keys) {
  std::vector<term_t> known(table.arity());
  const term_t rest = check(PL_copy_term_ref(keys));
  for (const term_t pair = TermRefs::new_refs(1); PL_get_list(rest, pair, rest);) {
    const term_t part = TermRefs::new_refs(1);
    get_argument(1, pair, part);
    const auto position = static_cast<std::size_t>(get_integer(part) - 1);
    if (position >= known.size()) raise(PL_domain_error("chr_agg_position", part));
    get_argument(2, pair, part);
    known[position] = part;
  }
  check(PL_get_nil_ex(rest));
  return known;
}

const Index* best_index(const Table& table, const std::vector<term_t>& known) {
  const auto is_known = [&](const KeyPart& part) { return known[part.position] != 0; };
  const Index* best = nullptr;
  for (const auto& index : table.indexes()) {
    const bool is_better = best == nullptr || index->parts().size() > best->parts().size();
    if (is_better && std::ranges::all_of(index->parts(), is_known)) best = index.get();
  }
  return best;
}

/// As find_chr_constraint/1 does, so a search that repeats gets an index.
std::vector<Constraint*> sift(Session& session, Table& table, const std::vector<term_t>& known) {
  const term_t arguments = TermRefs::new_refs(known.size() + 1);
  const term_t pattern = arguments + known.size();
  for (std::size_t i = 0; i < known.size(); ++i) {
    if (known[i] != 0) check(PL_put_term(arguments + i, known[i]));
  }
  static const atom_t name = PL_new_atom("pattern");
  check(PL_cons_functor_v(pattern, PL_new_functor_sz(name, known.size()), arguments));

  const Sieve sieve(session.converter(), session.engine().terms, table, pattern);
  std::vector<Constraint*> members;
  for (Constraint* it = sieve.first(); it != nullptr; it = sieve.after(*it)) members.push_back(it);
  return members;
}

/// Ends the visit, and unifies the constraint with the sieve's pattern. If they differ and `must_undo` is
/// set, no binding is left.
bool unify_stored(Session& session, const Sieve& sieve, Constraint& constraint, bool must_undo) {
  const std::span<const Value> arguments = constraint.table().arguments(constraint);
  const TermRefs terms(arguments.size() + 1);
  boost::container::small_vector<std::uint32_t, 8> exported;
  for (std::uint32_t position = 0; position < arguments.size(); ++position) {
    const Value stored = from_attributed(arguments[position]);
    if (sieve.is_identical(position, stored)) continue;
    session.converter().put(terms[position], stored);
    exported.push_back(position);
  }
  session.leave();

  const auto unifies = [&](std::uint32_t position) {
    return PL_unify(sieve.argument(position), terms[position]) != 0;
  };
  const fid_t frame = must_undo ? check(PL_open_foreign_frame()) : 0;
  const AtExit close([&] {
    if (must_undo) PL_close_foreign_frame(frame);
  });
  if (std::ranges::all_of(exported, unifies)) return true;
  check(PL_exception(nullptr) == 0);
  if (must_undo) PL_rewind_foreign_frame(frame);
  return false;
}

bool unify_reference(term_t reference, const Constraint& constraint) {
  const std::array<std::uint64_t, 3> numbers{raw(constraint.table().spec().program), Link(constraint).bits(),
                                             raw(Moment{constraint.id})};
  return unify_numbers(reference, "record", numbers);
}

}  // namespace

Constraint* referred_to(Session& session, term_t key, term_t reference) {
  const TermRefs part(1);
  const auto number = [&](std::size_t position) {
    get_argument(position, reference, part[0]);
    return static_cast<std::uint64_t>(get_integer(part[0]));
  };
  // If the file has been loaded again, the record is gone.
  const Program* program = session.programs().find(key);
  if (program == nullptr || raw(program->id) != number(1)) return nullptr;
  const Link link = Link::from_bits(number(2));
  return link->alive && link->id == Moment{number(3)} ? link.get() : nullptr;
}

/// On backtracking the store is again what it was, so the next candidate is all that must be kept.
foreign_t next_stored(Session& session, term_t key, term_t symbol, term_t pattern, term_t reference,
                      control_t control) {
  Table* table = session.programs().find_table(key, symbol);
  // A program that was loaded again meanwhile has another table, which is empty here.
  if (table == nullptr || table->newest() == nullptr) return FALSE;
  const Sieve sieve(session.converter(), session.engine().terms, *table, pattern);
  Constraint* constraint = PL_foreign_control(control) == PL_FIRST_CALL
                               ? sieve.first()
                               : static_cast<Constraint*>(PL_foreign_context_address(control));
  while (constraint != nullptr) {
    Constraint* next = sieve.after(*constraint);
    if (unify_stored(session, sieve, *constraint, next != nullptr)) {
      if (reference != 0) check(unify_reference(reference, *constraint));
      if (next == nullptr) return TRUE;
      PL_retry_address(next);
    }
    constraint = next;
  }
  return FALSE;
}

std::vector<Constraint*> members_of(Session& session, Table& table, term_t keys) {
  const std::vector<term_t> known = known_arguments(table, keys);
  Constraint* member = table.newest();
  Chain chain = table.chain();
  if (const Index* index = best_index(table, known)) {
    boost::container::small_vector<Value, 4> key;
    for (const KeyPart& part : index->parts()) {
      const Value argument = session.converter().import(known[part.position]);
      const Value word =
          part.shape_only ? argument : key_at(session.engine().terms, table, part.position, argument);
      key.push_back(part.shape_only ? shape_of(word) : word);
      if (part.domain != nullptr) key.back() = part.domain->to_attributed(word);
    }
    member = index->find(key.data());
    chain = index->chain();
  } else if (member != nullptr && PL_get_nil(keys) == 0) {
    return sift(session, table, known);
  }
  std::vector<Constraint*> members;
  for (; member != nullptr; member = chain.older(*member)) members.push_back(member);
  return members;
}

bool unify_listing(Session& session, const std::vector<Constraint*>& constraints, term_t list) {
  static const functor_t pair = new_functor("-", 2);
  const term_t built = TermRefs::new_refs(1);
  check(PL_put_nil(built));
  const TermRefs refs(2);
  for (std::size_t i = constraints.size(); i-- > 0;) {
    session.converter().put_constraint(refs[1], *constraints[i], true);
    check(PL_put_uint64(refs[0], raw(Moment{constraints[i]->id})) &&
          PL_cons_functor_v(refs[0], pair, refs[0]) && PL_cons_list(built, refs[0], built));
  }
  session.leave();
  return PL_unify(list, built) != 0;
}

bool has_fired(LoadedPrograms& programs, term_t key, term_t record, term_t heads) {
  static const functor_t history = new_functor("history", 1);
  const TermRefs part(1);
  std::vector<Constraint*> constraints;
  for_each_element(heads, [&](term_t pair) {
    get_argument(1, pair, part[0]);
    const Table& table = programs.table(key, part[0]);
    get_argument(2, pair, part[0]);
    const auto id = static_cast<Moment>(get_integer(part[0]));
    Constraint* member = table.newest();
    while (member != nullptr && member->id != id) member = table.chain().older(*member);
    if (member == nullptr) raise(PL_existence_error("chr_constraint", pair));
    constraints.push_back(member);
  });

  get_argument(1, record, part[0]);
  const auto number = static_cast<std::uint32_t>(get_integer(part[0]));
  if (PL_is_functor(record, history)) {
    const auto keeps_history = [](const Constraint* head) { return head->table().spec().has_history; };
    return !constraints.empty() && std::ranges::all_of(constraints, keeps_history) &&
           Store::has_fired(HistoryId{number}, constraints);
  }
  const Table& table = *programs.program(key).tables.at(number);
  for (Constraint* entry = table.newest(); entry != nullptr; entry = table.chain().older(*entry)) {
    const auto ends = std::ranges::mismatch(constraints, table.arguments(*entry), {}, &Constraint::value);
    if (ends.in1 == constraints.end()) return true;
  }
  return false;
}

bool unify_sizes(Session& session, term_t sizes) {
  Engine& engine = session.engine();
  std::size_t constraints = 0;
  std::size_t code_bytes = 0;
  for (const auto& program : engine.programs) {
    for (const Translation& translation : program->translations) code_bytes += translation.code->bytes();
    for (const auto& table : program->tables) {
      if (table->spec().is_hidden) continue;
      for (Constraint* it = table->newest(); it != nullptr; it = table->chain().older(*it)) ++constraints;
    }
  }
  const bool translates = engine.machine.has_back_end() && !session.programs().are_all_interpreted();
  const std::array numbers{constraints,
                           session.programs().count_used(),
                           engine.collector.store_bytes(),
                           engine.terms.heap().bytes(),
                           engine.trail.bytes(),
                           engine.stack.bytes(),
                           sessions_in_use(),
                           std::size_t{translates},
                           code_bytes};
  return unify_numbers(sizes, "sizes", numbers);
}

}  // namespace chr
