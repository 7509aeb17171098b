// The foreign predicates. prolog/chr_agg/runtime/foreign.pl documents them.
#include <new>
#include <stdexcept>

#include "blob.hpp"
#include "runtime/exact.hpp"
#include "session.hpp"
#include "state.hpp"

namespace chr {
namespace {

OwningBlob<Session>& sessions() {
  static OwningBlob<Session> type("chr_agg_session");
  return type;
}

Session::Visit visit(term_t state) {
  const term_t blob = TermRefs::new_refs(1);
  get_argument(state_session, state, blob);
  return {sessions().get(blob), state};
}

foreign_t raise_float_overflow() {
  const term_t error = PL_new_term_ref();
  return PL_unify_term(error, PL_FUNCTOR_CHARS, "error", 2, PL_FUNCTOR_CHARS, "evaluation_error", 1, PL_CHARS,
                       "float_overflow", PL_VARIABLE) &&
         PL_raise_exception(error);
}

/// No C++ exception may pass through Prolog's frames.
template <typename Body>
foreign_t guarded(Body body) noexcept {
  try {
    return static_cast<foreign_t>(body());
  } catch (const PrologFailure&) {
    return FALSE;
  } catch (const FloatOverflow&) {
    return raise_float_overflow();
  } catch (const MemoryExhausted&) {
    return static_cast<foreign_t>(PL_resource_error("chr_agg_memory"));
  } catch (const std::bad_alloc&) {
    return static_cast<foreign_t>(PL_resource_error("memory"));
  } catch (const std::exception& error) {
    return static_cast<foreign_t>(PL_representation_error(error.what()));
  }
}

foreign_t new_session(term_t session, term_t slots) {
  return guarded([&] {
    const term_t made = TermRefs::new_refs(2);
    sessions().put(made, std::make_unique<Session>());
    SlotTable::put_empty(made + 1);
    return PL_unify(session, made) && PL_unify(slots, made + 1);
  });
}

foreign_t post(term_t state, term_t key, term_t symbol, term_t constraint, term_t request) {
  return guarded([&] { return visit(state)->post(key, symbol, constraint, request); });
}

foreign_t resume(term_t state, term_t stamp, term_t goal, term_t request) {
  return guarded([&] { return visit(state)->resume(stamp, goal, request); });
}

foreign_t absorb(term_t state, term_t slots, term_t request) {
  return guarded([&] { return visit(state)->absorb(slots, request); });
}

foreign_t wake(term_t state, term_t slot, term_t request) {
  return guarded([&] { return visit(state)->wake(slot, request); });
}

foreign_t open_scope(term_t state) {
  return guarded([&] { return visit(state)->open_scope(); });
}

foreign_t finish_scope(term_t state, term_t request) {
  return guarded([&] { return visit(state)->finish_scope(request); });
}

/// The constraint itself or the next older one that might unify with the pattern, going by the pattern's
/// atomic arguments.
Constraint* next_candidate(Converter& converter, Constraint* constraint, term_t pattern) {
  if (constraint == nullptr || !PL_is_compound(pattern)) return constraint;
  const Table& table = *constraint->table;
  const TermRefs argument(1);
  boost::container::small_vector<std::pair<std::size_t, Value>, 4> wanted;
  for (std::size_t i = 0; i < table.arity(); ++i) {
    get_argument(i + 1, pattern, argument[0]);
    if (PL_is_atomic(argument[0])) wanted.emplace_back(i, converter.intern(argument[0]));
  }
  const auto clashes = [&](const std::pair<std::size_t, Value>& entry) {
    const Value stored = psi(constraint->fields()[entry.first]);
    return stored.is_canonical() && stored != entry.second;
  };
  while (constraint != nullptr && std::any_of(wanted.begin(), wanted.end(), clashes)) {
    constraint = table.chain().older(*constraint);
  }
  return constraint;
}

/// On backtracking the store is again what it was, so the next candidate is all that must be kept.
foreign_t stored(term_t state, term_t key, term_t symbol, term_t pattern, term_t found, control_t control) {
  if (PL_foreign_control(control) == PL_PRUNED) return TRUE;
  return guarded([&]() -> foreign_t {
    const Session::Visit session = visit(state);
    auto* constraint = static_cast<Constraint*>(PL_foreign_context_address(control));
    if (PL_foreign_control(control) == PL_FIRST_CALL) {
      const Table* table = session->find_table(key, symbol);
      constraint =
          table != nullptr ? next_candidate(session->converter(), table->newest(), pattern) : nullptr;
    }
    if (constraint == nullptr) return FALSE;

    Constraint* next =
        next_candidate(session->converter(), constraint->table->chain().older(*constraint), pattern);
    const term_t term = TermRefs::new_refs(1);
    session->converter().put_constraint(term, *constraint, false);
    session->leave();
    check(PL_unify(found, term));
    return next != nullptr ? _PL_retry_address(next) : TRUE;
  });
}

/// Ends the visit, and gives a list of Id-(Module:Constraint).
bool unify_listing(const Session::Visit& session, const std::vector<Constraint*>& constraints, term_t list) {
  static const functor_t pair = new_functor("-", 2);
  const term_t built = check(PL_new_nil_ref());
  const TermRefs refs(2);
  for (std::size_t i = constraints.size(); i-- > 0;) {
    session->converter().put_constraint(refs[1], *constraints[i], true);
    check(PL_put_uint64(refs[0], raw(Moment{constraints[i]->id})) &&
          PL_cons_functor_v(refs[0], pair, refs[0]) && PL_cons_list(built, refs[0], built));
  }
  session->leave();
  return PL_unify(list, built) != 0;
}

foreign_t all_stored(term_t state, term_t key, term_t symbol, term_t list) {
  return guarded([&] {
    const Session::Visit session = visit(state);
    std::vector<Constraint*> constraints;
    if (const Table* table = session->find_table(key, symbol)) {
      for (Constraint* it = table->newest(); it != nullptr; it = table->chain().older(*it))
        constraints.push_back(it);
    }
    return unify_listing(session, constraints, list);
  });
}

foreign_t watching(term_t state, term_t variable, term_t list) {
  return guarded([&] {
    const Session::Visit session = visit(state);
    return unify_listing(session, session->watchers_of(variable), list);
  });
}

foreign_t collect_eagerly(term_t state, term_t eager) {
  return guarded([&] {
    int value = 0;
    check(PL_get_bool_ex(eager, &value));
    visit(state)->engine().collector.set_eager(value != 0);
    return true;
  });
}

foreign_t memory(term_t state, term_t sizes) {
  return guarded([&] {
    const Session::Visit session = visit(state);
    Engine& engine = session->engine();
    const auto bytes = [](std::size_t size) { return static_cast<std::int64_t>(size); };
    return PL_unify_term(sizes, PL_FUNCTOR_CHARS, "bytes", 4, PL_INT64, bytes(engine.collector.store_bytes()),
                         PL_INT64, bytes(engine.terms.heap().bytes()), PL_INT64, bytes(engine.trail.bytes()),
                         PL_INT64, bytes(engine.stack.bytes()));
  });
}

template <typename... Arguments>
void define(const char* name, foreign_t (*function)(Arguments...), int flags = 0) {
  const int arity = static_cast<int>(sizeof...(Arguments)) - ((flags & PL_FA_NONDETERMINISTIC) != 0 ? 1 : 0);
  PL_register_foreign_in_module("chr_agg_foreign", name, arity, reinterpret_cast<pl_function_t>(function),
                                flags);
}

}  // namespace
}  // namespace chr

extern "C" [[gnu::visibility("default")]] install_t install_chr_agg() {
  using namespace chr;
  define("engine_new", new_session);
  define("engine_call", post);
  define("engine_resume", resume);
  define("engine_absorb", absorb);
  define("engine_wake", wake);
  define("engine_open_scope", open_scope);
  define("engine_finish_scope", finish_scope);
  define("engine_member", stored, PL_FA_NONDETERMINISTIC);
  define("engine_members", all_stored);
  define("engine_watchers", watching);
  define("engine_collect_eagerly", collect_eagerly);
  define("engine_memory", memory);
}
