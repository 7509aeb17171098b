// The code that Prolog has for each program, in prolog/chr_agg/runtime/programs.pl.
#pragma once

#include <atomic>
#include <memory>
#include <optional>

#include "code_term.hpp"
#include "runtime/machine/code.hpp"

namespace chr {

/// Goes up, in any thread, whenever a program or a helper may have changed.
inline std::atomic<std::uint64_t> load_count = 1;

/// Counts the loads of one file.
enum class Generation : std::int64_t {};

struct CompiledProgram {
  Generation generation;
  /// The edition for no tools.
  CodeTerm code;
};

/// What one thread has fetched is kept for the next, until `load_count` changes.
std::shared_ptr<const CompiledProgram> compiled_program(atom_t key);

CodeTerm edition_code(atom_t key, Tools tools);

/// No value if the program is gone.
std::optional<Generation> generation_of(atom_t key);

/// Among the programs that are loaded now, from 0.
std::uint32_t place_in_loading(atom_t key);

}  // namespace chr
