#include "runtime/machine/transaction.hpp"

#include <algorithm>
#include <boost/container/small_vector.hpp>
#include <boost/unordered/unordered_flat_set.hpp>

namespace chr {

Transaction Transaction::from_nothing(Engine& engine) {
  Transaction whole(engine);
  whole.start_ = Moment{};
  return whole;
}

bool Transaction::intern_arguments(Constraint& constraint) {
  Table& table = constraint.table();
  boost::container::small_vector<Value, 8> interned;
  for (std::uint32_t i = 0; i < table.arity(); ++i) {
    const Value argument = constraint.fields()[i];
    const Value key = engine_.terms.ground_key(argument);
    if (!key) return false;
    Domain* domain = table.spec().domains[i];
    const bool needs_cell = domain != nullptr && !argument.is_canonical() && key.is_canonical();
    interned.push_back(needs_cell ? domain->to_attributed(key) : key);
  }
  table.reword(constraint, {interned.data(), interned.size()});
  return true;
}

Constraint* Transaction::detach() {
  std::vector<Constraint*> attached;
  const auto note = [&](Constraint& constraint) {
    if (!all_canonical(constraint.table().arguments(constraint))) attached.push_back(&constraint);
  };
  for_each_table(engine_.programs, [&](const Table& table) { for_each_new(table, note); });
  for (const Change& change : changes()) {
    if (change.kind == Change::Kind::assigned && change.owner.is(Tag::constraint) && change.predates(start_))
      note(change.owner.as<Constraint>());
  }

  // A hidden constraint with a variable, such as a group for that key, is of no use once the variable is
  // gone.
  for (Constraint* constraint : attached) {
    if (!constraint->alive || intern_arguments(*constraint)) continue;
    const TableSpec& spec = constraint->table().spec();
    if (!spec.is_hidden) return constraint;
    engine_.store.remove(spec.holds_matches ? constraint->fields()[0].as<Constraint>() : *constraint);
  }
  return nullptr;
}

std::vector<Constraint*> Transaction::gone(bool (*counts)(const Table&)) const {
  std::vector<Constraint*> found;
  for (const Change& change : changes()) {
    if (change.kind != Change::Kind::removed || !change.predates(start_)) continue;
    if (auto& constraint = change.owner.as<Constraint>(); counts(constraint.table()))
      found.push_back(&constraint);
  }
  return found;
}

std::vector<Constraint*> Transaction::come(bool (*counts)(const Table&)) const {
  std::vector<Constraint*> found;
  for_each_table(engine_.programs, [&](const Table& table) {
    if (counts(table)) for_each_new(table, [&](Constraint& constraint) { found.push_back(&constraint); });
  });
  std::ranges::sort(found, {}, [](const Constraint* it) { return Moment{it->id}; });
  return found;
}

void Transaction::for_each_firing(
    const std::function<void(const Table&, HistoryId, std::span<const Moment>)>& visit) const {
  const auto visit_kept = [&](Constraint& keeper, std::size_t old_size) {
    const History* history = keeper.table().history(keeper);
    if (!keeper.alive || history == nullptr) return;
    history->for_each_since(old_size, [&](const Firing& firing) {
      boost::container::small_vector<Moment, 8> heads(firing.others.begin(), firing.others.end());
      heads.insert(heads.begin() + firing.keeper_position, Moment{keeper.id});
      visit(keeper.table(), firing.history, {heads.data(), heads.size()});
    });
  };
  for_each_table(engine_.programs, [&](const Table& table) {
    if (table.spec().has_history) for_each_new(table, [&](Constraint& keeper) { visit_kept(keeper, 0); });
  });
  // The first note of a keeper has the size at the start.
  boost::unordered_flat_set<std::uint64_t> seen;
  for (const Change& change : changes()) {
    if (change.kind == Change::Kind::recorded && change.predates(start_) &&
        seen.insert(change.owner.bits()).second)
      visit_kept(change.owner.as<Constraint>(), static_cast<std::size_t>(change.old.as_integer()));
  }
}

}  // namespace chr
