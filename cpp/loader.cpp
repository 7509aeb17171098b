#include "loader.hpp"

#include <algorithm>
#include <array>
#include <limits>
#include <string_view>

namespace chr {
namespace {

using namespace std::string_view_literals;

struct Syntax {
  std::string_view name;
  std::string_view format;
};

#define CHR_SYNTAX(name, format) Syntax{#name, format},
constexpr std::array syntax{CHR_INSTRUCTIONS(CHR_SYNTAX)};
#undef CHR_SYNTAX

// Each in the order of its enumeration.
constexpr std::array comparisons{"<"sv, "=<"sv, ">"sv, ">="sv, "=:="sv, R"(=\=)"sv};
constexpr std::array type_tests{"var"sv,      "nonvar"sv, "atom"sv,   "number"sv,   "integer"sv, "float"sv,
                                "rational"sv, "string"sv, "atomic"sv, "compound"sv, "ground"sv};
constexpr std::array aggregate_kinds{"count"sv, "sum"sv, "prod"sv,   "avg"sv,    "var"sv,    "stddev"sv,
                                     "min"sv,   "max"sv, "argmin"sv, "argmax"sv, "collect"sv};
constexpr std::array inspections{"none"sv, "trusted"sv, "deep"sv, "key"sv};
#define CHR_NAME(name, inputs, outputs) std::string_view(#name),
constexpr std::array primitives{CHR_PRIMITIVES(CHR_NAME)};
#undef CHR_NAME
#define CHR_COUNTS(name, inputs, outputs) std::pair<std::uint16_t, std::uint32_t>(inputs, outputs),
constexpr std::array primitive_counts{CHR_PRIMITIVES(CHR_COUNTS)};
#undef CHR_COUNTS
constexpr std::array booleans{"false"sv, "true"sv};

using EntryPoint = std::pair<std::string_view, const Instruction * Entries::*>;
constexpr std::array entry_points{
    EntryPoint("convert", &Entries::convert), EntryPoint("call", &Entries::call),
    EntryPoint("wake", &Entries::wake),       EntryPoint("refresh", &Entries::refresh),
    EntryPoint("recheck", &Entries::recheck), EntryPoint("woken", &Entries::woken),
    EntryPoint("stored", &Entries::stored),   EntryPoint("activate", &Entries::activate),
    EntryPoint("build", &Entries::build)};
using Flag = std::pair<std::string_view, bool TableSpec::*>;
constexpr std::array flags{
    Flag("has_history", &TableSpec::has_history), Flag("hashes_integers", &TableSpec::hashes_integers),
    Flag("is_hidden", &TableSpec::is_hidden), Flag("holds_matches", &TableSpec::holds_matches),
    Flag("wakes_on_either_side", &TableSpec::wakes_on_either_side)};

constexpr std::size_t most_registers = std::size_t{1} << 24;
constexpr std::size_t most_lists = std::size_t{1} << 16;

[[noreturn]] void malformed(term_t term) { raise(PL_domain_error("chr_agg_code", term)); }

std::string_view name_of(term_t term) {
  atom_t name = 0;
  std::size_t arity = 0;
  const char* text = PL_get_name_arity(term, &name, &arity) ? PL_atom_chars(name) : nullptr;
  if (text == nullptr) malformed(term);
  return text;
}

template <typename Enum, std::size_t Size>
Enum choice(term_t term, const std::array<std::string_view, Size>& names) {
  const auto* found = std::find(names.begin(), names.end(), name_of(term));
  if (found == names.end()) malformed(term);
  return static_cast<Enum>(found - names.begin());
}

std::uint32_t number_below(std::size_t limit, term_t term) {
  const std::int64_t number = get_integer(term);
  if (number < 0 || static_cast<std::size_t>(number) >= limit) malformed(term);
  return static_cast<std::uint32_t>(number);
}

std::uint32_t register_number(term_t term) { return number_below(most_registers, term); }

/// The reference lasts until the enclosing scope gives its own back.
term_t argument(std::size_t number, term_t term) {
  const term_t result = TermRefs::new_refs(1);
  if (!PL_get_arg(number, term, result)) malformed(term);
  return result;
}

/// From Name/Arity.
Value functor_from(term_t indicator) {
  const std::uint32_t arity = number_below(most_registers, argument(2, indicator));
  return functor_value(PL_new_functor(get_atom(argument(1, indicator)), arity));
}

/// Whether the parts of an instruction agree with each other.
bool is_sound(const Instruction& it) {
  switch (it.op) {
    case Op::build:
    case Op::unify_compound:
    case Op::call_helper: return it.list_size == PL_functor_arity(functor_of(it.functor));
    case Op::primitive: return primitive_counts.at(it.variant) == std::pair(it.list_size, it.number);
    case Op::select_clause:
    case Op::next_clause: return it.list_size <= most_keys;
    case Op::ask_prolog:
    case Op::call_directly:
    case Op::call_prolog:
    case Op::test_in_prolog: return it.list_size + it.number == PL_functor_arity(functor_of(it.functor));
    case Op::call:
    case Op::call_constraint:
    case Op::tail_call: return it.list_size == it.table->arity() && !it.table->spec().is_hidden;
    case Op::insert: return it.list_size == it.table->arity() && it.table->spec().is_hidden;
    case Op::look_up:
    case Op::sort_rows: return it.list_size == it.index->parts().size();
    case Op::has_not_fired:
    case Op::record_firing:
    case Op::record_firing_by_age: return it.list_size > 0;
    case Op::reduce_matches:
    case Op::unless_worth_maintaining:
    case Op::count_upkeep_step: return it.table->view() != nullptr;
    case Op::unless_scouting:
    case Op::send_scout:
    case Op::shortlist:
    case Op::skip_to_shortlisted: return raw(it.reg) >= 2;
    case Op::describe_constraint: return PL_functor_arity(functor_of(it.functor)) == 2;
    case Op::count_in_account: return it.number < Profiler::counters_in_account;
    default: return true;
  }
}

bool is_sound(const TableSpec& spec, const Entries& entries, bool has_view) {
  const bool can_be_active = entries.call != nullptr && entries.wake != nullptr;
  return spec.owned_lists <= most_lists &&
         (spec.is_hidden || (can_be_active && !spec.holds_matches && !has_view));
}

bool has_layout(const Table& table, const TableSpec& spec) {
  const auto same_parts = [](const auto& left, const auto& right) {
    return std::ranges::equal(left, right, {}, &KeyPart::position, &KeyPart::position);
  };
  return table.spec().name == spec.name && table.spec().arguments == spec.arguments &&
         std::ranges::equal(table.spec().indexes, spec.indexes, same_parts);
}

class Loader {
 public:
  Loader(Program& program, Converter& converter, Engine& engine)
      : program_(program),
        has_tables_(!program.editions[raw(Tools::none)].code.empty()),
        converter_(converter),
        arithmetic_(engine.machine.arithmetic()),
        heap_(engine.terms.heap()) {}

