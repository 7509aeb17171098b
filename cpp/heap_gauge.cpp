#include "heap_gauge.hpp"

#include <algorithm>
#include <utility>

#include "prolog.hpp"

namespace chr {
namespace {

std::size_t statistic(atom_t key) {
  static const Helper statistics("system", "statistics", 2);
  const TermRefs refs(2);
  check(PL_put_atom(refs[0], key));
  statistics(refs[0]);
  return static_cast<std::size_t>(get_integer(refs[1]));
}

}  // namespace

std::size_t HeapGauge::heap_bytes() {
  static const atom_t key = PL_new_atom("globalused");
  return statistic(key);
}

std::size_t HeapGauge::trail_bytes() {
  static const atom_t key = PL_new_atom("trailused");
  return statistic(key);
}

std::size_t HeapGauge::stack_limit() {
  static const atom_t key = PL_new_atom("stack_limit");
  return statistic(key);
}

/// Prolog's collector needs room of its own, so only a part of what is left may be used.
void HeapGauge::set_limit(std::size_t live) {
  const std::size_t room = std::max(live, stack_limit()) - live;
  limit_ = live + std::min(3 * live + least_growth, room / 8);
  longest_interval_ = std::clamp<std::size_t>(room / large_term, 64, 1024);
}

bool HeapGauge::has_grown() {
  static const Helper collect(helper_module, "collect_garbage", 0);
  bundles_left_ = interval_;  // In case Prolog throws.
  if (needs_new_limit_) collect(0);
  const std::size_t reading = heap_bytes();
  if (needs_new_limit_ || limit_ == 0) set_limit(reading);

  const bool grows_fast = reading > std::exchange(last_reading_, reading) + least_growth / 32;
  needs_new_limit_ = reading > limit_;
  bundles_left_ = interval_ = grows_fast || needs_new_limit_ ? 2 : std::min(2 * interval_, longest_interval_);
  return needs_new_limit_;
}

}  // namespace chr
