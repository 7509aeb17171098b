// An engine together with its ties to one Prolog thread or Prolog engine.
#pragma once

#include <boost/unordered/unordered_flat_map.hpp>
#include <vector>

#include "checkpoint_log.hpp"
#include "converter.hpp"
#include "prolog_host.hpp"
#include "runtime/engine.hpp"

namespace chr {

class Session {
 public:
  Session();

  /// Brackets a foreign call. It first takes the engine back to where Prolog is.
  class Visit {
   public:
    Visit(Session& session, term_t state);
    Visit(const Visit&) = delete;
    Visit& operator=(const Visit&) = delete;
    ~Visit() { session_.is_busy_ = false; }

    Session* operator->() const { return &session_; }

   private:
    Session& session_;
  };

  // These run the machine. They return false if it fails, and otherwise unify `request` with the goal
  // for serve/1 in driver.pl.

  bool post(term_t key, term_t symbol, term_t constraint, term_t request);
  /// `goal` is the goal that was asked for, now with its outputs, or `false`, or `[]` to run again.
  bool resume(term_t stamp, term_t goal, term_t request);
  /// Takes in the bindings of the variables in these slots, and wakes nothing.
  bool absorb(term_t slots, term_t request);
  bool wake(term_t slot, term_t request);
  bool finish_scope(term_t request);

  /// Returns false if an atomic scope is open already.
  bool open_scope();

  /// Null if this engine has not run the program.
  Table* find_table(term_t key, term_t symbol);
  /// The tracked variable's constraints, oldest first.
  std::vector<Constraint*> watchers_of(term_t variable);

  /// Ends a visit that is to succeed. All terms must have been exported by then.
  void leave() {
    if (engine_.leave()) log_.append();
  }

  Converter& converter() { return converter_; }
  Engine& engine() { return engine_; }

 private:
  Table& load_table(term_t key, term_t symbol);
  Variable* take_binding(Variable* variable);
  bool answer(Outcome outcome, term_t request);
  void put_request(term_t term);
  void put_choices(term_t term);

  CheckpointLog log_;
  SlotTable slots_;
  HeapGauge gauge_;
  Converter converter_{engine_, slots_, gauge_};
  PrologHost host_{converter_, slots_, log_};
  Engine engine_{host_};
  boost::unordered_flat_map<atom_t, Program*> programs_;
  std::vector<Value> arguments_;
  term_t scratch_ = 0;
  bool is_busy_ = false;
};

}  // namespace chr
