// A *cell* is an object on the engine's heap that a Value points to. A body that builds f(X, 1) for a new
// variable X makes two:
//
//     value --> Compound f/2 [ * | 1 ]
//                              |
//                              +--> Variable: no binding, no watchers
//
// A compound that comes from Prolog is not copied. It stays there, in a numbered *slot* (slot_table.hpp), and
// the engine gets a *handle* on it. The arguments are read one layer at a time, when a rule looks at them:
//
//     value --> Handle f/2: slot 7 ..........> f(g(a), 1) on Prolog's heap
//                 view --> Compound f/2 [ * | 1 ]
//                                         |
//                                         +--> Handle g/1: slot 8, not read yet
//
// The other cells are a Box for the engine's own copy of a string or of a number too large for a word, a
// Watch that ties a variable to a constraint (watchers.hpp), and an Attributed term that carries its own
// index lists (domain.hpp).
//
// Every field that backtracking restores is a Value, and is written through Trail::assign.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <string_view>

#include "runtime/memory/record_space.hpp"
#include "runtime/memory/value.hpp"
#include "runtime/support/ids.hpp"

namespace chr {

enum class CellKind : std::uint8_t { free, variable, compound, handle, box, watch, attributed };

struct Cell {
  CellKind kind = CellKind::free;
  bool marked = false;
  /// In the term table. Such a cell can be found again after backtracking, so it counts as old.
  bool interned : 1 = false;
  /// Ground from birth.
  bool ground : 1 = false;
  /// Stands for an infinite tree. Its one argument describes the least graph that unfolds to it.
  bool cyclic : 1 = false;
  /// Of a compound: the host is in the middle of building its own form of it.
  bool is_being_exported : 1 = false;
  /// Of a compound: see interning.cpp.
  bool is_open_key : 1 = false;
  /// For these two, see lost_exports.hpp. Backtracking leaves them as they are.
  bool was_exported : 1 = false;
  bool cannot_last : 1 = false;
  /// Of a handle: see comparison.cpp.
  bool was_compared : 1 = false;
  /// Of an interned cell: its size as a tree, up to 255. Of a handle on a list: how many cells to read at
  /// once. Of a variable: 1 if the host has ever tracked it.
  std::uint8_t weight = 0;
  /// The arity of a compound or a handle, a box's length in bytes, or an attributed term's number of lists.
  /// Of a loose variable: see Terms::note_host_change.
  std::uint32_t size = 0;
  Moment birth{};
  /// Where the host keeps its own form of this term, if it has one.
  Value slot;

  [[nodiscard]] Slot host_slot() const { return static_cast<Slot>(slot.as_integer()); }
};

static_assert(sizeof(Cell) == 3 * sizeof(Value), "Machine code writes all before `birth` as one word.");

/// How a variable stands towards the host.
enum class Exposure : std::uint8_t {
  native,   ///< Born in a body, and never shown to the host.
  loose,    ///< The host may bind it without telling, and several cells may stand for it.
  tracked,  ///< The host reports its binding, and this is its only cell.
  pending,  ///< Bound by the host; its watchers are yet to be woken.
};

struct Variable : Cell {
  Value binding;
  /// A list of Watch cells. Once the variable is bound: the constraints that the binding wakes.
  Value watchers;
  /// When it last went from having no watcher to having one.
  Value watched_since;
  Value exposure = Value::integer(raw(Exposure::native));

  [[nodiscard]] bool is(Exposure wanted) const { return exposure == Value::integer(raw(wanted)); }
  [[nodiscard]] Value value() const { return Value::pointer(Tag::variable, this); }
};

/// A term that is no variable.
struct Term : Cell {
  /// The principal functor of a compound; for an atomic term, one of the four kinds below.
  Value functor;
};

inline constexpr Value float_kind = Value::tagged(Tag::functor, 1);
inline constexpr Value bigint_kind = Value::tagged(Tag::functor, 2);
inline constexpr Value rational_kind = Value::tagged(Tag::functor, 3);
inline constexpr Value string_kind = Value::tagged(Tag::functor, 4);

constexpr bool is_atomic_kind(Value functor) { return functor.payload() <= string_kind.payload(); }

/// The arguments follow the cell in memory.
struct Compound : Term {
  [[nodiscard]] std::span<Value> arguments() { return {reinterpret_cast<Value*>(this + 1), size}; }
  [[nodiscard]] std::span<const Value> arguments() const {
    return {reinterpret_cast<const Value*>(this + 1), size};
  }
  /// An open key has this word after its arguments.
  [[nodiscard]] Value& open_variables() { return arguments().data()[size]; }
  [[nodiscard]] Value value() const {
    return Value::pointer(interned && ground && !cyclic ? Tag::ground : Tag::compound, this);
  }
};

/// An atomic term too large for a word, always hash-consed. Its bytes follow the cell: a float's own,
/// a string's UTF-8, or a number as in big_number.hpp.
struct Box : Term {
  [[nodiscard]] std::string_view bytes() const { return {reinterpret_cast<const char*>(this + 1), size}; }
  [[nodiscard]] Value value() const { return Value::pointer(Tag::box, this); }
};

/// A compound, string or large number that lies with the host and has not been copied.
struct Handle : Term {
  /// What has been read of it so far: its top layer as a Compound, or its canonical form.
  Value view;
  /// Set once the term is known to hold no variable.
  Value known_ground;

  [[nodiscard]] Value value() const { return Value::pointer(Tag::handle, this); }
};

/// One entry in a variable's list of watchers. It does not keep the constraint from being freed: an
/// entry whose identifier no longer matches is stale.
struct Watch : Cell {
  Constraint* constraint = nullptr;
  Moment id{};
  Value next;
  /// See Agenda.
  bool is_new = false;

  [[nodiscard]] Value value() const { return Value::pointer(Tag::watch, this); }
};

/// A ground term with the lists that indexes keep for it as their key. They follow the cell in memory.
struct Attributed : Cell {
  Value term;

  [[nodiscard]] std::span<Link> lists() { return {reinterpret_cast<Link*>(this + 1), size}; }
  [[nodiscard]] Value value() const { return Value::pointer(Tag::attributed, this); }
};

/// The term that an argument stands for, whether or not it is in internal form.
inline Value from_attributed(Value argument) {
  return argument.is(Tag::attributed) ? argument.as<Attributed>().term : argument;
}

constexpr bool is_term_cell(Value value) {
  return value.is(Tag::ground) || value.is(Tag::compound) || value.is(Tag::handle) || value.is(Tag::box);
}

constexpr bool is_cell(Value value) {
  return is_term_cell(value) || value.is(Tag::variable) || value.is(Tag::watch) || value.is(Tag::attributed);
}

inline bool all_canonical(std::span<const Value> values) {
  bool canonical = true;
  for (const Value value : values) canonical &= value.is_canonical();
  return canonical;
}

/// Follows the bindings that the runtime knows of. Terms::resolve also asks the host.
inline Value dereference(Value value) {
  while (value.is(Tag::variable) && value.as<Variable>().binding) value = value.as<Variable>().binding;
  return value;
}

/// What can be told of a term without looking inside: its functor or kind, or else the word itself.
inline Value shape_of(Value value) { return is_term_cell(value) ? value.as<Term>().functor : value; }

}  // namespace chr