  /// code(Module, Tables, Instructions), or with the number of counters as a fourth argument.
  Edition load(term_t code) {
    const TermRefs scope(1);
    module_ = constant(argument(1, code));
    if (PL_get_arg(4, code, scope[0]) && program_.counters.empty()) {
      program_.counters.resize(register_number(scope[0]));
    }
    make_room(argument(3, code));
    for_each_scoped(argument(2, code), [&](term_t it) { load_table(it); });
    if (edition_.entries.size() != program_.tables.size()) malformed(argument(2, code));
    load_instructions(argument(3, code));
    return std::move(edition_);
  }

  Code load_helper(term_t instructions) {
    make_room(instructions);
    load_instructions(instructions);
    return std::move(edition_.code);
  }

 private:
  void make_room(term_t instructions) {
    std::size_t length = 0;
    if (PL_skip_list(instructions, 0, &length) != PL_LIST) malformed(instructions);
    // One more, which fails, so that no path runs off the end.
    edition_.code.resize(length + 1);
  }

  void load_instructions(term_t instructions) {
    Instruction* next = edition_.code.data();
    for_each_scoped(instructions, [&](term_t term) { load_instruction(term, *next++); });
  }

  template <typename Visitor>
  static void for_each_scoped(term_t list, Visitor visit) {
    for_each_element(list, [&](term_t element) {
      const TermRefs scope(1);
      visit(element);
    });
  }

  Value constant(term_t term) {
    if (!PL_is_ground(term)) malformed(term);
    return program_.constants.emplace_back(converter_.intern(term));
  }

  const Instruction* label(term_t term) { return &edition_.code[number_below(edition_.code.size(), term)]; }

  Table* table(term_t term) { return program_.tables[number_below(program_.tables.size(), term)].get(); }

  void need_reach(std::size_t words) { program_.reach = std::max(program_.reach, words); }

