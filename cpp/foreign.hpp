// What all foreign predicates share: how they find their session, and how C++ exceptions become Prolog's.
#pragma once

#include <atomic>
#include <memory>
#include <new>
#include <stdexcept>

#include "blob.hpp"
#include "session.hpp"

namespace chr {

/// What the blob in a state owns. The blob may outlive its thread, and be sent to another.
struct Lease {
  /// For a lasting store, the one that has had the last transaction.
  int thread = PL_thread_self();
  bool has_ended = false;
  /// From its first use on.
  std::unique_ptr<Session> session;

  // The rest is for lasting stores.
  bool is_lasting = false;
  /// How many programs it had at the last commit.
  std::size_t programs_committed = 0;
  /// While it is being restored: the constraints that may be heads of firings, oldest first.
  std::vector<Constraint*> restored;

  // A mutex of Prolog's orders the transactions, but ThreadSanitizer cannot see that one. With these it still
  // reports two that overlap.
  void note_use() { was_used.store(true, std::memory_order_release); }
  void take_over() const { std::ignore = was_used.load(std::memory_order_acquire); }
  std::atomic<bool> was_used = false;
};

OwningBlob<Lease>& leases();
/// `blob` is a reference to work with.
Lease& lease_in(term_t state, term_t blob);

foreign_t throw_through(const char* helper);
/// Has the error that is pending name the rule at this place.
[[gnu::cold]] void name_rule(Value place);

/// No C++ exception may pass through Prolog's frames, except the one that ends a thread.
template <typename Body>
foreign_t guarded(Body body) {
  try {
    return static_cast<foreign_t>(body());
  } catch (const PrologFailure&) {
    return FALSE;
  } catch (const ProgramUnloaded&) {
    return throw_through("throw_unloaded");
  } catch (const MemoryExhausted&) {
    return throw_through("throw_memory_limit");
  } catch (const std::bad_alloc&) {
    return static_cast<foreign_t>(PL_resource_error("memory"));
  } catch (const std::exception& error) {
    return static_cast<foreign_t>(PL_representation_error(error.what()));
  } catch (...) {
    ThreadExit::has_left_engine();
    throw;
  }
}

template <typename Body>
foreign_t visiting(term_t state, Body body) {
  Lease* lease = nullptr;
  const foreign_t result = guarded([&] {
    const term_t refs = TermRefs::new_refs(Session::refs_needed);
    lease = &lease_in(state, refs);
    return lease->session->visit(state, refs, body);
  });
  if (lease == nullptr) return result;
  if (const Value place = result == FALSE ? lease->session->engine().machine.take_failed_place() : Value())
    name_rule(place);
  lease->note_use();
  return result;
}

template <typename... Arguments>
void define_in(const char* module, const char* name, foreign_t (*function)(Arguments...), int flags = 0) {
  const int arity = static_cast<int>(sizeof...(Arguments)) - ((flags & PL_FA_NONDETERMINISTIC) != 0 ? 1 : 0);
  PL_register_foreign_in_module(module, name, arity, reinterpret_cast<pl_function_t>(function), flags);
}

}  // namespace chr
