#include "runtime/machine/engine.hpp"

#include <algorithm>
#include <functional>

namespace chr {

/// Lists, fields and histories are changed only after the trail has a note of it, so they can always be
/// undone. Indexes, accumulators and marks may be in any state.
void Engine::repair(CheckpointId checkpoint) {
  terms.heap().for_each_cell([](Cell& cell) { cell.marked = false; });
  for_each_table(programs, [](Table& table) { table.drop_derived(); });
  machine.undo(checkpoint);
  watchers.idle().clear();
  for_each_table(programs, [](Table& table) { table.rebuild_derived(); });
  is_damaged = false;
}

void Engine::unload(const Program& program) {
  const auto place = std::ranges::find(programs, &program, &std::unique_ptr<Program>::get);
  (*place)->drop_machine_code();
  machine.drop_lanes_of(program);
  dead_code_.reserve(dead_code_.size() + program.editions.size() + program.helper_code.size());
  const auto retire = [&](Code& code) {
    for (Instruction& it : dead_code_.emplace_back(std::move(code))) it.op = Op::unloaded;
  };
  for (Edition& edition : (*place)->editions) retire(edition.code);
  for (Code& code : (*place)->helper_code) retire(code);
  machine.profiler().close();
  forget_constraints_of(program.id);
  for (const auto& table : program.tables) store.forget(*table);
  programs.erase(place);
  free_unused_code();
}

void Engine::forget_constraints_of(ProgramId program) {
  const auto is_its = [&](const Table& table) {
    return &table != &nowhere_ && table.spec().program == program;
  };
  const auto is_its_constraint = [&](Value word) {
    return word.is(Tag::constraint) && is_its(word.as<Constraint>().table());
  };
  for (const std::span<Value> words : {stack.all_words(), trail.saved_words()}) {
    std::ranges::replace_if(words, is_its_constraint, nobody_.value());
  }
  for (Change& change : trail.changes_since(CheckpointId{})) {
    const bool is_stored = change.kind == Change::Kind::stored;
    if (is_stored ? is_its(change.owner.as<Table>()) : is_its_constraint(change.owner)) change = Change();
  }
  terms.heap().for_each_cell([&](Cell& cell) {
    if (cell.kind != CellKind::watch) return;
    Constraint*& watcher = static_cast<Watch&>(cell).constraint;
    if (is_its(watcher->table())) watcher = &nobody_;
  });
}

void Engine::free_unused_code() {
  std::erase_if(dead_code_, [&](const Code& code) {
    const auto points_into_it = [&](Value word) {
      return word.is(Tag::address) && lies_in(code, &word.as<const Instruction>());
    };
    return std::ranges::none_of(stack.all_words().first(stack.height()), points_into_it) &&
           std::ranges::none_of(trail.saved_words(), points_into_it);
  });
}

}  // namespace chr
