#include "word_code.hpp"

namespace chr {

WordCode WordCode::learn() {
  WordCode code;
  const TermRefs refs(3);
  const term_t sample = refs[0];
  const auto learn_as = [&](Kind kind, int was_put) {
    check(was_put);
    code.kinds_.at(word_of(sample) % code.kinds_.size()) = kind;
  };
  learn_as(Kind::small_integer, PL_put_int64(sample, 0));
  learn_as(Kind::name, PL_put_nil(sample));
  learn_as(Kind::compound, PL_put_list(sample));
  learn_as(Kind::string, PL_put_string_chars(sample, "sample"));
  learn_as(Kind::plain_variable, PL_put_variable(sample));

  bool is_right = true;
  const auto try_on = [&](int was_put) {
    check(was_put);
    is_right = is_right && code.is_right_about(sample);
  };
  try_on(PL_put_atom(refs[1], ATOM_dot) && Helper("system", "put_attr", 3).test(sample));
  for (int bit = 0; bit < 63; ++bit) {
    try_on(PL_put_int64(sample, std::int64_t{1} << bit));
    try_on(PL_put_int64(sample, -(std::int64_t{1} << bit)));
  }
  try_on(PL_put_uint64(sample, ~std::uint64_t{0}));
  try_on(PL_put_float(sample, 1));
  try_on(PL_put_string_chars(sample, ""));
  try_on(PL_put_atom_chars(sample, "sample"));
  try_on(PL_put_functor(sample, new_functor("sample", 1)));
  return is_right ? code : WordCode();
}

bool WordCode::is_right_about(term_t term) const {
  const Word word = word_of(term);
  std::int64_t number = 0;
  atom_t name = 0;
  switch (kind_of(word)) {
    case Kind::small_integer:
      return PL_is_integer(term) && PL_get_int64(term, &number) && number == integer_in(word);
    case Kind::name: return PL_get_atom(term, &name) && name == word;
    case Kind::compound: return PL_is_compound(term) != 0;
    case Kind::string: return PL_is_string(term) != 0;
    case Kind::plain_variable: return PL_is_variable(term) && !PL_is_attvar(term);
    case Kind::other: break;
  }
  return true;
}

}  // namespace chr
