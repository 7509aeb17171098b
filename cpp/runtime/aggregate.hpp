// A maintained aggregate.
//
// Compiled code keeps a *row* for each match of the aggregate's goal, in a table of its own:
//
//     row(Key1, ..., KeyN, Element, Age)
//
// The table reports every row that comes or goes, by backtracking too. Adding and removing an element
// are exact inverses, so aggregates need no trail.
#pragma once

#include <boost/container/small_vector.hpp>
#include <boost/unordered/unordered_flat_map.hpp>
#include <memory>
#include <span>

#include "accumulator.hpp"

namespace chr {

class Aggregate {
 public:
  /// How many arguments of a row follow its key.
  static constexpr std::size_t row_tail = 2;

  explicit Aggregate(AggregateKind kind) : kind_(kind), no_elements_(kind) {}

  void add(std::span<const Value> row);
  void remove(std::span<const Value> row);

  [[nodiscard]] const Accumulator& group(std::span<const Value> key) const;
  [[nodiscard]] std::size_t groups() const { return groups_.size(); }

 private:
  using Key = boost::container::small_vector<Value, 2>;

  struct Hash {
    using is_transparent = void;
    using is_avalanching = void;
    template <typename Words>
    std::size_t operator()(const Words& words) const {
      std::uint64_t hash = hash_seed;
      for (const Value word : words) hash = hash_step(hash, word.bits());
      return hash;
    }
  };
  struct Equal {
    using is_transparent = void;
    template <typename Left, typename Right>
    bool operator()(const Left& left, const Right& right) const {
      return std::equal(left.begin(), left.end(), right.begin());
    }
  };

  AggregateKind kind_;
  Accumulator no_elements_;
  boost::unordered_flat_map<Key, std::unique_ptr<Accumulator>, Hash, Equal> groups_;
};

}  // namespace chr
