#include "foreign.hpp"

#include "spare_sessions.hpp"
#include "state.hpp"

namespace chr {

OwningBlob<Lease>& leases() {
  static OwningBlob<Lease> type("chr_agg_session");
  return type;
}

Lease& lease_in(term_t state, term_t blob) {
  get_argument(state_session, state, blob);
  Lease& lease = leases().get(blob);
  if (lease.thread != PL_thread_self() || lease.has_ended) raise_through("throw_stale_state");
  if (lease.session == nullptr) lease.session = take_session();
  return lease;
}

foreign_t throw_through(const char* helper) {
  return static_cast<foreign_t>(
      PL_call_predicate(nullptr, PL_Q_PASS_EXCEPTION, PL_predicate(helper, 0, helper_module), 0));
}

void name_rule(Value place) {
  static const functor_t error = new_functor("error", 2);
  static const functor_t context = new_functor("context", 2);
  static predicate_t with_place = PL_predicate("with_place", 3, "chr_agg_errors");
  const term_t ball = PL_exception(nullptr);
  if (ball == 0 || !PL_is_functor(ball, error)) return;
  // The context of a stack overflow is neither, and there would be no room to call Prolog.
  const term_t refs = PL_new_term_refs(3);
  if (refs == 0 || !PL_get_arg(2, ball, refs) || !(PL_is_variable(refs) || PL_is_functor(refs, context)))
    return;
  if (!PL_put_term(refs, ball) || !PL_put_atom(refs + 1, atom_of(place))) return;
  PL_clear_exception();
  const bool is_named = PL_call_predicate(nullptr, PL_Q_NODEBUG | PL_Q_PASS_EXCEPTION, with_place, refs) != 0;
  if (PL_exception(nullptr) == 0) std::ignore = PL_raise_exception(is_named ? refs + 2 : refs);
}

}  // namespace chr
