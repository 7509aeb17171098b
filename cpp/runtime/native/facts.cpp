#include "runtime/native/facts.hpp"

#include <algorithm>
#include <array>
#include <functional>

#include "runtime/machine/back_end.hpp"

namespace chr {
namespace {

constexpr std::uint32_t known_registers = 64;

bool has_letter(const Instruction& it, char letter) {
  return format_of(it.op).find(letter) != std::string_view::npos;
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

Facts Facts::everything() {
  Facts all;
  all.integers_ = ~std::uint64_t{0};
  all.is_active_stored_ = true;
  return all;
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
  } else if (it.op == Op::store) {
    known.is_active_stored_ = true;
  } else if (it.op != Op::run_event && it.op != Op::dereference && has_letter(it, 'r')) {
    known.forget_from(raw(it.reg));
  }
  if (has_letter(it, 'd')) known.forget_from(it.depth);
  return known;
}

bool Facts::narrow_to(const Facts& others) {
  const bool loses = (integers_ & ~others.integers_) != 0 || (is_active_stored_ && !others.is_active_stored_);
  integers_ &= others.integers_;
  is_active_stored_ = is_active_stored_ && others.is_active_stored_;
  return loses;
}

std::vector<Facts> facts_of(std::span<const Instruction> procedure,
                            std::span<const Instruction* const> entries) {
  std::vector<Facts> facts(procedure.size(), Facts::everything());
  std::vector<bool> is_led_to(procedure.size());
  const auto place_of = [&](const Instruction* it) {
    return static_cast<std::size_t>(it - procedure.data());
  };
  const auto is_inside = [&](const Instruction* it) {
    return !std::less()(it, procedure.data()) && !std::less()(&procedure.back(), it);
  };
  const auto for_each_edge = [&](auto visit) {
    for (const Instruction& it : procedure) {
      if (may_go_on(it.op) && is_inside(&it + 1)) visit(it, place_of(&it + 1), false);
      if (may_jump(it.op) && is_inside(it.target)) visit(it, place_of(it.target), true);
    }
  };

  for_each_edge([&](const Instruction& from, std::size_t to, bool) {
    is_led_to[to] = is_led_to[to] || place_of(&from) < to;
  });
  for (std::size_t i = 0; i < procedure.size(); ++i) {
    if (!is_led_to[i] || procedure[i].op == Op::clause) facts[i] = Facts();
  }
  for (const Instruction* entry : entries) {
    if (is_inside(entry)) facts[place_of(entry)] = Facts();
  }
  for (bool has_lost = true; std::exchange(has_lost, false);) {
    for_each_edge([&](const Instruction& from, std::size_t to, bool has_jumped) {
      has_lost |= facts[to].narrow_to(facts[place_of(&from)].after(from, has_jumped));
    });
  }
  return facts;
}

}  // namespace chr
