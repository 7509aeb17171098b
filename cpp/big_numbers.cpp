// Import and export of the integers and rationals that do not fit in a word.
//
// One that Prolog can give as a C integer becomes a Box at once. A longer one stays behind a handle, and is
// copied only to be a key or an operand. The functions for that take GMP's types,
// which we do not have. So the digits are read from an *external record*, Prolog's portable binary form of a
// term. They go back as an expression for is/2, such as 1 << 64 + 5, or faster in the record of an earlier
// number.
#include <bit>
#include <boost/container/small_vector.hpp>
#include <boost/endian/conversion.hpp>
#include <boost/unordered/unordered_flat_map.hpp>
#include <stdexcept>
#include <string>
#include <tuple>
#include <utility>

#include "converter.hpp"
#include "runtime/numbers/big_number.hpp"
#include "runtime/support/at_exit.hpp"

namespace chr {
namespace {

using Limbs = boost::container::small_vector<Limb, 16>;

/// Reads the record of a number, which has the highest byte of everything first:
///
///     version | two lengths | type | the size of each part, with its sign | the bytes of each part
class RecordReader {
 public:
  explicit RecordReader(std::span<const unsigned char> record) : rest_(record) {
    take(1);
    skip_length();
    skip_length();
    take(1);
  }

  std::int32_t size() { return boost::endian::load_big_s32(take(sizeof(std::int32_t)).data()); }

  Limbs limbs(std::int32_t size) {
    std::span<const unsigned char> bytes = take(static_cast<std::size_t>(std::abs(size)));
    Limbs limbs((bytes.size() + sizeof(Limb) - 1) / sizeof(Limb));
    Limb* next = limbs.data();
    for (; bytes.size() >= sizeof(Limb); bytes = bytes.first(bytes.size() - sizeof(Limb))) {
      *next++ = boost::endian::load_big_u64(bytes.last(sizeof(Limb)).data());
    }
    for (const unsigned char byte : bytes) *next = *next << 8 | byte;
    return limbs;
  }

  void finish() const { require(rest_.empty()); }

 private:
  static void require(bool is_as_expected) {
    if (!is_as_expected) throw std::runtime_error("chr_agg_number_record");
  }

  std::span<const unsigned char> take(std::size_t count) {
    require(count <= rest_.size());
    return std::exchange(rest_, rest_.subspan(count)).first(count);
  }

  /// All of its bytes but the last have the highest bit set.
  void skip_length() {
    while (take(1)[0] >= 0x80) {
    }
  }

  std::span<const unsigned char> rest_;
};

std::string record_of(term_t term) {
  std::size_t length = 0;
  char* record = check(PL_record_external(term, &length));
  const AtExit release([&] { PL_erase_external(record); });
  return {record, length};
}

/// The start of a record depends on how Prolog was built, so we cannot write it. But numbers of the same sign
/// and the same sizes differ only in their digits. So the start of one's record is a *form* for the others.
class RecordForms {
 public:
  static RecordForms& of_this_thread() {
    thread_local RecordForms forms;
    return forms;
  }

  /// Returns false if there is no form for the number.
  [[nodiscard]] bool put(term_t term, const BigNumber& number) const {
    const auto found = forms_.find(layout_of(number));
    if (found == forms_.end()) return false;
    check(PL_recorded_external(filled_in(found->second, number).data(), term));
    return true;
  }

  /// From the record of that number. Returns whether there is a form for it now.
  bool learn(std::string_view record, const BigNumber& number) {
    // With another library, the room that a number takes depends on its digits too.
    static const bool has_gmp = [] {
      std::int64_t version = 0;
      return PL_current_prolog_flag(PL_new_atom("gmp_version"), PL_INTEGER, &version) != 0;
    }();
    if (forms_.contains(layout_of(number))) return true;
    if (!has_gmp || forms_.size() == most_forms) return false;
    const std::string_view form = record.substr(0, record.size() - digits_in(number));
    const Record again = filled_in(form, number);
    if (record != std::string_view(again.data(), again.size())) return false;
    forms_.emplace(layout_of(number), form);
    return true;
  }

 private:
  using Layout = std::tuple<bool, std::size_t, std::size_t>;
  using Record = boost::container::small_vector<char, 256>;
  static constexpr std::size_t most_forms = 1 << 14;

  static std::size_t bytes_in(std::span<const Limb> limbs) {
    return limbs.empty() ? 0
                         : limbs.size_bytes() - static_cast<std::size_t>(std::countl_zero(limbs.back())) / 8;
  }
  static std::size_t digits_in(const BigNumber& number) {
    return bytes_in(number.numerator) + bytes_in(number.denominator);
  }
  static Layout layout_of(const BigNumber& number) {
    return {number.is_negative, bytes_in(number.numerator), bytes_in(number.denominator)};
  }

