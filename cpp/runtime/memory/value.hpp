// A *value* is one 64-bit word that stands for a term. Registers and the arguments of constraints hold
// values. The lowest bits tell what kind it is:
//
//     5          [ the integer, in 63 bits             |1]
//     2.5        [ the float, in 62 bits              |10]
//     foo        [ Prolog's name for it   | Tag::atom    ]
//     f(X)       [ the address of a cell  | Tag::compound]
//                         56 bits              8 bits
//
// A float fits if its magnitude is zero or lies between 2^-255 and 2^257. A term that does not fit in the
// word is a pointer to a *cell* (cells.hpp). The word 0 is *no value*: it is what Value() makes, and it tests
// false.
//
// Here and throughout the engine, the *host* is the Prolog system that the engine lives in (host.hpp).
//
// Two values may differ as words and still be equal terms, as when a body builds f(1) twice. But numbers in a
// word, atoms and hash-consed ground terms (term_table.hpp) are *canonical*: two such values are equal terms
// just if they are the same word, whatever is bound later. The hot paths test for that and then compare or
// hash words.
#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>

namespace chr {

enum class Tag : std::uint8_t {
  none = 0x00,
  atom = 0x04,     ///< A text atom, by the host's name for it.
  symbol = 0x08,   ///< An atomic term that is no text atom: `[]` or a blob.
  box = 0x0c,      ///< A hash-consed Box.
  ground = 0x10,   ///< A hash-consed Compound that is ground and finite.
  functor = 0x14,  ///< A name and arity, by the host's name for it. Not a term, nor are the next three.
  constraint = 0x18,
  watch = 0x1c,
  address = 0x20,     ///< A pointer that the collectors ignore.
  attributed = 0x24,  ///< The internal form of a ground argument: see Domain.
  variable = 0x80,
  compound = 0x84,  ///< Any other Compound.
  handle = 0x88,
};

class Value {
 public:
  static constexpr std::int64_t max_integer = (std::int64_t{1} << 62) - 1;
  static constexpr std::int64_t min_integer = -max_integer - 1;

  constexpr Value() = default;

  static constexpr Value from_bits(std::uint64_t bits) { return Value(bits); }
  [[nodiscard]] constexpr std::uint64_t bits() const { return bits_; }

  static constexpr bool fits(std::int64_t number) { return number >= min_integer && number <= max_integer; }
  static constexpr Value integer(std::int64_t number) {
    return Value((static_cast<std::uint64_t>(number) << 1) | 1);
  }
  [[nodiscard]] constexpr bool is_integer() const { return (bits_ & 1) != 0; }
  [[nodiscard]] constexpr std::int64_t as_integer() const { return static_cast<std::int64_t>(bits_) >> 1; }

  /// The float as a word, or no value if it needs a box.
  static constexpr Value small_float(double number) {
    const std::uint64_t rotated = std::rotl(std::bit_cast<std::uint64_t>(number), 1);
    if (rotated <= 1) return Value((rotated << 2) | 2);
    const std::uint64_t rebased = rotated - float_bias;
    return rebased > 1 && (rebased >> 62) == 0 ? Value((rebased << 2) | 2) : Value();
  }
  [[nodiscard]] constexpr bool is_small_float() const { return (bits_ & 3) == 2; }
  [[nodiscard]] constexpr double as_small_float() const {
    const std::uint64_t rebased = bits_ >> 2;
    return std::bit_cast<double>(std::rotr(rebased <= 1 ? rebased : rebased + float_bias, 1));
  }

  static constexpr Value tagged(Tag tag, std::uint64_t payload) {
    return Value((payload << 8) | static_cast<std::uint8_t>(tag));
  }
  static Value pointer(Tag tag, const void* target) {
    return tagged(tag, reinterpret_cast<std::uintptr_t>(target));
  }
  /// For a number held in the word, this equals none of the named tags.
  [[nodiscard]] constexpr Tag tag() const { return static_cast<Tag>(bits_ & 0xff); }
  [[nodiscard]] constexpr bool is(Tag wanted) const { return tag() == wanted; }
  [[nodiscard]] constexpr std::uint64_t payload() const { return bits_ >> 8; }
  template <typename Target>
  [[nodiscard]] Target& as() const {
    // NOLINTNEXTLINE(performance-no-int-to-ptr,clang-analyzer-core.uninitialized.UndefReturn)
    return *reinterpret_cast<Target*>(payload());
  }

  [[nodiscard]] constexpr bool is_canonical() const { return (bits_ & 0x83) != 0x80; }
  constexpr explicit operator bool() const { return bits_ != 0; }
  friend constexpr bool operator==(Value, Value) = default;

 private:
  friend class Translator;

  /// The least exponent that fits, where a rotation by one bit puts it.
  static constexpr std::uint64_t float_bias = std::uint64_t{0x300} << 53;

  constexpr explicit Value(std::uint64_t bits) : bits_(bits) {}

  std::uint64_t bits_ = 0;
};

constexpr bool both_integers(Value left, Value right) { return (left.bits() & right.bits() & 1) != 0; }

/// Faster than memmove for the few words that a constraint has.
inline void copy_few(const Value* from, std::size_t count, Value* to) {
  for (const Value* end = from + count; from != end; ++from, ++to) {
    *to = *from;
    asm("" : "+r"(to));  // Keeps the compiler from turning the loop into that call.
  }
}

inline constexpr std::uint64_t hash_multiplier = 0x9e3779b97f4a7c15U;

/// Folds one more word into a hash. The result is well mixed in all of its bits.
constexpr std::uint64_t hash_step(std::uint64_t hash, std::uint64_t word) {
  __extension__ using Wide = unsigned __int128;
  const Wide product = static_cast<Wide>(hash ^ word) * hash_multiplier;
  return static_cast<std::uint64_t>(product) ^ static_cast<std::uint64_t>(product >> 64);
}

inline constexpr std::uint64_t hash_seed = 0x2545f4914f6cdd1dU;

}  // namespace chr
