// A *sieve* tells cheaply which stored constraints cannot unify with a Prolog term, so that they need not be
// exported. It reads the top of that *pattern* once, as a list of its parts that are not variables:
//
//     monster(Id, room(2, Y), 6)      argument 2    room/2
//                                       argument 1  2
//                                     argument 3    6
//
// An atomic part is known by its canonical word (value.hpp), and so is a whole ground argument if the table
// keeps that argument interned. Most constraints are then ruled out by comparing two words.
//
// A sieve walks along the table, or along a list of one of the rules' indexes. When it has walked far, it
// asks a search index (search_index.hpp) where to go on.
//
// What passes may still fail to unify: the sieve sees neither repeated variables nor the depths of a large
// term.
#pragma once

#include <boost/container/small_vector.hpp>
#include <cstdint>

#include "converter.hpp"

namespace chr {

class Sieve {
 public:
  /// The pattern has the table's name and arity. The sieve's term references last until the caller gives its
  /// own back.
  Sieve(Converter& converter, Terms& terms, Table& table, term_t pattern);

  /// The first and the next constraint that passes, newest first, or null. They go by an index if that
  /// leaves out none that unifies.
  [[nodiscard]] Constraint* first() const;
  [[nodiscard]] Constraint* after(Constraint& constraint) const {
    return pass_from(chain().older(constraint));
  }

  /// The pattern's argument at this position, from 0.
  [[nodiscard]] term_t argument(std::uint32_t position) const { return arguments_ + position; }
  /// Whether that is known to be identical to the stored value.
  [[nodiscard]] bool is_identical(std::uint32_t position, Value stored) const;

 private:
  struct Part {
    term_t term;
    /// Which argument of its parent it is, from 0.
    std::uint32_t position;
    /// How many of the following parts lie inside it.
    std::uint32_t inner;
    /// Of a compound.
    Value functor;
    /// If known.
    Value word;

    [[nodiscard]] const Part* next() const { return this + 1 + inner; }
  };

  /// How many subterms of each argument are read.
  static constexpr int most_subterms = 16;

  void read(term_t term, std::uint32_t position, int& budget);
  [[nodiscard]] const Part* part_at(std::uint32_t position) const;
  [[nodiscard]] Value key_for(const KeyPart& key) const;
  [[nodiscard]] const Index* best_index() const;
  [[nodiscard]] Chain chain() const { return index_ != nullptr ? index_->chain() : table_.chain(); }

  [[nodiscard]] Constraint* pass_from(Constraint* constraint) const;
  /// As SearchIndex::skip.
  [[nodiscard]] Constraint* skip(Constraint& reached, std::int64_t steps) const;
  [[nodiscard]] bool clashes(const Part* first, const Part* end, const Value* arguments) const;
  [[nodiscard]] bool clashes(const Part& part, Value stored) const;
  [[nodiscard]] static bool clashes_in_prolog(const Part& part, term_t stored);

  Converter& converter_;
  Terms& terms_;
  Table& table_;
  term_t arguments_;
  boost::container::small_vector<Part, 8> parts_;
  const Index* index_ = nullptr;
};

}  // namespace chr
