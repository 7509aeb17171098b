// Counts and sums of short integers in machine code: see Accumulator::Shortcut.
#include "runtime/native/translator.hpp"

namespace chr {

/// As Tally::covers does, if the element is a number in a word.
void Translator::translate_needs_row() {
  const TallySpec& spec = it_->tally->spec_;
  load(rax, it_->a);
  untag(rax, rax);
  if (spec.element) {
    test(byte[field_of(rax, *spec.element)], 3);
    jz(slow());
  }
  std::vector<std::uint32_t> positions = spec.keys;
  for (const auto& constant : spec.constants) positions.push_back(constant.first);
  for (const std::uint32_t position : positions) {
    mov(rcx, qword[field_of(rax, position)]);
    test_canonical(rcx);
    jz(following());
  }
  jmp(target());
}

/// As Table::tell_aggregates does, for the constraint in `kept`.
void Translator::tell_aggregates(const Table& table, int times) {
  if (!table.spec().holds_matches) {
    for (const Tally* tally : table.tallies_) tell_tally(*tally, table, times);
    return;
  }
  load_address(rdi, &table);
  lea(rsi, ptr[records + kept * RecordSpace::word_bytes]);
  mov(edx, static_cast<std::uint32_t>(times));
  call_runtime(+[](Table* own, Constraint* row, int sign) { own->tell_aggregates(*row, sign); });
}

/// As Tally::follow does.
void Translator::tell_tally(const Tally& tally, const Table& table, int times) {
  const TallySpec& spec = tally.spec_;
  const Index* index = tally.groups_by_key_;
  const AggregateKind kind = tally.groups_.view()->spec.kind;
  Label& done = fresh();
  Label& in_runtime = cold([this, &tally, &table, times, &done] {
    load_address(rdi, &tally);
    load_address(rsi, &table);
    lea(rdx, ptr[records + kept * RecordSpace::word_bytes]);
    mov(ecx, static_cast<std::uint32_t>(times));
    call_runtime(+[](Tally* own, Table* from, Constraint* constraint, int sign) {
      own->follow(*from, *constraint, sign);
    });
    jmp(done);
  });
  const bool is_simple = &table == &tally.members_ && kind <= AggregateKind::sum && spec.constants.empty() &&
                         spec.keys.size() <= key_registers.size() && (index != nullptr || spec.keys.empty());
  lea(rdi, at(tally.groups_.newest_));
  if (&table == &tally.members_) {
    cmp(dword[rdi], 0);
    je(done);
  }
  if (!is_simple) {
    jmp(in_runtime);
    return L(done);
  }

  if (index != nullptr) {
    Label& found = fresh();
    for (std::size_t part = 0; part < spec.keys.size(); ++part) {
      const Reg& key = key_registers.at(part);
      mov(key, qword[field_of(kept, spec.keys[index->parts()[part].position])]);
      test_canonical(key);
      jz(done);
      take_from_attributed(key);
    }
    find_direct_list(*index, found);
    find_bucket(*index, found, done);
    L(found);
  }
  mov(eax, dword[rdi]);
  test(eax, eax);
  jz(done);
  mov(rax, qword[field_of(rax, tally.groups_.attachment_field_)]);
  if (spec.element) {
    mov(rcx, qword[field_of(kept, *spec.element)]);
    sar(rcx, 1);
    jnc(in_runtime);
    movsxd(rdx, ecx);
    cmp(rcx, rdx);
    jne(in_runtime);
    const Address total = qword[rax + offset_of(&Accumulator::short_total_)];
    times > 0 ? add(total, rcx) : sub(total, rcx);
  }
  add(qword[rax + offset_of(&Accumulator::size_)], static_cast<std::uint32_t>(times));
  L(done);
}

/// As Aggregator::read does.
void Translator::translate_read_group() {
  Label& counts = fresh();
  find_attachment(it_->a);
  const Address shortcut = byte[rax + offset_of(&Accumulator::shortcut_)];
  mov(rcx, qword[rax + offset_of(&Accumulator::size_)]);
  cmp(shortcut, raw(Accumulator::Shortcut::count));
  je(counts);
  cmp(shortcut, raw(Accumulator::Shortcut::sum));
  jne(slow());
  cmp(qword[rax + offset_of(&Accumulator::others_)], 0);
  jne(slow());
  mov(rcx, qword[rax + offset_of(&Accumulator::short_total_)]);
  L(counts);
  lea(rcx, ptr[rcx + rcx + 1]);
  mov(word(it_->reg), rcx);

  mov(byte[rax + offset_of(&Accumulator::was_read)], 1);
  // The value of an optional is at its start.
  const std::size_t upkeep = offset_of(&Table::view_) + offset_of(&View::upkeep);
  mov(qword[rdx + upkeep + offset_of(&Upkeep::patience_)], Upkeep::least_patience);
}

}  // namespace chr
