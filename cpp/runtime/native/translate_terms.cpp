// Making, matching and binding terms in machine code.
#include "runtime/native/translator.hpp"

namespace chr {
namespace {

Value word_of(Exposure exposure) { return Value::integer(raw(exposure)); }

}  // namespace

void Translator::follow_bindings(const Reg& value) {
  Label& again = fresh();
  Label& done = fresh();
  L(again);
  compare_tag(value, Tag::variable);
  je(cold([this, value, &again, &done] {
    untag(r11, value);
    mov(r11, qword[r11 + offset_of(&Variable::binding)]);
    test(r11, r11);
    jz(done);
    mov(value, r11);
    jmp(again);
  }));
  L(done);
}

void Translator::resolve(const Reg& value) {
  Label& again = fresh();
  Label& done = fresh();
  L(again);
  compare_tag(value, Tag::variable);
  je(cold([this, value, &again, &done] {
    Label& unbound = fresh();
    untag(r11, value);
    cmp(qword[r11 + offset_of(&Variable::binding)], 0);
    je(unbound);
    mov(value, qword[r11 + offset_of(&Variable::binding)]);
    jmp(again);

    L(unbound);
    cmp(qword[r11 + offset_of(&Variable::exposure)],
        static_cast<std::uint32_t>(word_of(Exposure::loose).bits()));
    jne(done);
    // The Terms are always near the machine, so this leaves r11 alone.
    mov(r11d, dword[r11 + offset_of(&Cell::size)]);
    cmp(r11d, at(machine_.terms_.host_age_));
    je(done);
    jmp(slow());
  }));
  L(done);
}

/// As `shape_of` does.
void Translator::take_shape(const Reg& value) {
  Label& is_cell = fresh();
  Label& done = fresh();
  for (const Tag tag : {Tag::compound, Tag::ground, Tag::handle}) {
    compare_tag(value, tag);
    je(is_cell);
  }
  compare_tag(value, Tag::box);
  jne(done);
  L(is_cell);
  untag(value, value);
  mov(value, qword[value + offset_of(&Term::functor)]);
  L(done);
}

/// As `from_attributed` does.
void Translator::take_from_attributed(const Reg& value) {
  Label& done = fresh();
  compare_tag(value, Tag::attributed);
  je(cold([this, value, &done] {
    untag(value, value);
    mov(value, qword[value + offset_of(&Attributed::term)]);
    jmp(done);
  }));
  L(done);
}

/// As Heap::make does.
void Translator::allocate(const Reg& cell, std::size_t bytes, std::uint64_t header) {
  const std::size_t words = bytes / sizeof(Value);
  if (words > Heap::largest_pooled || Heap::poisons_free_cells) return jmp(slow());
  Heap& heap = machine_.terms_.heap_;
  mov(cell, at(heap.pools_.at(words).free));
  test(cell, cell);
  jz(slow());
  // Free cells mostly follow each other in memory.
  prefetchw(ptr[cell + 16 * bytes]);
  mov(r11, qword[cell + offset_of(&Heap::FreeCell::next)]);
  mov(at(heap.pools_.at(words).free), r11);
  add(at(heap.words_), static_cast<std::uint32_t>(words));
  put(qword[cell], Value::from_bits(header));
  mov(r11, at(machine_.trail_.now_));
  inc(r11);
  mov(at(machine_.trail_.now_), r11);
  mov(qword[cell + offset_of(&Cell::birth)], r11);
  put(qword[cell + offset_of(&Cell::slot)], Value());
}

void Translator::new_variable(const Reg& to) {
  allocate(to, sizeof(Variable), first_word<Cell>([](Cell& cell) { cell.kind = CellKind::variable; }));
  for (const auto field : {&Variable::binding, &Variable::watchers, &Variable::watched_since}) {
    put(qword[to + offset_of(field)], Value());
  }
  put(qword[to + offset_of(&Variable::exposure)], word_of(Exposure::native));
  tag(to, Tag::variable);
}

/// As Terms::build does. The compound starts as ground, and each argument may take that back.
void Translator::build(const std::function<void(std::size_t)>& argument) {
  const std::uint64_t ground = first_word<Cell>([](Cell& cell) { cell.ground = true; });
  const std::uint64_t header = first_word<Cell>([&](Cell& cell) {
    cell.kind = CellKind::compound;
    cell.size = it_->list_size;
  });
  allocate(rax, sizeof(Compound) + it_->list_size * sizeof(Value), header);
  put(qword[rax + offset_of(&Term::functor)], it_->functor);
  mov(edx, ground);
  for (std::size_t i = 0; i < it_->list_size; ++i) {
    Label& done = fresh();
    argument(i);
    mov(qword[rax + sizeof(Compound) + i * sizeof(Value)], rcx);
    test_canonical(rcx);
    jnz(done);
    compare_tag(rcx, Tag::handle);
    je(cold([this, &done] {
      untag(rcx, rcx);
      cmp(qword[rcx + offset_of(&Handle::known_ground)], 0);
      jne(done);
      xor_(edx, edx);
      jmp(done);
    }));
    // The cell may be far away, so it is read only while that matters.
    test(edx, edx);
    jz(done);
    untag(rcx, rcx);
    and_(rdx, qword[rcx]);
    L(done);
  }
  or_(qword[rax], rdx);
  tag(rax, Tag::compound);
}

/// Jumps to the target if it has another. See Terms::arguments_of.
void Translator::expect_functor() {
  const std::uint64_t cyclic = first_word<Cell>([](Cell& cell) { cell.cyclic = true; });
  const std::uint64_t ground = first_word<Cell>([](Cell& cell) { cell.ground = true; });
  const auto expect_own = [this] {
    untag(rax, rax);
    compare_with(qword[rax + offset_of(&Term::functor)], it_->functor);
    jne(target());
  };
  Label& is_compound = fresh();
  Label& done = fresh();
  compare_tag(rax, Tag::compound);
  je(is_compound);
  compare_tag(rax, Tag::handle);
  je(cold([=, this, &done] {
    expect_own();
    if (machine_.terms_.keeps_identity()) return jmp(slow());
    mov(rcx, qword[rax + offset_of(&Handle::known_ground)]);
    mov(rax, qword[rax + offset_of(&Handle::view)]);
    shr(rax, 8);
    jz(slow());
    test(rcx, rcx);
    jz(done);
    test_flag(rax, ground);
    jz(slow());
    jmp(done);
  }));
  compare_tag(rax, Tag::ground);
  jne(target());
  L(is_compound);
  expect_own();
  test_flag(rax, cyclic);
  jnz(slow());
  L(done);
}

/// As Terms::identical does.
void Translator::translate_identity(Label& if_same, Label& if_different) {
  const Operand right = it_->b;
  const bool is_plain = !right.is_register() && right.constant().is_canonical();
  load(rax, it_->a);

  Label& in_general = cold([this, right, &if_same, &if_different] {
    load(rcx, right);
    for (const Reg& side : {rax, rcx}) resolve(side);
    cmp(rax, rcx);
    je(if_same);
    // Two cells may stand for one loose variable. Otherwise a variable is identical to nothing else.
    for (const Reg& side : {rax, rcx}) {
      Label& is_no_variable = fresh();
      compare_tag(side, Tag::variable);
      jne(is_no_variable);
      untag(rdx, side);
      compare_with(qword[rdx + offset_of(&Variable::exposure)], word_of(Exposure::loose));
      jne(if_different);
      jmp(slow());
      L(is_no_variable);
    }
    for (const Reg& side : {rax, rcx}) {
      compare_tag(side, Tag::attributed);
      je(slow());
      take_shape(side);
    }
    cmp(rax, rcx);
    jne(if_different);
    jmp(slow());
  });
  if (!known().is_integer(it_->a)) {
    test_canonical(rax);
    jz(in_general);
  }
  if (!is_plain) load(rcx, right);
  if (!is_plain && !known().is_integer(right)) {
    test_canonical(rcx);
    jz(in_general);
  }
  is_plain ? compare_with(rax, right.constant()) : cmp(rax, rcx);
  &if_same == &following() ? jne(if_different) : je(if_same);
}

bool Translator::translate_type_test() {
  const TypeTest asked{it_->variant};
  if (asked == TypeTest::real || asked == TypeTest::string) return false;
  load(rax, it_->a);
  resolve(rax);
  if (asked == TypeTest::var || asked == TypeTest::nonvar || asked == TypeTest::atom) {
    compare_tag(rax, asked == TypeTest::atom ? Tag::atom : Tag::variable);
    asked == TypeTest::nonvar ? je(target()) : jne(target());
    return true;
  }

  // The others are told here for a small integer, a variable, an atom and a compound of the engine's.
  const auto outcome = [this](bool holds) -> Label& { return holds ? following() : target(); };
  test(al, 1);
  jnz(outcome(asked != TypeTest::compound));
  compare_tag(rax, Tag::variable);
  je(target());
  compare_tag(rax, Tag::atom);
  je(outcome(asked == TypeTest::atomic || asked == TypeTest::ground));
  compare_tag(rax, Tag::ground);
  je(outcome(asked == TypeTest::compound || asked == TypeTest::ground));
  if (asked != TypeTest::ground) {
    compare_tag(rax, Tag::compound);
    je(outcome(asked == TypeTest::compound));
  }
  jmp(slow());
  return true;
}

/// As Domain::to_attributed does, for an integer.
void Translator::translate_to_attributed() {
  const Domain& domain = *it_->domain;
  Label& done = fresh();
  load(rax, it_->a);
  follow_bindings(rax);
  test(al, 1);
  jz(slow());
  cmp(rax, static_cast<std::uint32_t>(domain.first_not_spared_));
  jae(cold([this, &domain, &done] {
    cmp(rax, at(domain.dense_.end_of_keys_));
    jae(slow());
    mov(rcx, at(domain.dense_.first_));
    mov(rax, qword[rcx + rax * 4 - 4]);
    test(rax, rax);
    jz(slow());
    tag(rax, Tag::attributed);
    jmp(done);
  }));
  L(done);
  keep_result();
}

/// As Trail::note does, for a field that has no value yet. Uses rdi and r11.
void Translator::note_change(Change::Kind kind, const Reg& owner, const std::optional<Reg>& field) {
  const Pile<Change>& changes = machine_.trail_.changes_;
  mov(rdi, at(changes.end_));
  cmp(rdi, at(changes.limit_));
  je(slow());
  mov(byte[rdi + offset_of(&Change::kind)], raw(kind));
  mov(qword[rdi + offset_of(&Change::owner)], owner);
  const Address address = qword[rdi + offset_of(&Change::field)];
  field ? mov(address, *field) : mov(address, 0);
  put(qword[rdi + offset_of(&Change::old)], Value());
  add(rdi, sizeof(Change));
  mov(at(changes.end_), rdi);
}

/// As Unifier::try_bind does. Uses rdx, rsi, rdi and r11.
void Translator::bind_quietly(const Reg& variable, const Reg& value) {
  const Unifier& unifier = machine_.unifier_;
  Label& assign = fresh();
  untag(rdx, variable);
  compare_with(qword[rdx + offset_of(&Variable::exposure)], word_of(Exposure::native));
  jne(slow());
  cmp(qword[rdx + offset_of(&Variable::watchers)], 0);
  jne(slow());
  cmp(at(unifier.checks_occurrence_), 0);
  jne(slow());
  mov(rsi, qword[rdx + offset_of(&Cell::birth)]);
  cmp(rsi, at(unifier.locked_until_));
  jbe(slow());
  add(rdx, static_cast<std::uint32_t>(offset_of(&Variable::binding)));
  cmp(rsi, at(machine_.trail_.horizon_));
  ja(assign);
  note_change(Change::Kind::assigned, variable, rdx);
  L(assign);
  mov(qword[rdx], value);
}

void Translator::translate_unification(Label& if_different) {
  load(rax, it_->a);
  load(rcx, it_->b);
  if (it_->a.is_register()) resolve(rax);
  if (it_->b.is_register()) resolve(rcx);
  cmp(rax, rcx);
  je(following());
  Label& binds = fresh();
  compare_tag(rax, Tag::variable);
  jne(cold([this, &binds, &if_different] {
    xchg(rax, rcx);
    compare_tag(rax, Tag::variable);
    je(binds);
    for (const Reg& side : {rax, rcx}) take_shape(side);
    cmp(rax, rcx);
    jne(if_different);
    jmp(slow());
  }));
  // Of two variables, the runtime knows which is bound to which.
  compare_tag(rcx, Tag::variable);
  je(slow());
  L(binds);
  bind_quietly(rax, rcx);
}

/// As Machine::unify_compound does.
void Translator::translate_unify_compound() {
  const auto is_given = [](Operand operand) { return operand.is_register() || operand.constant(); };
  load(rax, it_->a);
  resolve(rax);
  compare_tag(rax, Tag::variable);
  je(cold([=, this] {
    mov(r8, rax);
    for (std::size_t i = 0; i < it_->list_size; ++i) {
      is_given(it_->list[i]) ? load(rax, it_->list[i]) : new_variable(rax);
      mov(word(it_->reg, i), rax);
    }
    build([this](std::size_t i) {
      mov(rcx, word(it_->reg, i));
      if (it_->list[i].is_register()) follow_bindings(rcx);
    });
    bind_quietly(r8, rax);
    jmp(following());
  }));

  expect_functor();
  for (std::size_t i = 0; i < it_->list_size; ++i) {
    mov(rcx, qword[rax + sizeof(Compound) + i * sizeof(Value)]);
    follow_bindings(rcx);
    mov(word(it_->reg, i), rcx);
    if (!is_given(it_->list[i])) continue;
    load(rdx, it_->list[i]);
    cmp(rcx, rdx);
    jne(cold([this] {
      for (const Reg& side : {rcx, rdx}) {
        test_canonical(side);
        jz(slow());
      }
      jmp(target());
    }));
  }
}

}  // namespace chr
