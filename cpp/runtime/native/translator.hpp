// Translates one procedure to x86-64 code. The registers of instructions stay words of the frame, and only
// the latest result and the partner of the innermost loop are in the processor's too. So
//
//     subtract(5, r(2), (-)/2, r(4))
//
// becomes, if both are known to be integers (facts.hpp):
//
//     mov rax, [rbx + 16]         r(2)
//     mov rcx, [rbx + 32]         r(4)
//     dec rcx                     without its tag
//     sub rax, rcx
//     jo  others                  the result needs more than a word
//     mov [rbx + 40], rax         r(5)
//     mov r14, rax
//
// Only the common cases of an instruction are *in line*. Its code tests for them before it changes anything,
// and otherwise jumps to a *cold* part, behind the procedure. Mostly that is `slow()`: a call of the
// interpreter's case for just that instruction. So an instruction has its whole meaning in one place, and a
// new one works here as soon as the interpreter has it.
//
// The code is for one engine, and has the addresses of its tables and fields built in. That is why this class
// is a friend of so many. Whoever changes how the runtime does one of the common cases must change it here
// too.
#pragma once

#define XBYAK_NO_OP_NAMES
#include <xbyak/xbyak.h>

#include <bit>
#include <cstring>
#include <deque>
#include <functional>

#include "runtime/machine/machine.hpp"
#include "runtime/native/facts.hpp"

namespace chr {

class Translator : private Xbyak::CodeGenerator {
 public:
  static std::unique_ptr<MachineCode> translate(Machine& machine, std::span<const Instruction> procedure,
                                                std::span<const Instruction* const> entries);
  /// The code of BackEnd::run, which makes the C frame of executable.hpp.
  static std::vector<std::uint8_t> entrance();

 private:
  using Address = Xbyak::Address;
  using Label = Xbyak::Label;
  using Place = Xbyak::RegExp;
  using Reg = Xbyak::Reg64;

  // These keep their roles. Any other may change with each instruction, and r11 with each use of `at`.
  static constexpr Reg frame{Reg::RBX};
  /// The Machine, near which most fields of the engine lie.
  static constexpr Reg base{Reg::RBP};
  /// The link of the constraint in the register that Facts::partner names.
  static constexpr Reg partner{Reg::R12};
  /// Collector::steps_left_. The field is brought up to date for each call of a step.
  static constexpr Reg steps{Reg::R13};
  /// A copy of the register that Facts::latest names.
  static constexpr Reg latest{Reg::R14};
  /// An instruction that `changes_store` has its constraint there instead, across calls of the runtime.
  static constexpr Reg kept = latest;
  /// The start of the record space, so that [records + 8 * link] is a constraint.
  static constexpr Reg records{Reg::R15};

  Translator(Machine& machine, std::span<const Instruction> procedure,
             std::span<const Instruction* const> entries);

  // translator.cpp: the parts of all instructions

  void translate_all();
  /// Returns false if it has no case in line.
  bool translate_in_line();

  Label& fresh() { return labels_.emplace_back(); }
  /// The code that `write` makes will be behind the procedure. It must end in a jump.
  Label& cold(std::function<void()> write);
  Label& label_of(const Instruction* instruction);
  Label& following() { return label_of(it_ + 1); }
  Label& target() { return label_of(it_->target); }
  /// Where the interpreter runs this instruction from its start.
  Label& slow();

  /// Also goes on at the position that it returns.
  void call_step(Machine::Step step);
  /// Goes on at the instruction in rax.
  void go_on();
  void go_to(const Instruction* instruction);
  /// For a function that leaves the frame where it is. Its arguments are in rdi, rsi and rdx.
  template <typename Function>
  void call_runtime(Function* function) {
    mov(rax, reinterpret_cast<std::uintptr_t>(function));
    call(rax);
  }

