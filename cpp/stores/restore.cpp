#include "stores/restore.hpp"

#include <algorithm>
#include <map>
#include <tuple>

#include "stores/term_text.hpp"

namespace chr {
namespace {

constexpr std::int64_t most_identifiers = std::int64_t{1} << 55;

/// A module, a name with its arity, and whether that is derived.
using Symbol = std::tuple<std::uint64_t, std::uint64_t, std::int64_t>;

/// The arguments of a compound, in consecutive references.
void get_arguments(term_t compound, std::size_t count, term_t first) {
  for (std::size_t i = 0; i < count; ++i) get_argument(i + 1, compound, first + i);
}

std::map<Symbol, Table*> tables_in(Session& session, term_t places) {
  std::map<Symbol, Table*> tables;
  const TermRefs parts(3);
  for_each_element(places, [&](term_t place) {
    get_arguments(place, 3, parts[0]);
    Table& table = session.programs().table(parts[0], parts[1]);
    tables[{table.spec().module.bits(), table.spec().name.bits(), get_integer(parts[2])}] = &table;
  });
  return tables;
}

/// Text is read, and term(Term) is taken as it is.
Value value_of(Session& session, TermReader& reader, term_t content) {
  if (PL_is_string(content)) return reader.read(content);
  get_argument(1, content, content);
  return session.converter().intern(content);
}

void add_to_table(Engine& engine, Table& table, Moment id, Value term, std::vector<Constraint*>& heads) {
  std::vector<Value> arguments;
  for (std::uint32_t i = 0; i < table.arity(); ++i) {
    const Value key = engine.terms.key(engine.terms.arguments_of(term)[i]);
    Domain* domain = table.spec().domains[i];
    arguments.push_back(domain != nullptr && key.is_canonical() ? domain->to_attributed(key) : key);
  }
  Constraint& constraint = engine.store.restore(table, id, arguments.data());
  if (table.spec().has_history || table.spec().owned_lists > 0) heads.push_back(&constraint);
}

}  // namespace

bool restore_constraints(Session& session, std::vector<Constraint*>& heads, term_t places, term_t rows,
                         term_t left) {
  const std::map<Symbol, Table*> tables = tables_in(session, places);
  TermReader reader(session);
  const TermRefs refs(8);
  const term_t unplaced = refs[0];
  const term_t end = refs[1];
  const term_t element = refs[2];
  const term_t parts = refs[3];
  check(PL_unify(unplaced, end));
  for_each_element(rows, [&](term_t row) {
    get_arguments(row, 4, parts);
    const std::int64_t id = get_integer(parts);
    if (id <= 0 || id >= most_identifiers) raise_damaged(row);
    const Value module = session.converter().import(parts + 1);
    const Value term = value_of(session, reader, parts + 3);
    const auto found = tables.find({module.bits(), shape_of(term).bits(), get_integer(parts + 2)});
    if (found != tables.end())
      return add_to_table(session.engine(), *found->second, Moment{static_cast<std::uint64_t>(id)}, term,
                          heads);
    session.engine().trail.advance_to(Moment{static_cast<std::uint64_t>(id)});
    session.converter().put(parts + 3, term);
    check(PL_cons_functor_v(parts, new_functor("row", 4), parts) && PL_unify_list(end, element, end) &&
          PL_unify(element, parts));
  });
  session.leave();
  return PL_unify_nil(end) && PL_unify(left, unplaced);
}

void restore_firing(Session& session, const std::vector<Constraint*>& heads, Program& program, term_t place,
                    term_t identifiers, term_t results) {
  static const functor_t in_history = new_functor("history", 1);
  std::vector<Constraint*> own;
  for_each_element(identifiers, [&](term_t identifier) {
    const Moment id{static_cast<std::uint64_t>(get_integer(identifier))};
    const auto found =
        std::ranges::lower_bound(heads, id, {}, [](const Constraint* it) { return Moment{it->id}; });
    own.push_back(found != heads.end() && (*found)->id == id && (*found)->table().spec().program == program.id
                      ? *found
                      : nullptr);
  });
  if (std::ranges::count(own, nullptr) > 0) return;

  const TermRefs refs(1);
  get_argument(1, place, refs[0]);
  const std::int64_t number = get_integer(refs[0]);
  Engine& engine = session.engine();
  if (PL_is_functor(place, in_history)) {
    const auto keeps_history = [](const Constraint* head) { return head->table().spec().has_history; };
    if (!own.empty() && std::ranges::all_of(own, keeps_history))
      engine.store.record(static_cast<HistoryId>(number), own);
    return;
  }

  Table& table = *program.tables.at(static_cast<std::size_t>(number));
  std::vector<Value> arguments;
  arguments.reserve(own.size() + 1);
  for (const Constraint* head : own) arguments.push_back(head->value());
  TermReader reader(session);
  check(PL_put_term(refs[0], results));
  if (!own.empty()) arguments.push_back(value_of(session, reader, refs[0]));
  if (!table.spec().holds_firings || arguments.size() != table.arity()) raise_damaged(identifiers);
  engine.watchers.insert(table, arguments.data());
}

}  // namespace chr
