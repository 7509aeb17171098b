// Copies a term with new variables, for copy_term/2 and findall/3.
#pragma once

#include <boost/unordered/unordered_flat_map.hpp>
#include <vector>

#include "runtime/machine/procedures.hpp"
#include "runtime/terms/terms.hpp"

namespace chr {

class Copier {
 public:
  Copier(Terms& terms, HelperHost& host) : terms_(terms), host_(host) {}

  /// The copy shares the ground parts that were born by the moment, and relies on no other cell that is not
  /// interned: it outlives backtracking to that moment.
  ///
  /// Gives no value if the host should do it: the term is very large, or cyclic, or has another solver's
  /// attributes.
  Value copy(Value term, Moment shares_until);

 private:
  struct Visit {
    Value functor;
    std::span<const Value> arguments;
    std::size_t first_result;
  };

  Value copy_variable(Variable& variable);

  Terms& terms_;
  HelperHost& host_;
  std::vector<Visit> path_;
  std::vector<Value> results_;
  boost::unordered_flat_map<const Variable*, Value> renamed_;
  /// Several of these may stand for one variable.
  std::vector<const Variable*> loose_;
};

}  // namespace chr
