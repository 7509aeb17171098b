// A program as the machine runs it: instructions that point straight at one engine's tables.
//
// The compiler writes an instruction as a term, with numbers for tables and labels (instructions.hpp).
// loader.cpp looks those up once, so that running it takes no search:
//
//     scan(3, 0, none, 7)    becomes    op      Op::scan
//                                       reg     3
//                                       table   the address of table 0
//                                       a       the address of a constant with no value
//                                       target  the address of instruction 7
//
// A Program has its tables once, but may have its code several times. Each *edition* of the code serves one
// set of tools, with extra instructions for their events or counters. So the ordinary edition has no test for
// any tool.
#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <span>
#include <string_view>
#include <vector>

#include "runtime/machine/instructions.hpp"
#include "runtime/machine/levels.hpp"
#include "runtime/machine/procedures.hpp"
#include "runtime/machine/profiler.hpp"
#include "runtime/machine/scout.hpp"
#include "runtime/store/ordered_index.hpp"
#include "runtime/store/table.hpp"
#include "runtime/support/stable_list.hpp"

namespace chr {

enum class Op : std::uint8_t {
#define CHR_ENUMERATOR(name, format) name,
  CHR_INSTRUCTIONS(CHR_ENUMERATOR)
#undef CHR_ENUMERATOR
  // The machine's own continuations. A frame of theirs has its subject in the place of the active
  // constraint.
  exit,
  wake_variable,
  wake,
  refresh,
  recheck,
  woken,
  stored,
  activate,
  settle,
  revisit,
  /// Ends Machine::run.
  stop,
  /// Takes the place of each instruction of a program that is gone.
  unloaded,
};

/// Whether it is one that a compiler writes.
constexpr bool is_compiled(Op op) { return op < Op::exit; }

/// As in instructions.hpp.
constexpr std::string_view format_of(Op op) {
#define CHR_FORMAT(name, format) std::string_view(format),
  constexpr std::array formats{CHR_INSTRUCTIONS(CHR_FORMAT)};
#undef CHR_FORMAT
  return formats.at(raw(op));
}

inline constexpr std::uint32_t return_register = 0;
inline constexpr std::uint32_t active_register = 1;
inline constexpr std::uint32_t first_argument_register = 2;

/// A register or a constant. Which of the two makes no branch: the one is an offset from the frame, with
/// the lowest bit set, and the other an address.
class Operand {
 public:
  Operand() = default;
  explicit Operand(Register source) : bits_(raw(source) * sizeof(Value) + 1) {}
  /// The constant must stay where it is.
  explicit Operand(const Value* constant) : bits_(reinterpret_cast<std::uintptr_t>(constant)) {}

  [[nodiscard, gnu::always_inline]] Value in(const Value* frame) const {
    const std::uintptr_t base = (reinterpret_cast<std::uintptr_t>(frame) - 1) & (0 - (bits_ & 1));
    return *reinterpret_cast<const Value*>(base + bits_);  // NOLINT(performance-no-int-to-ptr)
  }

  [[nodiscard]] bool is_register() const { return (bits_ & 1) != 0; }
  [[nodiscard]] Register source() const { return static_cast<Register>(bits_ / sizeof(Value)); }
  [[nodiscard]] Value constant() const { return in(nullptr); }

  friend bool operator==(Operand, Operand) = default;

 private:
  std::uintptr_t bits_ = 0;
};

/// The fields are named after the letters of instructions.hpp.
struct Instruction {
  Op op = Op::fail;
  /// The Function, Comparison, TypeTest or Primitive.
  std::uint8_t variant = 0;
  std::uint16_t list_size = 0;
  Register reg{};
  /// Also how many arguments `unpack` or a partner loop reads.
  std::uint32_t number = 0;
  /// Also the Chain::field of a partner loop.
  std::uint32_t depth = 0;
  Operand a;
  Operand b;
  Value functor;
  const Instruction* target = nullptr;
  const Operand* list = nullptr;
  union {
    Table* table = nullptr;
    const Index* index;
    Domain* domain;
    Counter* counter;
    Scout* scout;
    OrderedIndex* ordered_index;
    PriorityIndex* priority_index;
    const Lane* lane;
    Goal* goal;
    Procedure* procedure;
    const Tally* tally;
  };

