// Owners of what Prolog keeps outside its stacks, for any thread to use.
#pragma once

#include <utility>

#include "prolog.hpp"

namespace chr {

/// A copy of a term.
class Record {
 public:
  explicit Record(term_t term) : record_(check(PL_record(term))) {}
  Record(const Record&) = delete;
  Record& operator=(const Record&) = delete;
  ~Record() { PL_erase(record_); }

  void put(term_t term) const { check(PL_recorded(record_, term)); }

 private:
  record_t record_;
};

/// Keeps an atom from being collected.
class HeldAtom {
 public:
  HeldAtom() = default;
  explicit HeldAtom(atom_t atom) : atom_(atom) { PL_register_atom(atom); }
  HeldAtom(HeldAtom&& other) noexcept : atom_(std::exchange(other.atom_, 0)) {}
  HeldAtom& operator=(HeldAtom&& other) noexcept {
    std::swap(atom_, other.atom_);
    return *this;
  }
  ~HeldAtom() {
    if (atom_ != 0) PL_unregister_atom(atom_);
  }

  [[nodiscard]] atom_t get() const { return atom_; }

 private:
  atom_t atom_ = 0;
};

}  // namespace chr
