// The primitives on text. They take atoms, strings and small integers that are written in ASCII.
#include <algorithm>
#include <array>
#include <charconv>

#include "runtime/machine/primitives.hpp"

namespace chr {
namespace {

/// Prolog is asked for a longer result, and checks it against its own limits.
constexpr std::size_t longest_text = 1 << 12;

bool is_ascii(std::string_view text) {
  return std::ranges::all_of(text,
                             [](char character) { return static_cast<unsigned char>(character) < 0x80; });
}

}  // namespace

bool Primitives::append_text(Value term) {
  term = terms_.resolve(term);
  std::array<char, 24> digits{};
  std::optional<std::string_view> text;
  if (term.is_integer()) {
    text.emplace(digits.data(),
                 std::to_chars(digits.data(), digits.data() + digits.size(), term.as_integer()).ptr);
  } else if (term.is(Tag::atom)) {
    text = host_.bytes_of(term);
  } else if (shape_of(term) == string_kind) {
    text = term.is(Tag::box) ? term.as<Box>().bytes() : host_.bytes_of(term);
  }
  if (!text || text_.size() + text->size() > longest_text || !is_ascii(*text)) return false;
  text_ += *text;
  return true;
}

bool Primitives::read_text(Value term) {
  text_.clear();
  return append_text(term);
}

bool Primitives::join_text(Value parts, Value separator) {
  if (!read_text(separator) || read_list(parts) != terms_.vocabulary.nil) return false;
  text_.clear();
  for (std::size_t i = 0; i < elements_.size(); ++i) {
    if ((i > 0 && !append_text(separator)) || !append_text(elements_[i])) return false;
  }
  return true;
}

Value Primitives::text_as_list(bool as_codes) {
  elements_.clear();
  for (const char& character : text_) {
    elements_.push_back(as_codes ? Value::integer(character) : host_.atom_named({&character, 1}));
  }
  return make_list(elements_);
}

}  // namespace chr