  static Record filled_in(std::string_view form, const BigNumber& number) {
    Record record(form.size() + digits_in(number), boost::container::default_init);
    std::ranges::copy(form, record.data());
    auto* end = reinterpret_cast<unsigned char*>(record.data() + record.size());
    for (const std::span<const Limb> limbs : {number.denominator, number.numerator}) {
      if (limbs.empty()) continue;
      for (const Limb limb : limbs.first(limbs.size() - 1))
        boost::endian::store_big_u64(end -= sizeof limb, limb);
      for (Limb rest = limbs.back(); rest != 0; rest >>= 8) *--end = static_cast<unsigned char>(rest);
    }
    return record;
  }

  boost::unordered_flat_map<Layout, std::string> forms_;
};

/// No value if the integer is too long for C.
Value short_integer(term_t term, TermTable& table) {
  std::int64_t number = 0;
  std::uint64_t magnitude = 0;
  if (PL_get_int64(term, &number)) {
    magnitude = number < 0 ? -static_cast<std::uint64_t>(number) : static_cast<std::uint64_t>(number);
  } else if (!PL_get_uint64(term, &magnitude)) {
    return {};
  }
  const Limb limb = magnitude;
  return value_of(BigNumber{number < 0, {&limb, 1}, {}}, table);
}

/// By halves, so that Prolog needs little more than linear time.
void put_expression(term_t term, std::span<const Limb> limbs) {
  static const functor_t shift = new_functor("<<", 2);
  static const functor_t plus = new_functor("+", 2);
  if (limbs.size() == 1) {
    check(PL_put_uint64(term, limbs[0]));
    return;
  }
  const std::size_t half = limbs.size() / 2;
  const TermRefs other(1);
  put_expression(term, limbs.subspan(half));
  check(PL_put_uint64(other[0], half * limb_bits) && PL_cons_functor(term, shift, term, other[0]));
  put_expression(other[0], limbs.first(half));
  check(PL_cons_functor(term, plus, term, other[0]));
}

}  // namespace

Value Converter::import_big_integer(term_t term) {
  const Value box = short_integer(term, engine_.terms.table());
  return box ? box : new_handle(term, bigint_kind);
}

Value Converter::intern_big_number(term_t term, int type) {
  TermTable& table = engine_.terms.table();
  if (const Value box = type == PL_INTEGER ? short_integer(term, table) : Value()) return box;

  const std::string record = record_of(term);
  RecordReader reader({reinterpret_cast<const unsigned char*>(record.data()), record.size()});
  const std::int32_t numerator_size = reader.size();
  const std::int32_t denominator_size = type == PL_RATIONAL ? reader.size() : 0;
  const Limbs numerator = reader.limbs(numerator_size);
  const Limbs denominator = reader.limbs(denominator_size);
  reader.finish();
  const Value box = value_of(
      BigNumber{
          numerator_size < 0, {numerator.data(), numerator.size()}, {denominator.data(), denominator.size()}},
      table);
  const bool has_form = RecordForms::of_this_thread().learn(record, big_number_in(box.as<Box>()));
  if (!has_form && !box.as<Box>().slot) keep(term, box);
  return box;
}

/// A number without a form is kept, as it is slow to make.
void Converter::put_big_number(term_t term, const Box& box) {
  static const Helper is("system", "is", 2);
  static const functor_t minus = new_functor("-", 1);
  static const functor_t rdiv = new_functor("rdiv", 2);
  const BigNumber number = big_number_in(box);
  const auto [is_negative, numerator, denominator] = number;
  if (numerator.size() == 1 && denominator.empty() && (!is_negative || numerator[0] <= Limb{1} << 63)) {
    check(is_negative ? PL_put_int64(term, static_cast<std::int64_t>(-numerator[0]))
                      : PL_put_uint64(term, numerator[0]));
    return;
  }
  RecordForms& forms = RecordForms::of_this_thread();
  if (forms.put(term, number)) return;
  const TermRefs refs(3);
  const term_t expression = refs[1];
  put_expression(expression, numerator);
  if (is_negative) check(PL_cons_functor(expression, minus, expression));
  if (!denominator.empty()) {
    put_expression(refs[2], denominator);
    check(PL_cons_functor(expression, rdiv, expression, refs[2]));
  }
  is(refs[0]);
  check(PL_put_term(term, refs[0]));
  if (!forms.learn(record_of(term), number)) keep(term, box.value());
}

}  // namespace chr
