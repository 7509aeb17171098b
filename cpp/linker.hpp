// What the machine's helpers (runtime/machine/procedures.hpp) need from Prolog. Their code comes from
// prolog/chr_agg/runtime/linker.pl.
#pragma once

#include "converter.hpp"

namespace chr {

class Linker final : public HelperHost {
 public:
  Linker(Converter& converter, SlotTable& slots, Engine& engine, Host& host)
      : converter_(converter), slots_(slots), engine_(engine), host_(host) {}

  void link(Goal& goal, std::size_t inputs, bool is_guard) override;
  void link(Procedure& procedure) override;
  bool call(Value functor, std::span<const Value> inputs, std::span<Value> outputs) override;

  Value name_of(Value functor) override;
  std::size_t arity_of(Value functor) override { return PL_functor_arity(functor_of(functor)); }
  Value functor(Value atom, std::size_t arity) override {
    return functor_value(PL_new_functor(atom_of(atom), arity));
  }
  Value closure_functor(std::size_t arity) override;

  std::optional<std::string_view> bytes_of(Value text) override;
  Value atom_named(std::string_view name) override;

  bool has_other_attributes(Variable& variable) override;
  Value record(Value term) override;
  Value recall(Value record) override;

 private:
  void load(term_t code, Program& program, Linked& linked);
  void put_indicator(term_t name, term_t arity, Value functor);

  Converter& converter_;
  SlotTable& slots_;
  Engine& engine_;
  Host& host_;
};

/// A list of goal(Name, IsOverdrawn, Counts): see engine_goal_counts/3.
bool unify_goal_counts(const Program& program, term_t list);

}  // namespace chr
