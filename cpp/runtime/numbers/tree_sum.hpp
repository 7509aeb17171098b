// An exact sum that is quick to add to another, so that a tree can keep one for each subtree.
//
// Its *fixed* part has 128 bits on either side of the binary point. That holds every small integer and every
// float from 2^-76 to 2^64, and the sum of as many as a store can have. Other finite numbers go to its
// *rest*, which is a fraction of any size.
#pragma once

#include <cstdint>
#include <memory>

#include "runtime/terms/term_table.hpp"

namespace chr {

struct Fraction;

class TreeSum {
 public:
  /// Returns false, and changes nothing, for a value that is no interned number, or is not finite.
  bool add(Value number) {
    if (!number.is_integer()) return add_other(number);
    whole_ += number.as_integer();
    return true;
  }

  void add(const TreeSum& other) {
    fraction_ += other.fraction_;
    whole_ += other.whole_ + (fraction_ < other.fraction_ ? 1 : 0);
    has_floats_ |= other.has_floats_;
    if (other.rest_) add_to_rest(*other.rest_);
  }

  /// As ExactSum::value.
  [[nodiscard]] Value value(TermTable& table) const;

 private:
  __extension__ using Whole = __int128;
  __extension__ using Bits = unsigned __int128;

  bool add_other(Value number);
  bool add_to_fixed_part(double number);
  void add_to_rest(const Fraction& more);

  Whole whole_ = 0;
  /// In units of 2^-128. It adds to the whole part, also if that is negative.
  Bits fraction_ = 0;
  std::shared_ptr<const Fraction> rest_;
  bool has_floats_ = false;
};

}  // namespace chr
