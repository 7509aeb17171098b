// Where the system refuses executable memory, there is no back end, and no complaint.
#include "runtime/native/back_end.hpp"

#include <gtest/gtest.h>

#ifdef __linux__
#include <sys/prctl.h>

#include <cstdlib>

namespace chr::testing {
namespace {

// PR_SET_MDWE, PR_GET_MDWE and PR_MDWE_REFUSE_EXEC_GAIN, of Linux 6.3.
constexpr int set_policy = 65;
constexpr int get_policy = 66;
constexpr unsigned long refuse = 1;

[[noreturn]] void exit_with_whether_there_is_one() {
  prctl(set_policy, refuse, 0UL, 0UL, 0UL);
  std::_Exit(native_back_end() != nullptr ? 1 : 0);
}

TEST(BackEndDeathTest, NoneWhereExecutableMemoryIsRefused) {
  if (prctl(get_policy, 0UL, 0UL, 0UL, 0UL) < 0) GTEST_SKIP() << "This kernel cannot refuse it.";
  EXPECT_EXIT(exit_with_whether_there_is_one(), ::testing::ExitedWithCode(0), "^$");
}

}  // namespace
}  // namespace chr::testing
#endif
