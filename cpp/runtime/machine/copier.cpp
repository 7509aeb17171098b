#include "runtime/machine/copier.hpp"

namespace chr {
namespace {

constexpr std::int64_t most_words = 1 << 14;
constexpr std::int64_t words_for_a_host_layer = 64;
constexpr std::size_t most_loose_variables = 16;

}  // namespace

Value Copier::copy(Value term, Moment shares_until) {
  if (term.is_canonical()) return term;
  path_.clear();
  results_.clear();
  loose_.clear();
  if (!renamed_.empty()) renamed_ = {};
  for (std::int64_t budget = most_words;;) {
    term = terms_.resolve(term);
    if (term.is_canonical() || (is_plainly_ground(term) && term.as<Cell>().birth <= shares_until)) {
      results_.push_back(term);
    } else if (term.is(Tag::variable)) {
      results_.push_back(copy_variable(term.as<Variable>()));
      if (!results_.back()) return {};
    } else if (!is_compound(term)) {
      results_.push_back(terms_.key(term));
    } else {
      budget -= 1 + term.as<Cell>().size + cost_of_reading(term) * words_for_a_host_layer;
      if (budget < 0 || is_cyclic(term)) return {};
      path_.push_back({shape_of(term), terms_.arguments_of(term), results_.size()});
    }

    for (; !path_.empty(); path_.pop_back()) {
      const auto [functor, arguments, first] = path_.back();
      if (results_.size() - first < arguments.size()) break;
      const Value made = terms_.build(functor, std::span(results_).subspan(first));
      results_.resize(first);
      results_.push_back(made);
    }
    if (path_.empty()) return results_.front();
    term = path_.back().arguments[results_.size() - path_.back().first_result];
  }
}

Value Copier::copy_variable(Variable& variable) {
  if (const auto known = renamed_.find(&variable); known != renamed_.end()) return known->second;
  if (!variable.is(Exposure::native) && host_.has_other_attributes(variable)) return {};
  if (variable.is(Exposure::loose)) {
    for (const Variable* other : loose_) {
      if (terms_.identical(other->value(), variable.value())) return renamed_.at(other);
    }
    if (loose_.size() == most_loose_variables) return {};
    loose_.push_back(&variable);
  }
  return renamed_.emplace(&variable, terms_.new_variable().value()).first->second;
}

}  // namespace chr
