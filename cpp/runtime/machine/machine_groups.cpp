// Rescues the choice of an aggregate's strategy (upkeep.hpp) from backtracking. With a large store of
// readings, and a rule that gives their sum for total/1, take
//
//     forall(between(1, N, I), (reading(I), total(S), print(S)))
//
// A group (aggregator.hpp) that is built in one round is gone in the next, so it would never pay. It has to
// be there before the loop starts, and nothing could know that then. But no program can tell whether a group
// exists. So the past may be amended: once the engine is back at the checkpoint before the loop, it builds
// the group again, and moves that checkpoint to after the building.
//
//     before     checkpoint | reading(1), build, read | back | reading(2), build, read | back | ...
//     after      build, checkpoint | reading(3), read | back | reading(4), read | back | ...
//
// In the same way, a group that was dropped since the checkpoint is dropped for good.
//
// The host's side of a checkpoint cannot be amended. So a rescue is undone if it needs the host for anything
// that lasts: a goal to be run, or a term to be kept.
#include <algorithm>
#include <numeric>
#include <utility>

#include "runtime/machine/machine.hpp"
#include "runtime/support/at_exit.hpp"

namespace chr {
namespace {

std::uint64_t hash_of(std::span<const Value> key) {
  return std::accumulate(key.begin(), key.end(), hash_seed,
                         [](std::uint64_t hash, Value word) { return hash_step(hash, word.bits()); });
}

/// Any other change may record something that was asked of the host, and that only holds by now. A term
/// that was known to be ground has always had the interned form that it has now.
bool may_be_backdated(const Change& change) {
  if (change.kind == Change::Kind::assigned && change.owner.is(Tag::handle)) {
    const auto& handle = change.owner.as<Handle>();
    return change.field == &handle.view && handle.view.is_canonical();
  }
  return change.kind == Change::Kind::stored || change.kind == Change::Kind::removed;
}

}  // namespace

/// Each building is a run of its own, which must not see the choices of the run that has backtracked.
void Machine::rescue_undone_groups() {
  // An empty store stays as it is.
  if (trail_.newest() == CheckpointId{} && !is_lasting_) return;
  Pile<Stamp> choices = std::exchange(choices_, {});
  collector_.hold_host_terms(true);
  const AtExit done([&, host_choices = host_choices_] {
    choices_ = std::move(choices);
    host_choices_ = host_choices;
    collector_.hold_host_terms(false);
    collector_.pinned().clear();
  });
  const std::vector<Table*> tables = sort_out_undone_groups();
  amend_checkpoint();

  std::span<const Value> keys = collector_.pinned();
  for (Table* groups : tables) {
    if (!rebuild_group(*groups, keys.first(groups->arity()))) return undo(trail_.newest());
    amend_checkpoint();
    keys = keys.subspan(groups->arity());
  }
}

/// Drops the groups that have come back. Returns the table of each lost one that is to be built again, and
/// pins their keys, one after the other.
std::vector<Table*> Machine::sort_out_undone_groups() {
  std::vector<Table*> tables;
  for (Constraint* group : store_.undone_groups()) {
    Table& groups = group->table();
    const std::span<const Value> key = groups.arguments(*group);
    if (group->alive) {
      store_.remove(*group);
    } else if (all_canonical(key) &&
               groups.view()->upkeep.is_worth_rescuing(hash_of(key), store_.records())) {
      tables.push_back(&groups);
      collector_.pinned().insert(collector_.pinned().end(), key.begin(), key.end());
    }
  }
  return tables;
}

/// Returns false if that has needed the host.
bool Machine::rebuild_group(Table& groups, std::span<const Value> key) {
  const std::uint64_t host_terms = collector_.host_terms_counted();
  Value* frame = open_segment();
  frame[active_register] = Value();
  std::ranges::copy(key, frame + first_argument_register);
  const Outcome outcome = run({groups.entries.build, frame});
  profiler_.close();
  return outcome == Outcome::succeeded && collector_.host_terms_counted() == host_terms &&
         std::ranges::all_of(trail_.changes_since(trail_.newest()), may_be_backdated);
}

/// Backtracking to an earlier checkpoint brings them back, together with their epoch.
void Machine::drop_all_groups() {
  if (trail_.newest() == CheckpointId{} && !is_lasting_) {
    epoch_of_groups_.binding = epoch_;
    return;
  }
  for_each_table(programs_, [&](Table& table) {
    if (table.view() != nullptr) store_.remove_all(table);
  });
  trail_.assign(epoch_of_groups_, epoch_of_groups_.binding, epoch_);
  amend_checkpoint();
}

/// The changes now count as made before the newest checkpoint, which keeps its number.
void Machine::amend_checkpoint() {
  if (trail_.newest() == CheckpointId{}) {
    for (const Change& change : trail_.changes_since(CheckpointId{})) {
      if (change.kind == Change::Kind::removed) Store::bury(change.owner.as<Constraint>());
    }
    return trail_.move_first_checkpoint();
  }
  trail_.absorb_checkpoint(Store::bury);
  checkpoint();
}

}  // namespace chr
