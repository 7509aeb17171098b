// The machine's stack: one growing array, so that deep recursion needs no C stack.
//
// Each call of a constraint has a *frame* of registers (instructions.hpp), and each call from the host starts
// a *segment* of frames. A segment that waits for the host ends in a *suspension record*, which says where to
// go on and has a *stamp* to be found by. Here p has called q, the body of q waits for a Prolog goal, and
// that goal has called r:
//
//     | frame of p | frame of q | record | frame of r | ...
//     |<------- a waiting segment ------>|<-- the running segment
//
// If that goal leaves a choice point, Prolog may come back for the frame of q after q has returned. Frames
// are reused in place all the same: before the machine writes below the height of the newest checkpoint
// (trail.hpp), it saves those words on the trail.
//
// Frames refer to each other by distance, so segments can be moved.
#pragma once

#include <cstddef>
#include <functional>
#include <optional>
#include <span>
#include <tuple>
#include <vector>

#include "runtime/memory/trail.hpp"
#include "runtime/terms/host.hpp"

namespace chr {

struct Instruction;

/// Where a suspended segment goes on.
struct Suspension {
  const Instruction* instruction = nullptr;
  Value* frame = nullptr;
  /// The instruction has not been run. Otherwise it waits for an answer.
  bool runs_again = false;
  /// How many choice points the run has at that point: see Machine::choice_height.
  std::size_t choices = 0;
  /// It waits for the answer of a guard.
  bool is_guard = false;
};

class Stack {
 public:
  Stack(Trail& trail, Host& host) : trail_(trail), host_(host) { resize(0); }

  /// Guarantees this many words above any frame that `reserve` has returned.
  void require_headroom(std::size_t words) { std::ignore = require_headroom(words, top()); }
  /// The same while the machine is running in `frame`, whose new address is returned.
  [[nodiscard]] Value* require_headroom(std::size_t words, Value* frame);

  /// Returns the frame's address, which changes if the stack has to grow.
  [[nodiscard]] Value* reserve(Value* frame) { return frame < limit_ ? frame : grow(frame); }

  /// To be called before the machine returns into a frame.
  void unprotect(const Value* frame) {
    if (frame < protected_end_) save_down_to(frame);
  }

  /// Starts a segment, and returns its first frame.
  Value* open_segment();
  void close_segment() { height_ = segment_; }
  /// Ends the running segment with a record, above the `depth` words of the frame that are in use.
  void suspend(Stamp stamp, Suspension suspension, std::size_t depth);
  /// Makes the segment with this stamp the running one. Gives nothing if there is none.
  std::optional<Suspension> resume(Stamp stamp);

  /// The same for the segment that has just been suspended in the frame at this offset. Returns the frame.
  Value* resume_at(std::size_t offset) {
    unprotect(at(offset));
    return at(offset);
  }

  /// Whether no segment waits below the running one.
  [[nodiscard]] bool is_outermost() const { return segment_ == 0; }
  /// While the machine is not running: whether some segment waits for a guard.
  [[nodiscard]] bool waits_for_guard() const { return has_guard_below(height_); }

  /// The height while the machine is not running.
  [[nodiscard]] std::size_t height() const { return height_; }
  [[nodiscard]] std::size_t bytes() const { return words_.size() * sizeof(Value); }
  [[nodiscard]] Value* top() { return words_.data() + height_; }
  /// After the newest checkpoint has changed.
  void protect() {
    const Checkpoint& newest = trail_.at(trail_.newest());
    if (newest.stack_height >= offset_of(limit_)) resize(newest.stack_height);
    protected_end_ = words_.data() + newest.stack_height - (trail_.saved_words().size() - newest.saved_words);
  }
  /// The most words that a frame can have in use.
  [[nodiscard]] std::size_t largest_frame() const;
  void undo(CheckpointId checkpoint);

  /// All words that may matter while `frame` is the newest. Some are left over from earlier frames.
  [[nodiscard]] std::span<const Value> words_in_use(const Value* frame) const {
    return {words_.data(), offset_of(frame) + headroom_};
  }
  /// With those that are left over.
  [[nodiscard]] std::span<Value> all_words() { return words_; }

  /// Wipes the other words, so that the cells that they point to can be freed. May move the frame.
  [[nodiscard]] Value* trim(Value* frame);

  [[nodiscard]] bool has(const Value* frame) const {
    return !std::less()(frame, words_.data()) && std::less()(frame, words_.data() + words_.size());
  }

  /// Unlike an address, this stays the same when the stack grows.
  [[nodiscard]] std::size_t offset_of(const Value* word) const {
    return static_cast<std::size_t>(word - words_.data());
  }
  [[nodiscard]] Value* at(std::size_t offset) { return words_.data() + offset; }

 private:
  friend class Translator;

  [[nodiscard]] bool has_guard_below(std::size_t height) const;
  Value* grow(Value* frame);
  void resize(std::size_t frames_below) { resize(frames_below, headroom_); }
  [[gnu::noinline]] void resize(std::size_t frames_below, std::size_t headroom);
  void save_down_to(const Value* word);

  Trail& trail_;
  Host& host_;
  std::vector<Value> words_;
  /// The start of those, for machine code.
  Value* bottom_ = nullptr;
  Value* limit_ = nullptr;
  /// The words below this one are as the newest checkpoint left them.
  Value* protected_end_ = nullptr;
  std::size_t headroom_ = 16;
  std::size_t height_ = 0;
  std::size_t segment_ = 0;
};

}  // namespace chr
