#include "code_term.hpp"

namespace chr {

namespace {

/// Outside its constants, code is far less deep.
constexpr int deepest = 16;

[[noreturn]] void refuse_term(term_t term) { raise(PL_domain_error("chr_agg_code", term)); }

}  // namespace

CodeTerm::CodeTerm(term_t term, int depth) {
  static const functor_t constant_functor = new_functor("c", 1);
  if (depth > deepest) refuse_term(term);
  const TermRefs part(1);
  atom_t name = 0;
  std::size_t size = 0;
  if (PL_skip_list(term, 0, &size) == PL_LIST) {
    kind_ = Kind::list;
    parts_.reserve(size);
    for_each_element(term, [&](term_t element) { parts_.push_back(CodeTerm(element, depth + 1)); });
  } else if (PL_get_compound_name_arity(term, &name, &size)) {
    kind_ = Kind::compound;
    take_name(name);
    parts_.reserve(size);
    const bool is_constant = PL_is_functor(term, constant_functor) != 0;
    for (std::size_t number = 1; number <= size; ++number) {
      get_argument(number, term, part[0]);
      parts_.push_back(is_constant ? constant(part[0]) : CodeTerm(part[0], depth + 1));
    }
  } else {
    *this = constant(term);
  }
}

CodeTerm CodeTerm::constant(term_t term) {
  CodeTerm made;
  if (PL_is_atom(term)) {
    made.kind_ = Kind::atom;
    made.take_name(get_atom(term));
  } else if (PL_is_integer(term) && PL_get_int64(term, &made.integer_)) {
    made.kind_ = Kind::integer;
  } else {
    if (!PL_is_ground(term)) refuse_term(term);
    made.record_ = std::make_unique<Record>(term);
  }
  return made;
}

void CodeTerm::take_name(atom_t name) {
  atom_ = HeldAtom(name);
  std::size_t length = 0;
  // A wide atom has none, and is no word of the format.
  if (const char* text = PL_atom_nchars(name, &length)) name_ = {text, length};
}

atom_t CodeTerm::atom() const {
  if (atom_.get() == 0) refuse();
  return atom_.get();
}

std::string_view CodeTerm::name() const {
  if (atom_.get() == 0) refuse();
  return name_;
}

std::int64_t CodeTerm::integer() const {
  if (kind_ != Kind::integer) refuse();
  return integer_;
}

const CodeTerm& CodeTerm::argument(std::size_t number) const {
  if (number > arity()) refuse();
  return parts_[number - 1];
}

const std::vector<CodeTerm>& CodeTerm::elements() const {
  if (kind_ != Kind::list) refuse();
  return parts_;
}

void CodeTerm::put(term_t term) const {
  switch (kind_) {
    case Kind::atom: check(PL_put_atom(term, atom())); break;
    case Kind::integer: check(PL_put_int64(term, integer_)); break;
    case Kind::constant: record_->put(term); break;
    default: refuse();
  }
}

void CodeTerm::refuse() const {
  const TermRefs shown(1);
  if (kind_ == Kind::compound || kind_ == Kind::list) {
    check(PL_put_atom(shown[0], kind_ == Kind::list ? ATOM_nil : atom_.get()));
  } else {
    put(shown[0]);
  }
  refuse_term(shown[0]);
}

}  // namespace chr
