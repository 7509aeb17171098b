// The programs that one engine has loaded, by the keys that Prolog knows them by.
#pragma once

#include <boost/unordered/unordered_flat_map.hpp>
#include <cstdint>

#include "converter.hpp"

namespace chr {

class LoadedPrograms {
 public:
  LoadedPrograms(Converter& converter, Engine& engine) : converter_(converter), engine_(engine) {}

  /// Loads the program if this is its first use.
  Table& table(term_t key, term_t symbol) {
    const atom_t name = get_atom(key);
    if (name != last_key_) select(name);
    return table_in(*last_, symbol);
  }
  /// Null if this engine has not run the program.
  Table* find_table(term_t key, term_t symbol);

  /// Unloads those whose file has been loaded again, or unloaded.
  void drop_outdated();

 private:
  /// Counts the loads of a file.
  enum class Generation : std::int64_t {};

  struct Entry {
    Program* program;
    Generation generation;
  };

  static Table& table_in(Program& program, term_t symbol);
  static std::optional<Generation> generation_of(atom_t key);
  void select(atom_t key);
  Program& load(atom_t key);

  Converter& converter_;
  Engine& engine_;
  boost::unordered_flat_map<atom_t, Entry> entries_;
  std::uint32_t programs_made_ = 0;
  /// Most calls are for the same program as the one before.
  atom_t last_key_ = 0;
  Program* last_ = nullptr;
};

}  // namespace chr