  // For these, see back_end.hpp.
  mutable const void* machine_code = nullptr;
  mutable std::int32_t heat = 0;
  mutable bool has_met_others = false;

  [[nodiscard]] std::span<const Operand> operands() const { return {list, list_size}; }
};

/// Frames point into it, so it must not move.
using Code = std::vector<Instruction>;

inline bool lies_in(const Code& code, const Instruction* address) {
  return !std::less()(address, code.data()) && std::less()(address, code.data() + code.size());
}

/// What the code does besides running the rules: a set of these bits. For the third, see Machine::revisit.
enum class Tools : std::uint8_t { none = 0, events = 1, profile = 2, new_rules = 4, all = 7 };

/// A program's code for one set of tools. All editions work on the same tables, so one can take over from
/// another at any time.
struct Edition {
  /// Empty until it is needed.
  Code code;
  /// For each table.
  std::vector<Entries> entries;
  std::map<std::uint32_t, Scout> scouts;
  /// Where the code of each rule starts, in order, with the rule's *place*: an atom that names it in an
  /// error.
  std::vector<std::pair<const Instruction*, Value>> places;
};

/// Whatever keeps a procedure's machine code in memory.
class MachineCode {
 public:
  MachineCode() = default;
  MachineCode(const MachineCode&) = delete;
  MachineCode& operator=(const MachineCode&) = delete;
  virtual ~MachineCode() = default;
  [[nodiscard]] virtual std::size_t bytes() const = 0;
};

struct Translation {
  std::span<const Instruction> procedure;
  std::unique_ptr<MachineCode> code;

  /// Nothing enters the code from now on, though it may still be running.
  void withdraw() const {
    for (const Instruction& it : procedure) {
      it.machine_code = nullptr;
      it.heat = 0;
    }
  }
};

struct Program {
  /// Only while the machine is not running.
  void drop_machine_code() {
    for (const Translation& translation : translations) translation.withdraw();
    translations.clear();
  }

  /// Has each call of a constraint go to that edition, also from frames that are in another.
  void switch_to(Tools tools) {
    drop_machine_code();
    for (std::size_t i = 0; i < tables.size(); ++i) tables[i]->entries = editions[raw(tools)].entries[i];
    for (Edition& edition : editions) {
      for (Instruction& it : edition.code) {
        if (it.op == Op::call || it.op == Op::tail_call) it.target = it.table->entries.call;
      }
    }
  }

  ProgramId id{};
  /// The atom that the host knows it by.
  Value key;
  StableList<Domain> domains;
  std::vector<std::unique_ptr<Table>> tables;
  std::array<Edition, raw(Tools::all) + 1> editions;
  StableList<Tally> tallies;
  StableList<Lane> lanes;
  Procedures procedures;
  bool allows_machine_code = true;
  /// With those that were withdrawn.
  std::vector<Translation> translations;
  /// All that was ever linked, as a frame may still run it.
  StableList<Code> helper_code;
  /// Their number is fixed by the first edition that has any.
  std::vector<Counter> counters;
  StableList<std::vector<Operand>> operand_lists;
  /// The terms that the code mentions.
  StableList<Value> constants;
  /// No instruction touches a word further than this from the start of its frame.
  std::size_t reach = 0;
};

using Programs = std::vector<std::unique_ptr<Program>>;

template <typename Visitor>
void for_each_table(const Programs& programs, Visitor visit) {
  for (const auto& program : programs) {
    for (const auto& table : program->tables) visit(*table);
  }
}

}  // namespace chr
