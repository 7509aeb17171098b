// Reads the store for Prolog, without running any rule.
#pragma once

#include <vector>

#include "session.hpp"

namespace chr {

/// One answer of engine_next_constraint/4. It leaves nothing to free when its choice point is cut.
/// Unless `reference` is 0, it is unified with a term for `referred_to`.
foreign_t next_stored(Session& session, term_t key, term_t symbol, term_t pattern, term_t reference,
                      control_t control);

/// Null if that constraint has left the store.
Constraint* referred_to(Session& session, term_t key, term_t reference);

/// Newest first. `keys` is a list of Position-Term. If an index can tell, those that differ from it are left
/// out.
std::vector<Constraint*> members_of(Session& session, Table& table, term_t keys);

/// Ends the visit, and gives a list of Id-(Module:Constraint).
bool unify_listing(Session& session, const std::vector<Constraint*>& constraints, term_t list);

// prolog/chr_agg/runtime/foreign.pl documents these, as engine_has_fired/4 and engine_sizes/2.
bool has_fired(LoadedPrograms& programs, term_t key, term_t record, term_t heads);
bool unify_sizes(Session& session, term_t sizes);

}  // namespace chr
