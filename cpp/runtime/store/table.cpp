#include "runtime/store/table.hpp"

#include <algorithm>
#include <new>
#include <utility>

namespace chr {
namespace {

Accumulator& accumulator_of(const Constraint& row) {
  auto& group = row.fields()[0].as<Constraint>();
  return *group.table->accumulator(group);
}

}  // namespace

Table::Table(TableSpec spec, std::optional<View> view)
    : spec_(std::move(spec)), arity_(static_cast<std::uint32_t>(spec_.arguments.size())), view_(view) {
  spec_.domains.resize(arity_);
  std::uint32_t field = arity_ + spec_.owned_lists + (spec_.has_history || view_ ? 1 : 0);
  chain_ = Chain(field);
  for (auto& parts : spec_.indexes) {
    for (KeyPart& part : parts) {
      part.domain = spec_.domains[part.position];
      part.table = this;
    }
    field += 2;
    indexes_.push_back(std::make_unique<Index>(parts, Chain(field), chain_, spec_.hashes_integers));
  }
  record_bytes_ = sizeof(Constraint) + (field + 2) * sizeof(Value);
}

Table::~Table() {
  if (!spec_.has_history && !view_) return;
  for (auto& block : blocks_) {
    for (std::size_t at = 0; at < block.size(); at += record_bytes_) {
      drop_attachment(*reinterpret_cast<Constraint*>(&block[at]));
    }
  }
}

std::size_t Table::bytes() const {
  std::size_t total = in_use_ * record_bytes_ + history_steps_ * History::bytes_per_step;
  if (view_) total += in_use_ * Accumulator::bytes_of_its_own;
  if (spec_.holds_matches) total += in_use_ * Accumulator::bytes_per_match;
  for (const auto& index : indexes_) total += index->bytes();
  return total;
}

void Table::grow() {
  const std::size_t records = std::clamp<std::size_t>(in_use_ / 2, 4, 2048);
  auto& block = blocks_.emplace_back(records * record_bytes_);
  for (std::size_t i = records; i-- > 0;) {
    auto* record = new (&block[i * record_bytes_]) Constraint;
    record->table = this;
    chain_.newer(*record) = std::exchange(free_, record);
  }
}

Constraint& Table::allocate(Moment id) {
  if (free_ == nullptr) grow();
  Constraint& constraint = *std::exchange(free_, chain_.newer(*free_));
  __builtin_prefetch(free_, 1);
  constraint = Constraint{.id = id, .table = this};
  for (Constraint*& list : owned_lists(constraint)) list = nullptr;
  ++in_use_;
  if (view_) accumulator(constraint) = Accumulator::make(view_->spec, false).release();
  return constraint;
}

void Table::drop_attachment(Constraint& constraint) {
  if (view_) {
    delete std::exchange(accumulator(constraint), nullptr);
  } else if (spec_.has_history && history(constraint) != nullptr) {
    history_steps_ -= history(constraint)->size();
    delete std::exchange(history(constraint), nullptr);
  }
}

void Table::free(Constraint& constraint) {
  drop_attachment(constraint);
  constraint = Constraint{.table = this};
  chain_.newer(constraint) = std::exchange(free_, &constraint);
  --in_use_;
}

void Table::push(Constraint& constraint) {
  chain_.insert(newest_, constraint, newest_);
  constraint.alive = constraint.indexed = true;
  for (const auto& index : indexes_) index->push(constraint);
  if (feeds_groups_) accumulator_of(constraint).add(constraint.fields() + 1);
}

void Table::erase(Constraint& constraint) {
  unindex(constraint);
  chain_.erase(newest_, constraint);
  constraint.alive = false;
  if (feeds_groups_) accumulator_of(constraint).remove(constraint.fields() + 1);
}

void Table::restore(Constraint& constraint) {
  chain_.insert(newest_, constraint, chain_.older(constraint));
  constraint.alive = true;
  reindex(constraint);
  if (feeds_groups_) accumulator_of(constraint).add(constraint.fields() + 1);
}

void Table::unindex(Constraint& constraint) {
  if (!constraint.indexed) return;
  for (const auto& index : indexes_) index->erase(constraint);
  constraint.indexed = false;
}

void Table::reindex(Constraint& constraint) {
  if (constraint.indexed || !has_derived_) return;
  for (const auto& index : indexes_) index->insert(constraint);
  constraint.indexed = true;
}

void Table::shrink_history(Constraint& constraint, std::size_t size) {
  history_steps_ -= history(constraint)->size();
  history(constraint)->shrink_to(size);
  history_steps_ += history(constraint)->size();
}

void Table::drop_derived() noexcept {
  has_derived_ = feeds_groups_ = false;
  for (const auto& index : indexes_) index->clear(newest_);
  for (Constraint* member = newest_; member != nullptr; member = chain_.older(*member))
    member->indexed = false;
}

void Table::rebuild_derived() {
  has_derived_ = true;
  feeds_groups_ = spec_.holds_matches;
  for (Constraint* member = newest_; member != nullptr;) {
    member = chain_.newer(*member);
    if (view_) delete std::exchange(accumulator(*member), Accumulator::make(view_->spec, false).release());
    member->indexed = true;
    for (const auto& index : indexes_) index->push(*member);
    if (feeds_groups_) accumulator_of(*member).add(member->fields() + 1);
    if (member == newest_) break;
  }
}

}  // namespace chr
