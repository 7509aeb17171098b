#include "accumulator.hpp"

namespace chr {

bool Accumulator::Ranking::operator()(const Element& left, const Element& right) const {
  if (is_nan(left.value) != is_nan(right.value)) return is_nan(left.value);
  const int order = is_nan(left.value) ? 0 : compare_numbers(left.value, right.value);
  return order == 0 ? left.age < right.age : (order > 0) == greatest_first;
}

void Accumulator::add(Element element) {
  ++count_;
  if (kind_ == AggregateKind::count) return;
  if (!element.value) {
    ++unbound_;
  } else if (!is_interned_number(element.value)) {
    faulty_.emplace(element.age, element.value);
  } else if (kind_ == AggregateKind::sum) {
    sum_.add(element.value, 1);
  } else {
    ranked_.insert(element);
  }
}

void Accumulator::remove(Element element) {
  --count_;
  if (kind_ == AggregateKind::count) return;
  if (!element.value) {
    --unbound_;
  } else if (!is_interned_number(element.value)) {
    faulty_.erase(element.age);
  } else if (kind_ == AggregateKind::sum) {
    sum_.add(element.value, -1);
  } else {
    ranked_.erase(element);
  }
}

Reading Accumulator::read(TermTable& table) const {
  if (kind_ == AggregateKind::count) return {Value::integer(count_), {}};
  if (!faulty_.empty()) return {{}, faulty_.begin()->second};
  if (unbound_ > 0) return {};
  if (kind_ == AggregateKind::sum) return {sum_.value(table), {}};
  return {ranked_.empty() ? Value() : ranked_.begin()->value, {}};
}

}  // namespace chr
