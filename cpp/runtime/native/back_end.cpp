#include "runtime/native/back_end.hpp"

#include "runtime/native/executable.hpp"
#include "runtime/native/translator.hpp"

namespace chr {

/// Never destroyed, as a thread may still be running when the process exits.
const BackEnd* native_back_end() {
  static const BackEnd* const back_end = []() -> const BackEnd* {
    const Executable* entrance = Executable::make(Translator::entrance()).release();
    if (entrance == nullptr) return nullptr;
    return new BackEnd{Translator::translate, reinterpret_cast<decltype(BackEnd::run)>(entrance->start())};
  }();
  return back_end;
}

}  // namespace chr
