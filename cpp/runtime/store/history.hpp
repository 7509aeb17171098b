// A propagation rule removes none of its heads, so it must remember for which constraints it has fired. The
// History of a constraint has the firings in which it was the newest head. Say that
//
//     a(X), b(Y), c(Z) ==> ...
//
// fires for the constraints with the identifiers #3, #9, #5, and again for #3, #9, #7. Then #9 is the
// *keeper* of both firings. It has them in a trie, with a *step* for each other head:
//
//     this rule, with the keeper as second head --> #3 --> #5
//                                                    +---> #7
//
// Keeping a firing with its newest head means that it is freed with that constraint, and that a long-lived
// constraint does not gather entries for partners that come and go.
#pragma once

#include <boost/container/small_vector.hpp>
#include <boost/unordered/unordered_flat_map.hpp>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <utility>

#include "runtime/support/ids.hpp"

namespace chr {

/// A rule's heads, less the one that keeps the entry.
struct Firing {
  HistoryId history;
  std::uint32_t keeper_position;
  std::span<const Moment> others;
};

class History {
 public:
  /// Roughly.
  static constexpr std::size_t bytes_per_step = 48;

  [[nodiscard]] bool contains(const Firing& firing) const;
  /// Returns false if the firing was there already.
  bool add(const Firing& firing);

  /// Calls `visit` for each firing that was added since the history had this size.
  void for_each_since(std::size_t size, const std::function<void(const Firing&)>& visit) const;

  /// Backtracking restores an earlier size.
  [[nodiscard]] std::size_t size() const { return steps_.size(); }
  void shrink_to(std::size_t size);

 private:
  /// Firings form a trie with a step for each other head. A step starts from the root for its history
  /// and position, or from the number of an earlier step.
  using Step = std::pair<std::uint64_t, Moment>;
  static constexpr std::size_t longest_scan = 16;
  static constexpr unsigned position_bits = 24;

  static std::uint64_t root_of(const Firing& firing);
  static std::span<const Moment> path_of(const Firing& firing);
  [[nodiscard]] std::optional<std::uint64_t> find(const Step& step) const;
  std::uint64_t append(const Step& step);

  boost::container::small_vector<Step, 2> steps_;
  std::unique_ptr<boost::unordered_flat_map<Step, std::uint64_t>> numbers_;
};

}  // namespace chr
