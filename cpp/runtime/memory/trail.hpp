// The *trail* is the record of what must be undone when Prolog backtracks, and a *checkpoint* is a state that
// it can restore. The engine makes one whenever it hands control to the host with something changed, and the
// host may later backtrack to any of them.
//
// Say that the constraint a and the variable X exist at a checkpoint, and then a rule runs:
//
//     what happens     what the trail notes            how that is undone
//     b is stored      stored: the table of b          drop what is newer than the checkpoint
//     a is removed     removed: a                      put a back
//     X = 1            assigned: X had no binding      write the old word back
//     b is removed     nothing
//
// Something is *old* if it existed at the newest checkpoint, as a and X did, and *young* otherwise. Only
// changes to old things are recorded: backtracking discards the young ones whole. To tell them apart, cells
// and constraints carry the Moment of their birth, read from a clock that the trail keeps.
//
// The trail only holds the notes. Store::undo and Stack::undo act on them.
//
// An *attempt* is a checkpoint in the making, for the head of a clause or a simple condition. It may only
// assign to cells. It ends by being undone, by being committed, or by becoming the newest checkpoint.
#pragma once

#include <algorithm>
#include <cstddef>
#include <span>
#include <vector>

#include "runtime/memory/cells.hpp"
#include "runtime/memory/constraint.hpp"
#include "runtime/support/pile.hpp"

namespace chr {

struct Change {
  enum class Kind : std::uint8_t {
    nothing,   ///< Nothing to undo any more.
    stored,    ///< The table `owner` has young constraints.
    removed,   ///< The constraint `owner` left the store. It is not freed while this entry stands.
    rekeyed,   ///< The constraint `owner` may have moved within its indexes.
    recorded,  ///< The history of the constraint `owner` grew from the size `old`.
    assigned,  ///< The `field` of the cell or constraint `owner` held `old`.
  };

  Kind kind = Kind::nothing;
  Value owner;
  Value* field = nullptr;
  Value old;

  /// Whether the owner was there at the moment, and so must be restored rather than discarded.
  [[nodiscard]] bool predates(Moment moment) const;
};

struct Checkpoint {
  Moment moment{};
  std::size_t changes = 0;
  std::size_t saved_words = 0;
  std::size_t stack_height = 0;
};

class Trail {
 public:
  Trail() { checkpoints_.push_back({.moment = horizon_}); }

  Moment tick() { return now_ = Moment{raw(now_) + 1}; }
  void advance_to(Moment moment) { now_ = std::max(now_, moment); }
  [[nodiscard]] Moment now() const { return now_; }
  [[nodiscard]] bool is_old(Moment birth) const { return birth <= horizon_; }

  void note(const Change& change) { changes_.push_back(change); }

  void assign(Value cell, Value& field, Value value) {
    if (is_old(cell.as<Cell>().birth)) note({Change::Kind::assigned, cell, &field, field});
    field = value;
  }
  void assign(Variable& cell, Value& field, Value value) { assign(cell.value(), field, value); }
  void assign(Handle& cell, Value& field, Value value) { assign(cell.value(), field, value); }
  void assign(Constraint& constraint, Value& field, Value value) {
    if (is_old(constraint.id)) note({Change::Kind::assigned, constraint.value(), &field, field});
    field = value;
  }

  /// Saves words of the machine's stack. They are saved from the newest checkpoint's height downwards.
  void save(std::span<const Value> words) {
    Value* to = saved_words_.extend(words.size());
    for (std::size_t i = words.size(); i-- > 0;) copy_few(&words[i], 1, to++);
  }

  /// Since the newest checkpoint.
  [[nodiscard]] bool has_changed(std::size_t stack_height) const {
    const Checkpoint& last = checkpoints_.back();
    return is_attempting_ || last.changes != changes_.size() || last.saved_words != saved_words_.size() ||
           last.stack_height != stack_height;
  }

  void checkpoint(std::size_t stack_height) {
    if (!is_attempting_) begin_attempt();
    checkpoints_.push_back({horizon_, attempt_start_, saved_words_.size(), stack_height});
    is_attempting_ = false;
  }

  void begin_attempt() {
    horizon_ = now_;
    attempt_start_ = changes_.size();
    is_attempting_ = true;
  }
  [[nodiscard]] bool is_attempting() const { return is_attempting_; }
  void undo_attempt() {
    for (; changes_.size() > attempt_start_; changes_.pop_back())
      *changes_.back().field = changes_.back().old;
    end_attempt();
  }
  void commit_attempt() {
    end_attempt();
    std::size_t kept = attempt_start_;
    for (std::size_t at = kept; at < changes_.size(); ++at) {
      if (is_old(changes_[at].owner.as<Cell>().birth)) changes_[kept++] = changes_[at];
    }
    changes_.shrink_to(kept);
  }

  /// Is called for each removed constraint that the trail no longer keeps from being freed.
  using Release = void (*)(Constraint&) noexcept;

  /// Drops the newest checkpoint and keeps what has happened since, as a cut does.
  void absorb_checkpoint(Release release) noexcept;
  /// Nothing may have changed since the newest.
  void drop_checkpoint() {
    checkpoints_.pop_back();
    horizon_ = checkpoints_.back().moment;
  }
  /// Has the assignments since the newest checkpoint count as made before it. Nothing else may have changed.
  void amend_checkpoint() { checkpoints_.back().changes = changes_.size(); }
  [[nodiscard]] CheckpointId newest() const { return CheckpointId{checkpoints_.size() - 1}; }
  [[nodiscard]] const Checkpoint& at(CheckpointId id) const { return checkpoints_[raw(id)]; }

  [[nodiscard]] std::span<Change> changes_since(CheckpointId id) {
    return std::span(changes_).subspan(at(id).changes);
  }
  [[nodiscard]] std::span<Value> saved_words() { return saved_words_; }

  /// Forgets all that came after the checkpoint, once the caller has undone it.
  void cut_back_to(CheckpointId id);

  /// Has all since the first checkpoint, which must be the newest, count as done before it.
  void move_first_checkpoint() {
    changes_.shrink_to(checkpoints_.back().changes);
    checkpoints_.back().moment = horizon_ = now_;
  }
  /// Makes the present the first checkpoint and the only one: nothing can be undone any more. The host has
  /// let go of its terms, so old cells lose the slots that they were given.
  void forget_past(Release release) noexcept;

  /// Drops the unreachable checkpoints, and the entries that only they needed. Those beyond the end of
  /// `reachable` stay.
  void merge(const std::vector<bool>& reachable, Release release) noexcept;

  /// Roughly, with the removed constraints that it holds on to.
  [[nodiscard]] std::size_t bytes() const {
    return changes_.size() * 2 * sizeof(Change) + saved_words_.size() * sizeof(Value) +
           checkpoints_.size() * sizeof(Checkpoint);
  }

 private:
  friend class Translator;

  void end_attempt() {
    horizon_ = checkpoints_.back().moment;
    is_attempting_ = false;
  }

  Moment now_{1};
  Moment horizon_{1};
  std::size_t attempt_start_ = 0;
  bool is_attempting_ = false;
  Pile<Change> changes_;
  Pile<Value> saved_words_;
  Pile<Checkpoint> checkpoints_;
};

}  // namespace chr
