// Copies a Prolog term into the term table (term_table.hpp).
#include <boost/container/small_vector.hpp>
#include <cstring>
#include <string_view>

#include "converter.hpp"

namespace chr {
namespace {

/// With each shared subterm counted once.
std::size_t words_in(term_t term) {
  static const Helper term_words(helper_module, "term_words", 2);
  const TermRefs refs(2);
  check(PL_put_term(refs[0], term));
  term_words(refs[0]);
  return static_cast<std::size_t>(get_integer(refs[1]));
}

bool is_ascii(std::string_view text) {
  std::uint64_t bits = 0;
  for (std::uint64_t word = 0; text.size() >= sizeof word; text.remove_prefix(sizeof word)) {
    std::memcpy(&word, text.data(), sizeof word);
    bits |= word;
  }
  for (const char byte : text) bits |= static_cast<unsigned char>(byte);
  return (bits & 0x8080808080808080U) == 0;
}

/// Notices when a walk has gone on for longer than the term is large, as sharing and cycles make it do.
class WalkLimit {
 public:
  WalkLimit(term_t root, Terms& terms) : root_(root), terms_(terms) {}

  /// For each compound.
  void count(std::size_t arity) { arguments_ += arity; }
  bool is_passed() { return arguments_ >= next_look_ && look(); }

 private:
  /// To measure a term takes a walk of its own.
  static constexpr std::size_t arguments_on_trust = 1 << 12;

  bool look() {
    if (most_words_ == 0) most_words_ = words_in(root_);
    terms_.count_work(arguments_on_trust);
    next_look_ = arguments_ + arguments_on_trust;
    return arguments_ > most_words_;
  }

  term_t root_;
  Terms& terms_;
  std::size_t arguments_ = 0;
  std::size_t next_look_ = arguments_on_trust;
  std::size_t most_words_ = 0;
};

}  // namespace

/// No value if the term is a compound.
inline Value Converter::intern_leaf(term_t term) {
  const WordCode::Word word = WordCode::word_of(term);
  switch (code_.kind_of(word)) {
    case WordCode::Kind::small_integer: return Value::integer(WordCode::integer_in(word));
    case WordCode::Kind::compound: return {};
    case WordCode::Kind::name:
      if (const Value name = atoms_.recent(word)) return name;
      [[fallthrough]];
    default: return intern_any_leaf(term);
  }
}

Value Converter::intern_any_leaf(term_t term) {
  const int type = PL_term_type(term);
  if (type == PL_TERM || type == PL_LIST_PAIR || type == PL_DICT) return {};
  if (type == PL_INTEGER || type == PL_RATIONAL) return intern_big_number(term, type);
  if (type != PL_STRING) return import(term);

  char* text = nullptr;
  std::size_t length = 0;
  // ASCII is its own UTF-8, and is read where it lies.
  if (PL_get_string_chars(term, &text, &length) && is_ascii({text, length})) {
    return engine_.terms.table().box(string_kind, {text, length});
  }
  const TextBuffers buffers;
  check(PL_get_nchars(term, &length, &text, CVT_STRING | REP_UTF8 | CVT_EXCEPTION | BUF_STACK));
  return engine_.terms.table().box(string_kind, std::string_view(text, length));
}

Value Converter::intern(term_t term, Interning interning) {
  const Value leaf = intern_leaf(term);
  return leaf ? leaf : intern_compound(term, interning);
}

/// Each compound on the path is in a term reference, and the next is for its arguments. But the last argument
/// takes over the compound's own. So a list of any length needs two, and is one step of the path: its
/// elements are gathered first, and its cells made at the end.
Value Converter::intern_compound(term_t root, Interning interning) {
  struct Visit {
    Value functor;
    std::size_t arity;
    term_t term;
    std::size_t first_result;
    bool is_at_last;
  };
  constexpr std::size_t refs_at_a_time = 4;
  const TermRefs scope(refs_at_a_time);
  term_t last_ref = scope[refs_at_a_time - 1];
  boost::container::small_vector<Visit, 16> path;
  boost::container::small_vector<Value, 512> results;
  WalkLimit limit(root, engine_.terms);
  KeySize size(interning);
  TermTable& table = engine_.terms.table();
  const Value list_cell = engine_.terms.vocabulary.list_cell;

  const auto descend = [&](term_t term) {
    if (term == last_ref) last_ref = TermRefs::new_refs(refs_at_a_time) + refs_at_a_time - 1;
    const Value functor = principal_functor(term);
    const std::size_t arity = functor == list_cell ? 0 : arity_of(functor);
    path.push_back({functor, arity, term, results.size(), functor != list_cell && arity == 0});
    limit.count(arity);
    size.count_compound(arity);
  };
  // Returns the reference that has it.
  const auto next_argument = [&](Visit& visit) {
    if (visit.functor == list_cell) {
      visit.is_at_last = PL_get_list(visit.term, visit.term + 1, visit.term) == 0;
      if (visit.is_at_last) return visit.term;
      limit.count(2);
      size.count_compound(2);
      return visit.term + 1;
    }
    const std::size_t number = results.size() - visit.first_result + 1;
    visit.is_at_last = number == visit.arity;
    const term_t argument = visit.is_at_last ? visit.term : visit.term + 1;
    get_known_argument(number, visit.term, argument);
    return argument;
  };

  check(PL_put_term(scope[0], root));
  for (descend(scope[0]); !path.empty();) {
    if (size.is_too_much()) return {};
    if (limit.is_passed()) return intern_graph(root);
    Visit& visit = path.back();
    if (visit.is_at_last) {
      const std::span<const Value> parts(results.data() + visit.first_result,
                                         results.size() - visit.first_result);
      const Value interned =
          visit.functor == list_cell ? table.list(list_cell, parts) : table.compound(visit.functor, parts);
      results.resize(visit.first_result, boost::container::default_init);
      results.push_back(interned);
      path.pop_back();
    } else if (const term_t argument = next_argument(visit); const Value leaf = intern_leaf(argument)) {
      results.push_back(leaf);
      size.count_leaf(leaf);
    } else {
      descend(argument);
    }
  }
  return results.front();
}

/// See term_graph/2 in prolog/chr_agg/runtime/term_graph.pl.
Value Converter::intern_graph(term_t root) {
  static const Helper term_graph("chr_agg_term_graph", "term_graph", 2);
  static const functor_t cyclic = new_functor("cyclic", 1);
  const TermRefs refs(4);
  const term_t graph = refs[1];
  const term_t nodes = refs[2];
  const term_t part = refs[3];
  check(PL_put_term(refs[0], root));
  term_graph(refs[0]);
  get_argument(1, graph, nodes);

  TermTable& table = engine_.terms.table();
  std::vector<Value> interned;
  if (PL_is_functor(graph, cyclic)) return table.cyclic(principal_functor(root), intern(nodes));

  std::vector<Value> arguments;
  for_each_element(nodes, [&](term_t node) {
    arguments.clear();
    get_argument(2, node, part);
    for_each_element(part, [&](term_t argument) {
      const bool is_leaf = PL_get_arg(1, argument, part) != 0;
      arguments.push_back(is_leaf ? intern(part)
                                  : interned.at(static_cast<std::size_t>(get_integer(argument)) - 1));
    });
    get_argument(1, node, part);
    interned.push_back(
        table.compound(functor_value(PL_new_functor(get_atom(part), arguments.size())), arguments));
  });
  return interned.back();
}

}  // namespace chr
