#include "heap_gauge.hpp"

#include <algorithm>
#include <utility>

#include "prolog.hpp"

namespace chr {

std::size_t HeapGauge::heap_bytes() {
  static const Helper statistics("system", "statistics", 2);
  static const atom_t key = PL_new_atom("globalused");
  const TermRefs refs(2);
  check(PL_put_atom(refs[0], key));
  statistics(refs[0]);
  return static_cast<std::size_t>(get_integer(refs[1]));
}

std::size_t HeapGauge::stack_limit() {
  static const Helper flag("system", "current_prolog_flag", 2);
  static const atom_t name = PL_new_atom("stack_limit");
  const TermRefs refs(2);
  check(PL_put_atom(refs[0], name));
  flag(refs[0]);
  return static_cast<std::size_t>(get_integer(refs[1]));
}

/// Prolog's collector needs room of its own, so only a part of what is left may be used.
void HeapGauge::set_limit(std::size_t live) {
  const std::size_t room = stack_limit() - std::min(live, stack_limit());
  limit_ = live + std::min(3 * live + least_growth, room / 8);
}

bool HeapGauge::has_grown() {
  static const Helper collect(helper_module, "collect_garbage", 0);
  if (needs_new_limit_) collect(0);
  const std::size_t reading = heap_bytes();
  if (needs_new_limit_ || limit_ == 0) set_limit(reading);

  const bool grows_fast = reading > std::exchange(last_reading_, reading) + least_growth / 32;
  needs_new_limit_ = reading > limit_;
  slots_left_ = interval_ = grows_fast || needs_new_limit_ ? 2 : std::min(2 * interval_, longest_interval);
  return needs_new_limit_;
}

}  // namespace chr
