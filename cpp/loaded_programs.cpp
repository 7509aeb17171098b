#include "loaded_programs.hpp"

#include "loader.hpp"

namespace chr {

namespace {

constexpr const char* programs_module = "chr_agg_programs";

}  // namespace

Table& LoadedPrograms::table_in(Program& program, term_t symbol) {
  const auto number = static_cast<std::size_t>(get_integer(symbol));
  if (number >= program.tables.size() || program.tables[number]->entries.call == nullptr) {
    raise(PL_existence_error("chr_agg_symbol", symbol));
  }
  return *program.tables[number];
}

Table* LoadedPrograms::find_table(term_t key, term_t symbol) {
  const auto found = entries_.find(get_atom(key));
  return found == entries_.end() ? nullptr : &table_in(*found->second.program, symbol);
}

void LoadedPrograms::select(atom_t key) {
  const auto found = entries_.find(key);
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

Program& LoadedPrograms::load(atom_t key) {
  static const Helper program_code(programs_module, "program_code", 2);
  const TermRefs refs(2);
  const Generation generation = generation_of(key).value_or(Generation{});
  check(PL_put_atom(refs[0], key));
  program_code(refs[0]);
  auto loaded = load_program(refs[1], ProgramId{programs_made_++}, converter_, engine_);
  loaded->constants.push_back(converter_.import(refs[0]));
  entries_.reserve(entries_.size() + 1);
  Program& program = engine_.install(std::move(loaded));
  entries_.emplace(key, Entry{&program, generation});
  return program;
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
