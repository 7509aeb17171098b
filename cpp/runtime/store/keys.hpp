// The word under which an index files an argument. Equal arguments must get the same word.
//
// Interning sees to that, except for an open key: a large term with a variable (interning.cpp). Its equals
// have the same variables, so any that are stored are among the watchers of its first one. It takes their
// word:
//
//     Tail --> channel([a, b, ...|Tail], log)      a look-up of [a, b, ...|Tail] goes by the word in this one
//
// A binding concerns all of those equals at once, and they find each other again as they go back into the
// index.
#pragma once

#include "runtime/store/table.hpp"
#include "runtime/terms/terms.hpp"

namespace chr {

/// An equal term, from which `key_at` gets its answer at little cost.
inline Value prepared_key(Terms& terms, Value argument) {
  return argument.is_canonical() ? argument : terms.prepare_key(argument);
}

/// The word for this argument, at this position of the table's constraints.
Value key_at(Terms& terms, const Table& table, std::size_t position, Value argument);

}  // namespace chr
