// Import and export of the integers and rationals that do not fit in a word.
#include <string_view>

#include "converter.hpp"
#include "runtime/support/at_exit.hpp"

namespace chr {

Value Converter::import_big_integer(term_t term) { return new_handle(term, bigint_kind); }

Value Converter::intern_big_number(term_t term, int type) {
  char* text = nullptr;
  std::size_t length = 0;
  check(PL_get_nchars(term, &length, &text, CVT_RATIONAL | CVT_INTEGER | CVT_EXCEPTION | BUF_MALLOC));
  const AtExit release([&] { PL_free(text); });
  return engine_.terms.table().box(type == PL_INTEGER ? bigint_kind : rational_kind,
                                   std::string_view(text, length));
}

void Converter::put_big_number(term_t term, const Box& box) {
  const std::string_view bytes = box.bytes();
  static const Helper text_number(helper_module, "text_number", 2);
  const TermRefs refs(2);
  check(PL_put_string_nchars(refs[0], bytes.size(), bytes.data()));
  text_number(refs[0]);
  check(PL_put_term(term, refs[1]));
}

}  // namespace chr
