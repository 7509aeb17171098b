// Is built in place of the rest of this folder where there can be no machine code.
#include "runtime/native/back_end.hpp"

namespace chr {

const BackEnd* native_back_end() { return nullptr; }

}  // namespace chr
