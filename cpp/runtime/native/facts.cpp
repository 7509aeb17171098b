#include "runtime/native/facts.hpp"

#include <algorithm>
#include <array>
#include <functional>

#include "runtime/machine/back_end.hpp"
#include "runtime/store/table.hpp"

namespace chr {
namespace {

constexpr std::uint32_t known_registers = 64;

bool has_letter(const Instruction& it, char letter) {
  return format_of(it.op).find(letter) != std::string_view::npos;
}

bool loads_partner(Op op, bool has_jumped) {
  return has_jumped ? op == Op::scan_next || op == Op::look_up_next
                    : op == Op::scan || op == Op::look_up || op == Op::skip_to_range;
}

bool gives_one_term(Op op) {
  return op == Op::new_variable || op == Op::build || op == Op::gather || op == Op::to_attributed ||
         op == Op::from_attributed || op == Op::dereference;
}

}  // namespace

std::optional<Function> function_of(const Instruction& it) {
  if (it.op == Op::evaluate || it.op == Op::try_evaluate || it.op == Op::evaluate_element)
    return Function::identity;
  if (it.op >= Op::add && it.op <= Op::try_unary) return Function{it.variant};
  return std::nullopt;
}

std::optional<Comparison> comparison_of(const Instruction& it) {
  if (it.op < Op::less || it.op > Op::not_equal) return std::nullopt;
  return static_cast<Comparison>(raw(it.op) - raw(Op::less));
}

bool is_in_line(Function function) {
  using enum Function;
  constexpr std::array functions{add,        subtract,    multiply, quotient, floor_quotient, modulo,
                                 remainder,  minimum,     maximum,  bit_and,  bit_or,         bit_xor,
                                 shift_left, shift_right, identity, negate,   absolute};
  return std::ranges::find(functions, function) != functions.end();
}

bool is_simple_insert(const Instruction& it) {
  const auto is_settled = [](Operand argument) {
    return argument.is_register() || argument.constant().is_canonical();
  };
  return it.table->view() == nullptr && !it.table->spec().holds_matches &&
         std::ranges::all_of(it.operands(), is_settled);
}

bool Facts::is_integer(Operand operand) const {
  if (!operand.is_register()) return operand.constant().is_integer();
  return raw(operand.source()) < known_registers && (integers_ >> raw(operand.source()) & 1) != 0;
}

void Facts::set(Register place, bool is_integer) {
  if (raw(place) >= known_registers) return;
  const std::uint64_t bit = std::uint64_t{1} << raw(place);
  integers_ = is_integer ? integers_ | bit : integers_ & ~bit;
}

void Facts::forget_from(std::uint32_t place) {
  if (place < known_registers) integers_ &= (std::uint64_t{1} << place) - 1;
}

Facts Facts::after(const Instruction& it, bool has_jumped) const {
  Facts known = *this;
  const std::optional<Function> function = function_of(it);
  const bool is_on_integers =
      !it.has_met_others && (function ? is_in_line(*function) : comparison_of(it).has_value());
  if (is_on_integers) {
    if (it.a.is_register()) known.set(it.a.source(), true);
    if (it.b.is_register()) known.set(it.b.source(), true);
  }
  if (function) {
    known.set(it.reg, is_on_integers && !has_jumped);
  } else if (it.op == Op::move) {
    known.set(it.reg, is_integer(it.a));
  } else if (it.op == Op::count_plain_round) {
    known.set(it.a.source(), false);
  } else if (it.op == Op::store) {
    known.is_active_stored_ = true;
  } else if (it.op != Op::run_event && it.op != Op::dereference && has_letter(it, 'r')) {
    known.forget_from(raw(it.reg));
  }
  if (has_letter(it, 'd')) known.forget_from(it.depth);

  if ((function || gives_one_term(it.op)) && !has_jumped) {
    known.latest_ = it.reg;
  } else if (changes_store(it.op) || has_letter(it, 'd') || (has_letter(it, 'r') && latest_ >= it.reg)) {
    known.latest_.reset();
  }
  if (loads_partner(it.op, has_jumped)) {
    known.partner_ = it.reg;
  } else if ((has_letter(it, 'r') && partner_ >= it.reg) ||
             (has_letter(it, 'd') && partner_ >= Register{it.depth})) {
    known.partner_.reset();
  }
  return known;
}

bool Facts::narrow_to(const Facts& others) {
  const Facts before = *this;
  integers_ &= others.integers_;
  is_active_stored_ = is_active_stored_ && others.is_active_stored_;
  if (latest_ != others.latest_) latest_.reset();
  if (partner_ != others.partner_) partner_.reset();
  return *this != before;
}

std::vector<Facts> facts_of(std::span<const Instruction> procedure,
                            std::span<const Instruction* const> entries) {
  // None while no path has led there.
  std::vector<std::optional<Facts>> found(procedure.size());
  bool has_changed = false;
  const auto reach = [&](const Instruction* to, const Facts& facts) {
    if (std::less()(to, procedure.data()) || std::less()(&procedure.back(), to)) return;
    std::optional<Facts>& known = found[static_cast<std::size_t>(to - procedure.data())];
    has_changed |= !known || known->narrow_to(facts);
    if (!known) known = facts;
  };

  for (const Instruction* entry : entries) reach(entry, Facts());
  do {
    has_changed = false;
    for (std::size_t i = 0; i < procedure.size(); ++i) {
      const Instruction& it = procedure[i];
      if (!found[i] || it.op == Op::clause) reach(&it, Facts());
      const Facts before = found[i].value_or(Facts());
      if (may_go_on(it.op)) reach(&it + 1, before.after(it, false));
      if (may_jump(it.op)) reach(it.target, before.after(it, true));
    }
  } while (has_changed);

  std::vector<Facts> facts;
  facts.reserve(found.size());
  for (const std::optional<Facts>& known : found) facts.push_back(known.value_or(Facts()));
  return facts;
}

}  // namespace chr
