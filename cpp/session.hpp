// An engine together with its ties to one Prolog thread or Prolog engine.
#pragma once

#include <new>
#include <vector>

#include "checkpoint_log.hpp"
#include "converter.hpp"
#include "linker.hpp"
#include "loaded_programs.hpp"
#include "prolog_host.hpp"
#include "runtime/machine/engine.hpp"
#include "runtime/support/at_exit.hpp"

namespace chr {

class Session {
 public:
  static constexpr std::size_t refs_needed = 3 + SlotTable::refs_needed;

  Session();
  Session(const Session&) = delete;
  Session& operator=(const Session&) = delete;
  ~Session();

  /// How many the process has.
  static std::size_t count();

  /// Calls `body` with the engine taken back to where Prolog is. All other members are for use in it. The
  /// visit keeps the references to itself.
  template <typename Body>
  auto visit(term_t state, term_t refs, Body body) {
    if (is_busy_) raise_through("throw_busy");
    is_busy_ = true;
    const AtExit done([&] { is_busy_ = false; });
    try {
      enter(state, refs);
      return body(*this);
    } catch (const std::bad_alloc&) {
      engine_.is_damaged = true;
      throw;
    } catch (...) {
      // Prolog does not backtrack over what this visit has done, so no other thread may get the session.
      if (ThreadExit::is_unwinding()) engine_.is_damaged = true;
      throw;
    }
  }

  /// Takes the engine back to before its first visit, for another thread to use. Returns false if that is not
  /// worth while, or would leave a trace. Either way the state is spoilt.
  bool start_over(term_t state);

  /// Makes it the session of a lasting store (runtime/machine/transaction.hpp), and prepares it for a new
  /// state. The first visit must call `begin_transaction`.
  void expect_new_state(bool is_in_another_thread);
  /// Returns false if one of its programs has been loaded again. Then the store may only be read.
  bool begin_transaction();

  [[nodiscard]] bool is_busy() const { return is_busy_; }

  // These run the machine. They return false if it fails. If it has not finished, they unify `request` with
  // the goal for go_on/2 in driver.pl.

  bool post(term_t key, term_t symbol, term_t constraint, term_t request);
  /// `goal` is the goal that was asked for, now with its outputs, or `false`.
  bool resume(term_t stamp, term_t goal, bool has_left_choices, term_t request);
  /// Takes in the bindings of the variables in these slots, and wakes nothing.
  bool take_bindings(term_t slots, term_t request);
  bool wake(term_t slot, term_t request);
  /// Wakes the constraints of a variable that has not been bound.
  bool wake_unbound(term_t variable, term_t request);
  bool finish_scope(term_t request);
  bool dismiss(Constraint& constraint, term_t request);
  bool settle(term_t request);
  bool release_levels(term_t request);
  bool settle_level_2(term_t request);
  bool revisit(std::span<Constraint* const> constraints, bool refreshes, term_t request);

  /// Returns false if an atomic scope is open already.
  bool open_scope();
  /// As Machine::hold_levels.
  bool hold_levels();

  /// From now on a procedure gets machine code at this heat, or never if it is negative.
  void translate_at(std::int32_t heat);

  /// Those that are asked for. The flag chr_provenance adds to them.
  [[nodiscard]] Tools tools() const { return tools_; }
  void set_tools(Tools tools);

  /// The tracked variable's constraints, in the order in which a binding wakes them.
  std::vector<Constraint*> watchers_of(term_t variable);

  /// Ends a visit that is to succeed. All terms must have been exported by then.
  void leave() {
    host_.settle_bindings();
    if (!engine_.leave()) return;
    slots_.seal();
    log_.append();
  }

  Converter& converter() { return converter_; }
  Engine& engine() { return engine_; }
  LoadedPrograms& programs() { return programs_; }

 private:
  void enter(term_t state, term_t refs);
  void follow_loads(std::uint64_t loads);
  void follow_flags();
  void follow_tools();
  Variable* take_binding(Variable* variable);
  bool answer(Outcome outcome, term_t request);
  void put_request(term_t term);
  void put_choices(term_t term);

  PrologFlags flags_;
  CheckpointLog log_;
  SlotTable slots_{flags_};
  HeapGauge gauge_;
  Converter converter_{engine_, slots_, gauge_};
  PrologHost host_{converter_, slots_, log_, flags_};
  Engine engine_{host_};
  LoadedPrograms programs_{converter_, engine_};
  Linker linker_{converter_, slots_, engine_, host_};
  std::uint64_t loads_seen_ = 0;
  Tools tools_ = Tools::none;
  std::vector<Value> arguments_;
  term_t scratch_ = 0;
  bool has_had_tools_ = false;
  bool tools_may_differ_ = true;
  bool is_busy_ = false;
  bool is_lasting_ = false;
  /// Of a lasting store: it has begun with the programs as they are loaded.
  bool is_in_transaction_ = false;
  bool is_outdated_ = false;
};

}  // namespace chr
