// `length/2` and `memberchk/2`, for the lists on which they beat a call to the host.
#pragma once

#include <cstdint>

#include "runtime/terms/terms.hpp"

namespace chr {

/// Whether the term is a proper list with no variable as an element, that is short and mostly read already.
inline bool is_short_list(Terms& terms, Value list) {
  constexpr int longest = 256;
  int unread_left = 4;
  for (int length = 0; length <= longest; ++length) {
    list = terms.resolve(list);
    if (list.is(Tag::handle) && !list.as<Handle>().view && --unread_left < 0) return false;
    const Value* cell = terms.unpack(list, terms.vocabulary.list_cell);
    if (cell == nullptr) return list == terms.vocabulary.nil;
    list = cell[1];
    if (terms.resolve(cell[0]).is(Tag::variable)) return false;
  }
  return false;
}

// These take a short list.

inline Value length_of(Terms& terms, Value list) {
  std::int64_t length = 0;
  for (; const Value* cell = terms.unpack(list, terms.vocabulary.list_cell); list = cell[1]) ++length;
  return Value::integer(length);
}

inline bool has_member(Terms& terms, Value list, Value atomic) {
  for (; const Value* cell = terms.unpack(list, terms.vocabulary.list_cell); list = cell[1]) {
    if (terms.identical(cell[0], atomic)) return true;
  }
  return false;
}

}  // namespace chr
