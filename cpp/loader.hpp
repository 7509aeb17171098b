// Turns the code term that the compiler wrote into a Program. docs/architecture.md gives the format.
#pragma once

#include <memory>

#include "converter.hpp"

namespace chr {

/// Raises a domain error if the term does not have the form of code. What each register holds is not checked:
/// program_code/2 makes sure that the term is the compiler's own.
std::unique_ptr<Program> load_program(term_t code, ProgramId id, Converter& converter, Engine& engine);

}  // namespace chr
