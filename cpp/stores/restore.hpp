// Puts constraints and firings into a new lasting store, without running any rule: see store_restore/4 and
// store_restore_firing/5 in prolog/chr_agg/stores/foreign.pl.
#pragma once

#include <vector>

#include "session.hpp"

namespace chr {

/// Adds to `heads` those that a firing may name.
bool restore_constraints(Session& session, std::vector<Constraint*>& heads, term_t places, term_t rows,
                         term_t left);

/// Does nothing if one of the heads is not among `heads`.
void restore_firing(Session& session, const std::vector<Constraint*>& heads, Program& program, term_t place,
                    term_t identifiers, term_t results);

}  // namespace chr
