#include "runtime/machine/levels.hpp"

#include <algorithm>
#include <utility>

#include "runtime/numbers/exact.hpp"

namespace chr {
namespace {

/// By value, so 1 and 1.0 are a tie. NaN comes first.
int compare_priorities(Value left, Value right) {
  if (left == right) return 0;
  if (both_integers(left, right)) return left.as_integer() < right.as_integer() ? -1 : 1;
  if (is_nan(left) || is_nan(right)) return static_cast<int>(is_nan(right)) - static_cast<int>(is_nan(left));
  return compare_numbers(left, right);
}

}  // namespace

bool Task::goes_before(Value its_priority, RuleOrder its_order) const {
  const int sign = compare_priorities(priority(), its_priority);
  return sign != 0 ? sign < 0 : lane->order < its_order;
}

void Levels::use(std::vector<const Lane*> lanes) {
  std::ranges::stable_sort(lanes, {}, [](const Lane* it) { return std::pair(it->stage, it->order.program); });
  std::vector<Listed> level_2;
  std::vector<Listed> level_3;
  for (const Lane* lane : lanes)
    (lane->stage <= Stage::publish ? level_2 : level_3).push_back({lane->tasks, lane});
  level_2_ = std::move(level_2);
  level_3_ = std::move(level_3);
}

void Levels::drop(ProgramId program) {
  const auto is_its = [&](const Listed& it) { return it.tasks->spec().program == program; };
  std::erase_if(level_2_, is_its);
  std::erase_if(level_3_, is_its);
}

Task Levels::next_of_level_3() const {
  Task best;
  for (const auto [tasks, lane] : level_3_) {
    Constraint* newest = tasks->newest();
    if (newest == nullptr) continue;
    const Task task{lane, lane->by_priority != nullptr ? &lane->by_priority->least(*newest)
                                                       : &tasks->chain().newer(*newest)};
    if (lane->stage == Stage::rank) return task;
    if (!best || task.goes_before(best.priority(), best.lane->order)) best = task;
  }
  return best;
}

}  // namespace chr
