// An *accumulator* has the value of an aggregate over one group of matches, which come and go in any order. A
// *match* is one way to satisfy the aggregate's goal, and its *element* is what it adds.
//
// For sum(B, account(ann, B), S):
//
//                         the match                   `read` then gives
//     add       [ account(ann, 10) | 10       ]       10
//     add       [ account(ann, 30) | 30       ]       40
//     add       [ account(ann, X)  | no value ]       undefined, while an element has a variable
//     add       [ account(ann, a)  | a        ]       faulty, while an element is no number
//     remove    the last two and the first            30
//
// Adding and removing a match are exact inverses, even for floats (exact.hpp), so backtracking needs no
// record of either.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <span>

#include "runtime/numbers/range.hpp"

namespace chr {

enum class AggregateKind : std::uint8_t {
  count,
  sum,
  product,
  average,
  variance,
  deviation,
  min,
  max,
  argmin,
  argmax,
  top,
  bottom,
  median,
  quantile,
  collect,
  set,
  count_distinct,
};

/// A match is a run of words: the constraints that matched, an element, and a payload. The element of an
/// arithmetic aggregate is as Arithmetic::element gives it. A match that may be removed from a minimum or
/// maximum has one more word, for Ranking. So has a match of a window, for its position.
struct AggregateSpec {
  AggregateKind kind = AggregateKind::count;
  std::uint32_t members = 0;
  /// What argmin and argmax give. All other kinds give one result.
  std::uint32_t payload = 0;
  /// The elements are not evaluated, but are as Terms::ground_key gives them.
  bool takes_terms = false;
  /// That of the positions, if its groups are windows (window.hpp).
  std::optional<Scale> window_scale;
  KeyOrder order;

  /// Whether the aggregate can do with this element. Any other makes it undefined or faulty.
  [[nodiscard]] bool accepts(Value element) const {
    return takes_terms ? static_cast<bool>(element) : is_interned_number(element);
  }
};

/// What a reading asks for besides: the Q of a quantile, or how many elements of a list it wants at most. Of
/// those, the least counts, and any that is no small integer stands for all.
using Parameters = std::span<const Value>;

std::size_t most_wanted(Parameters parameters);

/// Whether the first run of constraints is older, going by the first place where they differ.
bool is_older(const Value* left, const Value* right, std::uint32_t members);

class Accumulator {
 public:
  enum class Verdict : std::uint8_t {
    defined,
    undefined,
    faulty,
    unevaluated,  ///< The result is an expression, whose value the host's flags may decide.
  };

  // Roughly, and on average over the kinds.
  static constexpr std::size_t bytes_of_its_own = 160;
  static constexpr std::size_t bytes_per_match = 24;

  /// One that is `growing_only` is never asked to remove, and may forget what cannot matter then. It is no
  /// window.
  static std::unique_ptr<Accumulator> make(AggregateSpec spec, bool growing_only);

  explicit Accumulator(AggregateSpec spec);
  Accumulator(const Accumulator&) = delete;
  Accumulator& operator=(const Accumulator&) = delete;
  virtual ~Accumulator() = default;

  /// Adds a match, with 1, or removes it, with -1. Its words must stay where they are until then, unless the
  /// aggregate only counts, or only does arithmetic and the element is a number.
  void count(Value* match, int times) {
    size_ += times;
    if (shortcut_ == Shortcut::count) return;
    if (const Value element = match[members_]; shortcut_ == Shortcut::sum && is_32_bit_integer(element)) {
      short_total_ += element.as_integer() * times;
      return;
    }
    others_ += times;
    update(match, times);
  }
  [[nodiscard]] std::int64_t size() const { return size_; }

  /// Writes the results if it is defined, and the oldest element that is no number if it is faulty. For
  /// an average, the result is the sum. Throws FloatOverflow.
  virtual Verdict read(Terms& terms, Parameters parameters, Value* results) const = 0;
  /// How many matches `read` goes by.
  [[nodiscard]] virtual std::int64_t size_read() const { return size_; }

  // What Upkeep goes by.
  bool was_read = true;
  std::int64_t build_cost = 0;

 protected:
  /// The elements that `update` has not been told of.
  [[nodiscard]] Value short_total() const { return Value::integer(short_total_); }

 private:
  friend class Translator;

  /// Most aggregates count, or add up short integers. That is done here, where machine code can do it too.
  enum class Shortcut : std::uint8_t { none, count, sum };
  /// The store cannot hold enough of these for their sum to be large.
  static bool is_32_bit_integer(Value element) {
    return element.is_integer() && element.as_integer() == static_cast<std::int32_t>(element.as_integer());
  }

  virtual void update(Value* match, int times) = 0;

  Shortcut shortcut_;
  std::uint32_t members_;
  std::int64_t size_ = 0;
  std::int64_t short_total_ = 0;
  /// How many matches `update` has.
  std::int64_t others_ = 0;
};

}  // namespace chr
