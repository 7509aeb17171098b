// What the collector asks of Prolog.
#include "prolog_host.hpp"

namespace chr {

std::size_t PrologHost::collection_cost() {
  static const Helper helper(helper_module, "collection_cost", 1);
  const TermRefs cost(1);
  helper(cost[0]);
  return static_cast<std::size_t>(get_integer(cost[0]));
}

std::vector<Value> PrologHost::tracked_variables() {
  std::vector<Value> tracked;
  for (Variable* variable : once_tracked_) {
    const bool awaits_hook =
        variable->is(Exposure::pending) || (variable->is(Exposure::tracked) && !variable->binding);
    if (awaits_hook && converter_.variable_in(variable->slot.as_integer()) == variable) {
      tracked.push_back(variable->value());
    }
  }
  return tracked;
}

void PrologHost::sweep(const Marker& marker) {
  boost::unordered::erase_if(once_tracked_, [](const Variable* variable) { return !variable->marked; });
  slots_.sweep();
  converter_.sweep_atoms(marker);
  converter_.sweep_records();
}

}  // namespace chr
