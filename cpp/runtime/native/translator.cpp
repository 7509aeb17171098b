#include "runtime/native/translator.hpp"

#include <bit>

#include "runtime/native/executable.hpp"

namespace chr {
namespace {

/// In the order of executable.hpp.
constexpr std::array saved_registers{&Xbyak::util::rbx, &Xbyak::util::rbp, &Xbyak::util::r12,
                                     &Xbyak::util::r13, &Xbyak::util::r14, &Xbyak::util::r15};

/// Code is assembled in ordinary memory, and only its copy becomes executable.
class PlainMemory final : public Xbyak::Allocator {
 public:
  static PlainMemory* instance() {
    static auto* const memory = new PlainMemory;
    return memory;
  }
  std::uint8_t* alloc(std::size_t size) override { return static_cast<std::uint8_t*>(::operator new(size)); }
  void free(std::uint8_t* bytes) override { ::operator delete(bytes); }
  [[nodiscard]] bool useProtect() const override { return false; }
};

constexpr std::size_t usual_bytes_for_an_instruction = 256;

}  // namespace

Translator::Translator(Machine& machine, std::span<const Instruction> procedure,
                       std::span<const Instruction* const> entries)
    : CodeGenerator(procedure.size() * usual_bytes_for_an_instruction, Xbyak::AutoGrow,
                    PlainMemory::instance()),
      machine_(machine),
      procedure_(procedure),
      facts_(facts_of(procedure, entries)) {
  setDefaultJmpNEAR(true);
}

std::unique_ptr<MachineCode> Translator::translate(Machine& machine, std::span<const Instruction> procedure,
                                                   std::span<const Instruction* const> entries) {
  // Nothing is counted on for these. So their steps must not withdraw the code that has called them.
  for (const Instruction& it : procedure) {
    if (!is_in_line(function_of(it).value_or(Function::identity))) it.has_met_others = true;
  }
  Translator translator(machine, procedure, entries);
  translator.translate_all();
  auto code = Executable::make({translator.getCode(), translator.getSize()});
  if (code == nullptr) return nullptr;
  for (const Instruction& it : procedure) {
    it.machine_code = code->start() +
                      (translator.entrances_[translator.number_of(&it)]->getAddress() - translator.getCode());
  }
  return code;
}

/// Its arguments are the machine, the address to go to, the frame, and where the steps are counted.
std::vector<std::uint8_t> Translator::entrance() {
  RecordSpace::open();
  CodeGenerator code(usual_bytes_for_an_instruction, nullptr, PlainMemory::instance());
  for (const Reg* saved : saved_registers) code.push(*saved);
  code.push(code.rax);
  code.mov(base, code.rdi);
  code.mov(frame, code.rdx);
  code.mov(records, reinterpret_cast<std::uintptr_t>(RecordSpace::start()));
  code.mov(steps, code.qword[code.rcx]);
  code.jmp(code.rsi);
  return {code.getCode(), code.getCode() + code.getSize()};
}

void Translator::translate_all() {
  for (const Instruction& it : procedure_) {
    it_ = &it;
    L(label_of(it_));
    entrances_[number_of(it_)] = !known().latest() && !known().partner() ? &label_of(it_) : &cold([this] {
      fetch_copies(known());
      jmp(label_of(it_));
    });
    if (!translate_in_line()) call_step(Machine::step_for(it.op));
  }
  for (; !cold_parts_.empty(); cold_parts_.pop_front()) {
    it_ = cold_parts_.front().instruction;
    L(*cold_parts_.front().label);
    cold_parts_.front().write();
  }

  // Returns the position, whose instruction is in rax.
  L(exit_);
  mov(at(machine_.collector_.steps_left_), steps);
  mov(rdx, frame);
  pop(rcx);
  for (std::size_t i = saved_registers.size(); i-- > 0;) pop(*saved_registers.at(i));
  ret();
  ready();
}

// NOLINTNEXTLINE(readability-function-cognitive-complexity): one case for each instruction
bool Translator::translate_in_line() {
  const Instruction& it = *it_;
  if (const auto function = function_of(it)) {
    if (!is_in_line(*function) && *function != Function::divide) return false;
    translate_calculation(*function);
    return true;
  }
  if (const auto comparison = comparison_of(it)) {
    translate_comparison(*comparison);
    return true;
  }
  // Then Prolog builds terms, and a call may have to give its arguments an identity.
  if (machine_.terms_.keeps_identity() && (it.op == Op::build || it.op == Op::unify || it.op == Op::replace ||
                                           it.op == Op::call || it.op == Op::tail_call)) {
    return false;
  }

  switch (it.op) {
    case Op::move: copy(word(it.reg), it.a); break;
    case Op::new_variable:
      new_variable(rax);
      keep_result();
      break;
    case Op::gather:
    case Op::build:
      build([&](std::size_t i) {
        load(rcx, it.list[i]);
        if (it.list[i].is_register()) follow_bindings(rcx);
      });
      keep_result();
      if (it.op == Op::gather) dec(steps);
      break;
    case Op::intern:
      mov(rax, word(it.reg));
      test_canonical(rax);
      jz(slow());
      break;
    case Op::to_attributed: translate_to_attributed(); break;
    case Op::from_attributed:
      load(rax, it.a);
      take_from_attributed(rax);
      keep_result();
      break;
    case Op::unpack:
      load(rax, it.a);
      resolve(rax);
      expect_functor();
      for (std::size_t i = 0; i < it.number; ++i) {
        mov(rcx, qword[rax + sizeof(Compound) + i * sizeof(Value)]);
        mov(word(it.reg, i), rcx);
      }
      break;
    case Op::same: translate_identity(following(), target()); break;
    case Op::differ: translate_identity(target(), following()); break;
    case Op::test_type: return translate_type_test();
    case Op::test_order:
      load(rax, it.a);
      load(rcx, it.b);
      mov(edx, eax);
      and_(edx, ecx);
      test(dl, 1);
      jz(slow());
      cmp(rax, rcx);
      jump_unless(Comparison{it.variant}, target());
      break;
    case Op::unify: translate_unification(slow()); break;

    case Op::scan:
      mov(eax, at(it.table->newest_));
      take_partner(target(), false);
      break;
    case Op::has_any:
      cmp(at(it.table->newest_), 0);
      je(target());
      break;
    case Op::look_up:
      if (it.list_size > key_registers.size()) return false;
      translate_look_up();
      break;
    case Op::scan_next:
    case Op::look_up_next: translate_next_round(); break;
    case Op::count_plain_round:
      // The rest of a batch is no integer. An integer that runs out may go below 0.
      test(byte[frame + raw(it.a.source()) * sizeof(Value)], 1);
      jz(target());
      sub(word(it.a.source()), 2);
      js(target());
      break;
    case Op::load_constraint:
      load(rax, it.a);
      untag(rax, rax);
      load_constraint();
      break;
    case Op::store:
      if (!known().is_active_stored()) translate_store();
      break;
    case Op::insert:
      if (!is_simple_insert(it)) return false;
      translate_insert();
      break;
    case Op::assign: translate_assign(); break;
    case Op::next_task: translate_next_task(); break;
    case Op::remove:
      if (!it.b.constant()) return false;
      translate_remove();
      break;
    case Op::replace: translate_replace(); break;
    case Op::is_alive:
      load(rax, it.a);
      shr(rax, 8);
      jz(following());
      test_alive(rax);
      jz(target());
      break;
    case Op::read_group: translate_read_group(); break;
    case Op::needs_row: translate_needs_row(); break;
    case Op::has_not_fired:
    case Op::record_firing_by_age: translate_history(); break;

    case Op::jump: jmp(target()); break;
    case Op::dispatch: translate_dispatch(); break;
    case Op::when: break;
    case Op::call:
    case Op::run_event:
    case Op::call_query: translate_call(); break;
    case Op::tail_call: translate_tail_call(); break;
    case Op::return_results:
      find_caller();
      replace_registers(first_argument_register, false);
      put(word(active_register), Value::integer(1));
      return_to_caller();
      break;
    case Op::proceed:
      find_caller();
      return_to_caller();
      break;
    default: return translate_helper_instruction();
  }
  return true;
}

Xbyak::Label& Translator::cold(std::function<void()> write) {
  return *cold_parts_.emplace_back(ColdPart{it_, &fresh(), std::move(write)}).label;
}

Xbyak::Label& Translator::label_of(const Instruction* instruction) {
  return is_inside(instruction) ? starts_[number_of(instruction)]
                                : cold([this, instruction] { go_to(instruction); });
}

Xbyak::Label& Translator::slow() {
  Label*& label = slow_[number_of(it_)];
  if (label == nullptr) {
    label = &cold([this] {
      call_step(Machine::step_for(it_->op));
      if (may_go_on(it_->op)) jmp(following());
    });
  }
  return *label;
}

/// Falls through if the position is that of the next instruction.
void Translator::call_step(Machine::Step step) {
  mov(at(machine_.collector_.steps_left_), steps);
  mov(rdi, base);
  load_address(rsi, it_);
  mov(rdx, frame);
  call_runtime(step);
  mov(frame, rdx);
  mov(steps, at(machine_.collector_.steps_left_));
  if (!may_go_on(it_->op)) return go_on();

  load_address(rcx, it_ + 1);
  cmp(rax, rcx);
  jne(cold([this] {
    if (may_jump(it_->op)) {
      load_address(rcx, it_->target);
      cmp(rax, rcx);
      Label& elsewhere = fresh();
      jne(elsewhere);
      fetch_copies(known().after(*it_, true));
      jmp(target());
      L(elsewhere);
    }
    go_on();
  }));
  fetch_copies(known().after(*it_, false));
}

void Translator::go_on() {
  mov(rcx, qword[rax + offset_of(&Instruction::machine_code)]);
  test(rcx, rcx);
  jz(exit_);
  jmp(rcx);
}

void Translator::go_to(const Instruction* instruction) {
  if (is_inside(instruction)) return jmp(label_of(instruction));
  load_address(rax, instruction);
  go_on();
}

Xbyak::RegExp Translator::place_of(const void* field) {
  const std::uint64_t distance =
      reinterpret_cast<std::uintptr_t>(field) - reinterpret_cast<std::uintptr_t>(&machine_);
  if (fits_in_32_bits(distance)) return base + distance;
  load_address(r11, field);
  return r11;
}

void Translator::load(const Reg& to, Operand operand) {
  if (operand.is_register() && operand.source() == known().latest() && !changes_store(it_->op))
    return mov(to, latest);
  if (operand.is_register()) return mov(to, word(operand.source()));
  mov(to, operand.constant().bits());
}

void Translator::keep_result() {
  mov(word(it_->reg), rax);
  mov(latest, rax);
}

void Translator::fetch_copies(const Facts& facts) {
  if (const std::optional<Register> place = facts.latest()) mov(latest, word(*place));
  if (const std::optional<Register> place = facts.partner()) mov(partner.cvt32(), link_in(*place));
}

void Translator::put(const Address& to, Value constant) {
  if (fits_in_32_bits(constant.bits())) return mov(to, constant.bits());
  mov(r11, constant.bits());
  mov(to, r11);
}

void Translator::copy(const Address& to, Operand operand) {
  if (!operand.is_register()) return put(to, operand.constant());
  load(r11, operand);
  mov(to, r11);
}

void Translator::compare_with(const Xbyak::Operand& value, Value constant) {
  if (fits_in_32_bits(constant.bits())) return cmp(value, static_cast<std::uint32_t>(constant.bits()));
  mov(r11, constant.bits());
  cmp(value, r11);
}

void Translator::test_flag(const Place& header, std::uint64_t mask) {
  const auto place = static_cast<std::size_t>(std::countr_zero(mask)) / 8 % sizeof mask;
  test(byte[header + place], static_cast<std::uint8_t>(mask >> (8 * place)));
}

/// See Value::is_canonical.
void Translator::test_canonical(const Reg& value) {
  lea(r11d, ptr[value - 0x80]);
  test(r11b, 0x83);
}

void Translator::untag(const Reg& to, const Reg& value) {
  if (to != value) mov(to, value);
  shr(to, 8);
}

void Translator::tag(const Reg& value, Tag tag) {
  shl(value, 8);
  or_(value, raw(tag));
}

}  // namespace chr
