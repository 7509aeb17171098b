#include "runtime/numbers/key_order.hpp"

#include <algorithm>

#include "runtime/numbers/exact.hpp"
#include "runtime/terms/terms.hpp"

namespace chr {

namespace {

/// Infinite trees have no standard order. They go last, by their descriptions.
enum class Class : std::uint8_t { nan, number, string, name, compound, infinite_tree };

Class class_of(Value key) {
  if (is_interned_number(key)) return is_nan(key) ? Class::nan : Class::number;
  if (key.is(Tag::box)) return Class::string;
  if (!is_term_cell(key)) return Class::name;
  return is_cyclic(key) ? Class::infinite_tree : Class::compound;
}

}  // namespace

/// Different words are different terms, so the first arguments that differ decide, and there is no way back.
int KeyOrder::compare(Value left, Value right) const {
  while (left != right) {
    const Class common = class_of(left);
    if (const Class other = class_of(right); common != other) return common < other ? -1 : 1;
    switch (common) {
      case Class::number: {
        const int by_value = compare_numbers(left, right);
        return by_value != 0 ? by_value : rank_among_equals(left) - rank_among_equals(right);
      }
      case Class::nan:
      case Class::string: return left.as<Box>().bytes().compare(right.as<Box>().bytes());
      case Class::name: return host_->compare_names(left, right);
      case Class::compound:
      case Class::infinite_tree: break;
    }
    if (shape_of(left) != shape_of(right)) return host_->compare_names(shape_of(left), shape_of(right));
    const auto [x, y] =
        std::ranges::mismatch(left.as<Compound>().arguments(), right.as<Compound>().arguments());
    left = *x;
    right = *y;
  }
  return 0;
}

}  // namespace chr
