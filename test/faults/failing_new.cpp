// Lets a test make any one allocation of the module fail. The linker sends `operator new` here.
#include <SWI-Prolog.h>

#include <cstddef>
#include <cstdint>
#include <new>

namespace {

thread_local std::int64_t countdown = 0;

/// fail_allocation(+Number, -Left): the allocation with this number from now on fails, or none if it is 0.
/// Left is 0 if the one that was asked for last time has failed.
foreign_t fail_allocation(term_t number, term_t left) {
  return PL_unify_int64(left, countdown) && PL_get_int64_ex(number, &countdown);
}

}  // namespace

// NOLINTBEGIN(bugprone-reserved-identifier): the linker's names
extern "C" void* __real__Znwm(std::size_t bytes);

extern "C" void* __wrap__Znwm(std::size_t bytes) {
  if (countdown > 0 && --countdown == 0) throw std::bad_alloc();
  return __real__Znwm(bytes);
}
// NOLINTEND(bugprone-reserved-identifier)

extern "C" [[gnu::visibility("default")]] install_t install_faults() {
  PL_register_foreign_in_module("faults", "fail_allocation", 2,
                                reinterpret_cast<pl_function_t>(fail_allocation), 0);
}
