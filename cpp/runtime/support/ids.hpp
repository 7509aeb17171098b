// The integers that name things, each with a type of its own.
#pragma once

#include <cstdint>
#include <type_traits>

namespace chr {

/// A reading of the engine's clock, which never runs backwards. The moment at which a constraint was
/// stored is its identifier.
enum class Moment : std::uint64_t {};

/// A place in the host's table of terms.
enum class Slot : std::uint32_t {};

/// A word of a frame, counted from the frame's start.
enum class Register : std::uint32_t {};

/// Names one suspension of the machine. No two are equal, across all engines.
enum class Stamp : std::uint64_t {};

/// Names a propagation history within a program.
enum class HistoryId : std::uint32_t {};

/// Numbers the programs of an engine in the order of their first use.
enum class ProgramId : std::uint32_t {};

/// Numbers the constraint symbols of a program in the order of their declaration.
enum class SymbolId : std::uint32_t {};

/// A stretch of time in which the host's flags for arithmetic stay as they are.
enum class ArithmeticEpoch : std::int64_t {};

/// The depth of a checkpoint: 0 is the empty engine.
enum class CheckpointId : std::uint64_t {};

template <typename Id>
constexpr std::underlying_type_t<Id> raw(Id id) {
  return static_cast<std::underlying_type_t<Id>>(id);
}

}  // namespace chr
