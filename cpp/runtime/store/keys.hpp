// The word under which an index files an argument.
#pragma once

#include "runtime/store/table.hpp"
#include "runtime/terms/terms.hpp"

namespace chr {

/// An equal term, from which `key_at` gets its answer at little cost.
inline Value prepared_key(Terms& terms, Value argument) { return terms.key(argument); }

/// The word for this argument, at this position of the table's constraints.
inline Value key_at(Terms& terms, const Table& /*table*/, std::size_t /*position*/, Value argument) {
  return terms.key(argument);
}

}  // namespace chr
