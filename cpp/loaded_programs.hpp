// The programs that one engine has loaded, by the keys that Prolog knows them by.
#pragma once

#include <boost/unordered/unordered_flat_map.hpp>
#include <cstdint>

#include "compiled_programs.hpp"
#include "converter.hpp"

namespace chr {

class LoadedPrograms {
 public:
  LoadedPrograms(Converter& converter, Engine& engine) : converter_(converter), engine_(engine) {}

  /// Loads the program if this is its first use.
  Program& program(term_t key) {
    if (last_key_ == 0 || WordCode::word_of(key) != last_key_) select(get_atom(key));
    return *last_;
  }
  Table& table(term_t key, term_t symbol) { return declared_table(program(key), symbol); }
  // These two give null if this engine has not run the program.
  Program* find(term_t key);
  Table* find_table(term_t key, term_t symbol);

  /// Has all programs run in the edition for these tools.
  void use(Tools tools) {
    if (tools != tools_) switch_to(tools);
  }

  /// How many have been run since `forget_uses`.
  [[nodiscard]] std::size_t count_used() const;
  /// Whether some are in use, and all of those have switched machine code off.
  [[nodiscard]] bool are_all_interpreted() const;
  void forget_uses();

  /// Unloads those whose file has been loaded again, or unloaded.
  void drop_outdated();
  [[nodiscard]] bool has_outdated() const;

 private:
  struct Entry {
    Program* program;
    Generation generation;
    bool is_used = true;
  };

  static Table& table_in(Program& program, term_t symbol);
  static Table& declared_table(Program& program, term_t symbol);
  void select(atom_t key);
  Program& load(atom_t key);
  void order_lanes();
  void add_edition(const CodeTerm& code, Program& program, Tools tools);
  void need_edition(atom_t key, Program& program, Tools tools);
  void switch_to(Tools tools);

  Converter& converter_;
  Engine& engine_;
  boost::unordered_flat_map<atom_t, Entry> entries_;
  std::uint32_t programs_made_ = 0;
  Tools tools_ = Tools::none;
  bool has_new_lanes_ = false;
  /// Most calls are for the same program as the one before.
  atom_t last_key_ = 0;
  Program* last_ = nullptr;
};

}  // namespace chr
