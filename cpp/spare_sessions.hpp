// Passes sessions on from threads that have ended to those that start.
//
// A session loads its own copy of each program that it runs, which can take far longer than a short thread
// does. But once it has backtracked over all that its thread did, it is as good as new, with those programs
// loaded. So the process keeps a few of these.
#pragma once

#include <memory>

#include "session.hpp"

namespace chr {

/// One with an empty store: a spare, or else a new one.
std::unique_ptr<Session> take_session();

/// The state that it belonged to must not be used again.
void give_session_back(std::unique_ptr<Session> session, term_t state);

/// How many sessions of the process have an owner.
std::size_t sessions_in_use();

}  // namespace chr
