// The instructions of helpers in machine code: see machine_helpers.cpp for what they do.
//
// A `clause` is never run by the interpreter, but here it has code. With the shapes of the call in
// `key_registers`, it tests its keys and passes the call on to the next clause if they differ. Otherwise it
// looks for an alternative, which mostly its own keys rule out.
#include <algorithm>

#include "runtime/native/translator.hpp"

namespace chr {
namespace {

/// Whether no call can agree with both, if it has a shape wherever the first has a key.
bool excludes(const Instruction& clause, const Instruction& other) {
  for (std::size_t i = 0; i < clause.list_size; ++i) {
    const Value own = clause.list[i].constant();
    const Value theirs = other.list[i].constant();
    if (own && theirs && own != theirs) return true;
  }
  return false;
}

bool is_last_call(const Instruction& it) { return (&it + 1)->op == Op::proceed; }

}  // namespace

bool Translator::translate_helper_instruction() {
  const Instruction& it = *it_;
  const Trail& trail = machine_.trail_;
  switch (it.op) {
    case Op::select_clause:
      selection_ = it_;
      expect_no_idle_variables();
      load_shapes();
      load_height(rax);
      mov(word(it.reg), rax);
      jmp(label_of(it_ + 3));
      break;
    case Op::next_clause:
      expect_no_idle_variables();
      load_shapes();
      mov(rax, word(it.reg, 1));
      untag(rax, rax);
      jmp(qword[rax + offset_of(&Instruction::machine_code)]);
      break;
    case Op::clause: translate_clause(); break;
    case Op::begin_attempt:
      expect_no_idle_variables();
      begin_attempt();
      [[fallthrough]];
    case Op::mark_choices:
      load_height(rax);
      mov(word(it.reg), rax);
      break;
    case Op::undo_attempt:
      cmp(at(trail.is_attempting_), 0);
      je(slow());
      end_attempt();
      put(at(machine_.unifier_.postponed_.first), Value());
      break;
    case Op::keep_alternative:
      cmp(at(trail.is_attempting_), 0);
      jne(slow());
      break;
    case Op::cut: translate_cut(); break;

    case Op::unify_terms: translate_unification(target()); break;
    case Op::unify_compound: translate_unify_compound(); break;
    case Op::unless_postponed:
      cmp(at(machine_.unifier_.postponed_.first), 0);
      je(target());
      jmp(slow());
      break;
    case Op::dereference:
      mov(rax, word(it.reg));
      follow_bindings(rax);
      keep_result();
      break;
    case Op::primitive:
      if (Primitive{it.variant} != Primitive::order) return false;
      load(rcx, it.list[0]);
      load(rdx, it.list[1]);
      mov(eax, ecx);
      and_(eax, edx);
      and_(eax, 1);
      jz(slow());
      cmp(rcx, rdx);
      mov(rax, machine_.terms_.vocabulary.outcomes[1].bits());
      cmovl(rax, at(machine_.terms_.vocabulary.outcomes[0]));
      cmovg(rax, at(machine_.terms_.vocabulary.outcomes[2]));
      mov(word(it.reg), rax);
      break;

    case Op::call_prolog:
    case Op::test_in_prolog: translate_goal(); break;
    case Op::end_guard: translate_end_guard(); break;
    case Op::call_helper:
    case Op::call_constraint: translate_helper_call(); break;
    case Op::return_outputs:
      find_caller();
      replace_registers(0, true);
      return_to_caller();
      break;
    default: return false;
  }
  return true;
}

void Translator::count_own_choices(const Reg& to) {
  mov(to, at(machine_.choices_.end_));
  sub(to, at(machine_.choices_.first_));
  shr(to, 3);
}

/// Machine::choice_height, as an integer.
void Translator::load_height(const Reg& to) {
  count_own_choices(to);
  add(to, at(machine_.host_choices_));
  lea(to, ptr[to + to + 1]);
}

void Translator::begin_attempt() {
  const Trail& trail = machine_.trail_;
  static_assert(sizeof(Change) == 1 << 5);
  mov(rax, at(trail.now_));
  mov(at(trail.horizon_), rax);
  mov(rax, at(trail.changes_.end_));
  sub(rax, at(trail.changes_.first_));
  shr(rax, 5);
  mov(at(trail.attempt_start_), rax);
  mov(at(trail.is_attempting_), 1);
}

/// Goes to `slow` if the attempt has assigned anything.
void Translator::end_attempt() {
  const Trail& trail = machine_.trail_;
  mov(rax, at(trail.attempt_start_));
  shl(rax, 5);
  add(rax, at(trail.changes_.first_));
  cmp(rax, at(trail.changes_.end_));
  jne(slow());
  mov(rax, at(trail.checkpoints_.end_));
  mov(rax, qword[rax - sizeof(Checkpoint) + offset_of(&Checkpoint::moment)]);
  mov(at(trail.horizon_), rax);
  mov(at(trail.is_attempting_), 0);
}

void Translator::expect_no_idle_variables() {
  mov(rax, at(machine_.watchers_.idle_.first_));
  cmp(rax, at(machine_.watchers_.idle_.end_));
  jne(slow());
}

/// A variable has none, which is 0.
void Translator::load_shapes() {
  for (std::size_t i = 0; i < it_->list_size; ++i) {
    const Reg& shape = key_registers.at(i);
    Label& done = fresh();
    load(shape, it_->list[i]);
    resolve(shape);
    compare_tag(shape, Tag::variable);
    je(cold([this, shape, &done] {
      xor_(shape, shape);
      jmp(done);
    }));
    take_shape(shape);
    L(done);
  }
}

void Translator::test_keys(const Instruction& clause, Label& if_different) {
  for (std::size_t i = 0; i < clause.list_size; ++i) {
    const Value key = clause.list[i].constant();
    if (!key) continue;
    Label& agrees = fresh();
    compare_with(key_registers.at(i), key);
    je(agrees);
    test(key_registers.at(i), key_registers.at(i));
    jnz(if_different);
    L(agrees);
  }
}

/// Code that begins an attempt if a clause from this one on agrees too, and then goes to the address in rdi.
Xbyak::Label& Translator::alternatives_from(const Instruction* clause) {
  Label*& label = alternatives_[number_of(clause)];
  if (label == nullptr) {
    label = &cold([this, clause] {
      if (clause->op == Op::clause) {
        test_keys(*clause, alternatives_from(clause->target));
        put(word(selection_->reg, 1), Value::pointer(Tag::address, clause));
        begin_attempt();
      }
      jmp(rdi);
    });
  }
  return *label;
}

void Translator::translate_clause() {
  test_keys(*it_, target());
  const Instruction* rival = it_->target;
  if (rival->op != Op::clause) return;
  const auto is_none = [](Operand key) { return !key.constant(); };
  if (std::ranges::all_of(rival->operands(), is_none)) {
    put(word(selection_->reg, 1), Value::pointer(Tag::address, rival));
    return begin_attempt();
  }

  Label& search = cold([this] {
    lea(rdi, ptr[rip + following()]);
    jmp(alternatives_from(it_->target));
  });
  while (rival->op == Op::clause && excludes(*it_, *rival)) rival = rival->target;
  if (rival->op == Op::clause) return jmp(search);
  for (std::size_t i = 0; i < it_->list_size; ++i) {
    if (is_none(it_->list[i])) continue;
    test(key_registers.at(i), key_registers.at(i));
    jz(search);
  }
}

void Translator::translate_cut() {
  load_height(rax);
  cmp(rax, word(it_->a.source()));
  jg(slow());
  cmp(at(machine_.trail_.is_attempting_), 0);
  je(following());
  end_attempt();
}

/// As Goal::credit does with a crossing, for the goal at rdi.
void Translator::credit_goal() {
  mov(rax, qword[rdi + offset_of(&Goal::balance)]);
  add(rax, Goal::crossing);
  mov(ecx, Goal::largest_balance);
  cmp(rax, rcx);
  cmovg(rax, rcx);
  mov(qword[rdi + offset_of(&Goal::balance)], rax);
}

/// As Machine::start_goal does, for a goal that is linked.
void Translator::translate_goal() {
  const bool is_guard = it_->op == Op::test_in_prolog;
  load_address(rdi, it_->goal);
  cmp(byte[rdi + offset_of(&Goal::state)], raw(Goal::State::linked));
  jne(slow());
  cmp(at(machine_.links_goals_), 0);
  je(slow());
  if (!is_guard && is_last_call(*it_)) {
    replace_registers(first_argument_register, true);
  } else {
    push_frame();
    pass_arguments(true);
    if (is_guard) enter_guard();
    mov(frame, rdx);
  }
  put(word(active_register), Value::pointer(Tag::address, it_->goal));
  inc(qword[rdi + offset_of(&Goal::runs)]);
  credit_goal();
  mov(rax, at(machine_.terms_.layers_read_));
  mov(at(machine_.layers_charged_), rax);
  mov(rax, qword[rdi + offset_of(&Goal::code) + offset_of(&Linked::start)]);
  go_on();
}

/// For the goal at rdi.
void Translator::enter_guard() {
  load_address(rax, it_);
  mov(at(machine_.guard_.instruction), rax);
  mov(rax, frame);
  sub(rax, at(machine_.stack_.bottom_));
  shr(rax, 3);
  mov(at(machine_.guard_.frame_offset), rax);
  count_own_choices(rax);
  mov(at(machine_.guard_.own_choices), rax);
  mov(rax, at(machine_.trail_.now_));
  mov(at(machine_.unifier_.locked_until_), rax);
  mov(al, byte[rdi + offset_of(&Goal::is_locked)]);
  mov(at(machine_.unifier_.is_locked_), al);
}

/// As Machine::leave_guard does, if the guard has left nothing to drop and nothing to pay for.
void Translator::translate_end_guard() {
  count_own_choices(rax);
  cmp(rax, at(machine_.guard_.own_choices));
  jne(slow());
  cmp(at(machine_.trail_.is_attempting_), 0);
  jne(slow());
  mov(rax, at(machine_.terms_.layers_read_));
  cmp(rax, at(machine_.layers_charged_));
  jne(slow());
  mov(at(machine_.unifier_.locked_until_), 0);
  put(at(machine_.unifier_.postponed_.first), Value());
}

/// For `call_helper` and `call_constraint`.
void Translator::translate_helper_call() {
  const bool is_helper = it_->op == Op::call_helper;
  count_step();
  if (is_helper) {
    cmp(at(it_->procedure->is_linked), 0);
    je(slow());
    mov(rax, at(machine_.terms_.layers_read_));
    cmp(rax, at(machine_.layers_charged_));
    jne(slow());
  } else {
    cmp(at(machine_.unifier_.locked_until_), 0);
    jne(slow());
    expect_no_scope();
  }

  mov(rdi, word(active_register));
  if (is_last_call(*it_)) {
    replace_registers(first_argument_register, true);
  } else {
    push_frame();
    pass_arguments(true);
    mov(frame, rdx);
  }
  if (is_helper) {
    mov(word(active_register), rdi);
    mov(rax, at(it_->procedure->code.start));
    return go_on();
  }

  untag(rdi, rdi);
  credit_goal();
  put(word(active_register), Value());
  const Entries& entries = it_->table->entries;
  go_to(entries.convert != nullptr ? entries.convert : entries.call);
}

}  // namespace chr
