// What waits for the end of an atomic scope.
#pragma once

#include "runtime/store/watch.hpp"
#include "runtime/terms/terms.hpp"

namespace chr {

class Agenda {
 public:
  Agenda(Trail& trail, Terms& terms) : trail_(trail), terms_(terms) {}

  [[nodiscard]] bool is_open() const { return static_cast<bool>(root_.binding); }

  /// No value if no scope is open. Otherwise a list of Watch cells, the latest first, that ends in any
  /// other value.
  [[nodiscard]] Value state() const { return root_.binding; }
  void set_state(Value state) {
    if (state != root_.binding) trail_.assign(root_, root_.binding, state);
  }

  /// `is_new` tells a first activation from a wake-up.
  void add(Constraint& constraint, bool is_new) {
    Watch& entry = new_watch(terms_.heap(), trail_.now(), constraint, state());
    entry.is_new = is_new;
    set_state(entry.value());
  }

 private:
  friend class Translator;

  Trail& trail_;
  Terms& terms_;
  /// Not on the heap. It is a cell so that the trail can restore it.
  Variable root_{{.kind = CellKind::variable}};
};

}  // namespace chr
