#include "compiled_programs.hpp"

#include <boost/unordered/unordered_flat_map.hpp>
#include <mutex>

namespace chr {

namespace {

constexpr const char* programs_module = "chr_agg_programs";
constexpr int main_thread = 1;

class Fetched {
 public:
  /// Never destroyed, as Prolog may be gone by then.
  static Fetched& all() {
    static auto* const fetched = new Fetched;
    return *fetched;
  }

  std::shared_ptr<const CompiledProgram> find(atom_t key, std::uint64_t loads) {
    const std::scoped_lock lock(mutex_);
    if (std::exchange(loads_, loads) != loads) programs_.clear();
    const auto found = programs_.find(key);
    return found == programs_.end() ? nullptr : found->second;
  }

  void keep(atom_t key, std::uint64_t loads, const std::shared_ptr<const CompiledProgram>& program) {
    const std::scoped_lock lock(mutex_);
    if (loads == loads_) programs_.emplace(key, program);
  }

 private:
  std::mutex mutex_;
  std::uint64_t loads_ = 0;
  boost::unordered_flat_map<atom_t, std::shared_ptr<const CompiledProgram>> programs_;
};

}  // namespace

std::shared_ptr<const CompiledProgram> compiled_program(atom_t key) {
  const std::uint64_t loads = load_count.load(std::memory_order_acquire);
  if (auto known = Fetched::all().find(key, loads)) return known;
  const Generation generation = generation_of(key).value_or(Generation{});
  auto program =
      std::make_shared<const CompiledProgram>(CompiledProgram{generation, edition_code(key, Tools::none)});
  // Most processes have no other thread that runs rules.
  if (PL_thread_self() != main_thread) Fetched::all().keep(key, loads, program);
  return program;
}

CodeTerm edition_code(atom_t key, Tools tools) {
  static const Helper program_code(programs_module, "program_code", 3);
  const TermRefs refs(3);
  check(PL_put_atom(refs[0], key) && PL_put_integer(refs[1], raw(tools)));
  program_code(refs[0]);
  return CodeTerm(refs[2]);
}

std::uint32_t place_in_loading(atom_t key) {
  static const Helper program_place(programs_module, "program_place", 2);
  const TermRefs refs(2);
  check(PL_put_atom(refs[0], key));
  return program_place.test(refs[0]) ? static_cast<std::uint32_t>(get_integer(refs[1])) : 0;
}

std::optional<Generation> generation_of(atom_t key) {
  static const Helper program_generation(programs_module, "program_generation", 2);
  const TermRefs refs(2);
  check(PL_put_atom(refs[0], key));
  if (!program_generation.test(refs[0])) return std::nullopt;
  return Generation{get_integer(refs[1])};
}

}  // namespace chr
