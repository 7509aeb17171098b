// The term through which Prolog's backtracking steers the engine. It is made by new_state/2 in
// prolog/chr_agg/runtime/driver.pl:
//
//     state(Session, Run, Slots, Locks)
#pragma once

#include <cstddef>

namespace chr {

inline constexpr std::size_t state_session = 1;  ///< The blob that owns the Session.
inline constexpr std::size_t state_run = 2;      ///< See CheckpointLog.
inline constexpr std::size_t state_slots = 3;    ///< See BundleTree.
inline constexpr std::size_t state_locks = 4;    ///< See prolog/chr_agg/runtime/locks.pl.

}  // namespace chr
