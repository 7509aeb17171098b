// Arithmetic in machine code. The word of a small integer n is 2n + 1 (value.hpp), so sums, differences and
// comparisons need no decoding, and the processor's overflow is that of small integers.
#include <bit>

#include "runtime/native/translator.hpp"

namespace chr {
namespace {

bool has_two_operands(const Instruction& it) { return format_of(it.op).find('b') != std::string_view::npos; }

}  // namespace

Xbyak::Label& Translator::others() {
  if (it_->has_met_others) return slow();
  return cold([this] {
    call_step([](Machine& machine, const Instruction& instruction, Value* its_frame) {
      machine.note_others(instruction);
      return Position{&instruction, its_frame};
    });
    ud2();
  });
}

std::optional<std::uint32_t> Translator::immediate() const {
  const bool can_take_it = comparison_of(*it_) || it_->op == Op::add || it_->op == Op::subtract;
  if (!can_take_it || it_->has_met_others || it_->b.is_register()) return std::nullopt;
  const Value constant = it_->b.constant();
  if (!constant.is_integer() || !fits_in_32_bits(constant.bits())) return std::nullopt;
  return static_cast<std::uint32_t>(constant.bits());
}

void Translator::load_integers() {
  const bool doubts_left = !known().is_integer(it_->a);
  const bool doubts_right = has_two_operands(*it_) && !known().is_integer(it_->b);
  load(rax, it_->a);
  if (has_two_operands(*it_) && !immediate()) load(rcx, it_->b);
  if (!doubts_left && !doubts_right) return;

  const auto test_tags = [=, this] {
    if (!doubts_left || !doubts_right) return test(doubts_left ? al : cl, 1);
    mov(edx, eax);
    and_(edx, ecx);
    test(dl, 1);
  };
  test_tags();
  if (!it_->has_met_others) return jz(others());
  Label& integers = fresh();
  jz(cold([=, this, &integers] {
    if (doubts_left) follow_bindings(rax);
    if (doubts_right) follow_bindings(rcx);
    test_tags();
    jnz(integers);
    translate_on_floats();
  }));
  L(integers);
}

void Translator::translate_calculation(Function function) {
  if (function == Function::divide) {
    // Only on floats is it the same under all flags.
    load(rax, it_->a);
    load(rcx, it_->b);
    mov(edx, eax);
    and_(edx, ecx);
    test(dl, 1);
    jnz(slow());
    return translate_on_floats();
  }

  load_integers();
  switch (function) {
    case Function::add:
    case Function::subtract:
      if (const auto constant = immediate()) {
        function == Function::add ? add(rax, *constant - 1) : sub(rax, *constant - 1);
      } else {
        dec(rcx);
        function == Function::add ? add(rax, rcx) : sub(rax, rcx);
      }
      jo(others());
      break;
    case Function::multiply:
      dec(rax);
      sar(rcx, 1);
      imul(rax, rcx);
      jo(others());
      inc(rax);
      break;
    case Function::minimum:
      cmp(rax, rcx);
      cmovg(rax, rcx);
      break;
    case Function::maximum:
      cmp(rax, rcx);
      cmovl(rax, rcx);
      break;
    case Function::bit_and: and_(rax, rcx); break;
    case Function::bit_or: or_(rax, rcx); break;
    case Function::bit_xor:
      xor_(rax, rcx);
      inc(rax);
      break;
    case Function::shift_left:
    case Function::shift_right:
      sar(rcx, 1);
      cmp(rcx, 61);
      ja(others());
      if (function == Function::shift_right) {
        sar(rax, cl);
      } else {
        mov(edx, 1);
        shl(rdx, cl);
        dec(rax);
        imul(rax, rdx);
        jo(others());
      }
      or_(rax, 1);
      break;
    case Function::negate:
    case Function::absolute:
      mov(ecx, 2);
      sub(rcx, rax);
      jo(others());
      function == Function::negate ? mov(rax, rcx) : cmovg(rax, rcx);
      break;
    case Function::identity: break;
    default: translate_division(function, others());
  }
  keep_result();
}

void Translator::translate_division(Function function, Label& otherwise) {
  const bool gives_rest = function == Function::modulo || function == Function::remainder;
  const bool rounds_down = function == Function::modulo || function == Function::floor_quotient;
  Label& divided = fresh();
  sar(rax, 1);
  sar(rcx, 1);
  jz(otherwise);
  // Many processors divide much faster in 32 bits. Then neither is negative, too.
  mov(rdx, rax);
  or_(rdx, rcx);
  shr(rdx, 32);
  jnz(cold([=, this, &divided, &otherwise] {
    cqo();
    idiv(rcx);
    // The least small integer by -1.
    mov(rsi, rax);
    add(rsi, rsi);
    jo(otherwise);
    if (rounds_down) {
      test(rdx, rdx);
      jz(divided);
      mov(rsi, rdx);
      xor_(rsi, rcx);
      jns(divided);
      add(rdx, rcx);
      dec(rax);
    }
    jmp(divided);
  }));
  div(ecx);
  L(divided);
  lea(rax, gives_rest ? ptr[rdx + rdx + 1] : ptr[rax + rax + 1]);
}

void Translator::translate_comparison(Comparison comparison) {
  load_integers();
  const auto constant = immediate();
  constant ? cmp(rax, *constant) : cmp(rax, rcx);
  jump_unless(comparison, target());
}

void Translator::jump_unless(Comparison comparison, Label& label) {
  switch (comparison) {
    case Comparison::less: return jge(label);
    case Comparison::less_or_equal: return jg(label);
    case Comparison::greater: return jle(label);
    case Comparison::greater_or_equal: return jl(label);
    case Comparison::equal: return jne(label);
    case Comparison::not_equal: return je(label);
  }
}

/// As Value::as_small_float does, or from an integer that a float holds exactly. Spoils the value.
void Translator::load_float(const Xbyak::Xmm& to, const Reg& value) {
  Label& loaded = fresh();
  test(value.cvt8(), 1);
  jnz(cold([this, to, value, &loaded] {
    sar(value, 1);
    movsxd(rdx, value.cvt32());
    cmp(rdx, value);
    jne(slow());
    xorps(to, to);
    cvtsi2sd(to, value);
    jmp(loaded);
  }));
  test(value.cvt8(), 2);
  jz(slow());
  shr(value, 2);
  mov(rdx, Value::float_bias);
  add(rdx, value);
  cmp(value, 1);
  cmova(value, rdx);
  ror(value, 1);
  movq(to, value);
  L(loaded);
}

/// For the operands in rax and rcx, of which at most one is an integer.
void Translator::translate_on_floats() {
  const std::optional<Comparison> comparison = comparison_of(*it_);
  const Function function = function_of(*it_).value_or(Function::unknown);
  if (function == Function::identity) {
    test(al, 2);
    jz(slow());
    keep_result();
    return jmp(following());
  }
  if (!comparison && (function < Function::add || function > Function::divide)) return jmp(slow());

  load_float(xmm0, rax);
  load_float(xmm1, rcx);
  if (comparison) {
    // No small float is NaN. This turns the outcome into -1, 0 or 1.
    xor_(eax, eax);
    ucomisd(xmm0, xmm1);
    seta(al);
    sbb(eax, 0);
    jump_unless(*comparison, target());
    return jmp(following());
  }

  cmp(at(machine_.arithmetic_.rounds_to_nearest_), 0);
  je(slow());
  if (function == Function::add) addsd(xmm0, xmm1);
  if (function == Function::subtract) subsd(xmm0, xmm1);
  if (function == Function::multiply) mulsd(xmm0, xmm1);
  if (function == Function::divide) divsd(xmm0, xmm1);
  // As Value::small_float does. A zero is left to the runtime, with all that needs a box.
  movq(rax, xmm0);
  rol(rax, 1);
  mov(rdx, Value::float_bias);
  sub(rax, rdx);
  cmp(rax, 1);
  jbe(slow());
  mov(rdx, rax);
  shr(rdx, 62);
  jnz(slow());
  lea(rax, ptr[rax * 4 + 2]);
  keep_result();
  jmp(following());
}

}  // namespace chr
