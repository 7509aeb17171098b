#include "lost_exports.hpp"

#include <boost/unordered/unordered_flat_map.hpp>

#include "converter.hpp"

namespace chr {
namespace {

bool needs_building(Value resolved) { return is_term_cell(resolved) && !resolved.as<Cell>().slot; }

}  // namespace

void LostExports::sweep() {
  std::erase_if(noted_, [](const Note& note) { return !note.term.as<Cell>().marked; });
}

void LostExports::export_for_good() {
  const TermRefs scratch(1);
  slots_.begin_lasting(checkpoint());
  while (!noted_.empty() && noted_.back().exported > checkpoint()) {
    const Value term = noted_.back().term;
    noted_.pop_back();
    if (term.as<Cell>().birth > checkpoint() || !needs_building(term)) continue;
    for (const Value part : parts_that_can_last(term)) converter_.put(scratch[0], part);
  }
  slots_.end_lasting();
  engine_.trail.amend_checkpoint();
}

/// Inside call_residue_vars/2, backtracking takes the attributes off a variable, but not off a copy.
void LostExports::track_for_good(Variable& variable) {
  static const Helper duplicate_term("system", "duplicate_term", 2);
  const TermRefs refs(2);
  converter_.put(refs[0], variable.value());
  duplicate_term(refs[0]);
  // Its bundle is still open.
  check(PL_put_term(slots_.find(variable.host_slot()), refs[1]));
}

/// Prolog may have bound a variable since the checkpoint, and a lasting term would hold on to that value.
bool LostExports::make_lasting(Variable& variable) {
  if (variable.is(Exposure::native)) {
    if (engine_.watchers.has_watchers(variable)) track_for_good(variable);
    return true;
  }
  if (!variable.is(Exposure::tracked)) return false;
  const TermRefs term(1);
  slots_.get(variable.host_slot(), term[0]);
  return converter_.tracked_cell(term[0]) == &variable;
}

/// The whole term, or else its largest subterms that hold no such variable, and no cycle: that is closed by
/// a change which backtracking undoes.
std::vector<Value> LostExports::parts_that_can_last(Value root) {
  struct Visit {
    Compound* compound;
    std::size_t first_part;
    std::size_t ready = 0;
    bool can_last = true;
  };
  if (root.is(Tag::box) || root.is(Tag::ground)) return {root};
  std::vector<Value> parts;
  std::vector<Visit> path{{&root.as<Compound>(), 0}};
  // False for one that is still on the path.
  boost::unordered_flat_map<const Compound*, bool> verdicts{{&root.as<Compound>(), false}};
  while (!path.empty()) {
    Visit& visit = path.back();
    Compound& compound = *visit.compound;
    if (visit.ready == compound.size || compound.cyclic) {
      const bool verdict = verdicts[&compound] = visit.can_last && !compound.cyclic;
      if (verdict) {
        parts.resize(visit.first_part);
        parts.push_back(compound.value());
      }
      path.pop_back();
      if (!path.empty()) path.back().can_last &= verdict;
      continue;
    }
    const Value argument = dereference(compound.arguments()[visit.ready++]);
    if (argument.is(Tag::variable)) {
      visit.can_last &= make_lasting(argument.as<Variable>());
    } else if (needs_building(argument) && !argument.is(Tag::compound)) {
      parts.push_back(argument);
    } else if (needs_building(argument)) {
      if (const auto [seen, is_new] = verdicts.emplace(&argument.as<Compound>(), false); is_new) {
        path.push_back({&argument.as<Compound>(), parts.size()});
      } else {
        visit.can_last &= seen->second;
      }
    }
  }
  root.as<Cell>().cannot_last = !verdicts[&root.as<Compound>()];
  return parts;
}

}  // namespace chr