  /// none, r(Register), c(Constant), table(Number) or shape(Name/Arity). The shape of a constant is
  /// shape(c(Constant)).
  Operand operand(term_t term) {
    const std::string_view kind = name_of(term);
    if (kind == "r") {
      const std::uint32_t number = register_number(argument(1, term));
      need_reach(number + 1);
      return Operand(Register{number});
    }
    Value value;
    if (kind == "c") {
      value = constant(argument(1, term));
    } else if (kind == "shape") {
      const term_t content = argument(1, term);
      value = name_of(content) == "c" ? shape_of(constant(argument(1, content))) : functor_from(content);
    } else if (kind == "table") {
      value = Value::pointer(Tag::address, table(argument(1, term)));
    } else if (kind != "none") {
      malformed(term);
    }
    return Operand(&program_.constants.emplace_back(value));
  }

  /// table(Name/Arity, Inspections, Indexes, Properties)
  void load_table(term_t term) {
    TableSpec spec;
    spec.program = program_.id;
    spec.symbol = static_cast<SymbolId>(edition_.entries.size());
    spec.module = module_;
    for_each_scoped(argument(2, term),
                    [&](term_t it) { spec.arguments.push_back(choice<Inspection>(it, inspections)); });
    const term_t indicator = argument(1, term);
    if (number_below(most_registers, argument(2, indicator)) != spec.arguments.size()) malformed(term);
    spec.name = spec.arguments.empty() ? constant(argument(1, indicator)) : functor_from(indicator);
    for_each_scoped(argument(3, term), [&](term_t index) {
      auto& parts = spec.indexes.emplace_back();
      for_each_scoped(index, [&](term_t part) { parts.push_back(key_part(part, spec)); });
      if (parts.empty()) malformed(index);
    });

    Entries entries;
    std::optional<View> view;
    for_each_scoped(argument(4, term),
                    [&](term_t property) { load_property(property, spec, entries, view); });
    if (!is_sound(spec, entries, view.has_value())) malformed(term);
    if (entries.activate == nullptr) entries.activate = entries.wake;
    edition_.entries.push_back(entries);
    need_reach(first_argument_register + spec.arguments.size());
    if (!has_tables_) {
      program_.tables.push_back(std::make_unique<Table>(std::move(spec), view));
    } else if (raw(spec.symbol) >= program_.tables.size() ||
               !has_layout(*program_.tables[raw(spec.symbol)], spec)) {
      malformed(term);
    }
  }

  Domain* domain(term_t term) {
    const std::uint32_t number = number_below(most_lists, term);
    while (program_.domains.size() <= number) program_.domains.emplace_back(heap_);
    return &program_.domains[number];
  }

  /// scout(Number, Tables)
  Scout* scout(term_t term) {
    std::vector<const Table*> tables;
    for_each_scoped(argument(2, term), [&](term_t it) { tables.push_back(table(it)); });
    return &edition_.scouts.try_emplace(register_number(argument(1, term)), std::move(tables)).first->second;
  }

  /// The term counts from 1, and the result from 0.
  static std::uint32_t position_in(const TableSpec& spec, term_t term) {
    const std::uint32_t position = number_below(spec.arguments.size() + 1, term);
    if (position == 0) malformed(term);
    return position - 1;
  }

  /// whole(Position), shape(Position) or owner(Position, Field)
  static KeyPart key_part(term_t term, const TableSpec& spec) {
    KeyPart part{position_in(spec, argument(1, term)), name_of(term) == "shape"};
    if (name_of(term) == "owner") part.owner_field = register_number(argument(2, term));
    return part;
  }

  void load_property(term_t property, TableSpec& spec, Entries& entries, std::optional<View>& view) {
    const std::string_view name = name_of(property);
    if (const auto* entry = std::ranges::find(entry_points, name, &EntryPoint::first);
        entry != entry_points.end()) {
      entries.*entry->second = label(argument(1, property));
    } else if (const auto* flag = std::ranges::find(flags, name, &Flag::first); flag != flags.end()) {
      spec.*flag->second = true;
    } else if (name == "owned_lists") {
      spec.owned_lists = register_number(argument(1, property));
    } else if (name == "attributed") {
      const std::uint32_t position = position_in(spec, argument(1, property));
      spec.domains.resize(spec.arguments.size());
      spec.domains[position] = domain(argument(2, property));
      if (choice<bool>(argument(3, property), booleans)) spec.domains[position]->spare_small_naturals();
    } else if (name == "view") {
      view = View{{choice<AggregateKind>(argument(1, property), aggregate_kinds),
                   register_number(argument(2, property)), register_number(argument(3, property))},
                  Upkeep(choice<bool>(argument(4, property), booleans))};
    } else {
      malformed(property);
    }
  }

