// The functions of which prolog/chr_agg/compiler/helpers/prelude.pl makes Prolog's built-in predicates.
//
// None binds anything or raises an error. One that is not given a case that it takes *declines*, and the
// prelude then asks Prolog. So `argument` declines for (3, f(a)) as for (x, f(a)).
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "runtime/machine/copier.hpp"

// X(name, inputs, outputs)
// clang-format off
#define CHR_PRIMITIVES(X)                                                                                    \
  X(qualify,        2, 1) /* (m, p) gives m:p, and (m, n:p) gives n:p: a meta-argument. */                   \
  X(name_and_arity, 1, 2) /* f(a) gives f and 1, and an atomic term itself and 0. */                         \
  X(new_compound,   2, 1) /* (f, 2) gives f(_, _). */                                                        \
  X(argument,       2, 1) /* (2, f(a, b)) gives b. */                                                        \
  X(term_to_list,   1, 1) /* f(a) gives [f, a]. */                                                           \
  X(list_to_term,   1, 1) /* [f, a] gives f(a). */                                                           \
  X(order,          2, 1) /* <, = or >, as compare/3 gives it. It never declines. */                         \
  X(copy,           1, 1) /* A copy with new variables. */                                                   \
  X(variables,      1, 1) /* f(X, Y, X) gives [X, Y]. */                                                     \
  X(skip_list,      1, 2) /* [a, b|T] gives 2 and T. */                                                      \
  X(seek_list,      2, 2) /* (1, [a, b]) gives 0 and [b]. It stops early where the list does, or is unread. */ \
  X(new_list,       1, 1) /* 2 gives [_, _]. */                                                              \
  X(skip_clashes,   2, 1) /* (b-_, [a-1, b-2, c-3]) gives [b-2, c-3]: it drops some leading elements that    \
                             plainly do not unify with the first. It never declines. */                      \
  X(sort,           3, 1) /* As sort/4. */                                                                   \
  X(keysort,        1, 1) /* As keysort/2. */                                                                \
  X(join_to_atom,   2, 1) /* ([a, "b", 1], -) gives 'a-b-1'. */                                              \
  X(join_to_string, 2, 1) /* The same, as a string. */                                                       \
  X(text_length,    1, 1) /* abc gives 3. */                                                                 \
  X(text_to_codes,  1, 1) /* ab gives [97, 98]. */                                                           \
  X(text_to_chars,  1, 1) /* ab gives [a, b]. */                                                             \
  X(new_bag,        0, 1) /* A collection for findall/3, which backtracking leaves as it is. */              \
  X(add_to_bag,     2, 0) /* Adds a copy of the second. It never declines. */                                \
  X(bag_contents,   1, 1) /* The list of those copies. */
// clang-format on

namespace chr {

enum class Primitive : std::uint8_t {
#define CHR_ENUMERATOR(name, inputs, outputs) name,
  CHR_PRIMITIVES(CHR_ENUMERATOR)
#undef CHR_ENUMERATOR
};

class Primitives {
 public:
  static constexpr std::size_t most_inputs = 3;

  Primitives(Trail& trail, Terms& terms, HelperHost& host) : trail_(trail), terms_(terms), host_(host) {}

  /// Returns false if it declines.
  bool apply(Primitive primitive, const Value* inputs, Value* outputs);

 private:
  /// How a list is to be sorted.
  struct Sorting {
    /// The argument of each element that counts, or 0 for all of it.
    std::size_t key = 0;
    bool descends = false;
    bool drops_equals = false;
  };

  bool name_and_arity(Value term, Value* outputs);
  Value new_compound(Value name, Value arity);
  Value argument(Value place, Value term);
  Value term_to_list(Value term);
  Value list_to_term(Value list);
  Value variables(Value term);
  bool seek_list(Value count, Value list, Value* outputs);
  Value new_list(Value length);
  Value skip_clashes(Value element, Value list);
  Value sort(Value key, Value order, Value list);
  Value keysort(Value list);
  Value sort_elements(Sorting sorting);
  void add_to_bag(Variable& bag, Value term);
  Value bag_contents(const Variable& bag);

  /// Puts the elements in `elements_`, and returns what the list ends in. Gives no value if it is cyclic, or
  /// long and still with the host.
  Value read_list(Value list);
  Value make_list(std::span<const Value> elements);

  // primitives_text.cpp. The first three leave their result in `text_`, or decline.

  bool append_text(Value term);
  bool read_text(Value term);
  bool join_text(Value parts, Value separator);
  Value text_as_list(bool as_codes);

  Trail& trail_;
  Terms& terms_;
  HelperHost& host_;
  Copier copier_{terms_, host_};
  std::vector<Value> elements_;
  std::vector<std::pair<Value, Value>> keyed_;
  std::string text_;
};

}  // namespace chr
