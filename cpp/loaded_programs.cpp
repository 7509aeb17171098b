#include "loaded_programs.hpp"

#include <algorithm>

#include "loader.hpp"

namespace chr {

namespace {

constexpr const char* programs_module = "chr_agg_programs";

}  // namespace

Table& LoadedPrograms::table_in(Program& program, term_t symbol) {
  const auto number = static_cast<std::size_t>(get_integer(symbol));
  if (number >= program.tables.size() || program.tables[number]->spec().is_hidden) {
    raise(PL_existence_error("chr_agg_symbol", symbol));
  }
  return *program.tables[number];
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
  last_ = found != entries_.end() ? found->second.program : &load(key);
  last_key_ = key;
}

std::optional<LoadedPrograms::Generation> LoadedPrograms::generation_of(atom_t key) {
  static const Helper program_generation(programs_module, "program_generation", 2);
  const TermRefs refs(2);
  check(PL_put_atom(refs[0], key));
  if (!program_generation.test(refs[0])) return std::nullopt;
  return Generation{get_integer(refs[1])};
}

void LoadedPrograms::add_edition(atom_t key, Program& program, Tools tools) {
  static const Helper program_code(programs_module, "program_code", 3);
  if (!program.editions[raw(tools)].code.empty()) return;
  const TermRefs refs(3);
  check(PL_put_atom(refs[0], key) && PL_put_integer(refs[1], raw(tools)));
  program_code(refs[0]);
  Edition edition = load_edition(refs[2], program, converter_, engine_);
  engine_.stack.require_headroom(program.reach);
  program.editions[raw(tools)] = std::move(edition);
}

Program& LoadedPrograms::load(atom_t key) {
  const Generation generation = generation_of(key).value_or(Generation{});
  auto loaded = std::make_unique<Program>();
  loaded->id = ProgramId{programs_made_++};
  add_edition(key, *loaded, Tools::none);
  add_edition(key, *loaded, tools_);
  loaded->switch_to(tools_);
  const TermRefs name(1);
  check(PL_put_atom(name[0], key));
  loaded->key = loaded->constants.emplace_back(converter_.import(name[0]));
  entries_.reserve(entries_.size() + 1);
  Program& program = engine_.install(std::move(loaded));
  entries_.emplace(key, Entry{&program, generation});
  return program;
}

void LoadedPrograms::switch_to(Tools tools) {
  engine_.machine.profiler().close();
  for (const auto& [key, entry] : entries_) add_edition(key, *entry.program, tools);
  for (const auto& entry : entries_) entry.second.program->switch_to(tools);
  tools_ = tools;
}

std::size_t LoadedPrograms::count_used() const {
  return std::ranges::count_if(entries_, [](const auto& entry) { return entry.second.is_used; });
}

void LoadedPrograms::forget_uses() {
  last_key_ = 0;
  for (auto& entry : entries_) entry.second.is_used = false;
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
