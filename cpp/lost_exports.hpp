// Keeps backtracking from having the same term built in Prolog again and again. Say that rules have built
// the list in readings(List), and Prolog then runs
//
//     forall(between(1, 1000, I), probe(I))       where a rule passes List to a goal
//
// The first round exports the list, and backtracking takes that term away again: the export is *lost*. So a
// large term that has to be built a second time is noted here. When that export is lost too, the engine
// stands at the checkpoint from which each round starts. There the term is built once more, in a *lasting*
// bundle (slot_table.hpp), which counts as part of that checkpoint. All later rounds find it in its slot.
#pragma once

#include <vector>

#include "prolog.hpp"
#include "runtime/machine/engine.hpp"
#include "slot_table.hpp"

namespace chr {

class Converter;

class LostExports {
 public:
  /// A smaller term is built about as fast as it is fetched.
  static constexpr std::size_t least_words = 32;

  LostExports(Engine& engine, SlotTable& slots, Converter& converter)
      : engine_(engine), slots_(slots), converter_(converter) {}

  /// For a term that has just been exported, and not for the first time.
  void note(Value term) {
    if (!term.as<Cell>().cannot_last) noted_.push_back({term, engine_.trail.now()});
  }

  /// At the start of a visit, once the engine is back at its checkpoint.
  void restore() {
    if (!noted_.empty() && noted_.back().exported > checkpoint()) export_for_good();
  }

  void clear() { noted_.clear(); }
  /// Forgets the unmarked cells.
  void sweep();

 private:
  struct Note {
    Value term;
    Moment exported;
  };

  [[nodiscard]] Moment checkpoint() const { return engine_.trail.at(engine_.trail.newest()).moment; }
  void export_for_good();
  std::vector<Value> parts_that_can_last(Value root);
  bool make_lasting(Variable& variable);
  void track_for_good(Variable& variable);

  Engine& engine_;
  SlotTable& slots_;
  Converter& converter_;
  /// Oldest first.
  std::vector<Note> noted_;
};

}  // namespace chr
