#include "loader.hpp"

#include <algorithm>
#include <array>
#include <limits>
#include <string_view>

namespace chr {
namespace {

using namespace std::string_view_literals;

// Each in the order of its enumeration.
#define CHR_NAME(name, format) std::string_view(#name),
constexpr std::array operations{CHR_INSTRUCTIONS(CHR_NAME)};
#undef CHR_NAME
constexpr std::array comparisons{"<"sv, "=<"sv, ">"sv, ">="sv, "=:="sv, R"(=\=)"sv};
constexpr std::array type_tests{"var"sv,      "nonvar"sv, "atom"sv,   "number"sv,   "integer"sv, "float"sv,
                                "rational"sv, "string"sv, "atomic"sv, "compound"sv, "ground"sv};
constexpr std::array aggregate_kinds{"count"sv,  "sum"sv,           "prod"sv,   "avg"sv,      "var"sv,
                                     "stddev"sv, "min"sv,           "max"sv,    "argmin"sv,   "argmax"sv,
                                     "top"sv,    "bottom"sv,        "median"sv, "quantile"sv, "collect"sv,
                                     "set"sv,    "count_distinct"sv};
constexpr std::array scales{"numeric"sv, "standard"sv};
constexpr std::array stages{"derive"sv, "withdraw"sv, "publish"sv, "rank"sv, "fire"sv};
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
    EntryPoint("build", &Entries::build),     EntryPoint("dismiss", &Entries::dismiss),
    EntryPoint("turn", &Entries::turn),       EntryPoint("revisit", &Entries::revisit)};
using Flag = std::pair<std::string_view, bool TableSpec::*>;
constexpr std::array flags{Flag("has_history", &TableSpec::has_history),
                           Flag("hashes_integers", &TableSpec::hashes_integers),
                           Flag("is_hidden", &TableSpec::is_hidden),
                           Flag("holds_firings", &TableSpec::holds_firings),
                           Flag("holds_matches", &TableSpec::holds_matches),
                           Flag("is_searched_by_scans", &TableSpec::is_searched_by_scans),
                           Flag("wakes_on_either_side", &TableSpec::wakes_on_either_side)};

constexpr std::size_t most_registers = std::size_t{1} << 24;
constexpr std::size_t most_lists = std::size_t{1} << 16;

template <typename Enum, std::size_t Size>
Enum choice(const CodeTerm& term, const std::array<std::string_view, Size>& names) {
  const auto* found = std::find(names.begin(), names.end(), term.name());
  if (found == names.end()) term.refuse();
  return static_cast<Enum>(found - names.begin());
}

std::uint32_t number_below(std::size_t limit, const CodeTerm& term) {
  const std::int64_t number = term.integer();
  if (number < 0 || static_cast<std::size_t>(number) >= limit) term.refuse();
  return static_cast<std::uint32_t>(number);
}

std::uint32_t register_number(const CodeTerm& term) { return number_below(most_registers, term); }

Op operation_of(const CodeTerm& instruction) {
  static const auto& by_name = *[] {
    auto* made = new boost::unordered_flat_map<atom_t, Op>;
    for (const std::string_view& name : operations) {
      made->emplace(PL_new_atom_nchars(name.size(), name.data()), static_cast<Op>(&name - operations.data()));
    }
    return made;
  }();
  const auto found = by_name.find(instruction.atom());
  if (found == by_name.end()) instruction.refuse();
  return found->second;
}

/// From Name/Arity.
Value functor_from(const CodeTerm& indicator) {
  const std::uint32_t arity = number_below(most_registers, indicator.argument(2));
  return functor_value(PL_new_functor(indicator.argument(1).atom(), arity));
}

/// Whether the parts of an instruction agree with each other.
bool is_sound(const Instruction& it) {
  switch (it.op) {
    case Op::build:
    case Op::gather:
    case Op::unify_compound:
    case Op::call_helper: return it.list_size == PL_functor_arity(functor_of(it.functor));
    case Op::primitive: return primitive_counts.at(it.variant) == std::pair(it.list_size, it.number);
    case Op::select_clause:
    case Op::next_clause: return it.list_size <= most_keys;
    case Op::ask_prolog:
    case Op::call_directly:
    case Op::call_prolog:
    case Op::test_in_prolog: return it.list_size + it.number == PL_functor_arity(functor_of(it.functor));
    case Op::replace:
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
    case Op::remove: return it.a.is_register() && !it.b.is_register();
    case Op::narrow_window:
    case Op::skip_to_range: return it.list_size % 3 == 0;
    case Op::give_way: return it.table->spec().is_hidden;
    case Op::assign:
    case Op::count_plain_round:
    case Op::cut: return it.a.is_register();
    case Op::when: return !it.a.is_register();
    case Op::needs_row: return it.table->view() != nullptr && it.table->view()->tally != nullptr;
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
        terms_(engine.terms) {}

  /// code(Module, Tables, Instructions), or with the number of counters as a fourth argument.
  Edition load(const CodeTerm& code) {
    module_ = constant(code.argument(1));
    if (code.arity() == 4 && program_.counters.empty()) {
      program_.counters.resize(register_number(code.argument(4)));
    }
    make_room(code.argument(3));
    for (const CodeTerm& it : code.argument(2).elements()) load_table(it);
    if (edition_.entries.size() != program_.tables.size()) code.argument(2).refuse();
    if (!has_tables_) load_links(code.argument(2));
    load_instructions(code.argument(3));
    return std::move(edition_);
  }

  Code load_helper(const CodeTerm& instructions) {
    make_room(instructions);
    load_instructions(instructions);
    return std::move(edition_.code);
  }

 private:
  void make_room(const CodeTerm& instructions) {
    // One more, which fails, so that no path runs off the end.
    edition_.code.resize(instructions.elements().size() + 1);
  }

  void load_instructions(const CodeTerm& instructions) {
    Instruction* next = edition_.code.data();
    for (const CodeTerm& term : instructions.elements()) {
      if (term.name() == "place") {
        edition_.places.emplace_back(next, term.arity() == 0 ? Value() : constant(term.argument(1)));
      } else {
        load_instruction(term, *next++);
      }
    }
  }

  Value constant(const CodeTerm& term) {
    term.put(scratch_[0]);
    return program_.constants.emplace_back(converter_.intern(scratch_[0]));
  }

  const Instruction* label(const CodeTerm& term) {
    return &edition_.code[number_below(edition_.code.size(), term)];
  }

  Table* table(const CodeTerm& term) {
    return program_.tables[number_below(program_.tables.size(), term)].get();
  }

  void need_reach(std::size_t words) { program_.reach = std::max(program_.reach, words); }

  /// none, r(Register), c(Constant), table(Number) or shape(Name/Arity). The shape of a constant is
  /// shape(c(Constant)).
  Operand operand(const CodeTerm& term) {
    const std::string_view kind = term.name();
    if (kind == "r") {
      const std::uint32_t number = register_number(term.argument(1));
      need_reach(number + 1);
      return Operand(Register{number});
    }
    Value value;
    if (kind == "c") {
      value = constant(term.argument(1));
    } else if (kind == "shape") {
      const CodeTerm& content = term.argument(1);
      value = content.name() == "c" ? shape_of(constant(content.argument(1))) : functor_from(content);
    } else if (kind == "table") {
      value = Value::pointer(Tag::address, table(term.argument(1)));
    } else if (kind != "none") {
      term.refuse();
    }
    return Operand(&program_.constants.emplace_back(value));
  }

  /// table(Name/Arity, Inspections, Indexes, Properties)
  void load_table(const CodeTerm& term) {
    TableSpec spec;
    spec.program = program_.id;
    spec.symbol = static_cast<SymbolId>(edition_.entries.size());
    spec.module = module_;
    for (const CodeTerm& it : term.argument(2).elements())
      spec.arguments.push_back(choice<Inspection>(it, inspections));
    const CodeTerm& indicator = term.argument(1);
    if (number_below(most_registers, indicator.argument(2)) != spec.arguments.size()) term.refuse();
    spec.name = spec.arguments.empty() ? constant(indicator.argument(1)) : functor_from(indicator);
    for (const CodeTerm& index : term.argument(3).elements()) {
      auto& parts = spec.indexes.emplace_back();
      for (const CodeTerm& part : index.elements()) parts.push_back(key_part(part, spec));
      if (parts.empty()) index.refuse();
    }

    Entries entries;
    std::optional<View> view;
    for (const CodeTerm& property : term.argument(4).elements()) load_property(property, spec, entries, view);
    if (!is_sound(spec, entries, view.has_value())) term.refuse();
    if (entries.activate == nullptr) entries.activate = entries.wake;
    edition_.entries.push_back(entries);
    need_reach(first_argument_register + spec.arguments.size());
    if (!has_tables_) {
      program_.tables.push_back(std::make_unique<Table>(std::move(spec), view));
    } else if (raw(spec.symbol) >= program_.tables.size() ||
               !has_layout(*program_.tables[raw(spec.symbol)], spec)) {
      term.refuse();
    }
  }

  Domain* domain(const CodeTerm& term) {
    const std::uint32_t number = number_below(most_lists, term);
    while (program_.domains.size() <= number) program_.domains.emplace_back(terms_.heap());
    return &program_.domains[number];
  }

  /// scout(Number, Tables)
  Scout* scout(const CodeTerm& term) {
    std::vector<const Table*> tables;
    for (const CodeTerm& it : term.argument(2).elements()) tables.push_back(table(it));
    return &edition_.scouts.try_emplace(register_number(term.argument(1)), std::move(tables)).first->second;
  }

  static const Index* index_in(const Table& table, const CodeTerm& term) {
    return table.indexes()[number_below(table.indexes().size(), term)].get();
  }

  /// ordered(Index, Arguments, Owned). Arguments has one or two Position-Scale. Index may be `none`, and
  /// Owned is `none` or owned(Table, Index).
  OrderedIndex* ordered_index(const CodeTerm& term, Table& ordered) {
    const auto argument = [&](const CodeTerm& pair) {
      return OrderedIndex::Argument{position_in(ordered.spec(), pair.argument(1)),
                                    choice<Scale>(pair.argument(2), scales)};
    };
    const auto& arguments = term.argument(2).elements();
    if (arguments.empty()) term.refuse();
    OrderedIndex::Spec spec{.first = argument(arguments.front())};
    if (arguments.size() > 1) spec.second = argument(arguments.back());
    if (!term.argument(1).is_atom()) spec.keys = index_in(ordered, term.argument(1));
    Table* owned = term.argument(3).is_atom() ? nullptr : table(term.argument(3).argument(1));
    if (owned != nullptr) spec.owned = index_in(*owned, term.argument(3).argument(2));
    OrderedIndex& index = OrderedIndex::of(ordered, spec, terms_, arithmetic_);
    if (owned != nullptr) owned->report_owners_to(spec.owned->parts().front().position, index);
    return &index;
  }

  /// The term counts from 1, and the result from 0.
  static std::uint32_t position_in(const TableSpec& spec, const CodeTerm& term) {
    const std::uint32_t position = number_below(spec.arguments.size() + 1, term);
    if (position == 0) term.refuse();
    return position - 1;
  }

  /// whole(Position), shape(Position) or owner(Position, Field)
  static KeyPart key_part(const CodeTerm& term, const TableSpec& spec) {
    KeyPart part{position_in(spec, term.argument(1)), term.name() == "shape"};
    if (term.name() == "owner") part.owner_field = register_number(term.argument(2));
    return part;
  }

  void load_property(const CodeTerm& property, TableSpec& spec, Entries& entries, std::optional<View>& view) {
    const std::string_view name = property.name();
    if (const auto* entry = std::ranges::find(entry_points, name, &EntryPoint::first);
        entry != entry_points.end()) {
      entries.*entry->second = label(property.argument(1));
    } else if (const auto* flag = std::ranges::find(flags, name, &Flag::first); flag != flags.end()) {
      spec.*flag->second = true;
    } else if (name == "owned_lists") {
      spec.owned_lists = register_number(property.argument(1));
    } else if (name == "attributed") {
      const std::uint32_t position = position_in(spec, property.argument(1));
      spec.domains.resize(spec.arguments.size());
      spec.domains[position] = domain(property.argument(2));
      if (choice<bool>(property.argument(3), booleans)) spec.domains[position]->spare_small_naturals();
    } else if (name == "interpreted") {
      program_.allows_machine_code = false;
    } else if (name == "view") {
      view = View{{choice<AggregateKind>(property.argument(1), aggregate_kinds),
                   register_number(property.argument(2)), register_number(property.argument(3))},
                  Upkeep(choice<bool>(property.argument(4), booleans))};
      view->spec.order = KeyOrder(terms_.host());
    } else if (name == "lane") {
      if (entries.turn == nullptr) property.refuse();
    } else if (view) {
      load_view_property(property, *view);
    } else {
      property.refuse();
    }
  }

  static void load_view_property(const CodeTerm& property, View& view) {
    const std::string_view name = property.name();
    if (name == "takes_terms") {
      view.spec.takes_terms = true;
    } else if (name == "window") {
      view.spec.window_scale = choice<Scale>(property.argument(1), scales);
    } else if (name == "may_outgrow_store") {
      view.most_rows = 0;
    } else if (name != "tally") {
      property.refuse();
    }
  }

  /// The properties that need the tables to be there.
  void load_links(const CodeTerm& tables) {
    for (std::size_t i = 0; i < program_.tables.size(); ++i) {
      for (const CodeTerm& property : tables.elements()[i].argument(4).elements()) {
        if (property.name() == "tally") load_tally(property, *program_.tables[i]);
        if (property.name() == "lane") load_lane(property, *program_.tables[i]);
      }
    }
  }

  /// lane(Stage), or lane(fire, Rule, Priority). That is c(Number) or `computed`.
  void load_lane(const CodeTerm& term, Table& tasks) {
    Lane lane{.tasks = &tasks, .stage = choice<Stage>(term.argument(1), stages)};
    if (lane.stage == Stage::fire) {
      lane.order.rule = register_number(term.argument(2));
      if (term.argument(3).is_atom()) {
        lane.by_priority = &PriorityIndex::of(tasks, nullptr, terms_);
      } else {
        lane.priority = constant(term.argument(3).argument(1));
      }
    }
    program_.lanes.push_back(lane);
  }

  /// tally(Members, Keys, Constants, Elements). The last three are lists of positions in a member, or of
  /// Position-Constant.
  void load_tally(const CodeTerm& term, Table& groups) {
    Table& members = *table(term.argument(1));
    const auto position = [&](const CodeTerm& it) { return position_in(members.spec(), it); };
    TallySpec spec;
    for (const CodeTerm& it : term.argument(2).elements()) spec.keys.push_back(position(it));
    for (const CodeTerm& it : term.argument(3).elements()) {
      spec.constants.emplace_back(position(it.argument(1)), constant(it.argument(2)));
    }
    for (const CodeTerm& it : term.argument(4).elements()) spec.element = position(it);
    if (groups.view() == nullptr || spec.keys.size() != groups.arity()) term.refuse();
    groups.view()->tally = &program_.tallies.emplace_back(members, groups, std::move(spec));
  }

  void load_instruction(const CodeTerm& term, Instruction& instruction) {
    instruction.op = operation_of(term);
    const std::string_view format = format_of(instruction.op);
    for (std::size_t i = 0; i < format.size(); ++i) load_field(format[i], term.argument(i + 1), instruction);
    if (!is_sound(instruction)) term.refuse();
    // Results, and the copies that calls and look-ups make, lie above the registers that are named.
    need_reach(std::size_t{std::max(raw(instruction.reg), instruction.depth)} + first_argument_register +
               instruction.list_size + instruction.number);
    connect_callee(instruction);
  }

  void connect_callee(Instruction& it) {
    switch (it.op) {
      case Op::call_prolog:
      case Op::test_in_prolog:
        it.goal = &program_.procedures.goal(program_, it.functor);
        if (!edition_.places.empty()) it.goal->place = edition_.places.back().second;
        break;
      case Op::ask_prolog:
      case Op::call_directly: it.goal = &program_.procedures.goal(program_, it.functor); break;
      case Op::needs_row: it.tally = it.table->view()->tally; break;
      case Op::give_way: it.lane = &*std::ranges::find(program_.lanes, it.table, &Lane::tasks); break;
      case Op::call_helper:
        it.procedure = &program_.procedures.procedure(program_, it.a.in(nullptr), it.functor);
        break;
      case Op::call_closure:
        need_reach(std::size_t{it.depth} + first_argument_register + most_closure_arguments + it.list_size);
        break;
      default: break;
    }
  }

  void load_field(char letter, const CodeTerm& term, Instruction& instruction) {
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
      case 'O': instruction.ordered_index = ordered_index(term, *instruction.table); break;
      case 'Q':
        instruction.priority_index = &PriorityIndex::of(
            *instruction.table, term.is_atom() ? nullptr : index_in(*instruction.table, term), terms_);
        break;
      case 'C': {
        const std::size_t length = instruction.op == Op::open_account ? Profiler::counters_in_account : 1;
        if (program_.counters.size() < length) term.refuse();
        instruction.counter = &program_.counters[number_below(program_.counters.size() - length + 1, term)];
        break;
      }
      case 'F':
        if (term.name() == "part") {
          instruction.number = raw(Role::part);
        }
        instruction.functor = functor_from(term.name() == "part" ? term.argument(1) : term);
        instruction.variant = raw(arithmetic_.function_of(instruction.functor));
        if (instruction.op == Op::unpack) instruction.number = register_number(term.argument(2));
        break;
      case 'T':
        instruction.table = table(term);
        instruction.number = instruction.table->arity();
        instruction.depth = instruction.table->chain().field();
        break;
      default: {
        if (term.is_atom() &&
            (instruction.op == Op::unless_scouting || instruction.op == Op::skip_to_shortlisted))
          break;
        instruction.index = index_in(*instruction.table, term);
        instruction.depth = instruction.index->chain().field();
      }
    }
  }

  void load_list(const CodeTerm& list, Instruction& instruction) {
    auto& operands = program_.operand_lists.emplace_back();
    operands.reserve(list.elements().size());
    for (const CodeTerm& element : list.elements()) operands.push_back(operand(element));
    if (operands.size() > std::numeric_limits<std::uint16_t>::max())
      raise(PL_representation_error("max_arity"));
    instruction.list = operands.data();
    instruction.list_size = static_cast<std::uint16_t>(operands.size());
  }

  Program& program_;
  bool has_tables_;
  Converter& converter_;
  Arithmetic& arithmetic_;
  Terms& terms_;
  Edition edition_;
  Value module_;
  TermRefs scratch_{1};
};

}  // namespace

Edition load_edition(const CodeTerm& code, Program& program, Converter& converter, Engine& engine) {
  return Loader(program, converter, engine).load(code);
}

const Instruction* load_helper(const CodeTerm& instructions, Program& program, Converter& converter,
                               Engine& engine) {
  return program.helper_code.emplace_back(Loader(program, converter, engine).load_helper(instructions))
      .data();
}

}  // namespace chr
