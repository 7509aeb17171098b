// Calls, returns and dispatch in machine code.
#include <algorithm>

#include "runtime/native/translator.hpp"

namespace chr {

void Translator::count_step() {
  dec(steps);
  js(slow());
}

void Translator::expect_no_scope() {
  cmp(at(machine_.agenda_.root_.binding), 0);
  jne(slow());
}

void Translator::push_frame() {
  lea(rdx, word(it_->depth));
  cmp(rdx, at(machine_.stack_.limit_));
  jae(slow());
  put(qword[rdx + return_register * sizeof(Value)], Value::pointer(Tag::address, it_));
}

/// To the frame in rdx.
void Translator::pass_arguments(bool dereferences) {
  for (std::size_t i = 0; i < it_->list_size; ++i) {
    const Address argument = qword[rdx + (first_argument_register + i) * sizeof(Value)];
    if (dereferences && it_->list[i].is_register()) {
      load(rax, it_->list[i]);
      follow_bindings(rax);
      mov(argument, rax);
    } else {
      copy(argument, it_->list[i]);
    }
  }
}

/// Puts the operands in the registers from `first` on. As they may come from there, all are read before any
/// is written.
void Translator::replace_registers(std::size_t first, bool dereferences) {
  const std::array spare{&rax, &rcx, &rdx, &r8, &r9, &r10};
  std::vector<std::size_t> moved;
  for (std::size_t i = 0; i < it_->list_size; ++i) {
    const Operand operand = it_->list[i];
    if (operand.is_register() && (dereferences || raw(operand.source()) != first + i)) moved.push_back(i);
  }
  const bool is_short = moved.size() <= spare.size();
  for (std::size_t k = 0; k < moved.size(); ++k) {
    const Reg& holder = is_short ? *spare.at(k) : rax;
    load(holder, it_->list[moved[k]]);
    if (dereferences) follow_bindings(holder);
    if (!is_short) mov(word(it_->depth + moved[k]), holder);
  }
  for (std::size_t k = 0; k < moved.size(); ++k) {
    if (!is_short) mov(rax, word(it_->depth + moved[k]));
    mov(word(first + moved[k]), is_short ? *spare.at(k) : rax);
  }
  for (std::size_t i = 0; i < it_->list_size; ++i) {
    if (!it_->list[i].is_register()) put(word(first + i), it_->list[i].constant());
  }
}

void Translator::find_caller() {
  mov(rdi, word(return_register));
  untag(rdi, rdi);
  mov(eax, dword[rdi + offset_of(&Instruction::depth)]);
  neg(rax);
  lea(rsi, ptr[frame + rax * sizeof(Value)]);
  cmp(rsi, at(machine_.stack_.protected_end_));
  jb(slow());
}

void Translator::return_to_caller() {
  mov(frame, rsi);
  lea(rax, ptr[rdi + sizeof(Instruction)]);
  go_on();
}

/// Also for `run_event` and `call_query`.
void Translator::translate_call() {
  if (it_->op != Op::call_query) count_step();
  if (it_->op == Op::call) expect_no_scope();
  push_frame();
  if (it_->op == Op::run_event) {
    for (std::size_t i = 0; i <= it_->number; ++i) {
      mov(rax, word(it_->reg, i));
      mov(qword[rdx + (active_register + i) * sizeof(Value)], rax);
    }
  } else {
    put(qword[rdx + active_register * sizeof(Value)], Value());
    pass_arguments(false);
  }
  mov(frame, rdx);
  go_to(it_->target);
}

void Translator::translate_tail_call() {
  count_step();
  expect_no_scope();
  replace_registers(first_argument_register, false);
  put(word(active_register), Value());
  go_to(it_->target);
}

void Translator::translate_dispatch() {
  std::vector<const Instruction*> cases;
  for (const Instruction* next = it_ + 1; next->op == Op::when; ++next) cases.push_back(next);
  Label& otherwise = label_of(it_ + 1 + cases.size());
  std::ranges::sort(cases, {}, [](const Instruction* when) { return when->a.constant().bits(); });
  load(rax, it_->a);
  resolve(rax);
  take_shape(rax);
  search_cases(cases, otherwise);
}

/// A binary search for the shape in rax.
void Translator::search_cases(std::span<const Instruction* const> cases, Label& otherwise) {
  constexpr std::size_t few = 3;
  if (cases.size() <= few) {
    for (const Instruction* when : cases) {
      compare_with(rax, when->a.constant());
      je(label_of(when->target));
    }
    return jmp(otherwise);
  }
  const std::size_t middle = cases.size() / 2;
  Label& upper = fresh();
  compare_with(rax, cases[middle]->a.constant());
  jae(upper);
  search_cases(cases.first(middle), otherwise);
  L(upper);
  search_cases(cases.subspan(middle), otherwise);
}

}  // namespace chr
