// The runtime's host, in terms of SWI-Prolog.
#pragma once

#include "checkpoint_log.hpp"
#include "converter.hpp"
#include "prolog_flags.hpp"
#include "runtime/terms/host.hpp"

namespace chr {

class PrologHost final : public Host {
 public:
  PrologHost(Converter& converter, SlotTable& slots, CheckpointLog& log, const PrologFlags& flags)
      : converter_(converter), slots_(slots), log_(log), flags_(flags) {}

  /// Starts a visit.
  void enter(term_t state) {
    state_ = state;
    has_locks_.reset();
    owed_.clear();
  }

  Value current_value(Variable& variable) override;
  void track(Variable& variable) override;
  void untrack(Variable& variable) override;
  std::optional<bool> bind_quietly(Variable& variable, Value value) override;
  bool is_ours_alone(Variable& variable) override;
  void owe_binding(Variable& variable) override { owed_.push_back(&variable); }
  void settle_bindings() override {
    if (!owed_.empty()) make_owed_bindings();
  }
  [[nodiscard]] bool owes_bindings() const { return !owed_.empty(); }
  /// Has the driver make them before it serves this request, which is cheaper than `settle_bindings`.
  void put_owed_bindings(term_t request);

  Value top_layer(Value term) override;
  Value build(Value functor, std::span<const Value> arguments) override;
  Value handle_on(Value compound) override;
  Value intern(Value term, Interning interning) override;
  bool is_ground(Value term) override;
  void append_variables(Value term, std::vector<Value>& variables) override;
  int compare(Value left, Value right) override;
  int compare_names(Value left, Value right) override;
  bool sorts_floats_first() override { return flags_.is_iso(); }

  Value evaluate(Value expression) override;
  Value apply(Value functor, std::span<const Value> arguments) override;
  Value try_evaluate(Value expression) override;
  void evaluate_for_order(Value expression) override;
  bool holds(Comparison comparison, Value left, Value right) override;
  bool has_default_division() override { return flags_.has_default_division(); }

  /// Also called before each walk over a term of Prolog's, which may take any time.
  void handle_signals() override { check(ThreadExit::may_strike(PL_handle_signals) >= 0); }
  std::vector<bool> reachable_checkpoints() override { return log_.forget_unreachable(); }
  std::size_t collection_cost() override { return log_.collection_cost(); }
  std::size_t memory_limit() override { return 2 * HeapGauge::stack_limit(); }

  std::vector<Value> tracked_variables() override;
  std::size_t sweep(const Marker& marker) override;
  std::size_t release_unmarked() override;
  void finish_sweep() override { slots_.drop_freed_terms(); }

 private:
  void make_owed_bindings();
  std::optional<int> compare_strings(const Handle& handle, const Box& box);
  /// For a term that Prolog is to look into.
  void show(term_t term, Value value) {
    settle_bindings();
    converter_.put(term, value);
  }

  Converter& converter_;
  SlotTable& slots_;
  CheckpointLog& log_;
  const PrologFlags& flags_;
  term_t state_ = 0;
  std::optional<bool> has_locks_;
  std::vector<Variable*> owed_;
  /// Backtracking may have them tracked again.
  std::vector<Variable*> once_tracked_;
};

}  // namespace chr
