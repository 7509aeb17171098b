// What the collector asks of Prolog.
#include "prolog_host.hpp"

namespace chr {

std::vector<Value> PrologHost::tracked_variables() {
  settle_bindings();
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

std::size_t PrologHost::release_unmarked() {
  slots_.release_unmarked();
  return once_tracked_.size();
}

std::size_t PrologHost::sweep(const Marker& marker) {
  std::erase_if(once_tracked_, [](const Variable* variable) { return !variable->marked; });
  slots_.sweep();
  converter_.sweep_atoms(marker);
  converter_.sweep_records();
  return once_tracked_.size() + slots_.size();
}

}  // namespace chr
