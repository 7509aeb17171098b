// Turns the code term that the compiler wrote into a Program. docs/architecture.md gives the format.
#pragma once

#include "code_term.hpp"
#include "converter.hpp"

namespace chr {

/// The edition for no tools must come first, and gives the program its tables.
///
/// Raises a domain error if the term does not have the form of code. What each register holds is not checked:
/// program_code/3 makes sure that the term is the compiler's own.
Edition load_edition(const CodeTerm& code, Program& program, Converter& converter, Engine& engine);

/// Adds the code of a goal or procedure to the program, and returns its first instruction.
const Instruction* load_helper(const CodeTerm& instructions, Program& program, Converter& converter,
                               Engine& engine);

}  // namespace chr
