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
// are interned, and so is every Box. Other compounds are not: see Terms::build.
//
// Backtracking leaves the table alone. An entry goes when the collector finds that nothing leads to its cell.
#pragma once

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
    return intern(functor, arguments, false);
  }

  /// The infinite tree with this principal functor that the interned term `graph` describes.
  Value cyclic(Value functor, Value graph) { return intern(functor, {&graph, 1}, true); }

  Value box(Value kind, std::string_view bytes);

  Value real(double number) {
    const Value small = Value::small_float(number);
    return small ? small : box(float_kind, {reinterpret_cast<const char*>(&number), sizeof number});
  }

  /// Drops the entries that the collector has not marked.
  void sweep();

  [[nodiscard]] std::size_t size() const { return terms_.size(); }

 private:
  /// What makes two entries equal.
  struct Content {
    Value functor;
    bool cyclic;
    std::string_view bytes;

    friend bool operator==(const Content&, const Content&) = default;
  };
  static Content content_of(const Content& content) { return content; }
  static Content content_of(const Term* term);

  struct Hash {
    using is_transparent = void;
    using is_avalanching = void;
    template <typename Entry>
    std::size_t operator()(const Entry& entry) const {
      return hash(content_of(entry));
    }
  };
  struct Equal {
    using is_transparent = void;
    template <typename Left, typename Right>
    bool operator()(const Left& left, const Right& right) const {
      return content_of(left) == content_of(right);
    }
  };
  static std::size_t hash(const Content& content);

  Value intern(Value functor, std::span<const Value> arguments, bool cyclic);

  Heap& heap_;
  boost::unordered_flat_set<Term*, Hash, Equal, Prefaulted<Term*>> terms_;
};

/// The number in a value that is a float, in a word or in a box.
double float_of(Value value);

}  // namespace chr
