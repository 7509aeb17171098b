// `==/2` and the standard order of terms.
//
// Both walk two terms side by side, left to right, and stop at the first pair of parts that differ:
//
//     bid(7, ann)      bid/2 = bid/2, 7 = 7, and then ann comes before bob
//     bid(7, bob)
//
// The host is asked about a pair where it knows better or is faster: two variables, a string or a large
// number, or two compounds that lie with it and have not been read. It also takes over a walk that goes on
// for very long, because it copes with cycles and with sharing.
#include <boost/container/small_vector.hpp>
#include <cmath>
#include <utility>

#include "runtime/terms/terms.hpp"

namespace chr {
namespace {

/// How many pairs of compounds a walk enters. One with a handle in it counts for several.
constexpr int most_pairs = 1 << 16;
constexpr int weight_of_handle = 16;
/// Beyond so many pairs that the host has both of, each is left to it. A pair counts for several if only one
/// of the two is worth reading.
constexpr int most_host_pairs = 32;
constexpr int weight_of_unequal_pair = 8;

/// The classes of the standard order. Atoms, blobs and strings are one here, and the host tells them apart.
enum class Class : std::uint8_t { variable, number, text, compound };

Class class_of(Value resolved) {
  if (resolved.is(Tag::variable)) return Class::variable;
  if (resolved.is(Tag::atom) || resolved.is(Tag::symbol)) return Class::text;
  if (is_compound(resolved)) return Class::compound;
  return shape_of(resolved) == string_kind ? Class::text : Class::number;
}

/// Reading a layer costs more than one comparison by the host, and pays if the term is compared again.
bool is_worth_reading(Value compound) {
  if (!compound.is(Tag::handle)) return true;
  auto& handle = compound.as<Handle>();
  const bool was_compared = handle.was_compared;
  handle.was_compared = true;
  return handle.view || was_compared;
}

/// For two compounds with the same functor.
bool is_for_host(Value left, Value right, int& host_pairs_left) {
  if (is_cyclic(left) || is_cyclic(right)) return true;
  if (!left.is(Tag::handle) && !right.is(Tag::handle)) return false;
  if (!left.as<Cell>().slot || !right.as<Cell>().slot) return false;
  const bool reads_left = is_worth_reading(left);
  const bool reads_right = is_worth_reading(right);
  if (!reads_left && !reads_right) return true;
  host_pairs_left -=
      reads_left && reads_right ? 1 : weight_of_unequal_pair + static_cast<int>(left.as<Cell>().size / 2);
  return host_pairs_left < 0;
}

}  // namespace

/// For two resolved terms that are not the same word, nor compounds with the same functor.
int Terms::order_of_tops(Value left, Value right) {
  if (both_integers(left, right)) return left.as_integer() < right.as_integer() ? -1 : 1;
  if (left.is_small_float() && right.is_small_float()) {
    const double x = left.as_small_float();
    const double y = right.as_small_float();
    return x < y || (x == y && std::signbit(x)) ? -1 : 1;
  }
  if (left.is(Tag::atom) && right.is(Tag::atom)) return host_.compare_names(left, right);
  const Class common = class_of(left);
  if (const Class other = class_of(right); common != other) return common < other ? -1 : 1;
  return common == Class::compound ? host_.compare_names(shape_of(left), shape_of(right))
                                   : host_.compare(left, right);
}

/// For the same: whether they are one term all the same.
bool Terms::are_aliases(Value left, Value right) {
  if (left.is(Tag::variable) && right.is(Tag::variable)) {
    return left.as<Variable>().is(Exposure::loose) && right.as<Variable>().is(Exposure::loose) &&
           host_.compare(left, right) == 0;
  }
  return (left.is(Tag::handle) || right.is(Tag::handle)) && shape_of(left) == shape_of(right) &&
         host_.compare(left, right) == 0;
}

template <Terms::Question Asked>
int Terms::first_difference(Value left_root, Value right_root) {
  struct Rest {
    const Value* lefts;
    const Value* rights;
    std::size_t count;
  };
  boost::container::small_vector<Rest, 8> outer;
  Rest rest{&left_root, &right_root, 1};
  int pairs_left = most_pairs;
  int host_pairs_left = most_host_pairs;

  while (rest.count > 0 || !outer.empty()) {
    if (rest.count == 0) {
      rest = outer.back();
      outer.pop_back();
    }
    --rest.count;
    const Value left = resolve(*rest.lefts++);
    const Value right = resolve(*rest.rights++);
    if (left == right) continue;
    if (Asked == Question::identity && left.is_canonical() && right.is_canonical()) return 1;

    int order = 0;
    if (!is_compound(left) || shape_of(left) != shape_of(right)) {
      order = Asked == Question::order ? order_of_tops(left, right) : int{!are_aliases(left, right)};
    } else if (is_for_host(left, right, host_pairs_left)) {
      order = host_.compare(left, right);
    } else if (pairs_left < 0) {
      return host_.compare(left_root, right_root);
    } else {
      pairs_left -= left.is(Tag::handle) || right.is(Tag::handle) ? weight_of_handle : 1;
      if (rest.count > 0) outer.push_back(rest);
      const std::span<const Value> lefts = arguments_of(left);
      rest = {lefts.data(), arguments_of(right).data(), lefts.size()};
      count_work(rest.count);
    }
    if (order != 0) return order;
  }
  return 0;
}

bool Terms::identical_in_general(Value left, Value right) {
  left = resolve(from_attributed(left));
  right = resolve(from_attributed(right));
  if (left == right) return true;
  if (!is_compound(left)) return are_aliases(left, right);
  return shape_of(left) == shape_of(right) && first_difference<Question::identity>(left, right) == 0;
}

int Terms::compare_in_general(Value left, Value right) {
  return first_difference<Question::order>(left, right);
}

}  // namespace chr
