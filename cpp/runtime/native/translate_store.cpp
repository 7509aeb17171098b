// Partner loops and changes to the store in machine code. Here the layout of each table is known, so the
// loops over its arguments and indexes are gone. A constraint is handled as its link (record_space.hpp).
#include <bit>

#include "runtime/native/translator.hpp"

namespace chr {

Xbyak::RegExp Translator::field_of(const Reg& link, std::size_t field) {
  return records + link * RecordSpace::word_bytes + sizeof(Constraint) + field * sizeof(Value);
}

void Translator::test_alive(const Reg& link) {
  test_flag(records + link * RecordSpace::word_bytes,
            first_word<Constraint>([](Constraint& it) { it.alive = true; }));
}

void Translator::load_constraint() {
  for (std::size_t i = 0; i < it_->number; ++i) {
    mov(rcx, qword[field_of(rax, i)]);
    mov(word(it_->reg, 1 + i), rcx);
  }
  tag(rax, Tag::constraint);
  mov(word(it_->reg), rax);
}

/// Loads the first constraint from the link in rax on that is alive, and is not to be skipped.
void Translator::take_partner(Label& if_none, bool may_be_removed) {
  Label& again = fresh();
  Label& skip = cold([this, &again] {
    mov(eax, dword[older_of(rax, Chain(it_->depth))]);
    jmp(again);
  });
  L(again);
  test(eax, eax);
  jz(if_none);
  if (may_be_removed) {
    test_alive(rax);
    jz(skip);
  }
  if (it_->a.is_register()) {
    load(rcx, it_->a);
    untag(rcx, rcx);
    cmp(eax, ecx);
    je(skip);
  }
  mov(partner, rax);
  load_constraint();
}

void Translator::translate_next_round() {
  dec(steps);
  js(cold([this] {
    call_step(Machine::pause);
    jmp(following());
  }));
  if (known().partner() != it_->reg) mov(eax, link_in(it_->reg));
  mov(eax, dword[older_of(known().partner() == it_->reg ? partner : rax, Chain(it_->depth))]);
  take_partner(following(), true);
  jmp(target());
}

void Translator::load_key_of(const Reg& link, const Index& index) {
  for (std::size_t part = 0; part < index.parts().size(); ++part) {
    mov(key_registers.at(part), qword[field_of(link, index.parts()[part].position)]);
    if (index.parts()[part].shape_only) take_shape(key_registers.at(part));
  }
}

/// As Index::direct_list does. Falls through if that takes hashing.
void Translator::find_direct_list(const Index& index, Label& if_found) {
  const Reg& key = key_registers.front();
  Label& is_not_dense = fresh();
  if (index.may_be_dense_ && index.holder_ != Tag::constraint) {
    test(key.cvt8(), 1);
    jz(is_not_dense);
    cmp(key, at(index.dense_.end_of_keys_));
    jae(is_not_dense);
    mov(rdi, at(index.dense_.first_));
    lea(rdi, ptr[rdi + key * 2 - 2]);
    jmp(if_found);
  }
  L(is_not_dense);
  if (!index.holder_) return;
  untag(rdi, key);
  lea(rdi, index.holder_ == Tag::constraint
               ? ptr[field_of(rdi, index.place_in_holder_)]
               : ptr[rdi + sizeof(Attributed) + index.place_in_holder_ * sizeof(Link)]);
  compare_tag(key, *index.holder_);
  je(if_found);
}

/// As Index::bucket_for does. Leaves the hash in eax.
void Translator::find_bucket(const Index& index, Label& if_found, Label& if_free) {
  mov(rax, hash_seed);
  mov(rcx, hash_multiplier);
  for (std::size_t part = 0; part < index.parts().size(); ++part) {
    xor_(rax, key_registers.at(part));
    mul(rcx);
    xor_(rax, rdx);
  }
  mov(edx, eax);

  Label& next_place = fresh();
  L(next_place);
  and_(rdx, at(index.buckets_.mask_));
  mov(rdi, at(index.buckets_.first_));
  lea(rdi, ptr[rdi + rdx * sizeof(Bucket) + offset_of(&Bucket::newest)]);
  inc(rdx);
  mov(ecx, dword[rdi]);
  test(ecx, ecx);
  jz(if_free);
  cmp(eax, dword[rdi - offset_of(&Bucket::newest) + offset_of(&Bucket::hash)]);
  jne(next_place);
  for (std::size_t part = 0; part < index.parts().size(); ++part) {
    mov(r11, qword[field_of(rcx, index.parts()[part].position)]);
    if (index.parts()[part].shape_only) take_shape(r11);
    cmp(r11, key_registers.at(part));
    jne(next_place);
  }
  jmp(if_found);
}

void Translator::translate_look_up() {
  const Index& index = *it_->index;
  cmp(at(index.lists_), 0);
  je(target());
  for (std::size_t part = 0; part < it_->list_size; ++part) {
    const Operand operand = it_->list[part];
    const Reg& key = key_registers.at(part);
    load(key, operand);
    if (known().is_integer(operand) || (!operand.is_register() && operand.constant().is_canonical()))
      continue;
    // As `key_at` says, an unbound variable is its own key.
    Label& is_key = fresh();
    test_canonical(key);
    jz(cold([this, key, &is_key, has_domain = index.parts()[part].domain != nullptr] {
      resolve(key);
      compare_tag(key, Tag::variable);
      je(is_key);
      if (has_domain) return jmp(slow());
      test_canonical(key);
      jnz(is_key);
      jmp(slow());
    }));
    L(is_key);
  }
  Label& found = fresh();
  find_direct_list(index, found);
  find_bucket(index, found, target());
  L(found);
  mov(eax, dword[rdi]);
  take_partner(target(), false);
}

/// Goes to `slow` unless Watchers::insert would leave the argument as it is, and have nothing to watch.
void Translator::expect_settled(const Table& table, std::size_t position, Register place) {
  if (known().is_integer(Operand(place))) return;
  Label& settled = fresh();
  mov(rax, word(place));
  test_canonical(rax);
  if (table.spec().domains[position] != nullptr) return jz(slow());
  jz(cold([this, place, &settled, inspection = table.spec().arguments[position]] {
    resolve(rax);
    mov(word(place), rax);
    if (inspection == Inspection::none) return jmp(settled);
    test_canonical(rax);
    jnz(settled);
    compare_tag(rax, inspection == Inspection::trusted ? Tag::variable : Tag::compound);
    if (inspection == Inspection::trusted) jne(settled);
    if (inspection != Inspection::deep) return jmp(slow());
    jne(slow());
    untag(rax, rax);
    test_flag(rax, first_word<Cell>([](Cell& cell) { cell.ground = true; }));
    jnz(settled);
    jmp(slow());
  }));
  L(settled);
}

/// As Chain::push does. If the list was empty, that is counted in `lists`.
void Translator::push_on(Chain chain, const std::size_t* lists) {
  Label& was_empty = fresh();
  Label& done = fresh();
  mov(eax, dword[rdi]);
  mov(dword[rdi], kept.cvt32());
  mov(dword[older_of(kept, chain)], eax);
  test(eax, eax);
  jz(was_empty);
  mov(ecx, dword[newer_of(rax, chain)]);
  mov(dword[newer_of(rax, chain)], kept.cvt32());
  mov(dword[newer_of(kept, chain)], ecx);
  jmp(done);
  L(was_empty);
  mov(dword[newer_of(kept, chain)], kept.cvt32());
  if (lists != nullptr) inc(at(*lists));
  L(done);
}

/// As Chain::erase does. Falls through if the list is empty now.
void Translator::erase_from(Chain chain, Label& if_others_remain) {
  Label& is_newest = fresh();
  Label& is_empty = fresh();
  mov(eax, dword[older_of(kept, chain)]);
  mov(ecx, dword[newer_of(kept, chain)]);
  mov(edx, dword[rdi]);
  cmp(edx, kept.cvt32());
  je(is_newest);
  mov(dword[older_of(rcx, chain)], eax);
  test(eax, eax);
  cmovnz(edx, eax);
  mov(dword[newer_of(rdx, chain)], ecx);
  jmp(if_others_remain);
  L(is_newest);
  mov(dword[rdi], eax);
  test(eax, eax);
  jz(is_empty);
  mov(dword[newer_of(rax, chain)], ecx);
  jmp(if_others_remain);
  L(is_empty);
}

/// As Index::push does, for a key that is canonical.
void Translator::enter_index(const Index& index) {
  Label& done = fresh();
  Label& in_runtime = cold([this, &index, &done] {
    load_address(rdi, &index);
    lea(rsi, ptr[records + kept * RecordSpace::word_bytes]);
    call_runtime(+[](Index* own, Constraint* constraint) { own->push(*constraint); });
    jmp(done);
  });
  if (index.parts().size() > key_registers.size()) {
    jmp(in_runtime);
  } else {
    Label& found = fresh();
    Label& is_new = fresh();
    load_key_of(kept, index);
    find_direct_list(index, found);
    if (index.may_be_dense_) {
      // The array may stretch to cover it.
      imul(rax, at(index.lists_), 16);
      add(rax, 128);
      cmp(key_registers.front(), rax);
      jb(in_runtime);
    }
    find_bucket(index, found, is_new);
    L(is_new);
    cmp(at(index.buckets_.room_), 0);
    je(in_runtime);
    dec(at(index.buckets_.room_));
    mov(dword[rdi - offset_of(&Bucket::newest) + offset_of(&Bucket::hash)], eax);
    L(found);
    push_on(index.chain(), &index.lists_);
  }
  L(done);
}

/// As Index::erase does.
void Translator::leave_index(const Index& index) {
  Label& done = fresh();
  Label& in_runtime = cold([this, &index, &done] {
    load_address(rdi, &index);
    lea(rsi, ptr[records + kept * RecordSpace::word_bytes]);
    call_runtime(+[](Index* own, Constraint* constraint) { own->erase(*constraint); });
    jmp(done);
  });
  if (index.parts().size() > key_registers.size()) {
    jmp(in_runtime);
  } else {
    Label& direct = fresh();
    Label& hashed = fresh();
    Label& emptied = fresh();
    load_key_of(kept, index);
    find_direct_list(index, direct);
    cmp(at(index.open_lists_), 0);
    jne(in_runtime);
    find_bucket(index, hashed, in_runtime);
    L(hashed);
    erase_from(index.chain(), done);
    lea(rsi, ptr[rdi - offset_of(&Bucket::newest)]);
    load_address(rdi, &index.buckets_);
    call_runtime(+[](Buckets* buckets, Bucket* bucket) { buckets->vacate(*bucket); });
    jmp(emptied);
    L(direct);
    erase_from(index.chain(), done);
    L(emptied);
    dec(at(index.lists_));
  }
  L(done);
}

void Translator::translate_store() {
  const Table& table = *it_->table;
  cmp(word(active_register), 0);
  jne(following());
  std::vector<Operand> arguments;
  for (std::uint32_t i = 0; i < table.arity(); ++i) {
    const Register place{first_argument_register + i};
    expect_settled(table, i, place);
    arguments.emplace_back(place);
  }
  add_record(table, arguments);
  mov(word(active_register), kept);
}

/// As Machine::insert does.
void Translator::translate_insert() {
  const Table& table = *it_->table;
  for (std::size_t i = 0; i < table.arity(); ++i) {
    const Operand argument = it_->list[i];
    if (!argument.is_register() || known().is_integer(argument)) continue;
    Label& checked = fresh();
    load(rax, argument);
    test_canonical(rax);
    jz(slow());
    compare_tag(rax, Tag::constraint);
    jne(checked);
    untag(rax, rax);
    test_alive(rax);
    jz(target());
    L(checked);
  }
  add_record(table, it_->operands());
  mov(word(it_->reg), kept);
  dec(steps);
}

/// As Trail::assign does.
void Translator::translate_assign() {
  Label& noted = fresh();
  load(rsi, it_->a);
  untag(rax, rsi);
  mov(rcx, qword[records + rax * RecordSpace::word_bytes]);
  shl(rcx, 8);
  shr(rcx, 8);
  lea(r8, ptr[field_of(rax, it_->number)]);
  cmp(rcx, at(machine_.trail_.horizon_));
  ja(noted);
  note_change(Change::Kind::assigned, rsi, r8);
  mov(rcx, qword[r8]);
  mov(qword[rdi - sizeof(Change) + offset_of(&Change::old)], rcx);
  L(noted);
  copy(qword[r8], it_->b);
}

void Translator::translate_next_task() {
  mov(eax, at(it_->table->newest_));
  test(eax, eax);
  jz(following());
  dec(steps);
  js(slow());
  mov(eax, dword[newer_of(rax, Chain(it_->depth))]);
  load_constraint();
  jmp(target());
}

/// As Watchers::insert does, for arguments that are settled. Leaves the constraint's value in `kept`.
void Translator::add_record(const Table& table, std::span<const Operand> arguments) {
  const Trail& trail = machine_.trail_;
  mov(kept.cvt32(), at(table.free_));
  test(kept, kept);
  jz(slow());

  Label& noted = fresh();
  mov(rsi, at(trail.now_));
  inc(rsi);
  mov(rax, at(table.noted));
  cmp(rax, at(trail.horizon_));
  jbe(cold([this, &table, &noted] {
    mov(rax, Value::pointer(Tag::address, &table).bits());
    note_change(Change::Kind::stored, rax, std::nullopt);
    mov(at(table.noted), rsi);
    jmp(noted);
  }));
  L(noted);

  mov(at(trail.now_), rsi);
  mov(rax, first_word<Constraint>([](Constraint& it) { it.alive = it.indexed = true; }));
  or_(rax, rsi);
  mov(qword[records + kept * RecordSpace::word_bytes], rax);
  mov(eax, dword[newer_of(kept, table.chain())]);
  mov(at(table.free_), eax);
  inc(at(table.in_use_));
  inc(at(machine_.store_.records_));
  for (std::size_t i = 0; i < table.arity(); ++i) copy(qword[field_of(kept, i)], arguments[i]);
  for (std::size_t i = 0; i < table.spec().owned_lists; ++i) mov(dword[field_of(kept, table.arity() + i)], 0);

  lea(rdi, at(table.newest_));
  push_on(table.chain(), nullptr);
  for (const auto& index : table.indexes()) enter_index(*index);
  tell_aggregates(table, 1);
  tag(kept, Tag::constraint);
}

/// Expects that the constraint a is in the store, and watches no variable. Leaves its value in rsi, its link
/// in `kept`, and its identifier in r8.
void Translator::expect_plainly_stored(Label& otherwise) {
  constexpr std::size_t place_of_flags = 7;
  const Place header = records + kept * RecordSpace::word_bytes;
  const std::uint64_t stored = first_word<Constraint>([](Constraint& it) { it.alive = it.indexed = true; });
  load(rsi, it_->a);
  untag(kept, rsi);
  cmp(byte[header + place_of_flags], static_cast<std::uint8_t>(stored >> (8 * place_of_flags)));
  jne(otherwise);
  mov(r8, ~stored);
  and_(r8, qword[header]);
}

/// As Store::replace does.
void Translator::translate_replace() {
  const Table& table = *it_->table;
  cmp(at(machine_.agenda_.root_.binding), 0);
  jne(target());
  expect_plainly_stored(target());
  cmp(r8, at(machine_.trail_.horizon_));
  jbe(target());
  for (std::uint32_t i = 0; i < table.arity(); ++i) {
    load(rax, it_->list[i]);
    if (!known().is_integer(it_->list[i])) {
      test_canonical(rax);
      jz(target());
    }
    if (!table.is_in_a_key(i)) continue;
    cmp(rax, qword[field_of(kept, i)]);
    jne(target());
  }
  for (const auto& index : table.indexes()) {
    mov(eax, dword[newer_of(kept, index->chain())]);
    cmp(dword[older_of(rax, index->chain())], 0);
    jne(target());
  }

  for (std::uint32_t i = 0; i < table.arity(); ++i) {
    if (!table.is_in_a_key(i)) copy(qword[field_of(kept, i)], it_->list[i]);
  }
  mov(rax, at(machine_.trail_.now_));
  inc(rax);
  mov(at(machine_.trail_.now_), rax);
  sub(rax, r8);
  add(qword[records + kept * RecordSpace::word_bytes], rax);
  Label& erased = fresh();
  lea(rdi, at(table.newest_));
  erase_from(table.chain(), erased);
  L(erased);
  push_on(table.chain(), nullptr);
}

/// As Watchers::remove does.
void Translator::translate_remove() {
  const auto write = [this] {
    const auto& table = it_->b.constant().as<const Table>();
    expect_plainly_stored(slow());
    for (std::size_t i = 0; i < table.spec().owned_lists; ++i) {
      cmp(dword[field_of(kept, table.arity() + i)], 0);
      jne(slow());
    }

    // An old one goes on the trail, and a young one to the graveyard.
    Label& unchained = fresh();
    Label& unindex = fresh();
    cmp(r8, at(machine_.trail_.horizon_));
    jbe(cold([this, &table, &unindex] {
      note_change(Change::Kind::removed, rsi, std::nullopt);
      lea(rdi, at(table.newest_));
      erase_from(table.chain(), unindex);
      jmp(unindex);
    }));
    lea(rdi, at(table.newest_));
    erase_from(table.chain(), unchained);
    L(unchained);
    mov(eax, at(table.buried_));
    mov(dword[newer_of(kept, table.chain())], eax);
    mov(at(table.buried_), kept.cvt32());

    L(unindex);
    mov(qword[records + kept * RecordSpace::word_bytes], r8);
    for (const auto& index : table.indexes()) leave_index(*index);
    tell_aggregates(table, -1);
  };

  if (it_->a.source() != Register{active_register} || known().is_active_stored()) return write();
  // Mostly it has not been stored.
  cmp(word(active_register), 0);
  jne(cold([this, write] {
    write();
    jmp(following());
  }));
}

/// Puts the constraint's history or accumulator in rax, and its table in rdx.
void Translator::find_attachment(Operand constraint) {
  load(rax, constraint);
  untag(rax, rax);
  mov(ecx, eax);
  shr(ecx, std::countr_zero(RecordSpace::least_block_bytes / RecordSpace::word_bytes));
  load_address(rdx, RecordSpace::owners_);
  mov(rdx, qword[rdx + rcx * sizeof(void*)]);
  add(eax, dword[rdx + offset_of(&Table::attachment_field_)]);
  mov(rax, qword[field_of(rax, 0)]);
}

/// For the cases in which no history has to be searched.
void Translator::translate_history() {
  if (it_->op == Op::has_not_fired) {
    // A firing is kept by one of its heads.
    for (const Operand head : it_->operands()) {
      find_attachment(head);
      test(rax, rax);
      jnz(slow());
    }
    return;
  }

  // See Machine::record.
  for (const Operand head : it_->operands()) {
    load(rax, head);
    untag(rax, rax);
    test_flag(records + rax * RecordSpace::word_bytes,
              first_word<Constraint>([](Constraint& it) { it.wakeful = true; }));
    jnz(slow());
  }
  const auto load_age = [this](const Reg& to, Operand head) {
    load(to, head);
    untag(to, to);
    mov(to, qword[records + to * RecordSpace::word_bytes]);
    shl(to, 8);
  };
  const Operand active(Register{active_register});
  load_age(rcx, active);
  for (const Operand head : it_->operands()) {
    if (head == active) continue;
    load_age(rax, head);
    cmp(rax, rcx);
    ja(target());
  }
}

}  // namespace chr
