// Attributed data: a term that carries its own index lists, so that a look-up needs no hashing. If the first
// arguments of node/1 and edge/2 are kept this way, the atom a is replaced in both by one Attributed cell:
//
//     node(*)    edge(*, b)
//          |          |
//          +----------+--> Attributed [ a | the nodes with a | the edges from a ]
//
// The cell is found once, when the term comes in. Rules then pass it from constraint to constraint. A
// *domain* maps terms to their cells, for one class of arguments that share them. It is the table of phi in
// "Attributed Data for CHR Indexing"; here phi is `to_attributed`, and its inverse is `from_attributed`.
//
// Only a ground term gets a cell. Any other stands for itself, and is filed under its hash until a binding
// makes it ground. So the *internal form* of an argument is an Attributed cell, a word that is not canonical
// (value.hpp), or a small natural number that the domain *spares*, that is, leaves as it is.
#pragma once

#include <boost/unordered/unordered_flat_map.hpp>
#include <cstdint>

#include "runtime/memory/heap.hpp"
#include "runtime/store/dense_keys.hpp"

namespace chr {

class Domain {
 public:
  explicit Domain(Heap& heap) : heap_(heap) {}

  /// Gives each cell room for one more index, and returns its place. Only before the first call of
  /// `to_attributed`.
  std::uint32_t add_index() { return indexes_++; }

  /// Lets them stand for themselves, because an index finds them faster in its DenseKeys. Also only before.
  void spare_small_naturals() { first_not_spared_ = Value::integer(std::int64_t{1} << 24).bits(); }

  /// The internal form of an interned term.
  Value to_attributed(Value key) {
    if (key.is_integer() && key.bits() < first_not_spared_) return key;
    Attributed** entry = dense_.find(key);
    return entry != nullptr && *entry != nullptr ? (*entry)->value() : find_or_make(key);
  }

  /// Drops the entries that the collector has not marked.
  void sweep();

  [[nodiscard]] std::size_t size() const { return size_; }

 private:
  friend class Translator;

  Value find_or_make(Value key);
  Attributed*& entry_for(Value key);

  Heap& heap_;
  std::uint32_t indexes_ = 0;
  std::uint64_t first_not_spared_ = 0;
  std::size_t size_ = 0;
  DenseKeys<Attributed*> dense_;
  boost::unordered_flat_map<std::uint64_t, Attributed*> others_;
};

}  // namespace chr
