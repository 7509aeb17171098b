#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>

#include "stores/term_text.hpp"

namespace chr {
namespace {

/// SQLite's own limit is four times this.
constexpr std::size_t most_bytes = std::size_t{250} << 20;

bool is_plain_name(std::string_view name) {
  const auto is_lower = [](char it) { return it >= 'a' && it <= 'z'; };
  const auto goes_on = [&](char it) {
    return is_lower(it) || (it >= 'A' && it <= 'Z') || (it >= '0' && it <= '9') || it == '_';
  };
  return !name.empty() && is_lower(name.front()) && std::ranges::all_of(name, goes_on);
}

bool is_text(atom_t name) {
  PL_blob_t* type = nullptr;
  PL_blob_data(name, nullptr, &type);
  // Prolog's reserved symbols have text too.
  return (type->flags & PL_BLOB_TEXT) != 0 && std::string_view(type->name) != "reserved_symbol";
}

}  // namespace

std::string TermWriter::write(Value term) {
  text_.clear();
  pending_.assign(1, {term});
  return finish();
}

std::string TermWriter::write(Value name, std::span<const Value> arguments) {
  if (!name.is(Tag::functor)) return write(name);
  text_.clear();
  pending_.clear();
  write_compound(name, arguments);
  return finish();
}

std::string TermWriter::finish() {
  while (!pending_.empty()) {
    const Pending next = pending_.back();
    pending_.pop_back();
    if (next.punctuation != 0) {
      text_ += next.punctuation;
    } else if (next.is_tail) {
      write_tail(next.term);
    } else {
      write_term(from_attributed(next.term));
    }
    if (text_.size() > most_bytes) throw Unwritable{"large"};
    session_.engine().terms.count_work(1);
  }
  return text_;
}

void TermWriter::write_term(Value term) {
  if (term.is_integer()) {
    text_ += std::to_string(term.as_integer());
  } else if (term.is_small_float() || shape_of(term) == float_kind) {
    write_float(float_of(term));
  } else if (term.is(Tag::atom) || term.is(Tag::symbol)) {
    write_name(atom_of(term));
  } else if (shape_of(term) == string_kind) {
    write_quoted(term.as<Box>().bytes(), '"');
  } else if (term.is(Tag::box)) {
    write_big_number(term);
  } else if (!term.is(Tag::ground)) {
    throw Unwritable{"cyclic"};
  } else if (is_text(PL_functor_name(functor_of(shape_of(term))))) {
    write_compound(shape_of(term), term.as<Compound>().arguments());
  } else {
    const TermRefs copy(1);
    session_.converter().put(copy[0], term);
    PL_is_dict(copy[0]) ? write_dict(copy[0])
                        : write_compound(shape_of(term), term.as<Compound>().arguments());
  }
}

void TermWriter::write_tail(Value tail) {
  const Vocabulary& vocabulary = session_.engine().terms.vocabulary;
  if (tail == vocabulary.nil) return;
  if (!tail.is(Tag::ground) || shape_of(tail) != vocabulary.list_cell) {
    text_ += '|';
    return pending_.push_back({tail});
  }
  text_ += ',';
  const std::span<const Value> cell = tail.as<Compound>().arguments();
  pending_.insert(pending_.end(), {{.term = cell[1], .is_tail = true}, {cell[0]}});
}

void TermWriter::write_compound(Value functor, std::span<const Value> arguments) {
  if (functor == session_.engine().terms.vocabulary.list_cell) {
    text_ += '[';
    pending_.insert(
        pending_.end(),
        {{.punctuation = ']'}, {.term = from_attributed(arguments[1]), .is_tail = true}, {arguments[0]}});
    return;
  }
  write_name(PL_functor_name(functor_of(functor)));
  text_ += '(';
  pending_.push_back({.punctuation = ')'});
  for (std::size_t i = arguments.size(); i-- > 0;) {
    pending_.push_back({arguments[i]});
    if (i > 0) pending_.push_back({.punctuation = ','});
  }
}

void TermWriter::write_dict(term_t dict) {
  static const Helper dict_pairs("system", "dict_pairs", 3);
  const TermRefs refs(3);
  check(PL_put_term(refs[0], dict));
  dict_pairs(refs[0]);
  std::vector<Value> pairs;
  for_each_element(refs[2], [&](term_t pair) { pairs.push_back(session_.converter().intern(pair)); });
  pending_.push_back({.punctuation = '}'});
  for (std::size_t i = pairs.size(); i-- > 0;) {
    const std::span<const Value> pair = pairs[i].as<Compound>().arguments();
    // The space keeps a minus sign from joining the colon.
    pending_.insert(pending_.end(), {{pair[1]}, {.punctuation = ' '}, {.punctuation = ':'}, {pair[0]}});
    if (i > 0) pending_.push_back({.punctuation = ','});
  }
  pending_.insert(pending_.end(), {{.punctuation = '{'}, {session_.converter().intern(refs[1])}});
}

void TermWriter::write_name(atom_t name) {
  if (name == ATOM_nil) {
    text_ += "[]";
    return;
  }
  if (!is_text(name)) throw Unwritable{"blob"};
  const TextBuffers buffers;
  char* bytes = nullptr;
  std::size_t length = 0;
  check(PL_atom_mbchars(name, &length, &bytes, REP_UTF8 | CVT_EXCEPTION));
  if (!is_plain_name({bytes, length})) return write_quoted({bytes, length}, '\'');
  text_.append(bytes, length);
}

void TermWriter::write_quoted(std::string_view text, char quote) {
  constexpr std::string_view digits = "0123456789ABCDEF";
  text_ += quote;
  for (const char byte : text) {
    const auto code = static_cast<unsigned char>(byte);
    if (code < ' ' || code == 0x7f) {
      text_ += {'\\', 'x', digits[code / 16], digits[code % 16], '\\'};
      continue;
    }
    if (byte == quote || byte == '\\') text_ += '\\';
    text_ += byte;
  }
  text_ += quote;
}

void TermWriter::write_float(double number) {
  if (!std::isfinite(number)) {
    text_ += std::isnan(number) ? "1.5NaN" : number < 0 ? "-1.0Inf" : "1.0Inf";
    return;
  }
  std::array<char, 32> buffer{};
  const std::string_view digits(buffer.data(), std::to_chars(buffer.begin(), buffer.end(), number).ptr);
  const std::size_t exponent = std::min(digits.find('e'), digits.size());
  text_ += digits.substr(0, exponent);
  if (digits.find('.') == std::string_view::npos) text_ += ".0";
  text_ += digits.substr(exponent);
}

void TermWriter::write_big_number(Value number) {
  const TermRefs copy(1);
  const TextBuffers buffers;
  session_.converter().put(copy[0], number);
  char* digits = nullptr;
  std::size_t length = 0;
  check(PL_get_nchars(copy[0], &length, &digits, CVT_RATIONAL | CVT_EXCEPTION | BUF_STACK));
  // Whatever the flag rational_syntax says.
  for (const char digit : std::string_view(digits, length)) text_ += digit == '/' ? 'r' : digit;
}

}  // namespace chr
