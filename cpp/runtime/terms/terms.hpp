// Making, comparing and taking apart terms, wherever their parts lie.
//
// Nothing here recurses on the C stack beyond a fixed depth, and shared subterms are visited a bounded number
// of times. A compound may contain itself by way of a bound variable, as after X = f(X), and every walk copes
// with that.
#pragma once

#include <array>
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
  Value times;
  Value plus;
  Value colon;
  Value pair;
  /// `@<`, `@=<`, `@>` and `@>=`
  std::array<Value, 4> orders;
  /// `<`, `=` and `>`
  std::array<Value, 3> outcomes;
  /// `<`, `=<`, `>` and `>=`
  std::array<Value, 4> comparisons;
};

/// A walk notes one in so many of the compounds that it meets, and never enters those again. So however they
/// are shared, it takes at most this many steps for each.
inline constexpr std::size_t steps_for_a_note = 32;

class Terms {
 public:
  Terms(Trail& trail, Host& host) : trail_(trail), host_(host) {}

  Vocabulary vocabulary;

  Heap& heap() { return heap_; }
  Host& host() { return host_; }
  TermTable& table() { return table_; }

  /// Whether any cell has ever had a slot. Until then, no operation on terms involves a host variable.
  [[nodiscard]] bool has_met_host_terms() const { return has_met_host_terms_; }
  void note_host_term() { has_met_host_terms_ = true; }

  /// The host may have bound or tracked a loose variable. Until then, one that was found unbound is not
  /// looked at again.
  void note_host_change() {
    if (++host_age_ == 0) restart_host_age();
  }
  /// For a loose variable that has just been seen to be unbound.
  void note_unbound(Variable& variable) const { variable.size = host_age_; }

  /// A program that calls setarg/3 can tell two equal terms apart, and may change a term that the engine has
  /// read. For such a program the engine *keeps identity*: what rules build is built by the host, and what
  /// has been read of a handle holds for one visit.
  [[nodiscard]] bool keeps_identity() const { return keeps_identity_; }
  void keep_identity(bool keeps) { keeps_identity_ = keeps; }
  void start_visit() {
    note_host_change();
    visit_start_ = trail_.now();
  }
  /// A handle in place of a compound of the engine's own, and any other term as it is.
  Value with_identity(Value term);
  /// As `build`, but a handle, unless the term is for the engine's own use.
  Value build_with_identity(Value functor, std::span<const Value> arguments);

  /// Counts work that one instruction may do without bound, and lets the host handle signals now and then.
  void count_work(std::size_t steps) {
    if ((work_ += steps) < work_between_signals) return;
    work_ = 0;
    host_.handle_signals();
  }

  Variable& new_variable() { return heap_.make<Variable>(CellKind::variable, trail_.tick()); }
  Handle& new_handle(Value functor, std::size_t arity = 0) {
    auto& handle = heap_.make<Handle>(CellKind::handle, trail_.tick());
    handle.functor = functor;
    handle.size = static_cast<std::uint32_t>(arity);
    if (is_atomic_kind(functor)) handle.known_ground = yes;
    return handle;
  }
  /// The caller must fill in the arguments.
  Compound& new_compound(Value functor, std::size_t arity, std::size_t spare_words = 0) {
    auto& term =
        heap_.make<Compound>(CellKind::compound, trail_.tick(), (arity + spare_words) * sizeof(Value));
    term.functor = functor;
    term.size = static_cast<std::uint32_t>(arity);
    return term;
  }
  /// A compound that is not interned: two equal ones stay apart under `setarg/3`.
  Value build(Value functor, std::span<const Value> arguments);
  /// The same, with `argument_at(i)` for each argument in turn. That must be no bound variable.
  template <typename Source>
  Value build(Value functor, std::size_t arity, Source argument_at);

  /// Follows bindings, the host's too. The result is no bound variable.
  Value resolve(Value value) { return value.is(Tag::variable) ? follow(value) : value; }

  /// The arguments of a compound with this functor, or null if the term is anything else.
  const Value* unpack(Value value, Value functor) {
    if (!value.is(Tag::variable) && shape_of(value) != functor) return nullptr;
    return value.is(Tag::ground) ? value.as<Compound>().arguments().data()
                                 : unpack_in_general(value, functor);
  }

