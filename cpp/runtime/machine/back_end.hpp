// How the machine works with a *back end*, which translates instructions to the processor's own code.
//
// The interpreter counts each arrival at an instruction by a call, a return or the next round of a loop. That
// is its *heat*. Once one is hot, its whole procedure is translated, and each instruction of it has an
// address in the machine code. Frames, return addresses and choice points stay as they are. So a run can pass
// between the two at any instruction, and machine code can be thrown away while runs are suspended in it.
//
//     interpreter  --- arrives at an instruction that has machine code --->  machine code
//                  <-- comes to one that has none ------------------------    |   ^
//                                                                             v   |
//                                    Machine::step: one instruction, for a case that is not in line
//
// Most arithmetic only ever sees small integers, and machine code *counts on* that: after X < Y, it does not
// test X again. The first time that such an instruction meets anything else, in either back end, it gets the
// flag `has_met_others`, and the code of its procedure is *withdrawn*. The next translation is more careful.
// So whatever the code in use counts on holds in all frames, also those that the interpreter has run.
#pragma once

#include <memory>
#include <span>

#include "runtime/machine/code.hpp"

namespace chr {

class Machine;

/// Where the machine stands.
struct Position {
  const Instruction* next;
  Value* frame;
};

struct BackEnd {
  /// Sets `machine_code` in each instruction. The procedure can also be entered at the `entries`. Returns
  /// null if the system refuses the memory.
  std::unique_ptr<MachineCode> (*translate)(Machine& machine, std::span<const Instruction> procedure,
                                            std::span<const Instruction* const> entries);
  /// Runs until it comes to an instruction that has no machine code.
  Position (*run)(Machine* machine, const void* machine_code, Value* frame, const std::int64_t* steps_left);
};

/// Whether its `target` is in its own procedure.
constexpr bool may_jump(Op op) {
  return format_of(op).find('L') != std::string_view::npos && op != Op::run_event && op != Op::call_query;
}

constexpr bool may_go_on(Op op) {
  return op != Op::jump && op != Op::proceed && op != Op::fail && op != Op::tail_call &&
         op != Op::return_results && op != Op::return_outputs;
}

}  // namespace chr
