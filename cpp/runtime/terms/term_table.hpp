// Hash-consing: one cell for each distinct term, so that equality is a comparison of words.
//
// To *intern* a term is to look it up here, arguments first, and to make a cell only if there is none yet.
// However often f(g(1), g(1)) and g(1) are interned, there are two cells:
//
//     f/2 [ * | * ]
//           |   |
//           +---+--> g/1 [ 1 ]
//
// As the arguments are interned already, a look-up hashes one layer and never descends. The keys of indexes
// are interned (interning.cpp), and so is every Box. Other compounds are not: see Terms::build.
//
// Backtracking leaves the table alone. An entry goes when the collector finds that nothing leads to its cell.
#pragma once

#include <algorithm>
#include <boost/unordered/unordered_flat_set.hpp>
#include <span>
#include <string_view>

#include "runtime/memory/cells.hpp"
#include "runtime/memory/heap.hpp"

namespace chr {

class TermTable {
 public:
  explicit TermTable(Heap& heap) : heap_(heap) {}

  /// The arguments must be interned themselves, or unbound variables. A result with variables in it
  /// stays the only form of its term just until one of them is bound.
  Value compound(Value functor, std::span<const Value> arguments) {
    return intern({functor, false, arguments});
  }

  /// The same for a chain of list cells, given its elements and then its tail.
  Value list(Value list_cell, std::span<const Value> parts);

  /// The infinite tree with this principal functor that the interned term `graph` describes.
  Value cyclic(Value functor, Value graph) { return intern({functor, true, {&graph, 1}}); }

  Value box(Value kind, std::string_view bytes);

  Value real(double number) {
    const Value small = Value::small_float(number);
    return small ? small : box(float_kind, {reinterpret_cast<const char*>(&number), sizeof number});
  }

  /// Drops the entries that the collector has not marked.
  void sweep();

  [[nodiscard]] std::size_t size() const { return compounds_.size() + boxes_.size(); }

 private:
  /// What makes two compounds equal.
  struct Layer {
    Value functor;
    bool cyclic;
    std::span<const Value> arguments;

    [[nodiscard]] std::size_t hash() const {
      std::uint64_t hash = hash_step(hash_seed, functor.bits());
      for (const Value argument : arguments) hash = hash_step(hash, argument.bits());
      return hash;
    }
    friend bool operator==(const Layer& left, const Layer& right) {
      return left.functor == right.functor && left.cyclic == right.cyclic &&
             std::ranges::equal(left.arguments, right.arguments);
    }
  };
  /// And two boxes.
  struct Bytes {
    Value kind;
    std::string_view bytes;

    [[nodiscard]] std::size_t hash() const;
    friend bool operator==(const Bytes&, const Bytes&) = default;
  };
  static const Layer& content_of(const Layer& layer) { return layer; }
  static const Bytes& content_of(const Bytes& bytes) { return bytes; }
  static Layer content_of(const Compound* term) { return {term->functor, term->cyclic, term->arguments()}; }
  static Bytes content_of(const Box* box) { return {box->functor, box->bytes()}; }

  struct Hash {
    using is_transparent = void;
    using is_avalanching = void;
    template <typename Entry>
    std::size_t operator()(const Entry& entry) const {
      return content_of(entry).hash();
    }
  };
  struct Equal {
    using is_transparent = void;
    template <typename Left, typename Right>
    bool operator()(const Left& left, const Right& right) const {
      return content_of(left) == content_of(right);
    }
  };
  template <typename Kind>
  using Set = boost::unordered_flat_set<Kind*, Hash, Equal, Prefaulted<Kind*>>;

  Value intern(const Layer& layer) {
    const auto found = compounds_.find(layer);
    return found != compounds_.end() ? (*found)->value() : add(layer);
  }
  Value add(const Layer& layer);

  Heap& heap_;
  Set<Compound> compounds_;
  Set<Box> boxes_;
};

/// The number in a value that is a float, in a word or in a box.
double float_of(Value value);

}  // namespace chr
