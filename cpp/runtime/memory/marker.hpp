// The marking half of garbage collection.
#pragma once

#include <boost/unordered/unordered_flat_set.hpp>
#include <cstdint>
#include <span>
#include <vector>

#include "runtime/memory/cells.hpp"

namespace chr {

class Marker {
 public:
  enum class Purpose : std::uint8_t { sweep, survey };

  explicit Marker(Purpose purpose) : purpose_(purpose) {}

  /// Marks all that the value leads to. A constraint is not followed: the store is a root by itself.
  void mark(Value value) {
    visit(value);
    if (!pending_.empty()) drain();
  }
  void mark(std::span<const Value> values) {
    for (const Value value : values) mark(value);
  }

  /// Ends a survey. Returns how many cells were marked.
  std::size_t unmark();

  /// For an atom or symbol.
  [[nodiscard]] bool has_seen(Value name) const { return names_.contains(name.payload()); }

 private:
  void visit(Value value);
  void drain();

  Purpose purpose_;
  std::vector<Cell*> pending_;
  std::vector<Cell*> marked_;
  boost::unordered_flat_set<std::uint64_t> names_;
};

}  // namespace chr
