// Unification, for rules and for helpers.
//
// `unify` makes all of its bindings at once, and says which of them wake constraints. How it binds a variable
// depends on the variable's Exposure:
//
//     native    in its cell
//     loose     on the host's side, unless some solver has an attribute on it
//     tracked   in its cell, if no other solver has. The host is told later: see Host::owe_binding
//
// If anything else is needed (hooks, a very large comparison), all of the unification is left to the host.
//
// The head of a clause is unified in pieces, by `try_unify` and `try_bind`. These bind only native variables
// that nothing watches, and *postpone* the rest. For the head p(a, b, c), called as p(Native, Watched,
// Loose):
//
//     Native is bound to a, and afterwards one `unify` of [Watched|Loose] with [b|c] does the rest
//
// There is no occurs check unless the host's flag asks for it, so a binding may close a cycle.
#pragma once

#include <optional>
#include <utility>
#include <vector>

#include "runtime/terms/terms.hpp"

namespace chr {

class Unifier {
 public:
  enum class Result : std::uint8_t { unified, failed, left_to_host };

  Unifier(Trail& trail, Terms& terms, Host& host) : trail_(trail), terms_(terms), host_(host) {}

  /// Unless it `may_change_host`, it leaves to the host whatever would, then or when constraints wake.
  Result unify(Value left, Value right, bool may_change_host = true);
  /// Whether `unify` would bind one loose variable, or else change nothing.
  bool is_one_quiet_binding(Value left, Value right);

  /// After a success: the variables that were bound and have watchers, in order.
  [[nodiscard]] const std::vector<Variable*>& watched() const { return bound_; }
  /// Has the host make the bindings that it is owed.
  void settle_with_host() { host_.settle_bindings(); }
  /// If the host will not change terms in place, a loose variable may keep the engine's form of its value.
  void trust_own_copies(bool trusts) { trusts_own_copies_ = trusts; }

  /// Whether a unification must not make a cyclic term.
  void check_occurrence(bool checks) { checks_occurrence_ = checks; }

  /// Returns false if it is sure that the terms do not unify.
  bool try_unify(Value left, Value right) {
    if (left == right) return true;
    return !(left.is_canonical() && right.is_canonical()) && try_unify_in_general(left, right);
  }
  /// For an unbound variable, and a value that is resolved.
  bool try_bind(Variable& variable, Value value) {
    if (!variable.is(Exposure::native) || variable.watchers || variable.birth <= locked_until_ ||
        (!is_plainly_ground(value) && must_check_occurrence(variable, value))) [[unlikely]] {
      return postpone_binding(variable, value);
    }
    trail_.assign(variable, variable.binding, value);
    return true;
  }
  [[nodiscard]] bool has_postponed() const { return static_cast<bool>(postponed_.first); }
  /// The two terms that are still to be unified.
  std::pair<Value, Value> take_postponed() { return std::exchange(postponed_, {}); }
  void forget_postponed() { postponed_ = {}; }

  /// In a guard, the variables that exist already are not bound. If they are `locked`, the try fails.
  void enter_guard(bool locked) {
    locked_until_ = trail_.now();
    is_locked_ = locked;
  }
  void leave_guard() {
    locked_until_ = Moment{};
    forget_postponed();
  }
  [[nodiscard]] bool is_in_guard() const { return locked_until_ != Moment{}; }

 private:
  friend class Translator;

  /// What a walk may spend. The host is faster on its own terms, and copes with cycles and sharing.
  struct Budget {
    int host_layers = 256;
    int steps = 1 << 20;
  };

  template <typename Bind, typename GiveUp>
  Result walk(Value left, Value right, Budget& budget, int depth, Bind bind, GiveUp give_up);
  Result bind(Variable& variable, Value value);
  Result bind_loose(Variable& variable, Value value);
  Result finish();
  bool try_unify_in_general(Value left, Value right);
  bool postpone_binding(Variable& variable, Value value);
  void postpone(Value left, Value right);
  [[nodiscard]] bool must_check_occurrence(const Variable& variable, Value value) const {
    return checks_occurrence_ && may_occur(variable, value);
  }
  static bool may_occur(const Variable& variable, Value value);

  Trail& trail_;
  Terms& terms_;
  Host& host_;
  std::vector<Variable*> bound_;
  /// The loose variables that `unify` has met. It binds them last, as that cannot be taken back.
  std::vector<std::pair<Variable*, Value>> loose_;
  bool may_change_host_ = true;
  bool trusts_own_copies_ = false;
  bool checks_occurrence_ = false;
  std::pair<Value, Value> postponed_;
  Moment locked_until_{};
  bool is_locked_ = false;
};

}  // namespace chr
