#include "runtime/machine/stack.hpp"

#include <algorithm>

#include "runtime/support/prefault.hpp"

namespace chr {
namespace {

/// A suspension record, counted down from the end of its segment.
constexpr std::size_t stamp_field = 1;
constexpr std::size_t length_field = 2;
constexpr std::size_t depth_field = 3;
constexpr std::size_t instruction_field = 4;
constexpr std::size_t choices_field = 5;
constexpr std::size_t record_words = 5;

/// The depth shares its word with these.
constexpr std::size_t runs_again_flag = 1;
constexpr std::size_t guard_flag = 2;
constexpr std::size_t flag_bits = 2;

constexpr std::size_t least_room = 256;
/// Many stores never need more.
constexpr std::size_t first_room = 32;
constexpr std::size_t words_between_signals = 1 << 17;

Value word_of(std::size_t number) { return Value::integer(static_cast<std::int64_t>(number)); }
std::size_t number_of(Value word) { return static_cast<std::size_t>(word.as_integer()); }

}  // namespace

void Stack::resize(std::size_t frames_below, std::size_t headroom) {
  const std::size_t protected_height = words_.empty() ? 0 : offset_of(protected_end_);
  const std::size_t room =
      frames_below < first_room ? first_room : std::max(least_room, frames_below + frames_below / 2);
  const std::size_t size = room + headroom;
  std::vector<Value> words;
  words.reserve(size);
  // Fresh pages are slow, and a runaway recursion is what users interrupt most.
  while (words.size() < size) {
    if (!words.empty()) host_.handle_signals();
    const std::size_t start = words.size();
    const std::size_t end = std::min(start + words_between_signals, size);
    prefault(words.data() + start, (end - start) * sizeof(Value));
    words.resize(end);
    if (start < words_.size())
      std::copy(&words_[start], words_.data() + std::min(end, words_.size()), &words[start]);
  }
  words_.swap(words);
  headroom_ = headroom;
  bottom_ = words_.data();
  limit_ = words_.data() + room;
  protected_end_ = words_.data() + protected_height;
}

Value* Stack::grow(Value* frame) {
  const std::size_t offset = offset_of(frame);
  resize(offset);
  return words_.data() + offset;
}

Value* Stack::require_headroom(std::size_t words, Value* frame) {
  const std::size_t offset = offset_of(frame);
  if (words + record_words > headroom_)
    resize(std::max(offset, offset_of(limit_) / 3 * 2), words + record_words);
  return at(offset);
}

void Stack::save_down_to(const Value* word) {
  trail_.save({word, protected_end_});
  protected_end_ = at(offset_of(word));
}

Value* Stack::open_segment() {
  segment_ = height_;
  return reserve(top());
}

bool Stack::has_guard_below(std::size_t height) const {
  return height != 0 && (number_of(words_[height - depth_field]) & guard_flag) != 0;
}

void Stack::suspend(Stamp stamp, Suspension suspension, std::size_t depth) {
  height_ = offset_of(suspension.frame) + depth + record_words;
  Value* end = reserve(top());
  *(end - stamp_field) = word_of(raw(stamp));
  *(end - length_field) = word_of(height_ - segment_);
  *(end - depth_field) = word_of(depth << flag_bits | (suspension.runs_again ? runs_again_flag : 0) |
                                 (suspension.is_guard || has_guard_below(segment_) ? guard_flag : 0));
  *(end - instruction_field) = Value::pointer(Tag::address, suspension.instruction);
  *(end - choices_field) = word_of(suspension.choices);
}

std::optional<Suspension> Stack::resume(Stamp stamp) {
  Value* end = top();
  while (end != words_.data() && *(end - stamp_field) != word_of(raw(stamp))) {
    end -= number_of(*(end - length_field));
  }
  if (end == words_.data()) return std::nullopt;

  const std::size_t length = number_of(*(end - length_field));
  if (end != top()) {
    // Delimited continuations resume out of turn. The segments above are still needed: put this on top.
    unprotect(end - length);
    std::rotate(end - length, end, top());
    end = top();
  }
  segment_ = height_ - length;
  const std::size_t depth_and_flags = number_of(*(end - depth_field));
  const Suspension suspension{&(end - instruction_field)->as<const Instruction>(),
                              end - record_words - (depth_and_flags >> flag_bits),
                              (depth_and_flags & runs_again_flag) != 0, number_of(*(end - choices_field))};
  unprotect(suspension.frame);
  return suspension;
}

void Stack::undo(CheckpointId checkpoint) {
  const std::span<const Value> saved = trail_.saved_words();
  std::size_t end = saved.size();
  for (std::size_t i = raw(trail_.newest()) + 1; i-- > raw(checkpoint);) {
    const Checkpoint& from = trail_.at(CheckpointId{i});
    height_ = from.stack_height;
    if (height_ >= offset_of(limit_)) resize(height_);
    Value* to = top();
    for (std::size_t at = from.saved_words; at < end; ++at) copy_few(&saved[at], 1, --to);
    end = from.saved_words;
  }
}

std::size_t Stack::largest_frame() const { return headroom_ - record_words; }

Value* Stack::trim(Value* frame) {
  const std::size_t offset = offset_of(frame);
  if (offset_of(limit_) > 4 * std::max(offset, least_room)) resize(offset);
  std::fill(words_.begin() + static_cast<std::ptrdiff_t>(offset + headroom_), words_.end(), Value());
  return words_.data() + offset;
}

}  // namespace chr
