// The marking half of garbage collection.
#pragma once

#include <array>
#include <boost/unordered/unordered_flat_set.hpp>
#include <cstdint>
#include <span>
#include <vector>

#include "runtime/memory/cells.hpp"
#include "runtime/support/pile.hpp"

namespace chr {

class Marker {
 public:
  enum class Purpose : std::uint8_t { sweep, survey };

  explicit Marker(Purpose purpose) : purpose_(purpose) {}

  /// Marks all that the value leads to, by the next `drain`. A constraint is not followed: the store is a
  /// root by itself.
  void mark(Value value) {
    constexpr std::size_t batch = 64;
    visit(value);
    if (pending_.size() >= batch) drain();
  }
  void mark(std::span<const Value> values) {
    for (const Value value : values) mark(value);
  }

  void drain();

  /// Ends a survey. Returns how many cells were marked.
  std::size_t unmark();

  /// For an atom or symbol.
  [[nodiscard]] bool has_seen(Value name) const { return names_.contains(name.payload()); }

 private:
  void visit(Value value) {
    if (value.bits() % 4 != 0) return;
    if (is_cell(value)) {
      pending_.push_back(&value.as<Cell>());
    } else if (purpose_ == Purpose::sweep && (value.is(Tag::atom) || value.is(Tag::symbol))) {
      note_name(value);
    }
  }
  void note_name(Value name);

  Purpose purpose_;
  Pile<Cell*> pending_;
  std::vector<Cell*> marked_;
  boost::unordered_flat_set<std::uint64_t> names_;
  /// Spares most insertions.
  std::array<Value, 64> recent_names_;
};

}  // namespace chr
