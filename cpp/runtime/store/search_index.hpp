// A *search index* finds constraints for Prolog by arguments that no rule uses as a key. A table gets one for
// each set of arguments that find_chr_constraint/1 has had to walk far for. It is a side index
// (side_index.hpp), sorted by a hash of those arguments and then by age:
//
//     hash       open          h(sku7)                           h(sku9)
//     entries    item(4, X)    item(1, sku7)   item(5, sku7)     item(2, sku9)
//
// An argument with a variable could unify with anything, so the *open* constraints are candidates in every
// search.
//
// A compound may count *whole*, or only by its functor. It must be the second where no rule inspects the
// argument, as then nobody hears of a binding or a setarg/3 inside it.
#pragma once

#include <cstdint>
#include <span>

#include "runtime/store/side_index.hpp"

namespace chr {

class SearchIndex final : public SideIndex {
 public:
  /// Each has a bit for each of the first 64 arguments.
  struct Spec {
    std::uint64_t whole = 0;
    std::uint64_t by_functor = 0;

    friend bool operator==(const Spec&, const Spec&) = default;
  };
  static constexpr std::uint32_t most_arguments = 64;

  /// Makes one if the table has none like it.
  static SearchIndex& of(Table& table, Spec spec, Terms& terms);

  SearchIndex(const Table& table, Spec spec, Terms& terms) : SideIndex(table, terms), spec_(spec) {}

  /// For a search that has walked so many steps, and has come to a constraint. Returns that one, or the first
  /// candidate that is older, or null. `key` has a word for each argument of the spec: its interned form, or
  /// the functor of a compound that does not count whole.
  Constraint* skip(Constraint& reached, std::span<const Value> key, std::int64_t steps);

 private:
  Entry entry_for(Constraint& constraint) override;
  void note_entry(const Entry& entry, int times) override;
  /// The newest with this hash that is no newer than the limit, or null.
  Constraint* newest_with(std::uint64_t hash, Moment limit);

  Spec spec_;
  /// Too high after `clear`.
  std::int64_t open_entries_ = 0;
};

}  // namespace chr
