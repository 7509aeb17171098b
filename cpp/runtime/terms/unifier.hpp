// Unification in rule bodies.
//
// Variables that were born in a body and never shown to the host are bound here, and so is a single host
// variable that no other solver watches. As soon as a unification needs anything else (hooks, a cycle, a
// large comparison), all of it is left to the host, so that its bindings are still made at once.
#pragma once

#include <vector>

#include "runtime/terms/terms.hpp"

namespace chr {

class Unifier {
 public:
  enum class Result : std::uint8_t { unified, failed, left_to_host };

  Unifier(Trail& trail, Terms& terms, Host& host) : trail_(trail), terms_(terms), host_(host) {}

  Result unify(Value left, Value right);

  /// After a success: the variables that were bound and have watchers, in order.
  [[nodiscard]] const std::vector<Variable*>& watched() const { return bound_; }

 private:
  static constexpr int budget = 256;

  Result bind_tracked(Variable& variable, Value value);
  Result unify_parts(Value left, Value right);
  Result bind(Variable& variable, Value value);
  bool may_occur(const Variable& variable, Value value);

  Trail& trail_;
  Terms& terms_;
  Host& host_;
  std::vector<Variable*> bound_;
  int remaining_ = 0;
};

}  // namespace chr
