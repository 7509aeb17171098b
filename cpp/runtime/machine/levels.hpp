// What waits for the end of an outermost step: the upkeep of derived constraints (level 2), and the rules
// with a priority (level 3). docs/levels.md has the semantics.
//
// Whatever waits is a *task*, a hidden constraint, so it follows backtracking as all constraints do. A table
// of tasks is a *lane*. With
//
//     edge(X, Y) ==> reach(X, Y).
//     reach(X, X) ==> writeln(cycle(X)) pragma priority(1).
//
// the call edge(a, a) runs no rule, but leaves a task. When it has ended, the machine gives the tasks their
// *turns*, by running the procedure `turn` of their table:
//
//     stage       the task says                       and its turn
//     derive      this edge is new                    finds that reach(a, a) holds
//     publish     that is not in the store yet        puts it there
//     fire        reach(a, a) may match rule 2        fires the rule
//
// The machine knows only which task comes next. What a turn does is up to the compiler: see
// prolog/chr_agg/compiler/levels/.
#pragma once

#include <atomic>
#include <cstdint>
#include <utility>
#include <vector>

#include "runtime/store/priority_index.hpp"

namespace chr {

/// A stage has its turn when those before it have no tasks.
enum class Stage : std::uint8_t {
  derive,    ///< Works out the model, where no rule sees it.
  withdraw,  ///< Removes the derived constraints that it has lost,
  publish,   ///< and adds the new ones. These two are one atomic scope.
  rank,      ///< Computes priorities.
  fire,
};

/// Of two matches with one priority, that of the earlier rule fires.
struct RuleOrder {
  /// In the order of loading.
  std::uint32_t program = 0;
  std::uint32_t rule = 0;

  friend bool operator<(RuleOrder one, RuleOrder other) {
    return std::pair(one.program, one.rule) < std::pair(other.program, other.rule);
  }
};

struct Lane {
  Table* tasks = nullptr;
  Stage stage = Stage::derive;
  RuleOrder order;
  // For the stage `fire`, one of these. In all others, and under a constant priority, the oldest is first.
  Value priority;
  PriorityIndex* by_priority = nullptr;
};

struct Task {
  const Lane* lane = nullptr;
  Constraint* constraint = nullptr;

  explicit operator bool() const { return lane != nullptr; }
  /// For the stage `fire`.
  [[nodiscard]] Value priority() const {
    return lane->by_priority != nullptr ? constraint->fields()[0] : lane->priority;
  }
  [[nodiscard]] bool goes_before(Value its_priority, RuleOrder its_order) const;
};

class Levels {
 public:
  /// Set for good when the first program with lanes is compiled or loaded, as any engine may come to run it.
  static inline std::atomic<bool> are_in_use = false;

  explicit Levels(Trail& trail) : trail_(trail) {}

  /// Within a stage and a program, they keep the order that they are given in.
  void use(std::vector<const Lane*> lanes);
  void drop(ProgramId program);
  [[nodiscard]] bool has_lanes() const { return !level_2_.empty() || !level_3_.empty(); }

  [[nodiscard]] bool has_tasks() const { return first_of(level_2_) || first_of(level_3_); }
  [[nodiscard]] Task next_of_level_2() const { return first_of(level_2_); }
  [[nodiscard]] Task next_of_level_3() const;

  /// The host is in the middle of a step that enters the engine several times.
  [[nodiscard]] bool is_held() const { return static_cast<bool>(is_held_.binding); }
  void set_held(bool is_held) { set(is_held_, is_held); }
  /// What runs now was called by a rule with a priority.
  [[nodiscard]] bool is_firing() const { return static_cast<bool>(is_firing_.binding); }
  void set_firing(bool is_firing) { set(is_firing_, is_firing); }

 private:
  /// With the table at hand, as most are only looked at to find them empty.
  struct Listed {
    Table* tasks;
    const Lane* lane;
  };

  static Task first_of(const std::vector<Listed>& lanes) {
    for (const auto [tasks, lane] : lanes) {
      if (Constraint* newest = tasks->newest()) return {lane, &tasks->chain().newer(*newest)};
    }
    return {};
  }
  void set(Variable& flag, bool is_set) {
    const Value wanted = is_set ? Value::integer(1) : Value();
    if (flag.binding != wanted) trail_.assign(flag, flag.binding, wanted);
  }

  Trail& trail_;
  std::vector<Listed> level_2_;
  std::vector<Listed> level_3_;
  // Not on the heap. They are cells so that the trail can restore them.
  Variable is_held_{{.kind = CellKind::variable}};
  Variable is_firing_{{.kind = CellKind::variable}};
};

}  // namespace chr
