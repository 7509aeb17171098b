#include "runtime/store/tally.hpp"

#include <algorithm>
#include <array>
#include <boost/container/small_vector.hpp>

#include "runtime/numbers/exact.hpp"
#include "runtime/store/table.hpp"

namespace chr {
namespace {

using Key = boost::container::small_vector<Value, 8>;

Value argument_of(const Constraint& member, std::uint32_t position) {
  return from_attributed(member.fields()[position]);
}

}  // namespace

Tally::Tally(Table& members, Table& groups, TallySpec spec)
    : members_(members), groups_(groups), spec_(std::move(spec)) {
  const Key any_key(spec_.keys.size(), Value::integer(0));
  const auto is_shared = [&](const KeyPart& part) {
    return static_cast<bool>(shared_argument(any_key.data(), part.position));
  };
  for (const auto& index : members.indexes()) {
    const bool is_finer =
        members_by_key_ == nullptr || index->parts().size() > members_by_key_->parts().size();
    if (is_finer && std::ranges::all_of(index->parts(), is_shared)) members_by_key_ = index.get();
  }
  for (const auto& index : groups.indexes()) {
    const bool is_whole = index->parts().size() == groups.arity();
    if (is_whole && std::ranges::none_of(index->parts(), &KeyPart::shape_only)) groups_by_key_ = index.get();
  }
  members.report_to(*this);
  groups.report_to(*this);
}

bool Tally::covers(const Constraint& member) const {
  const auto is_plain = [&](std::uint32_t position) { return member.fields()[position].is_canonical(); };
  return (!spec_.element || is_interned_number(argument_of(member, *spec_.element))) &&
         std::ranges::all_of(spec_.keys, is_plain) &&
         std::ranges::all_of(spec_.constants, is_plain, &std::pair<std::uint32_t, Value>::first);
}

bool Tally::is_counted(const Constraint& member) const {
  const auto agrees = [&](const auto& constant) {
    return argument_of(member, constant.first) == constant.second;
  };
  return covers(member) && std::ranges::all_of(spec_.constants, agrees);
}

void Tally::count(Constraint& group, const Constraint& member, int times) const {
  std::array match{member.value(), spec_.element ? argument_of(member, *spec_.element) : Value()};
  groups_.accumulator(group)->count(match.data(), times);
}

Constraint* Tally::group_of(const Constraint& member) const {
  if (groups_by_key_ != nullptr && spec_.keys.size() == 1) {
    const Value key = argument_of(member, spec_.keys.front());
    return groups_by_key_->find(&key);
  }
  Key key;
  if (groups_by_key_ != nullptr) {
    for (const KeyPart& part : groups_by_key_->parts())
      key.push_back(argument_of(member, spec_.keys[part.position]));
    return groups_by_key_->find(key.data());
  }
  for (const std::uint32_t position : spec_.keys) key.push_back(argument_of(member, position));
  Constraint* group = groups_.newest();
  while (group != nullptr && !(group->indexed && std::ranges::equal(groups_.arguments(*group), key))) {
    group = groups_.chain().older(*group);
  }
  return group;
}

void Tally::follow_member(Constraint& member, int times) const {
  if (groups_.newest() == nullptr || !is_counted(member)) return;
  if (Constraint* group = group_of(member)) count(*group, member, times);
}

Value Tally::shared_argument(const Value* key, std::uint32_t position) const {
  if (const auto found = std::ranges::find(spec_.keys, position); found != spec_.keys.end()) {
    return key[found - spec_.keys.begin()];
  }
  const auto found = std::ranges::find(spec_.constants, position, &std::pair<std::uint32_t, Value>::first);
  return found != spec_.constants.end() ? found->second : Value();
}

void Tally::follow_group(Constraint& group, int times) const {
  const std::span<const Value> key = groups_.arguments(group);
  if (!all_canonical(key)) return;

  Constraint* member = members_.newest();
  Chain chain = members_.chain();
  if (members_by_key_ != nullptr) {
    Key words;
    for (const KeyPart& part : members_by_key_->parts()) {
      const Value argument = shared_argument(key.data(), part.position);
      const Value word = part.domain != nullptr ? part.domain->to_attributed(argument) : argument;
      words.push_back(part.shape_only ? shape_of(word) : word);
    }
    member = members_by_key_->find(words.data());
    chain = members_by_key_->chain();
  }
  for (; member != nullptr; member = chain.older(*member)) {
    const auto argument_at = [&](std::uint32_t position) { return argument_of(*member, position); };
    if (member->indexed && is_counted(*member) && std::ranges::equal(spec_.keys, key, {}, argument_at)) {
      count(group, *member, times);
    }
  }
}

}  // namespace chr
