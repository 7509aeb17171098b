// Tells the commonest kinds of term apart with one short call into Prolog.
//
// By the manual, it takes two calls to read an integer: one to see that it is no float, one to get it. But
// Prolog also hands out the *word* by which it knows a term, whose lowest bits tell the kind:
//
//     5        [ the integer            | bits of every small integer ]
//     f(X)     [ its place on the heap  | bits of every compound      ]
//
// Those bits are not documented, so they are learnt from samples and tried on others. If that fails, every
// term is of the kind `other`, and is read by the manual.
#pragma once

#include <array>
#include <cstdint>

#include "prolog.hpp"

namespace chr {

class WordCode {
 public:
  using Word = std::uint64_t;
  /// The word of an atom, `[]` or blob is its atom_t. A plain variable has no attribute.
  enum class Kind : std::uint8_t { other, small_integer, name, compound, string, plain_variable };

  /// That of the running Prolog.
  static const WordCode& learnt() {
    static const WordCode code = learn();
    return code;
  }

  /// Good until Prolog is called again.
  static Word word_of(term_t term) { return _PL_get_atomic(term); }

  [[nodiscard]] Kind kind_of(Word word) const { return kinds_[word % kinds_.size()]; }
  /// It may say no where the bits are not known.
  [[nodiscard]] bool is_compound(term_t term) const { return kind_of(word_of(term)) == Kind::compound; }
  /// As get_integer.
  [[nodiscard]] std::int64_t integer(term_t term) const {
    const Word word = word_of(term);
    return kind_of(word) == Kind::small_integer ? integer_in(word) : get_integer(term);
  }

  static std::int64_t integer_in(Word word) { return static_cast<std::int64_t>(word) >> kind_bits; }

 private:
  static constexpr int kind_bits = 7;

  static WordCode learn();
  [[nodiscard]] bool is_right_about(term_t term) const;

  std::array<Kind, 1 << kind_bits> kinds_{};
};

}  // namespace chr
