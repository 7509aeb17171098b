#include "runtime/store/table.hpp"

#include <algorithm>
#include <new>
#include <utility>

namespace chr {

Table::Table(TableSpec spec, std::optional<View> view)
    : spec_(std::move(spec)),
      arity_(static_cast<std::uint32_t>(spec_.arguments.size())),
      view_(std::move(view)) {
  RecordSpace::open();
  spec_.domains.resize(arity_);
  std::uint32_t field = attachment_field_ + (spec_.has_history || view_ ? 1 : 0);
  chain_ = Chain(field);
  for (auto& parts : spec_.indexes) {
    for (KeyPart& part : parts) {
      part.domain = spec_.domains[part.position];
      part.table = this;
      is_in_a_key_[part.position] = true;
    }
    indexes_.push_back(std::make_unique<Index>(parts, Chain(++field), chain_, spec_.hashes_integers));
  }
  record_bytes_ = sizeof(Constraint) + (field + 1) * sizeof(Value);
}

Table::~Table() {
  if (!spec_.has_history && !view_) return;
  for (const RecordBlock& block : blocks_) {
    for (std::size_t at = 0; at + record_bytes_ <= block.size(); at += record_bytes_) {
      drop_attachment(*reinterpret_cast<Constraint*>(block.data() + at));
    }
  }
}

std::size_t Table::bytes() const {
  std::size_t total = in_use_ * record_bytes_ + history_steps_ * History::bytes_per_step;
  if (view_) total += in_use_ * Accumulator::bytes_of_its_own;
  if (spec_.holds_matches) total += in_use_ * Accumulator::bytes_per_match;
  for (const auto& index : indexes_) total += index->bytes();
  for (const auto& index : side_indexes_) total += index->bytes();
  return total;
}

void Table::grow() {
  constexpr std::size_t most_bytes = std::size_t{128} << 10;
  const std::size_t bytes = std::max(record_bytes_, std::min(in_use_ / 2 * record_bytes_, most_bytes));
  const RecordBlock& block = blocks_.emplace_back(*this, bytes);
  std::fill_n(block.data(), block.size(), std::byte{});
  for (std::size_t i = block.size() / record_bytes_; i-- > 0;) {
    auto* record = new (block.data() + i * record_bytes_) Constraint;
    chain_.links(*record).newer = std::exchange(free_, Link(*record));
  }
}

Constraint& Table::allocate(Moment id) {
  if (!free_) grow();
  Constraint& constraint = *std::exchange(free_, chain_.links(*free_).newer);
  __builtin_prefetch(free_.operator->(), 1);
  constraint = Constraint{.id = id};
  for (std::uint32_t i = 0; i < spec_.owned_lists; ++i) owned_list(constraint, i) = Link();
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
  constraint = Constraint{};
  chain_.links(constraint).newer = std::exchange(free_, Link(constraint));
  --in_use_;
}

std::size_t Table::empty_graveyard() {
  const std::size_t before = in_use_;
  for (Link next = std::exchange(buried_, {}); next;) {
    Constraint& constraint = *std::exchange(next, chain_.links(*next).newer);
    if (constraint.marked) {
      bury(constraint);
    } else {
      free(constraint);
    }
  }
  return before - in_use_;
}

void Table::report_owners_to(std::uint32_t position, SideIndex& index) {
  const std::pair report(position, &index);
  if (std::ranges::find(indexes_of_owners_, report) == indexes_of_owners_.end())
    indexes_of_owners_.push_back(report);
  is_followed_ = true;
}

void Table::tell_aggregates(Constraint& constraint, int times) const {
  for (const auto& [position, index] : indexes_of_owners_) {
    if (times > 0) index->note_return(constraint.fields()[position].as<Constraint>());
  }
  for (const Tally* tally : tallies_) tally->follow(*this, constraint, times);
  if (!spec_.holds_matches) return;
  auto& group = constraint.fields()[0].as<Constraint>();
  Table& groups = group.table();
  groups.view()->rows += times;
  groups.accumulator(group)->count(constraint.fields() + 1, times);
}

void Table::push(Constraint& constraint) {
  chain_.push(newest_, constraint);
  constraint.alive = constraint.indexed = true;
  for (const auto& index : indexes_) index->push(constraint);
  if (is_followed_) tell_aggregates(constraint, 1);
}

void Table::erase(Constraint& constraint) {
  chain_.erase(newest_, constraint);
  constraint.alive = false;
  unindex(constraint);
}

void Table::erase_and_bury(Constraint& constraint) {
  chain_.erase(newest_, constraint);
  constraint.alive = false;
  bury(constraint);
  unindex(constraint);
}

void Table::restore(Constraint& constraint) {
  chain_.insert(newest_, constraint, chain_.links(constraint).older);
  constraint.alive = true;
  reindex(constraint);
}

void Table::reword(Constraint& constraint, std::span<const Value> arguments) {
  const auto changes = [&](const KeyPart& part) {
    return !part.shape_only && arguments[part.position] != constraint.fields()[part.position];
  };
  const auto moves = [&](const auto& index) { return std::ranges::any_of(index->parts(), changes); };
  if (std::ranges::any_of(indexes_, moves)) {
    unindex(constraint);
    std::ranges::copy(arguments, constraint.fields());
    return reindex(constraint);
  }
  if (spec_.holds_matches) tell_aggregates(constraint, -1);
  std::ranges::copy(arguments, constraint.fields());
  if (spec_.holds_matches) tell_aggregates(constraint, 1);
  for (const auto& index : side_indexes_) index->note_return(constraint);
}

void Table::unindex(Constraint& constraint) {
  if (!constraint.indexed) return;
  for (const auto& index : indexes_) index->erase(constraint);
  constraint.indexed = false;
  if (is_followed_) tell_aggregates(constraint, -1);
}

void Table::reindex(Constraint& constraint) {
  if (constraint.indexed || !has_derived_) return;
  for (const auto& index : indexes_) index->insert(constraint);
  for (const auto& index : side_indexes_) index->note_return(constraint);
  constraint.indexed = true;
  if (is_followed_) tell_aggregates(constraint, 1);
}

void Table::shrink_history(Constraint& constraint, std::size_t size) {
  history_steps_ -= history(constraint)->size();
  history(constraint)->shrink_to(size);
  history_steps_ += history(constraint)->size();
}

void Table::drop_derived() noexcept {
  has_derived_ = false;
  for (const auto& index : indexes_) index->clear(newest());
  for (const auto& index : side_indexes_) index->clear();
  for (Constraint* member = newest(); member != nullptr; member = chain_.older(*member))
    member->indexed = false;
}

void Table::rebuild_derived() {
  has_derived_ = true;
  if (view_) view_->rows = 0;
  for (Constraint* member = newest(); member != nullptr;) {
    member = &chain_.newer(*member);
    if (view_) delete std::exchange(accumulator(*member), Accumulator::make(view_->spec, false).release());
    member->indexed = true;
    for (const auto& index : indexes_) index->push(*member);
    if (is_followed_) tell_aggregates(*member, 1);
    if (member == newest()) break;
  }
}

}  // namespace chr
