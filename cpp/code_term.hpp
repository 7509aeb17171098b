// The compiler's output, copied from a Prolog term into a tree that belongs to no thread.
//
// Each engine loads its own instructions (loader.hpp). To fetch the term from Prolog and walk it through the
// foreign interface would cost a short thread more than all of its work. The tree is read once for all:
//
//     move(3, c(f(a)))      move
//                             +-- 3
//                             +-- c
//                                 +-- f(a), in one piece
#pragma once

#include <memory>
#include <string_view>
#include <vector>

#include "record.hpp"

namespace chr {

/// Whatever is asked of it that it does not have raises domain_error(chr_agg_code, Name).
class CodeTerm {
 public:
  explicit CodeTerm(term_t term) : CodeTerm(term, 0) {}

  [[nodiscard]] bool is_atom() const { return kind_ == Kind::atom; }
  /// Of an atom or a compound.
  [[nodiscard]] atom_t atom() const;
  [[nodiscard]] std::string_view name() const;
  [[nodiscard]] std::int64_t integer() const;
  [[nodiscard]] std::size_t arity() const { return kind_ == Kind::compound ? parts_.size() : 0; }
  /// From 1.
  [[nodiscard]] const CodeTerm& argument(std::size_t number) const;
  [[nodiscard]] const std::vector<CodeTerm>& elements() const;
  /// For an atom, an integer, or the argument of c/1.
  void put(term_t term) const;

  [[noreturn]] void refuse() const;

 private:
  enum class Kind : std::uint8_t { atom, integer, compound, list, constant };

  CodeTerm() = default;
  CodeTerm(term_t term, int depth);
  static CodeTerm constant(term_t term);
  void take_name(atom_t name);

  Kind kind_ = Kind::constant;
  HeldAtom atom_;
  std::string_view name_;
  std::int64_t integer_ = 0;
  std::vector<CodeTerm> parts_;
  std::unique_ptr<Record> record_;
};

}  // namespace chr
