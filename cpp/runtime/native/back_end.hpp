// The back end for this processor, if there is one: see runtime/machine/back_end.hpp.
#pragma once

#include "runtime/machine/back_end.hpp"

namespace chr {

/// Null in a build without Xbyak, on any processor but x86-64, and where executable memory is refused.
const BackEnd* native_back_end();

}  // namespace chr
