// Pages that hold machine code. They are written first, and then become executable and no longer writable.
//
// An exception from the runtime must be able to pass through the code, and so must the end of a thread. All
// of it runs in one C frame of one shape, so a few bytes tell the C++ unwinder how:
//
//     | return address | rbx | rbp | r12 | r13 | r14 | r15 | padding | <-- rsp
#pragma once

#include <cstdint>
#include <memory>
#include <span>

#include "runtime/machine/code.hpp"

namespace chr {

class Executable final : public MachineCode {
 public:
  /// A copy of code that does not depend on its address. Null if the system refuses.
  static std::unique_ptr<Executable> make(std::span<const std::uint8_t> code);

  Executable() = default;
  ~Executable() override;

  [[nodiscard]] std::uint8_t* start() const { return start_; }
  [[nodiscard]] std::size_t bytes() const override { return bytes_; }

 private:
  std::uint8_t* start_ = nullptr;
  std::size_t bytes_ = 0;
  /// Null until the unwinder has it.
  std::uint8_t* frame_description_ = nullptr;
};

}  // namespace chr
