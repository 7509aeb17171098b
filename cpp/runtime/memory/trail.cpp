#include "runtime/memory/trail.hpp"

#include <algorithm>
#include <boost/unordered/unordered_flat_set.hpp>
#include <new>
#include <utility>

namespace chr {
namespace {

void prefetch_owner(const Change& change) {
  if (change.owner.is(Tag::constraint)) __builtin_prefetch(&change.owner.as<Constraint>());
}

}  // namespace

bool Change::predates(Moment moment) const {
  if (owner.is(Tag::constraint)) return owner.as<Constraint>().id <= moment;
  return !is_cell(owner) || owner.as<Cell>().birth <= moment;
}

void Trail::cut_back_to(CheckpointId id) {
  checkpoints_.shrink_to(raw(id) + 1);
  changes_.shrink_to(at(id).changes);
  saved_words_.shrink_to(at(id).saved_words);
  end_attempt();
}

void Trail::absorb_checkpoint(Release release) noexcept {
  const Checkpoint gone = checkpoints_.back();
  const Checkpoint& before = checkpoints_[checkpoints_.size() - 2];

  std::size_t kept = gone.changes;
  for (const Change& change : std::span(changes_).subspan(gone.changes)) {
    if (change.kind != Change::Kind::nothing && change.predates(before.moment)) {
      changes_[kept++] = change;
    } else if (change.kind == Change::Kind::removed) {
      release(change.owner.as<Constraint>());
    }
  }
  changes_.shrink_to(kept);

  // The words that the one before has yet to save were still as it left them.
  const std::size_t unsaved_height = before.stack_height - (gone.saved_words - before.saved_words);
  const std::size_t above =
      std::min(gone.stack_height - unsaved_height, saved_words_.size() - gone.saved_words);
  Value* first = saved_words_.begin() + gone.saved_words;
  std::shift_left(first, saved_words_.end(), static_cast<std::ptrdiff_t>(above));
  saved_words_.shrink_to(saved_words_.size() - above);
  drop_checkpoint();
}

void Trail::forget_past(Release release) noexcept {
  for (const Change& change : changes_) {
    if (change.kind == Change::Kind::removed) release(change.owner.as<Constraint>());
    if (change.kind == Change::Kind::assigned && is_cell(change.owner) &&
        change.field == &change.owner.as<Cell>().slot)
      *change.field = Value();
  }
  changes_.shrink_to(0);
  saved_words_.shrink_to(0);
  checkpoints_.shrink_to(1);
  checkpoints_.back() = {.moment = now_};
  end_attempt();
}

void Trail::merge(const std::vector<bool>& reachable, Release release) noexcept {
  // Of several entries of one kind for one place, the first holds the value to return to.
  using Place = std::pair<std::uint64_t, Change::Kind>;
  boost::unordered_flat_set<Place> seen;
  const auto is_first = [&](const Change& change) {
    const auto place = change.field != nullptr ? Value::pointer(Tag::address, change.field) : change.owner;
    try {
      return change.kind == Change::Kind::removed || seen.emplace(place.bits(), change.kind).second;
    } catch (const std::bad_alloc&) {
      return true;  // An entry too many does no harm.
    }
  };

  const auto stays = [&](std::size_t checkpoint) {
    return checkpoint >= reachable.size() || reachable[checkpoint];
  };
  constexpr std::size_t short_stretch = 16;

  // Everything is compacted in place: `kept` counts what stays.
  Checkpoint kept;
  std::size_t checkpoints = 0;
  std::size_t unsaved_height = 0;
  for (std::size_t i = 0; i < checkpoints_.size(); ++i) {
    const Checkpoint from = checkpoints_[i];
    const bool is_last = i + 1 == checkpoints_.size();
    const auto [changes_end, words_end] =
        is_last ? std::pair{changes_.size(), saved_words_.size()}
                : std::pair{checkpoints_[i + 1].changes, checkpoints_[i + 1].saved_words};
    if (i == 0 || is_last || stays(i)) {
      kept.moment = from.moment;
      unsaved_height = kept.stack_height = from.stack_height;
      checkpoints_[checkpoints++] = kept;
      if (!seen.empty()) seen = {};
    }
    // A short stretch between two checkpoints that stay is not worth a search for repeats.
    const bool is_kept_whole = stays(i) && stays(i + 1) && changes_end - from.changes <= short_stretch;
    for (std::size_t at = from.changes; at < changes_end; ++at) {
      const Change change = changes_[at];
      prefetch_owner(changes_[std::min(at + 16, changes_.size() - 1)]);
      if (change.kind != Change::Kind::nothing && change.predates(kept.moment) &&
          (is_kept_whole || is_first(change))) {
        changes_[kept.changes++] = change;
      } else if (change.kind == Change::Kind::removed) {
        release(change.owner.as<Constraint>());
      }
    }
    for (std::size_t at = from.saved_words; at < words_end; ++at) {
      if (from.stack_height - (at - from.saved_words) != unsaved_height) continue;
      saved_words_[kept.saved_words++] = saved_words_[at];
      --unsaved_height;
    }
  }
  checkpoints_.shrink_to(checkpoints);
  changes_.shrink_to(kept.changes);
  saved_words_.shrink_to(kept.saved_words);
}

}  // namespace chr
