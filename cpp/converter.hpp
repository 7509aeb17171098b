// Conversion between Prolog terms and the engine's values. To *import* is to make a value from a term, and to
// *export* is the reverse.
//
//     the term              is imported as
//     42, 2.5, foo          the word itself (a very large or small float gets a Box)
//     X                     a Variable cell, with X in a slot (slot_table.hpp)
//     f(Y, [1,2]), "text"   a Handle cell, with the whole term in a slot
//
// So import takes constant time, however large the term: it stays with Prolog, and exporting the handle gives
// that very term back. Only the keys of indexes are copied, by `intern` (term_table.hpp).
//
// A compound that the engine has made is built in Prolog when it is first exported, and kept in a slot, so it
// is not built twice. Small interned terms are the exception: export.cpp says why. If
// backtracking keeps taking the Prolog term away, lost_exports.hpp steps in.
#pragma once

#include <boost/unordered/unordered_flat_map.hpp>
#include <boost/unordered/unordered_flat_set.hpp>
#include <span>

#include "heap_gauge.hpp"
#include "held_atoms.hpp"
#include "lost_exports.hpp"
#include "prolog.hpp"
#include "runtime/machine/engine.hpp"
#include "runtime/memory/marker.hpp"
#include "slot_table.hpp"
#include "word_code.hpp"

namespace chr {

class Converter {
 public:
  Converter(Engine& engine, SlotTable& slots, HeapGauge& gauge)
      : engine_(engine), slots_(slots), gauge_(gauge) {}
  Converter(const Converter&) = delete;
  Converter& operator=(const Converter&) = delete;
  ~Converter();

  /// Starts a visit, once the engine is back at its checkpoint.
  void enter() { lost_exports_.restore(); }

  /// For a new state.
  void forget_exports() { lost_exports_.clear(); }

  // Import (import.cpp).

  Value import(term_t term) {
    const WordCode::Word word = WordCode::word_of(term);
    const bool is_integer = code_.kind_of(word) == WordCode::Kind::small_integer;
    return is_integer ? Value::integer(WordCode::integer_in(word)) : import_by_word(term, word);
  }
  /// Faster than to get the argument, which counts from 1, and import that.
  Value import_argument(std::size_t number, term_t compound) {
    const term_t argument = slots_.next_reference();
    get_argument(number, compound, argument);
    return import(argument);
  }
  /// For an argument that is a key of an index.
  Value import_key(std::size_t number, term_t compound) {
    get_argument(number, compound, slots_.spare());
    const Value interned = intern(slots_.spare(), Interning::unless_large_and_open);
    return interned ? interned : import(slots_.spare());
  }
  /// The hash-consed form (intern.cpp).
  Value intern(term_t term, Interning interning = Interning::always);
  /// The top layer of a compound, with its arguments imported.
  Value import_top_layer(const Handle& handle);
  Value import_arguments(term_t term, Value functor, std::size_t arity);
  /// If so, it is unbound and has no attribute. False tells nothing.
  [[nodiscard]] bool is_plain_variable(term_t term) const {
    return code_.kind_of(WordCode::word_of(term)) == WordCode::Kind::plain_variable;
  }
  /// The tracked cell that stands for this variable, if any.
  Variable* tracked_cell(term_t variable);
  /// The variable cell in this slot, if it belongs to the present state.
  Variable* variable_in(std::int64_t slot);

  /// Unregisters the atoms that the marker has not seen.
  void sweep_atoms(const Marker& marker) { atoms_.sweep(marker); }

  // Export (export.cpp).

  void put(term_t term, Value value) {
    if (!value.is_integer()) return put_any(term, value);
    check(PL_put_int64(term, value.as_integer()));
  }
  /// A reference to read the term from, until the next one is kept: its slot's, or else `fallback`.
  term_t find(Value value, term_t fallback) {
    if (is_term_cell(value) && value.as<Cell>().slot)
      return slots_.find(value.as<Cell>().host_slot(), fallback);
    put(fallback, value);
    return fallback;
  }
  /// Erases the records of unmarked cells, and the notes about them.
  void sweep_records();
  void put_compound(term_t term, Value functor, std::span<const Value> arguments, std::size_t fresh = 0);
  /// As `Module:Constraint`, or without the module.
  void put_constraint(term_t term, Constraint& constraint, bool qualified);

 private:
  /// The argument of `inner` at this position, from 1, is the compound `outer` around it.
  struct Knot {
    Value inner;
    std::size_t position;
    Value outer;
  };

  Value import_by_word(term_t term, WordCode::Word word);
  Value import_by_type(term_t term);
  Value import_name(Tag tag, atom_t atom);
  Value import_variable(term_t term);
  Value import_list_cells(const Handle& handle);
  Value new_loose_variable(term_t term);
  Value new_handle(term_t term, Value functor, std::size_t arity = 0);

  Value intern_leaf(term_t term);
  Value intern_any_leaf(term_t term);
  Value intern_compound(term_t root, Interning interning);
  Value intern_graph(term_t root);

  void put_any(term_t term, Value value);
  void put_unkept(term_t term, Compound& compound);
  bool put_leaf(term_t term, Value resolved);
  void put_variable(term_t term, Variable& variable);
  void put_box(term_t term, Box& box);
  void put_native_compound(term_t term, Compound& root);
  void tie(const Knot& knot);
  void remember(term_t term, Value value, bool is_worth_noting);

  // In big_numbers.cpp.
  Value import_big_integer(term_t term);
  Value intern_big_number(term_t term, int type);
  void put_big_number(term_t term, const Box& box);

  void keep(term_t term, Value owner);
  void keep_new(term_t term, Cell& owner);
  void count_slot(const Cell& owner) {
    engine_.terms.note_host_term();
    const bool starts_bundle = raw(owner.host_slot()) % SlotTable::bundle_size == 0;
    engine_.collector.count_host_term(starts_bundle && gauge_.count_bundle());
  }

  Engine& engine_;
  SlotTable& slots_;
  HeapGauge& gauge_;
  const WordCode& code_ = WordCode::learnt();
  HeldAtoms atoms_;
  LostExports lost_exports_{engine_, slots_, *this};
  boost::unordered_flat_map<const Cell*, record_t> records_;
  std::size_t recordable_exports_ = 0;
};

/// The name of the attribute that holds a tracked variable's slot.
inline constexpr const char* attribute_name = "chr_agg_variables";

}  // namespace chr