  Place place_of(const void* field);
  template <typename Field>
  Address at(const Field& field) {
    constexpr std::size_t size = sizeof(Field);  // NOLINT(bugprone-sizeof-expression): it may be a pointer
    return (size == 8 ? qword : size == 4 ? dword : byte)[place_of(&field)];
  }
  Address word(std::size_t place) { return qword[frame + place * sizeof(Value)]; }
  Address word(Register place, std::size_t more = 0) { return word(raw(place) + more); }
  /// Of the constraint in a register, whose tag is the byte before.
  Address link_in(Register place) { return dword[frame + raw(place) * sizeof(Value) + 1]; }
  /// In the C++ ABI of this system, a pointer to a field is its offset.
  template <typename Owner, typename Field>
  static std::size_t offset_of(Field Owner::*field) {
    return std::bit_cast<std::size_t>(field);
  }
  /// The first word of a cell or constraint, as `change` leaves it if it starts from 0.
  template <typename Header, typename Change>
  static std::uint64_t first_word(Change change) {
    Header header;
    std::memset(static_cast<void*>(&header), 0, sizeof header);
    change(header);
    std::uint64_t bits = 0;
    std::memcpy(&bits, &header, sizeof bits);
    return bits;
  }

  void load(const Reg& to, Operand operand);
  /// From rax to the instruction's register r.
  void keep_result();
  void fetch_copies(const Facts& facts);
  void load_address(const Reg& to, const void* address) {
    mov(to, reinterpret_cast<std::uintptr_t>(address));
  }
  // These may use r11.
  void put(const Address& to, Value constant);
  void copy(const Address& to, Operand operand);
  void compare_with(const Xbyak::Operand& value, Value constant);
  void test_flag(const Place& header, std::uint64_t mask);
  /// Sets the zero flag if the value is not canonical.
  void test_canonical(const Reg& value);
  void compare_tag(const Reg& value, Tag tag) { cmp(value.cvt8(), raw(tag)); }
  /// From a value to its address or link, and back.
  void untag(const Reg& to, const Reg& value);
  void tag(const Reg& value, Tag tag);

  // translate_control.cpp

  void count_step();
  void expect_no_scope();
  /// Leaves the callee's frame in rdx.
  void push_frame();
  void pass_arguments(bool dereferences);
  void replace_registers(std::size_t first, bool dereferences);
  /// Leaves the caller's frame in rsi, and its next instruction in rdi.
  void find_caller();
  void return_to_caller();
  void translate_call();
  void translate_tail_call();
  void translate_dispatch();
  void search_cases(std::span<const Instruction* const> cases, Label& otherwise);

  // translate_numbers.cpp

  /// Where this instruction goes with anything but small integers.
  Label& others();
  /// Puts them in rax and rcx.
  void load_integers();
  /// The word of the operand b, if that is a constant which an instruction of the processor can hold.
  [[nodiscard]] std::optional<std::uint32_t> immediate() const;
  void translate_calculation(Function function);
  void translate_division(Function function, Label& otherwise);
  void translate_comparison(Comparison comparison);
  void jump_unless(Comparison comparison, Label& label);
  void translate_on_floats();
  void load_float(const Xbyak::Xmm& to, const Reg& value);

  // translate_terms.cpp

  /// As `dereference` does.
  void follow_bindings(const Reg& value);
  /// As Terms::resolve does, or else goes to `slow`.
  void resolve(const Reg& value);
  void take_shape(const Reg& value);
  void take_from_attributed(const Reg& value);
  /// Leaves its address in `cell`, with the header filled in.
  void allocate(const Reg& cell, std::size_t bytes, std::uint64_t header);
  void new_variable(const Reg& to);
  /// Leaves it in rax. `argument(i)` puts one in rcx, with its bindings followed.
  void build(const std::function<void(std::size_t)>& argument);
  /// For a resolved term in rax. Leaves in rax the address of a compound with its arguments.
  void expect_functor();
  void translate_identity(Label& if_same, Label& if_different);
  bool translate_type_test();
  void translate_to_attributed();
  /// For an unbound variable and a resolved term. Goes to `slow` unless nothing else need hear of it.
  void bind_quietly(const Reg& variable, const Reg& value);
  void note_change(Change::Kind kind, const Reg& owner, const std::optional<Reg>& field);
  void translate_unification(Label& if_different);
  void translate_unify_compound();

