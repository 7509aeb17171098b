// Turns the code term that the compiler wrote into a Program. docs/architecture.md gives the format.
#pragma once

#include <memory>

#include "converter.hpp"

namespace chr {

/// Raises a domain error if the term is not code.
std::unique_ptr<Program> load_program(term_t code, ProgramId id, Converter& converter, Engine& engine);

}  // namespace chr
