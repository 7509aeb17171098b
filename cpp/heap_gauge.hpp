// Watches Prolog's heap on the engine's behalf.
//
// A handle is small, but the term behind it may be huge, and it stays on Prolog's heap until the engine
// has released it. So the engine also does that when the heap has grown a lot.
#pragma once

#include <cstddef>

namespace chr {

class HeapGauge {
 public:
  /// Counts a bundle of slots, of which each visit that keeps a term has its own. Returns true if the engine
  /// should release what it can.
  bool count_bundle() { return --bundles_left_ == 0 && has_grown(); }

  /// Prolog's heap in bytes, with its garbage.
  static std::size_t heap_bytes();
  static std::size_t trail_bytes();
  static std::size_t stack_limit();

 private:
  /// Between two readings there is room for terms of this size, unless that takes readings too often.
  static constexpr std::size_t large_term = std::size_t{2} << 20;
  static constexpr std::size_t least_growth = std::size_t{32} << 20;

  bool has_grown();
  void set_limit(std::size_t live);

  std::size_t bundles_left_ = 4;
  std::size_t interval_ = 4;
  std::size_t longest_interval_ = 0;
  std::size_t last_reading_ = 0;
  std::size_t limit_ = 0;
  /// What a collection frees can be seen only in a later call, once Prolog has collected too.
  bool needs_new_limit_ = false;
};

}  // namespace chr