  /// The interned form. In interning.cpp.
  Value key(Value value) { return value.is_canonical() ? value : intern(value, Interning::always); }
  /// The same, but no value for a term with a variable.
  Value ground_key(Value value) {
    return value.is_canonical() || is(TypeTest::ground, value) ? key(value) : Value();
  }
  /// The same, but an open key for a large term with a variable.
  Value prepare_key(Value value);
  /// No value if the key has become ground.
  Value first_variable(Value open_key);

  /// `==/2`. Also for two internal forms of one Domain.
  bool identical(Value left, Value right) {
    if (left == right) return true;
    return !(left.is_canonical() && right.is_canonical()) && identical_in_general(left, right);
  }

  /// The standard order of terms: negative, zero or positive.
  int compare(Value left, Value right) {
    if (!both_integers(left, right)) return compare_in_general(left, right);
    return left == right ? 0 : left.as_integer() < right.as_integer() ? -1 : 1;
  }

  bool is(TypeTest test, Value value);

  /// Adds the term's unbound variables. The same one may come more than once.
  void append_variables(Value value, std::vector<Value>& variables);

  /// The arguments of a resolved term that is a compound.
  std::span<const Value> arguments_of(Value compound);
  /// How much of the host's terms that has had to read: see `cost_of_reading`.
  [[nodiscard]] std::uint64_t layers_read() const { return layers_read_; }

 private:
  friend class Translator;

  static constexpr Value yes = Value::integer(1);
  static constexpr std::size_t work_between_signals = 1 << 14;

  enum class Question : std::uint8_t { identity, order };

  void restart_host_age();
  Value follow(Value value);
  [[nodiscard]] bool has_view(const Handle& handle) const {
    return handle.view && (!keeps_identity_ || is_atomic_kind(handle.functor) ||
                           handle.view.as<Cell>().birth > visit_start_);
  }
  const Value* unpack_in_general(Value value, Value functor);
  bool is_ground(Handle& handle);
  bool is_ground(Value value);
  void pass_on_groundness(const Compound& view);

  // In interning.cpp.
  Value intern(Value value, Interning interning);
  Value intern_leaf(Value value, Interning interning);
  Value intern_compound(Compound& root, Interning interning);
  Value new_open_key(Value compound);
  Value with_variables_of(Value term, Value list);

  // In comparison.cpp.
  bool identical_in_general(Value left, Value right);
  int compare_in_general(Value left, Value right);
  template <Question Asked>
  int first_difference(Value left_root, Value right_root);
  int order_of_tops(Value left, Value right);
  bool are_aliases(Value left, Value right);

  Trail& trail_;
  Host& host_;
  Heap heap_;
  TermTable table_{heap_};
  bool has_met_host_terms_ = false;
  bool keeps_identity_ = false;
  Moment visit_start_{};
  std::uint32_t host_age_ = 1;
  std::size_t work_ = 0;
  std::uint64_t layers_read_ = 0;
};

/// Whether a term is ground by what is known already, without a search.
inline bool is_plainly_ground(Value value) {
  if (value.is_canonical()) return true;
  if (value.is(Tag::handle)) return static_cast<bool>(value.as<Handle>().known_ground);
  return value.as<Cell>().ground;
}

template <typename Source>
Value Terms::build(Value functor, std::size_t arity, Source argument_at) {
  Compound& term = new_compound(functor, arity);
  bool ground = true;
  for (std::size_t i = 0; i < arity; ++i) {
    const Value argument = argument_at(i);
    term.arguments()[i] = argument;
    ground = ground && is_plainly_ground(argument);
  }
  term.ground = ground;
  return Value::pointer(Tag::compound, &term);
}

/// Whether it is the interned form of an infinite tree. Other compounds may be infinite too, by way of a
/// binding.
inline bool is_cyclic(Value resolved) { return resolved.is(Tag::compound) && resolved.as<Compound>().cyclic; }

/// Whether it lies with the host, and none of it has been read.
inline bool is_unread(Value resolved) { return resolved.is(Tag::handle) && !resolved.as<Handle>().view; }

/// In layers, what `arguments_of` will have to read. A list cell that is read ahead counts for half of one.
inline int cost_of_reading(Value resolved) {
  return is_unread(resolved) ? 1 + resolved.as<Handle>().weight / 2 : 0;
}

inline bool is_open_key(Value resolved) {
  return resolved.is(Tag::compound) && resolved.as<Cell>().is_open_key;
}

inline bool is_compound(Value resolved) {
  return is_term_cell(resolved) && !is_atomic_kind(resolved.as<Term>().functor);
}

}  // namespace chr
