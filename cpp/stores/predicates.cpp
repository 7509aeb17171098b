#include "stores/predicates.hpp"

#include <utility>

#include "foreign.hpp"
#include "runtime/machine/transaction.hpp"
#include "stores/database.hpp"
#include "stores/journal.hpp"
#include "stores/restore.hpp"
#include "stores/term_text.hpp"

namespace chr {
namespace {

Lease& lease_of(term_t state) { return lease_in(state, TermRefs::new_refs(1)); }

foreign_t new_store(term_t store) {
  return guarded([&] {
    auto lease = std::make_unique<Lease>();
    lease->is_lasting = true;
    lease->session = std::make_unique<Session>();
    lease->note_use();
    const term_t made = TermRefs::new_refs(1);
    leases().put(made, std::move(lease));
    return PL_unify(store, made);
  });
}

foreign_t free_store(term_t store) {
  return guarded([&] {
    Lease& lease = leases().get(store);
    lease.take_over();
    lease.has_ended = true;
    if (lease.session != nullptr && !lease.session->is_busy()) lease.session.reset();
    OwningBlob<Lease>::publish();
    return true;
  });
}

foreign_t begin(term_t store, term_t state, term_t is_current) {
  static const functor_t functor = new_functor("state", 4);
  const foreign_t is_made = guarded([&] {
    Lease& lease = leases().get(store);
    lease.take_over();
    if (lease.has_ended) raise_through("throw_stale_state");
    const int thread = PL_thread_self();
    lease.session->expect_new_state(std::exchange(lease.thread, thread) != thread);
    const term_t parts = TermRefs::new_refs(4);
    BundleTree::put_empty(parts + 2);
    return PL_put_term(parts, store) && PL_put_integer(parts + 1, 0) && PL_put_nil(parts + 3) &&
           PL_cons_functor_v(parts, functor, parts) && PL_unify(state, parts);
  });
  return is_made && visiting(state, [&](Session& session) {
           return PL_unify_bool(is_current, session.begin_transaction());
         });
}

void commit_in(Lease& lease) {
  Engine& engine = lease.session->engine();
  Transaction(engine).commit();
  lease.programs_committed = engine.programs.size();
  lease.note_use();
}

foreign_t prepare(term_t state, term_t may_commit, term_t outcome) {
  static const atom_t committed = PL_new_atom("committed");
  static const functor_t open = new_functor("open", 1);
  static const functor_t ready = new_functor("ready", 1);
  return visiting(state, [&](Session& session) {
    Engine& engine = session.engine();
    const term_t refs = TermRefs::new_refs(2);
    if (Constraint* culprit = Transaction(engine).detach()) {
      session.converter().put_constraint(refs, *culprit, true);
      return PL_cons_functor(refs, open, refs) && PL_unify(outcome, refs);
    }
    Lease& lease = lease_of(state);
    const bool has_new_programs = engine.programs.size() != lease.programs_committed;
    if (!has_new_programs && get_boolean(may_commit)) {
      commit_in(lease);
      return PL_unify_atom(outcome, committed) != 0;
    }
    check(PL_put_nil(refs));
    for (std::size_t i = lease.programs_committed; i < engine.programs.size(); ++i) {
      session.converter().put(refs + 1, engine.programs[i]->key);
      check(PL_cons_list(refs, refs + 1, refs));
    }
    session.leave();
    return PL_cons_functor(refs, ready, refs) && PL_unify(outcome, refs);
  });
}

foreign_t commit(term_t state) {
  // No visit, which could handle a signal or run out of memory: the file has the change already.
  return guarded([&] {
    commit_in(lease_of(state));
    return true;
  });
}

foreign_t changes(term_t state, term_t is_whole, term_t is_text, term_t list) {
  return visiting(state, [&](Session& session) {
    Engine& engine = session.engine();
    const Transaction transaction =
        get_boolean(is_whole) ? Transaction::from_nothing(engine) : Transaction(engine);
    return unify_journal(session, transaction, get_boolean(is_text), list);
  });
}

foreign_t text_of(term_t state, term_t term, term_t text) {
  return visiting(state, [&](Session& session) {
    const std::string written = TermWriter(session).write(session.converter().intern(term));
    return PL_unify_chars(text, PL_STRING | REP_UTF8, written.size(), written.data());
  });
}

foreign_t restore_rows(term_t state, term_t places, term_t rows, term_t left) {
  return visiting(state, [&](Session& session) {
    return restore_constraints(session, lease_of(state).restored, places, rows, left);
  });
}

foreign_t restore_fired(term_t state, term_t key, term_t place, term_t heads, term_t results) {
  return visiting(state, [&](Session& session) {
    restore_firing(session, lease_of(state).restored, session.programs().program(key), place, heads, results);
    session.leave();
    return true;
  });
}

foreign_t revisit(term_t state, term_t newest, term_t refreshes, term_t request) {
  return visiting(state, [&](Session& session) {
    lease_of(state).restored = std::vector<Constraint*>();
    const auto revisited = [](const Table& table) { return table.entries.revisit != nullptr; };
    const auto refreshed = [](const Table& table) {
      return !table.spec().is_hidden &&
             (table.entries.refresh != nullptr || table.entries.revisit != nullptr);
    };
    const bool is_first = get_boolean(refreshes);
    std::vector<Constraint*> constraints =
        Transaction::from_nothing(session.engine()).come(is_first ? +refreshed : +revisited);
    const Moment limit{static_cast<std::uint64_t>(get_integer(newest))};
    std::erase_if(constraints, [&](const Constraint* it) { return it->id > limit; });
    return session.revisit(constraints, is_first, request);
  });
}

foreign_t settle_level_2(term_t state, term_t request) {
  return visiting(state, [&](Session& session) { return session.settle_level_2(request); });
}

foreign_t sqlite_open(term_t path, term_t database) {
  return guarded([&] { return open_database(path, database); });
}

foreign_t sqlite_run(term_t database, term_t sql, term_t parameters, term_t rows) {
  return guarded([&] { return run_statement(database, sql, parameters, rows); });
}

foreign_t sqlite_close(term_t database, term_t is_accepted) {
  return guarded([&] {
    close_database(database, get_boolean(is_accepted));
    return true;
  });
}

}  // namespace

void define_store_predicates() {
  const auto define = [](const char* name, auto function) {
    define_in("chr_agg_store_foreign", name, function);
  };
  define("store_new", new_store);
  define("store_free", free_store);
  define("store_begin", begin);
  define("store_prepare", prepare);
  define("store_commit", commit);
  define("store_changes", changes);
  define("store_text", text_of);
  define("store_restore", restore_rows);
  define("store_restore_firing", restore_fired);
  define("store_revisit", revisit);
  define("store_settle_level_2", settle_level_2);
  define("sqlite_open", sqlite_open);
  define("sqlite_run", sqlite_run);
  define("sqlite_close", sqlite_close);
}

}  // namespace chr