  // translate_store.cpp

  static Place field_of(const Reg& link, std::size_t field);
  static Place older_of(const Reg& link, Chain chain) { return field_of(link, chain.field()); }
  static Place newer_of(const Reg& link, Chain chain) { return older_of(link, chain) + sizeof(Link); }
  void test_alive(const Reg& link);
  /// From the link in rax.
  void load_constraint();
  void take_partner(Label& if_none, bool may_be_removed);
  void translate_next_round();
  void load_key_of(const Reg& link, const Index& index);
  /// These two take a key from `key_registers`, and leave the address of its list in rdi.
  void find_direct_list(const Index& index, Label& if_found);
  void find_bucket(const Index& index, Label& if_found, Label& if_free);
  void translate_look_up();
  void expect_settled(const Table& table, std::size_t position, Register place);
  // These are for the constraint in `kept`, and the list at rdi.
  void push_on(Chain chain, const std::size_t* lists);
  void erase_from(Chain chain, Label& if_others_remain);
  void enter_index(const Index& index);
  void leave_index(const Index& index);
  void translate_store();
  void translate_insert();
  void translate_assign();
  void translate_next_task();
  void add_record(const Table& table, std::span<const Operand> arguments);
  void expect_plainly_stored(Label& otherwise);
  void translate_remove();
  void translate_replace();
  void find_attachment(Operand constraint);
  void translate_history();

  // translate_aggregates.cpp

  void translate_needs_row();
  void tell_aggregates(const Table& table, int times);
  void tell_tally(const Tally& tally, const Table& table, int times);
  void translate_read_group();

  // translate_helpers.cpp

  bool translate_helper_instruction();
  void count_own_choices(const Reg& to);
  void load_height(const Reg& to);
  void begin_attempt();
  void end_attempt();
  void expect_no_idle_variables();
  void load_shapes();
  void test_keys(const Instruction& clause, Label& if_different);
  Label& alternatives_from(const Instruction* clause);
  void translate_clause();
  void translate_cut();
  void credit_goal();
  void translate_goal();
  void enter_guard();
  void translate_end_guard();
  void translate_helper_call();

  /// Hold the words of a key, or the shapes that choose a clause.
  static constexpr std::array key_registers{Reg{Reg::R8}, Reg{Reg::R9}, Reg{Reg::R10}, Reg{Reg::RSI}};

  Machine& machine_;
  std::span<const Instruction> procedure_;
  std::vector<Facts> facts_;
  std::vector<Label> starts_{procedure_.size()};
  /// Where each can be entered from outside.
  std::vector<Label*> entrances_{procedure_.size()};
  std::deque<Label> labels_;
  /// For each instruction, or null while nothing leads there.
  std::vector<Label*> slow_{procedure_.size()};
  std::vector<Label*> alternatives_{procedure_.size()};
  struct ColdPart {
    const Instruction* instruction;
    Label* label;
    std::function<void()> write;
  };
  std::deque<ColdPart> cold_parts_;
  Label exit_;

  /// The instruction that is being translated, and the last `select_clause` before it.
  const Instruction* it_ = nullptr;
  const Instruction* selection_ = nullptr;
  [[nodiscard]] std::size_t number_of(const Instruction* instruction) const {
    return static_cast<std::size_t>(instruction - procedure_.data());
  }
  [[nodiscard]] const Facts& known() const { return facts_[number_of(it_)]; }
  [[nodiscard]] bool is_inside(const Instruction* instruction) const {
    return !std::less()(instruction, procedure_.data()) && !std::less()(&procedure_.back(), instruction);
  }
};

/// Whether an instruction of the processor can hold it as a constant.
inline bool fits_in_32_bits(std::uint64_t bits) {
  return static_cast<std::int64_t>(bits) == static_cast<std::int32_t>(bits);
}

}  // namespace chr
