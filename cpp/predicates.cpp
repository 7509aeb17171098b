// The foreign predicates. prolog/chr_agg/runtime/foreign.pl documents them.
#include "stores/predicates.hpp"

#include "foreign.hpp"
#include "platform.hpp"
#include "spare_sessions.hpp"
#include "state.hpp"
#include "store_reader.hpp"

namespace chr {

namespace {

foreign_t new_session(term_t session) {
  return guarded([&] {
    const term_t made = TermRefs::new_refs(1);
    leases().put(made, std::make_unique<Lease>());
    return PL_unify(session, made);
  });
}

foreign_t new_slots(term_t slots) {
  return guarded([&] {
    const term_t made = TermRefs::new_refs(1);
    BundleTree::put_empty(made);
    return PL_unify(slots, made);
  });
}

foreign_t close_session(term_t state) {
  return guarded([&] {
    Lease& lease = lease_in(state, TermRefs::new_refs(1));
    // The thread may end in the middle of a transaction.
    if (lease.is_lasting) return true;
    lease.has_ended = true;
    // A signal handler may end the thread in the middle of a visit. Then the blob frees the session.
    if (!lease.session->is_busy()) give_session_back(std::move(lease.session), state);
    OwningBlob<Lease>::publish();
    return true;
  });
}

foreign_t note_load() {
  ++load_count;
  PrologFlags::note_change();
  return TRUE;
}

foreign_t use_levels() {
  Levels::are_in_use = true;
  return TRUE;
}

foreign_t note_flag() {
  PrologFlags::note_change();
  return TRUE;
}

foreign_t post(term_t state, term_t key, term_t symbol, term_t constraint, term_t request) {
  return visiting(state, [&](Session& session) { return session.post(key, symbol, constraint, request); });
}

foreign_t resume(term_t state, term_t stamp, term_t goal, term_t request) {
  return visiting(state, [&](Session& session) { return session.resume(stamp, goal, false, request); });
}

foreign_t resume_with_choices(term_t state, term_t stamp, term_t goal, term_t request) {
  return visiting(state, [&](Session& session) { return session.resume(stamp, goal, true, request); });
}

foreign_t take_bindings(term_t state, term_t slots, term_t request) {
  return visiting(state, [&](Session& session) { return session.take_bindings(slots, request); });
}

foreign_t wake(term_t state, term_t slot, term_t request) {
  return visiting(state, [&](Session& session) { return session.wake(slot, request); });
}

foreign_t wake_unbound(term_t state, term_t variable, term_t request) {
  return visiting(state, [&](Session& session) { return session.wake_unbound(variable, request); });
}

foreign_t open_scope(term_t state) {
  return visiting(state, [&](Session& session) { return session.open_scope(); });
}

foreign_t finish_scope(term_t state, term_t request) {
  return visiting(state, [&](Session& session) { return session.finish_scope(request); });
}

foreign_t settle(term_t state, term_t request) {
  return visiting(state, [&](Session& session) { return session.settle(request); });
}

foreign_t hold_levels(term_t state) {
  return visiting(state, [&](Session& session) { return session.hold_levels(); });
}

foreign_t release_levels(term_t state, term_t request) {
  return visiting(state, [&](Session& session) { return session.release_levels(request); });
}

foreign_t referred(term_t state, term_t key, term_t symbol, term_t pattern, term_t reference,
                   control_t control) {
  if (PL_foreign_control(control) == PL_PRUNED) return TRUE;
  return visiting(state, [&](Session& session) {
    return next_stored(session, key, symbol, pattern, reference, control);
  });
}

foreign_t stored(term_t state, term_t key, term_t symbol, term_t pattern, control_t control) {
  return referred(state, key, symbol, pattern, 0, control);
}

foreign_t dismiss(term_t state, term_t key, term_t reference, term_t request) {
  return visiting(state, [&](Session& session) {
    Constraint* constraint = referred_to(session, key, reference);
    return constraint == nullptr || session.dismiss(*constraint, request);
  });
}

foreign_t all_stored(term_t state, term_t key, term_t symbol, term_t keys, term_t list) {
  return visiting(state, [&](Session& session) {
    Table* table = session.programs().find_table(key, symbol);
    return unify_listing(
        session, table != nullptr ? members_of(session, *table, keys) : std::vector<Constraint*>(), list);
  });
}

foreign_t watching(term_t state, term_t variable, term_t list) {
  return visiting(
      state, [&](Session& session) { return unify_listing(session, session.watchers_of(variable), list); });
}

foreign_t set_tool(term_t state, term_t tool, term_t was_on, term_t is_on) {
  return visiting(state, [&](Session& session) {
    const std::int64_t bit = get_integer(tool) & raw(Tools::all);
    const std::int64_t before = raw(session.tools());
    session.set_tools(static_cast<Tools>(get_boolean(is_on) ? before | bit : before & ~bit));
    return PL_unify_bool(was_on, (before & bit) != 0);
  });
}

foreign_t counters(term_t state, term_t key, term_t numbers) {
  return visiting(state, [&](Session& session) {
    const Program* program = session.programs().find(key);
    return program != nullptr && !program->counters.empty() &&
           unify_numbers(numbers, "counters", program->counters);
  });
}

foreign_t goal_counts(term_t state, term_t key, term_t list) {
  return visiting(state, [&](Session& session) {
    const Program* program = session.programs().find(key);
    return program != nullptr && unify_goal_counts(*program, list);
  });
}

foreign_t fired(term_t state, term_t key, term_t record, term_t heads) {
  return visiting(state, [&](Session& session) { return has_fired(session.programs(), key, record, heads); });
}

foreign_t collect_eagerly(term_t state, term_t chances) {
  return visiting(state, [&](Session& session) {
    session.engine().collector.set_eager(static_cast<std::uint64_t>(get_integer(chances)));
    return true;
  });
}

foreign_t translate_at(term_t state, term_t heat) {
  return visiting(state, [&](Session& session) {
    session.translate_at(static_cast<std::int32_t>(get_integer(heat)));
    return true;
  });
}

foreign_t sizes(term_t state, term_t numbers) {
  return visiting(state, [&](Session& session) { return unify_sizes(session, numbers); });
}

template <typename Function>
void define(const char* name, Function function, int flags = 0) {
  define_in("chr_agg_foreign", name, function, flags);
}

/// unload_foreign_library/1 would abolish the predicates that `install_chr_agg` has defined, while blobs,
/// wrappers and running rules still need them. So they are defined later, and the code is never unmapped.
foreign_t define_predicates() {
  define("engine_new_session", new_session);
  define("engine_new_slots", new_slots);
  define("engine_close_session", close_session);
  define("engine_note_load", note_load);
  define("engine_note_flag", note_flag);
  define("engine_call", post);
  define("engine_resume", resume);
  define("engine_resume_with_choices", resume_with_choices);
  define("engine_take_bindings", take_bindings);
  define("engine_wake", wake);
  define("engine_wake_unbound", wake_unbound);
  define("engine_open_scope", open_scope);
  define("engine_finish_scope", finish_scope);
  define("engine_use_levels", use_levels);
  define("engine_settle", settle);
  define("engine_hold_levels", hold_levels);
  define("engine_release_levels", release_levels);
  define("engine_next_constraint", stored, PL_FA_NONDETERMINISTIC);
  define("engine_next_constraint", referred, PL_FA_NONDETERMINISTIC);
  define("engine_dismiss", dismiss);
  define("engine_list_constraints", all_stored);
  define("engine_list_watchers", watching);
  define("engine_switch_tool", set_tool);
  define("engine_counters", counters);
  define("engine_goal_counts", goal_counts);
  define("engine_has_fired", fired);
  define("engine_collect_eagerly", collect_eagerly);
  define("engine_translate_at", translate_at);
  define("engine_sizes", sizes);
  define_store_predicates();
  return TRUE;
}

foreign_t built_for(term_t version) { return static_cast<foreign_t>(PL_unify_integer(version, PLVERSION)); }

}  // namespace

}  // namespace chr

extern "C" [[gnu::visibility("default")]] install_t install_chr_agg() {
  chr::stay_mapped();
  chr::define("engine_built_for", chr::built_for);
  chr::define("engine_define_predicates", chr::define_predicates);
}
