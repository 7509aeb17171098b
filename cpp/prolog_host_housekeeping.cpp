// What the collector asks of Prolog.
#include "prolog_host.hpp"

namespace chr {
namespace {

/// A walk over a hash set also passes its empty places, many at a time.
template <typename Set>
std::size_t steps_through(const Set& set) {
  return set.size() + set.bucket_count() / 16;
}

}  // namespace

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
  return steps_through(once_tracked_);
}

std::size_t PrologHost::sweep(const Marker& marker) {
  boost::unordered::erase_if(once_tracked_, [](const Variable* variable) { return !variable->marked; });
  slots_.sweep();
  converter_.sweep_atoms(marker);
  converter_.sweep_records();
  return steps_through(once_tracked_) + slots_.size();
}

}  // namespace chr
