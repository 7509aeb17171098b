// An exact sum that takes four words, and is quick to add to another. A tree keeps one for each subtree.
//
// It has 128 bits on either side of the binary point. That holds every small integer and every float from
// 2^-76 to 2^64, and the sum of as many as a store can have.
#pragma once

#include <cstdint>

#include "runtime/terms/term_table.hpp"

namespace chr {

class FixedSum {
 public:
  /// Returns false, and changes nothing, for a value that it cannot hold.
  bool add(Value number) {
    if (!number.is_integer()) return number.is_small_float() && add_float(number.as_small_float());
    whole_ += number.as_integer();
    return true;
  }

  void add(const FixedSum& other) {
    fraction_ += other.fraction_;
    whole_ += other.whole_ + (fraction_ < other.fraction_ ? 1 : 0);
    has_floats_ = has_floats_ || other.has_floats_;
  }

  [[nodiscard]] bool has_floats() const { return has_floats_; }

  /// As ExactSum::value.
  [[nodiscard]] Value value(TermTable& table) const;
  /// The same, but never rounded.
  [[nodiscard]] Value exact_value(TermTable& table) const;

 private:
  __extension__ using Whole = __int128;
  __extension__ using Bits = unsigned __int128;

  bool add_float(double number);

  Whole whole_ = 0;
  /// In units of 2^-128. It adds to the whole part, also if that is negative.
  Bits fraction_ = 0;
  bool has_floats_ = false;
};

}  // namespace chr
