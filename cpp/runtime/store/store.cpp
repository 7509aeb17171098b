#include "runtime/store/store.hpp"

#include <algorithm>
#include <boost/container/small_vector.hpp>

namespace chr {
namespace {

/// The newest of a rule's heads, and the firing as that one keeps it.
class KeptFiring {
 public:
  KeptFiring(HistoryId history, std::span<Constraint* const> heads) : history_(history) {
    for (std::uint32_t i = 1; i < heads.size(); ++i) {
      if (heads[i]->id > heads[position_]->id) position_ = i;
    }
    keeper_ = heads[position_];
    for (std::uint32_t i = 0; i < heads.size(); ++i) {
      if (i != position_) others_.push_back(Moment{heads[i]->id});
    }
  }

  [[nodiscard]] Constraint& keeper() const { return *keeper_; }
  [[nodiscard]] History*& history() const { return keeper_->table().history(*keeper_); }
  [[nodiscard]] Firing firing() const { return {history_, position_, {others_.data(), others_.size()}}; }

 private:
  HistoryId history_;
  std::uint32_t position_ = 0;
  Constraint* keeper_;
  boost::container::small_vector<Moment, 8> others_;
};

}  // namespace

void Store::remove(Constraint& constraint) {
  if (!constraint.alive) return;
  Table& table = constraint.table();
  if (trail_.is_old(constraint.id)) {
    trail_.note({Change::Kind::removed, constraint.value(), nullptr, {}});
    table.erase(constraint);
  } else {
    table.erase_and_bury(constraint);
  }
  for (std::uint32_t i = 0; i < table.spec().owned_lists; ++i) {
    while (const Link owned = table.owned_list(constraint, i)) remove(*owned);
  }
}

bool Store::replace(Table& table, Constraint& constraint, const Value* arguments) {
  if (!constraint.alive || constraint.wakeful || trail_.is_old(constraint.id)) return false;
  for (std::uint32_t i = 0; i < table.arity(); ++i) {
    const bool stays = arguments[i] == constraint.fields()[i];
    if (!arguments[i].is_canonical() || (!stays && table.is_in_a_key(i))) return false;
  }
  // It will be the newest, so it must be in front of its lists already.
  for (const auto& index : table.indexes()) {
    if (index->chain().older(index->chain().newer(constraint)) != nullptr) return false;
  }
  copy_few(arguments, table.arity(), constraint.fields());
  table.renew(constraint, trail_.tick());
  return true;
}

void Store::unindex(Constraint& constraint) {
  if (trail_.is_old(constraint.id)) trail_.note({Change::Kind::rekeyed, constraint.value(), nullptr, {}});
  constraint.table().unindex(constraint);
}

bool Store::has_fired(HistoryId history, std::span<Constraint* const> heads) {
  const KeptFiring kept(history, heads);
  return kept.history() != nullptr && kept.history()->contains(kept.firing());
}

bool Store::record(HistoryId history, std::span<Constraint* const> heads) {
  const KeptFiring kept(history, heads);
  if (kept.history() == nullptr) kept.history() = new History;
  History& firings = *kept.history();
  const std::size_t size = firings.size();
  try {
    if (!firings.add(kept.firing())) return false;
    if (trail_.is_old(kept.keeper().id)) {
      trail_.note({Change::Kind::recorded, kept.keeper().value(), nullptr,
                   Value::integer(static_cast<std::int64_t>(size))});
    }
  } catch (...) {
    firings.shrink_to(size);
    throw;
  }
  kept.keeper().table().count_history(firings.size() - size);
  return true;
}

void Store::discard_young(Table& table, Moment moment) {
  table.noted = Moment{};
  while (table.newest() != nullptr && table.newest()->id > moment) {
    note_undone(table, *table.newest());
    table.erase_and_bury(*table.newest());
  }
}

/// An index can only be changed while its members have the keys that they were put in with. So first
/// everything that must move is taken out, then the keys are restored, and then it is put back.
///
/// If this throws, it can be run again, to the same checkpoint or an earlier one.
void Store::undo(CheckpointId checkpoint) {
  using Kind = Change::Kind;
  const Moment moment = trail_.at(checkpoint).moment;
  const std::span<Change> changes = trail_.changes_since(checkpoint);
  undone_groups_.clear();

  for (Change& change : changes) {
    if (change.kind == Kind::stored) {
      discard_young(change.owner.as<Table>(), moment);
    } else if (!change.predates(moment)) {
      if (change.kind == Kind::removed) bury(change.owner.as<Constraint>());
      change.kind = Kind::nothing;
    } else if (change.kind == Kind::rekeyed) {
      auto& constraint = change.owner.as<Constraint>();
      constraint.table().unindex(constraint);
    }
  }
  for (std::size_t i = changes.size(); i-- > 0;) {
    const Change& change = changes[i];
    if (change.kind == Kind::assigned) *change.field = change.old;
  }
  for (std::size_t i = changes.size(); i-- > 0;) {
    Change& change = changes[i];
    if (!change.owner.is(Tag::constraint)) continue;
    auto& constraint = change.owner.as<Constraint>();
    if (change.kind == Kind::removed) {
      note_undone(constraint.table(), constraint);
      change.kind = Kind::nothing;
      constraint.table().restore(constraint);
    } else if (change.kind == Kind::rekeyed) {
      constraint.table().reindex(constraint);
    } else if (change.kind == Kind::recorded) {
      constraint.table().shrink_history(constraint, static_cast<std::size_t>(change.old.as_integer()));
    }
  }
}

HeldConstraints::~HeldConstraints() {
  for (Constraint* constraint : held_) constraint->marked = false;
}

void HeldConstraints::hold(Constraint* constraint) {
  if (constraint == nullptr || constraint->alive || constraint->marked) return;
  held_.push_back(constraint);
  constraint->marked = true;
}

/// A partner loop goes from a dead constraint through dead ones to the next that is alive.
void HeldConstraints::add(std::span<const Value> words) {
  std::size_t next = held_.size();
  for (const Value word : words) {
    if (word.is(Tag::constraint)) hold(&word.as<Constraint>());
  }
  for (; next < held_.size(); ++next) {
    Constraint& constraint = *held_[next];
    hold(constraint.table().chain().older(constraint));
    for (const auto& index : constraint.table().indexes()) hold(index->chain().older(constraint));
  }
}

}  // namespace chr
