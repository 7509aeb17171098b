#include "table.hpp"

#include <algorithm>
#include <new>
#include <utility>

namespace chr {

Table::Table(TableSpec spec, std::unique_ptr<Aggregate> aggregate)
    : spec_(std::move(spec)),
      arity_(static_cast<std::uint32_t>(spec_.arguments.size())),
      aggregate_(std::move(aggregate)) {
  std::uint32_t field = arity_ + spec_.rows + (spec_.has_history ? 1 : 0);
  chain_ = Chain(field);
  for (const auto& parts : spec_.indexes) {
    field += 2;
    indexes_.push_back(std::make_unique<Index>(parts, Chain(field), chain_));
  }
  record_bytes_ = sizeof(Constraint) + (field + 2) * sizeof(Value);
}

Table::~Table() {
  if (!spec_.has_history) return;
  for (auto& block : blocks_) {
    for (std::size_t at = 0; at < block.size(); at += record_bytes_) {
      delete history(*reinterpret_cast<Constraint*>(&block[at]));
    }
  }
}

std::size_t Table::bytes() const {
  std::size_t total = in_use_ * record_bytes_;
  for (const auto& index : indexes_) total += index->bytes();
  return total;
}

void Table::grow() {
  const std::size_t records = std::clamp<std::size_t>(in_use_, 16, 4096);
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
  constraint = Constraint{.id = id, .table = this};
  std::ranges::fill(rows(constraint), Value());
  ++in_use_;
  return constraint;
}

void Table::free(Constraint& constraint) {
  if (spec_.has_history) delete std::exchange(history(constraint), nullptr);
  constraint = Constraint{.table = this};
  chain_.newer(constraint) = std::exchange(free_, &constraint);
  --in_use_;
}

void Table::push(Constraint& constraint) {
  chain_.insert(newest_, constraint, newest_);
  for (const auto& index : indexes_) index->push(constraint);
  constraint.alive = constraint.indexed = true;
  if (aggregate_) aggregate_->add(arguments(constraint));
}

void Table::erase(Constraint& constraint) {
  unindex(constraint);
  chain_.erase(newest_, constraint);
  constraint.alive = false;
  if (aggregate_) aggregate_->remove(arguments(constraint));
}

void Table::restore(Constraint& constraint) {
  chain_.insert(newest_, constraint, chain_.older(constraint));
  constraint.alive = true;
  reindex(constraint);
  if (aggregate_) aggregate_->add(arguments(constraint));
}

void Table::unindex(Constraint& constraint) {
  if (!constraint.indexed) return;
  for (const auto& index : indexes_) index->erase(constraint);
  constraint.indexed = false;
}

void Table::reindex(Constraint& constraint) {
  if (constraint.indexed) return;
  for (const auto& index : indexes_) index->insert(constraint);
  constraint.indexed = true;
}

}  // namespace chr
