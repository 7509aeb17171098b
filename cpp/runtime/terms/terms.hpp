// Making, comparing and taking apart terms, wherever their parts lie.
//
// Nothing here recurses on the C stack beyond a fixed depth, and shared subterms are visited once.
#pragma once

#include <span>
#include <vector>

#include "runtime/memory/heap.hpp"
#include "runtime/memory/trail.hpp"
#include "runtime/terms/host.hpp"
#include "runtime/terms/term_table.hpp"

namespace chr {

enum class TypeTest : std::uint8_t {
  var,
  nonvar,
  atom,
  number,
  integer,
  real,
  rational,
  string,
  atomic,
  compound,
  ground,
};

/// The host's names for what the runtime builds of its own accord.
struct Vocabulary {
  Value nil;
  Value list_cell;
  Value divide;
};

class Terms {
 public:
  Terms(Trail& trail, Host& host) : trail_(trail), host_(host) {}

  Vocabulary vocabulary;

  Heap& heap() { return heap_; }
  TermTable& table() { return table_; }

  /// Whether any cell has ever had a slot. Until then, no operation on terms involves a host variable.
  [[nodiscard]] bool has_met_host_terms() const { return has_met_host_terms_; }
  void note_host_term() { has_met_host_terms_ = true; }

  /// Counts work that one instruction may do without bound, and lets the host handle signals now and then.
  void count_work(std::size_t steps) {
    if ((work_ += steps) < work_between_signals) return;
    work_ = 0;
    host_.handle_signals();
  }

  Variable& new_variable() { return heap_.make<Variable>(CellKind::variable, trail_.tick()); }
  Handle& new_handle(Value functor);
  /// A compound that is not interned: two equal ones stay apart under `setarg/3`.
  Value build(Value functor, std::span<const Value> arguments);

  /// Follows bindings, the host's too. The result is no bound variable.
  Value resolve(Value value) { return value.is(Tag::variable) ? follow(value) : value; }

  /// The arguments of a compound with this functor, or null if the term is anything else.
  const Value* unpack(Value value, Value functor) {
    if (!value.is(Tag::variable) && shape_of(value) != functor) return nullptr;
    return value.is(Tag::ground) ? value.as<Compound>().arguments().data()
                                 : unpack_in_general(value, functor);
  }

  /// The word under which an index files the term.
  Value key(Value value) { return value.is_canonical() ? value : intern(value); }

  /// `==/2`. Also for two internal forms of one Domain.
  bool identical(Value left, Value right) {
    if (left == right) return true;
    return !(left.is_canonical() && right.is_canonical()) && identical_in_general(left, right);
  }

  /// The standard order of terms: negative, zero or positive.
  int compare(Value left, Value right);

  bool is(TypeTest test, Value value);

  /// Adds the term's unbound variables. The same one may come more than once.
  void append_variables(Value value, std::vector<Value>& variables);

  /// The arguments of a resolved term that is a compound.
  std::span<const Value> arguments_of(Value compound);

 private:
  /// How many subterms a comparison visits before it leaves the job to the host, which copes with
  /// cycles and sharing.
  static constexpr int comparison_budget = 256;

  static constexpr std::size_t work_between_signals = 1 << 14;

  enum class Verdict : std::uint8_t { same, different, too_large };

  Value follow(Value value);
  const Value* unpack_in_general(Value value, Value functor);
  Value intern(Value value);
  Value intern_leaf(Value value);
  Value intern_compound(Compound& root);
  bool identical_in_general(Value left, Value right);
  Verdict compare_parts(Value left, Value right, int& budget);
  bool is_ground(Handle& handle);
  bool is_ground(Value value);

  Trail& trail_;
  Host& host_;
  Heap heap_;
  TermTable table_{heap_};
  bool has_met_host_terms_ = false;
  std::size_t work_ = 0;
};

/// Whether a term is ground by what is known already, without a search.
inline bool is_plainly_ground(Value value) {
  if (value.is_canonical()) return true;
  if (value.is(Tag::handle)) return static_cast<bool>(value.as<Handle>().known_ground);
  return value.as<Cell>().ground;
}

inline bool is_compound(Value resolved) {
  return is_term_cell(resolved) && !is_atomic_kind(resolved.as<Term>().functor);
}

}  // namespace chr
