// When procedures get machine code, and when they lose it: see back_end.hpp.
#include <algorithm>
#include <limits>
#include <new>

#include "runtime/machine/machine.hpp"

namespace chr {
namespace {

/// After this many, no instruction of the procedure counts on integers any more.
constexpr std::ptrdiff_t most_translations = 6;

struct Home {
  Program* program = nullptr;
  const Code* code = nullptr;
  const Edition* edition = nullptr;
};

Home home_of(const Programs& programs, const Instruction& instruction) {
  for (const auto& program : programs) {
    for (const Edition& edition : program->editions) {
      if (lies_in(edition.code, &instruction)) return {program.get(), &edition.code, &edition};
    }
    for (const Code& code : program->helper_code) {
      if (lies_in(code, &instruction)) return {program.get(), &code};
    }
  }
  return {};
}

/// The shortest stretch around the instruction that only calls and returns lead into or out of. Every jump
/// backwards is to a place that the instructions before it lead beyond.
std::span<const Instruction> procedure_around(const Code& code, const Instruction& instruction) {
  const Instruction* first = code.data();
  const Instruction* reach = first;
  for (const Instruction& it : code) {
    if (may_jump(it.op)) reach = std::max(reach, it.target);
    if (may_go_on(it.op)) reach = std::max(reach, &it + 1);
    if (reach > &it) continue;
    if (&it >= &instruction) return {first, &it + 1};
    first = reach = &it + 1;
  }
  return {first, code.data() + code.size()};
}

std::vector<const Instruction*> entries_of(const Edition& edition) {
  std::vector<const Instruction*> entries;
  for (const Entries& of_table : edition.entries) {
    entries.insert(entries.end(), {of_table.call, of_table.wake, of_table.activate});
  }
  return entries;
}

}  // namespace

void Machine::use_back_end(const BackEnd* back_end, std::int32_t hot) {
  drop_machine_code();
  back_end_ = back_end;
  hot_ = hot;
}

void Machine::drop_machine_code() {
  for (const auto& program : programs_) program->drop_machine_code();
}

/// Machine code only saves time, so a lack of memory for it is no error.
bool Machine::translate(const Instruction& hot) {
  hot.heat = std::numeric_limits<std::int32_t>::min();
  const auto [program, code, edition] = home_of(programs_, hot);
  if (back_end_ == nullptr || program == nullptr || !program->allows_machine_code) return false;
  const std::span<const Instruction> procedure = edition != nullptr ? procedure_around(*code, hot) : *code;
  std::vector<Translation>& translations = program->translations;
  const auto is_of_it = [&](const Translation& it) { return it.procedure.data() == procedure.data(); };
  if (std::ranges::count_if(translations, is_of_it) >= most_translations) {
    for (const Instruction& it : procedure) it.has_met_others = true;
  }
  try {
    const auto entries = edition != nullptr ? entries_of(*edition) : std::vector<const Instruction*>();
    if (translations.size() == translations.capacity()) translations.reserve(2 * translations.size() + 8);
    auto machine_code = back_end_->translate(*this, procedure, entries);
    if (machine_code != nullptr) translations.push_back({procedure, std::move(machine_code)});
  } catch (const std::bad_alloc&) {
    hot.heat = -hot_;
  }
  return hot.machine_code != nullptr;
}

void Machine::note_others(const Instruction& instruction) {
  instruction.has_met_others = true;
  if (instruction.machine_code == nullptr) return;
  const Program* program = home_of(programs_, instruction).program;
  if (program == nullptr) return;
  for (const Translation& translation : program->translations) {
    const std::span<const Instruction> procedure = translation.procedure;
    if (&instruction >= procedure.data() && &instruction <= &procedure.back()) translation.withdraw();
  }
}

}  // namespace chr
