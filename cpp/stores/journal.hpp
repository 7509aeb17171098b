// Tells Prolog the net change of a transaction: see store_changes/4 in prolog/chr_agg/stores/foreign.pl.
#pragma once

#include "runtime/machine/transaction.hpp"
#include "session.hpp"

namespace chr {

/// Ends the visit.
bool unify_journal(Session& session, const Transaction& transaction, bool is_text, term_t list);

}  // namespace chr
