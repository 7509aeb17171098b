#include "loaded_programs.hpp"

#include <algorithm>

#include "loader.hpp"

namespace chr {

Table& LoadedPrograms::table_in(Program& program, term_t symbol) {
  const auto number = static_cast<std::size_t>(WordCode::learnt().integer(symbol));
  if (number >= program.tables.size()) raise(PL_existence_error("chr_agg_symbol", symbol));
  return *program.tables[number];
}

Table& LoadedPrograms::declared_table(Program& program, term_t symbol) {
  Table& table = table_in(program, symbol);
  if (table.spec().is_hidden) raise(PL_existence_error("chr_agg_symbol", symbol));
  return table;
}

Program* LoadedPrograms::find(term_t key) {
  const auto found = entries_.find(get_atom(key));
  return found == entries_.end() || !found->second.is_used ? nullptr : found->second.program;
}

Table* LoadedPrograms::find_table(term_t key, term_t symbol) {
  Program* program = find(key);
  return program == nullptr ? nullptr : &table_in(*program, symbol);
}

void LoadedPrograms::select(atom_t key) {
  const auto found = entries_.find(key);
  if (found != entries_.end()) found->second.is_used = true;
  last_key_ = 0;
  last_ = found != entries_.end() ? found->second.program : &load(key);
  if (has_new_lanes_) order_lanes();
  last_key_ = key;
}

void LoadedPrograms::add_edition(const CodeTerm& code, Program& program, Tools tools) {
  Edition edition = load_edition(code, program, converter_, engine_);
  engine_.stack.require_headroom(program.reach);
  program.editions[raw(tools)] = std::move(edition);
}

void LoadedPrograms::need_edition(atom_t key, Program& program, Tools tools) {
  if (program.editions[raw(tools)].code.empty()) add_edition(edition_code(key, tools), program, tools);
}

Program& LoadedPrograms::load(atom_t key) {
  const std::shared_ptr<const CompiledProgram> compiled = compiled_program(key);
  auto loaded = std::make_unique<Program>();
  loaded->id = ProgramId{programs_made_++};
  add_edition(compiled->code, *loaded, Tools::none);
  need_edition(key, *loaded, tools_);
  loaded->switch_to(tools_);
  const TermRefs name(1);
  check(PL_put_atom(name[0], key));
  loaded->key = loaded->constants.emplace_back(converter_.import(name[0]));
  entries_.reserve(entries_.size() + 1);
  Program& program = engine_.install(std::move(loaded));
  entries_.emplace(key, Entry{&program, compiled->generation});
  has_new_lanes_ = has_new_lanes_ || !program.lanes.empty();
  return program;
}

void LoadedPrograms::order_lanes() {
  for (const auto& [key, entry] : entries_) {
    if (entry.program->lanes.empty()) continue;
    const std::uint32_t place = place_in_loading(key);
    for (Lane& lane : entry.program->lanes) lane.order.program = place;
  }
  engine_.machine.gather_lanes();
  has_new_lanes_ = false;
}

void LoadedPrograms::switch_to(Tools tools) {
  engine_.machine.profiler().close();
  for (const auto& [key, entry] : entries_) need_edition(key, *entry.program, tools);
  for (const auto& entry : entries_) entry.second.program->switch_to(tools);
  tools_ = tools;
}

std::size_t LoadedPrograms::count_used() const {
  return static_cast<std::size_t>(
      std::ranges::count_if(entries_, [](const auto& entry) { return entry.second.is_used; }));
}

bool LoadedPrograms::are_all_interpreted() const {
  const auto may_be_translated = [](const auto& entry) {
    return entry.second.is_used && entry.second.program->allows_machine_code;
  };
  return count_used() > 0 && std::ranges::none_of(entries_, may_be_translated);
}

void LoadedPrograms::forget_uses() {
  last_key_ = 0;
  for (auto& entry : entries_) entry.second.is_used = false;
}

bool LoadedPrograms::has_outdated() const {
  return std::ranges::any_of(
      entries_, [](const auto& entry) { return generation_of(entry.first) != entry.second.generation; });
}

void LoadedPrograms::drop_outdated() {
  last_key_ = 0;
  boost::unordered::erase_if(entries_, [&](const auto& entry) {
    if (generation_of(entry.first) == entry.second.generation) return false;
    engine_.unload(*entry.second.program);
    return true;
  });
}

}  // namespace chr
