// The text of a ground term in a store file. It is Prolog with no operators and no spaces, which read/1
// accepts:
//
//     order('Ann',[1,-2.5,1r3|"x"],-(1),point{x:1})
//
// An atom is quoted unless it is a lower-case letter followed by letters, digits and `_` of ASCII. In quotes,
// a backslash and the quote get a backslash, a control character is written as \xA\, and all else is UTF-8. A
// float has the fewest digits that give it back, or is 1.0Inf, -1.0Inf or 1.5NaN. The keys of a dict are in
// standard order.
//
// Prolog's own writer and reader follow flags, change between versions, and recurse on the C stack. These do
// not.
#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "session.hpp"

namespace chr {

struct Unwritable {
  /// `cyclic`, `blob` or `large`
  const char* kind;
};

class TermWriter {
 public:
  explicit TermWriter(Session& session) : session_(session) {}

  /// These take interned terms, and throw Unwritable.
  std::string write(Value term);
  /// `name` is an atom if there are no arguments, and otherwise a functor.
  std::string write(Value name, std::span<const Value> arguments);

 private:
  /// What is left to write: a term, the rest of a list, or else some punctuation.
  struct Pending {
    Value term;
    char punctuation = 0;
    bool is_tail = false;
  };

  std::string finish();
  void write_term(Value term);
  void write_tail(Value tail);
  void write_compound(Value functor, std::span<const Value> arguments);
  void write_dict(term_t dict);
  void write_name(atom_t name);
  void write_quoted(std::string_view text, char quote);
  void write_float(double number);
  void write_big_number(Value number);

  Session& session_;
  std::string text_;
  std::vector<Pending> pending_;
};

class TermReader {
 public:
  explicit TermReader(Session& session) : session_(session) {}

  /// Gives the interned term for a Prolog string. Raises an error if that is not such a text.
  Value read(term_t text);

 private:
  /// A compound, list or dict that has been opened. Its parts so far are at the end of `values_`.
  struct Open {
    char closer;
    Value name;
    std::size_t first;
    bool has_tail = false;
  };

  bool take(char wanted);
  void expect(bool holds) const;
  /// Gives no value if it has only opened a term.
  Value start_term();
  Value after_part(Value part);
  Value open(char closer, Value name);
  Value close();
  Value make_dict(Value tag, std::span<const Value> parts);
  Value make_atom(std::string_view name);
  std::string read_quoted(char quote);
  Value read_number();

  Session& session_;
  term_t source_ = 0;
  std::string_view rest_;
  std::vector<Open> open_;
  std::vector<Value> values_;
};

/// For something in a file that no store has written.
[[noreturn]] void raise_damaged(term_t culprit);

}  // namespace chr
