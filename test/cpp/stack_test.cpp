#include "support.hpp"

namespace chr::testing {
namespace {

constexpr Instruction instruction{};

class StackTest : public EngineTest {
 protected:
  /// Suspends a new segment whose one word is `content`.
  void suspend(std::uint64_t stamp, std::int64_t content) {
    Value* frame = engine.stack.open_segment();
    *frame = integer(content);
    engine.stack.suspend(Stamp{stamp}, {&instruction, frame}, 1);
    engine.leave();
  }

  /// Returns the segment's word, and overwrites it.
  Value finish(std::uint64_t stamp) {
    const auto suspension = engine.stack.resume(Stamp{stamp});
    if (!suspension) return {};
    const Value content = std::exchange(*suspension->frame, integer(-1));
    engine.stack.close_segment();
    engine.leave();
    return content;
  }
};

TEST_F(StackTest, SegmentsResumeInAnyOrderButOnce) {
  for (int i = 1; i <= 3; ++i) suspend(static_cast<std::uint64_t>(i), 10L * i);
  EXPECT_EQ(finish(1), integer(10));
  EXPECT_EQ(finish(3), integer(30));
  EXPECT_FALSE(finish(1));
  EXPECT_EQ(finish(2), integer(20));
  EXPECT_EQ(engine.stack.height(), 0);
}

TEST_F(StackTest, BacktrackingRestoresFramesThatWereReused) {
  suspend(1, 10);
  const CheckpointId wanted = engine.trail.newest();
  for (std::uint64_t stamp = 1; stamp < 1000; ++stamp) {
    finish(stamp);
    suspend(stamp + 1, 20);
  }
  host.reachable = [&] {
    std::vector<bool> reachable(raw(engine.trail.newest()) + 1);
    reachable[raw(wanted)] = true;
    return reachable;
  };
  collect();
  EXPECT_LT(engine.trail.bytes(), 200);
  engine.enter(wanted);
  EXPECT_FALSE(finish(1000));
  EXPECT_EQ(finish(1), integer(10));
}

}  // namespace
}  // namespace chr::testing
