// Arithmetic on integers of a few words, as in hashes and random number generators.
//
// For these, the way to the host costs more than the operation. Longer ones are left to it: its library is
// faster, and it does not hash each result. An expression is evaluated as a whole, so that only its value
// needs a Box.
#pragma once

#include "runtime/numbers/functions.hpp"
#include "runtime/numbers/operand_copier.hpp"
#include "runtime/terms/terms.hpp"

namespace chr {

class LongIntegers {
 public:
  LongIntegers(Terms& terms, Host& host, const Functions& functions, OperandCopier& copied)
      : terms_(terms), host_(host), functions_(functions), copied_(copied) {}

  /// Operands may be any expressions, and a function of one argument has no `right`. Gives no value unless
  /// all of it is about such integers, and raises no error.
  Value try_apply(Function function, Value left, Value right);

 private:
  template <typename Number>
  bool evaluate(Value expression, Number& result);
  template <typename Number>
  bool apply(Function function, Value left, Value right, Number& result);

  Terms& terms_;
  Host& host_;
  const Functions& functions_;
  OperandCopier& copied_;
  int budget_ = 0;
  /// Longer integers would not help.
  bool is_hopeless_ = false;
};

/// Negative, zero or positive, for small or boxed integers of any length.
int compare_integers(Value left, Value right);

}  // namespace chr