  void load_instruction(term_t term, Instruction& instruction) {
    const auto* found = std::ranges::find(syntax, name_of(term), &Syntax::name);
    if (found == syntax.end()) malformed(term);
    instruction.op = static_cast<Op>(found - syntax.begin());
    for (std::size_t i = 0; i < found->format.size(); ++i) {
      load_field(found->format[i], argument(i + 1, term), instruction);
    }
    if (!is_sound(instruction)) malformed(term);
    // Results, and the copies that calls and look-ups make, lie above the registers that are named.
    need_reach(std::size_t{std::max(raw(instruction.reg), instruction.depth)} + first_argument_register +
               instruction.list_size + instruction.number);
    connect_callee(instruction);
  }

  void connect_callee(Instruction& it) {
    switch (it.op) {
      case Op::call_prolog:
      case Op::test_in_prolog:
      case Op::ask_prolog:
      case Op::call_directly: it.goal = &program_.procedures.goal(program_, it.functor); break;
      case Op::call_helper:
        it.procedure = &program_.procedures.procedure(program_, it.a.in(nullptr), it.functor);
        break;
      case Op::call_closure:
        need_reach(std::size_t{it.depth} + first_argument_register + most_closure_arguments + it.list_size);
        break;
      default: break;
    }
  }

  void load_field(char letter, term_t term, Instruction& instruction) {
    switch (letter) {
      case 'r': instruction.reg = Register{register_number(term)}; break;
      case 'a': instruction.a = operand(term); break;
      case 'b': instruction.b = operand(term); break;
      case 'l': load_list(term, instruction); break;
      case 'L': instruction.target = label(term); break;
      case 'd': instruction.depth = register_number(term); break;
      case 'n': instruction.number = register_number(term); break;
      case 'c': instruction.variant = choice<std::uint8_t>(term, comparisons); break;
      case 't': instruction.variant = choice<std::uint8_t>(term, type_tests); break;
      case 'P': instruction.variant = choice<std::uint8_t>(term, primitives); break;
      case 'D': instruction.domain = domain(term); break;
      case 'S': instruction.scout = scout(term); break;
      case 'C': {
        const std::size_t length = instruction.op == Op::open_account ? Profiler::counters_in_account : 1;
        if (program_.counters.size() < length) malformed(term);
        instruction.counter = &program_.counters[number_below(program_.counters.size() - length + 1, term)];
        break;
      }
      case 'F':
        if (name_of(term) == "part") {
          instruction.number = raw(Role::part);
          term = argument(1, term);
        }
        instruction.functor = functor_from(term);
        instruction.variant = raw(arithmetic_.function_of(instruction.functor));
        if (instruction.op == Op::unpack) instruction.number = register_number(argument(2, term));
        break;
      case 'T':
        instruction.table = table(term);
        instruction.number = instruction.table->arity();
        instruction.depth = instruction.table->chain().field();
        break;
      default: {
        if (PL_is_atom(term) &&
            (instruction.op == Op::unless_scouting || instruction.op == Op::skip_to_shortlisted))
          break;
        const auto& indexes = instruction.table->indexes();
        instruction.index = indexes[number_below(indexes.size(), term)].get();
        instruction.depth = instruction.index->chain().field();
      }
    }
  }

  void load_list(term_t list, Instruction& instruction) {
    auto& operands = program_.operand_lists.emplace_back();
    for_each_scoped(list, [&](term_t element) { operands.push_back(operand(element)); });
    if (operands.size() > std::numeric_limits<std::uint16_t>::max())
      raise(PL_representation_error("max_arity"));
    instruction.list = operands.data();
    instruction.list_size = static_cast<std::uint16_t>(operands.size());
  }

  Program& program_;
  bool has_tables_;
  Converter& converter_;
  Arithmetic& arithmetic_;
  Heap& heap_;
  Edition edition_;
  Value module_;
};

}  // namespace

Edition load_edition(term_t code, Program& program, Converter& converter, Engine& engine) {
  return Loader(program, converter, engine).load(code);
}

const Instruction* load_helper(term_t instructions, Program& program, Converter& converter, Engine& engine) {
  return program.helper_code.emplace_back(Loader(program, converter, engine).load_helper(instructions))
      .data();
}

}  // namespace chr
