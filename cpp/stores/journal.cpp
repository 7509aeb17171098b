#include "stores/journal.hpp"

#include <algorithm>
#include <boost/container/small_vector.hpp>

#include "stores/term_text.hpp"

namespace chr {
namespace {

bool is_declared(const Table& table) { return !table.spec().is_hidden; }
bool holds_firings(const Table& table) { return table.spec().holds_firings; }

/// Builds the list, an entry at a time.
class Journal {
 public:
  Journal(Session& session, bool is_text) : session_(session), is_text_(is_text) {
    check(PL_unify(list_, end_));
  }

  void add_constraint(functor_t kind, Constraint& constraint, bool needs_text) {
    const TermRefs parts(4);
    put_program(parts[0], constraint.table());
    check(PL_put_uint64(parts[1], raw(constraint.table().spec().symbol)) &&
          PL_put_uint64(parts[2], raw(Moment{constraint.id})));
    if (!is_text_) {
      session_.converter().put_constraint(parts[3], constraint, true);
    } else if (needs_text) {
      const Value name = constraint.table().spec().name;
      if (!put_text(parts[3], constraint,
                    [&] { return writer_.write(name, constraint.table().arguments(constraint)); }))
        return;
    }
    add(kind, parts[0]);
  }

  /// For a constraint of a table that holds firings.
  void add_noted_firing(functor_t kind, Constraint& note) {
    static const functor_t in_table = new_functor("table", 1);
    const std::span<const Value> arguments = note.table().arguments(note);
    boost::container::small_vector<Moment, 8> heads;
    for (const Value head : arguments.first(arguments.empty() ? 0 : arguments.size() - 1))
      heads.push_back(head.as<Constraint>().id);
    const Value results = arguments.empty() ? session_.engine().terms.vocabulary.nil : arguments.back();

    const TermRefs parts(4);
    put_firing(parts[0], note.table(), in_table, raw(note.table().spec().symbol),
               {heads.data(), heads.size()});
    if (!is_text_) {
      session_.converter().put(parts[3], results);
    } else if (!put_text(parts[3], note, [&] { return writer_.write(results); })) {
      return;
    }
    add(kind, parts[0]);
  }

  void add_recorded_firing(functor_t kind, const Table& table, HistoryId history,
                           std::span<const Moment> heads) {
    static const functor_t in_history = new_functor("history", 1);
    const TermRefs parts(4);
    put_firing(parts[0], table, in_history, raw(history), heads);
    check(is_text_ ? PL_put_string_chars(parts[3], "[]") : PL_put_nil(parts[3]));
    add(kind, parts[0]);
  }

  bool finish(term_t list) {
    check(PL_unify_nil(end_));
    session_.leave();
    return PL_unify(list, list_) != 0;
  }

 private:
  void add(functor_t kind, term_t parts) {
    check(PL_cons_functor_v(parts, kind, parts) && PL_unify_list(end_, element_, end_) &&
          PL_unify(element_, parts));
    session_.engine().terms.count_work(16);
  }

  void put_program(term_t term, const Table& table) {
    const Programs& programs = session_.engine().programs;
    const auto found =
        std::ranges::find(programs, table.spec().program, [](const auto& program) { return program->id; });
    session_.converter().put(term, (*found)->key);
  }

  /// Fills three references.
  void put_firing(term_t parts, const Table& table, functor_t place, std::uint64_t number,
                  std::span<const Moment> heads) {
    put_program(parts, table);
    check(PL_put_uint64(parts + 1, number) && PL_cons_functor(parts + 1, place, parts + 1) &&
          PL_put_nil(parts + 2));
    for (std::size_t i = heads.size(); i-- > 0;) {
      check(PL_put_uint64(element_, raw(heads[i])) && PL_cons_list(parts + 2, element_, parts + 2));
    }
  }

  /// Returns false if the term has no text, and then adds an entry that says so.
  template <typename Write>
  bool put_text(term_t term, Constraint& constraint, Write write) {
    static const functor_t unwritable = new_functor("unwritable", 2);
    try {
      const std::string text = write();
      const TextBuffers buffers;
      check(PL_put_chars(term, PL_STRING | REP_UTF8, text.size(), text.data()));
      return true;
    } catch (const Unwritable& problem) {
      const TermRefs parts(2);
      check(PL_put_atom_chars(parts[0], problem.kind));
      session_.converter().put_constraint(parts[1], constraint, true);
      add(unwritable, parts[0]);
      return false;
    }
  }

  Session& session_;
  bool is_text_;
  TermWriter writer_{session_};
  term_t list_ = TermRefs::new_refs(3);
  term_t end_ = list_ + 1;
  term_t element_ = list_ + 2;
};

}  // namespace

bool unify_journal(Session& session, const Transaction& transaction, bool is_text, term_t list) {
  static const functor_t went = new_functor("went", 4);
  static const functor_t came = new_functor("came", 4);
  static const functor_t lapsed = new_functor("lapsed", 4);
  static const functor_t fired = new_functor("fired", 4);
  Journal journal(session, is_text);
  for (Constraint* constraint : transaction.gone(is_declared))
    journal.add_constraint(went, *constraint, false);
  for (Constraint* note : transaction.gone(holds_firings)) journal.add_noted_firing(lapsed, *note);
  for (Constraint* constraint : transaction.come(is_declared))
    journal.add_constraint(came, *constraint, true);
  for (Constraint* note : transaction.come(holds_firings)) journal.add_noted_firing(fired, *note);
  transaction.for_each_firing([&](const Table& table, HistoryId history, std::span<const Moment> heads) {
    journal.add_recorded_firing(fired, table, history, heads);
  });
  return journal.finish(list);
}

}  // namespace chr
