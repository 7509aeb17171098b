#include <algorithm>
#include <charconv>
#include <limits>

#include "stores/term_text.hpp"

namespace chr {
namespace {

constexpr std::string_view name_characters =
    "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_";

bool is_digits(std::string_view text) {
  return !text.empty() && text.find_first_not_of("0123456789") == std::string_view::npos;
}

/// Whether all of the text is such a number.
template <typename Number, typename... Base>
bool parse(std::string_view text, Number& number, Base... base) {
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number, base...);
  return error == std::errc() && end == text.data() + text.size();
}

}  // namespace

void raise_damaged(term_t culprit) { raise(PL_domain_error("chr_stored_text", culprit)); }

void TermReader::expect(bool holds) const {
  if (!holds) raise_damaged(source_);
}

bool TermReader::take(char wanted) {
  if (!rest_.starts_with(wanted)) return false;
  rest_.remove_prefix(1);
  return true;
}

Value TermReader::read(term_t text) {
  std::string copy;
  {
    const TextBuffers buffers;
    char* bytes = nullptr;
    std::size_t length = 0;
    check(PL_get_nchars(text, &length, &bytes, CVT_STRING | REP_UTF8 | CVT_EXCEPTION | BUF_STACK));
    copy.assign(bytes, length);
  }
  source_ = text;
  rest_ = copy;
  open_.clear();
  values_.clear();
  for (Value term;;) {
    if (!term) {
      term = start_term();
    } else if (take('{')) {
      term = open('}', term);
    } else if (!open_.empty()) {
      term = after_part(term);
    } else {
      expect(rest_.empty());
      rest_ = {};
      return term;
    }
  }
}

Value TermReader::start_term() {
  Terms& terms = session_.engine().terms;
  terms.count_work(1);
  expect(!rest_.empty());
  if (take('"')) return terms.table().box(string_kind, read_quoted('"'));
  Value name;
  if (take('[')) {
    if (!take(']')) return open(']', {});
    name = terms.vocabulary.nil;
  } else if (take('\'')) {
    name = make_atom(read_quoted('\''));
  } else if (rest_.front() >= 'a' && rest_.front() <= 'z') {
    const std::size_t length = std::min(rest_.find_first_not_of(name_characters), rest_.size());
    name = make_atom(rest_.substr(0, length));
    rest_.remove_prefix(length);
  } else {
    return read_number();
  }
  return take('(') ? open(')', name) : name;
}

Value TermReader::open(char closer, Value name) {
  open_.push_back({closer, name, values_.size()});
  return take(closer) ? close() : Value();
}

Value TermReader::after_part(Value part) {
  values_.push_back(part);
  Open& whole = open_.back();
  const bool is_key = whole.closer == '}' && (values_.size() - whole.first) % 2 == 1;
  if (is_key) {
    expect(take(':') && take(' '));
  } else if (take(whole.closer)) {
    return close();
  } else {
    expect(!whole.has_tail);
    whole.has_tail = whole.closer == ']' && take('|');
    expect(whole.has_tail || take(','));
  }
  return {};
}

Value TermReader::close() {
  Terms& terms = session_.engine().terms;
  const Open whole = open_.back();
  open_.pop_back();
  if (whole.closer == ']' && !whole.has_tail) values_.push_back(terms.vocabulary.nil);
  const std::span<const Value> parts = std::span(values_).subspan(whole.first);
  const Value term =
      whole.closer == ']' ? terms.table().list(terms.vocabulary.list_cell, parts)
      : whole.closer == '}'
          ? make_dict(whole.name, parts)
          : terms.table().compound(functor_value(PL_new_functor(atom_of(whole.name), parts.size())), parts);
  values_.resize(whole.first);
  return term;
}

/// A dict sorts its keys by where they are in this process.
Value TermReader::make_dict(Value tag, std::span<const Value> parts) {
  static const Helper dict_pairs("system", "dict_pairs", 3);
  Converter& converter = session_.converter();
  const TermRefs refs(4);
  converter.put(refs[1], tag);
  check(PL_put_nil(refs[2]));
  for (std::size_t i = 0; i < parts.size(); i += 2) {
    converter.put_compound(refs[3], session_.engine().terms.vocabulary.pair, parts.subspan(i, 2));
    check(PL_cons_list(refs[2], refs[3], refs[2]));
  }
  dict_pairs(refs[0]);
  return converter.intern(refs[0]);
}

Value TermReader::make_atom(std::string_view name) {
  const TermRefs atom(1);
  const TextBuffers buffers;
  check(PL_put_chars(atom[0], PL_ATOM | REP_UTF8, name.size(), name.data()));
  return session_.converter().import(atom[0]);
}

std::string TermReader::read_quoted(char quote) {
  std::string text;
  while (!take(quote)) {
    const bool is_escaped = take('\\');
    expect(!rest_.empty());
    if (is_escaped && take('x')) {
      unsigned code = 0;
      expect(rest_.size() > 2 && parse(rest_.substr(0, 2), code, 16) && code < 0x80 && rest_[2] == '\\');
      text += static_cast<char>(code);
      rest_.remove_prefix(3);
      continue;
    }
    expect(!is_escaped || rest_.front() == quote || rest_.front() == '\\');
    text += rest_.front();
    rest_.remove_prefix(1);
  }
  return text;
}

Value TermReader::read_number() {
  using Limits = std::numeric_limits<double>;
  const std::string_view text = rest_.substr(0, rest_.find_first_of(",|:)]{}"));
  rest_.remove_prefix(text.size());
  TermTable& table = session_.engine().terms.table();
  if (std::int64_t integer = 0; parse(text, integer) && Value::fits(integer)) return Value::integer(integer);
  if (text == "1.0Inf" || text == "-1.0Inf")
    return table.real(text.front() == '-' ? -Limits::infinity() : Limits::infinity());
  if (text == "1.5NaN") return table.real(Limits::quiet_NaN());
  if (double real = 0; text.find('.') != std::string_view::npos && parse(text, real)) return table.real(real);

  const std::string_view magnitude = text.substr(text.starts_with('-') ? 1 : 0);
  const std::size_t bar = magnitude.find('r');
  expect(is_digits(magnitude.substr(0, bar)) &&
         (bar == std::string_view::npos || is_digits(magnitude.substr(bar + 1))));
  const TermRefs number(1);
  const TextBuffers buffers;
  expect(PL_put_term_from_chars(number[0], REP_UTF8, text.size(), text.data()) != 0);
  return session_.converter().intern(number[0]);
}

}  // namespace chr
