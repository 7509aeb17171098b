:- module(chr_agg_compiler,
          [ compile_items/5,            % +Items, +Module, +File, -Clauses, -Others
            compile_to/3,               % +Stage, +Kept, -Program
            chr_listing/1               % :Stage
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [foldl/4, foldl/5]).
:- use_module(library(lists), [nextto/3]).
:- use_module(library(error), [must_be/2, domain_error/2]).
:- use_module(compiler/read/program, [read_program/5]).
:- use_module(compiler/read/expand_goals, [expand_goals/2]).
:- use_module(compiler/meta/expansions, [expand_macros/2]).
:- use_module(compiler/meta/rewrite, [rewrite/3]).
:- use_module(compiler/check/heads, [check_heads/2]).
:- use_module(compiler/check/slips, [check_slips/2]).
:- use_module(compiler/check/types, [check_types/2]).
:- use_module(compiler/core/option_rules, [add_option_rules/2]).
:- use_module(compiler/aggregates/maintain, [expand_maintain/2]).
:- use_module(compiler/aggregates/translation, [translate_aggregates/2]).
:- use_module(compiler/aggregates/views, [share_views/2]).
:- use_module(compiler/negation/identifiers, [add_identifiers/2]).
:- use_module(compiler/negation/histories, [add_histories/2]).
:- use_module(compiler/negation/eliminate, [eliminate_negation/2]).
:- use_module(compiler/levels/check, [check_levels/2]).
:- use_module(compiler/levels/causes, [find_causes/2]).
:- use_module(compiler/levels/strata, [check_strata/2]).
:- use_module(compiler/levels/model, [read_model_in_views/2]).
:- use_module(compiler/levels/definitions, [translate_definitions/2]).
:- use_module(compiler/levels/priorities, [translate_priorities/2]).
:- use_module(compiler/core/rules, [make_core_rules/2]).
:- use_module(compiler/core/inspections, [find_inspections/2]).
:- use_module(compiler/core/steps, [lower_goals/2]).
:- use_module(compiler/plan/trigger_limits, [limit_triggers/2]).
:- use_module(compiler/plan/tallies, [find_tallies/2]).
:- use_module(compiler/plan/windows, [find_windows/2]).
:- use_module(compiler/plan/views, [add_view_symbols/2]).
:- use_module(compiler/plan/passive, [find_passive_heads/2]).
:- use_module(compiler/plan/histories, [plan_histories/2]).
:- use_module(compiler/plan/occurrences, [plan_occurrences/2]).
:- use_module(compiler/plan/dismissals, [add_dismissals/2]).
:- use_module(compiler/plan/guard_keys, [use_guard_keys/2]).
:- use_module(compiler/plan/shortcuts, [add_shortcuts/2]).
:- use_module(compiler/plan/joins, [plan_joins/2]).
:- use_module(compiler/plan/ranges, [add_ranges/2]).
:- use_module(compiler/plan/early_guards, [hoist_guards/2]).
:- use_module(compiler/plan/indexes, [plan_indexes/2]).
:- use_module(compiler/attributed/domains, [choose_domains/2]).
:- use_module(compiler/attributed/convert, [convert_program/2]).
:- use_module(compiler/attributed/rewrite).
:- use_module(compiler/code/empty_tables, [test_for_empty_tables/2]).
:- use_module(compiler/code/updates, [update_in_place/2]).
:- use_module(compiler/code/generate, [generate_code/2]).
:- use_module(compiler/code/simplify, [simplify_code/2]).
:- use_module(compiler/code/dispatch, [add_dispatch/2]).
:- use_module(compiler/code/assemble, [assemble/2]).
:- use_module(compiler/code/clauses, [engine_clauses/3, program_clauses/3]).
:- use_module(compiler/report/problems, [has_errors/0, without_errors/1]).
:- use_module(runtime/programs, [program/4, program_stages/2]).
:- autoload('tools/editions', [instrument/2]).
:- autoload('compiler/report/listing', [print_stage/2]).

/** <module> The passes, in order

A program is a dict. Each pass takes one and gives one, and its own file
says which keys it reads and writes.
*/

%!  stage(?Name, ?Passes) is nondet.
%
%   Passes lead from the stage before to the one that chr_listing/1 prints
%   as Name. The first stage is the program as read.

stage(source,      []).
stage(meta,        [expand_macros, run_meta_rules, expand_macros, check_heads, check_types, check_slips,
                    check_levels, number_written]).
stage(aggregates,  [add_option_rules, expand_maintain, translate_aggregates, expand_goals, make_core_rules,
                    find_causes, check_strata, read_model_in_views, share_views]).
stage(identifiers, [add_identifiers]).
stage(histories,   [add_histories]).
stage(core,        [eliminate_negation, find_inspections]).
stage(levels,      [translate_definitions, translate_priorities]).
stage(steps,       [lower_goals]).
stage(plan,        [limit_triggers, find_tallies, find_windows, add_view_symbols, find_passive_heads,
                    plan_histories, plan_occurrences, add_dismissals, use_guard_keys, add_shortcuts,
                    plan_joins, add_ranges, hoist_guards, plan_indexes]).
stage(attributed,  [choose_domains, add_tools, convert_program]).
stage(unfolded,    [unfold_conversions]).
stage(cancelled,   [cancel_conversions]).
stage(matched,     [match_internally]).
stage(cleaned,     [drop_conversions]).
stage(code,        [test_for_empty_tables, update_in_place, generate_code, simplify_code, add_dispatch]).

run_meta_rules(Program0, Program) :-
    rewrite(Program0.meta_rules, Program0, Program).

%   The tools show rules as they are now, and know them by this position.

number_written(Program0, Program) :-
    foldl(put_position, Program0.rules, Rules, 1, _),
    Program = Program0.put(rules, Rules).

put_position(Rule0, Rule, Position, Next) :-
    Rule = Rule0.put(position, Position),
    Next is Position + 1.

add_tools(Program0, Program) :-
    (   get_dict(tools, Program0, _)
    ->  instrument(Program0, Program)
    ;   Program = Program0
    ).

%!  compile_items(+Items:list, +Module:atom, +File:atom, -Clauses:list, -Others:list) is det.
%
%   Clauses define the program that collect_term/1 gathered from File. If it
%   has errors, they are all reported and the clauses say only that. Others are the
%   Prolog clauses that a preprocessor has made.
%
%   The passes up to `identifiers` call the user's code or give warnings, so
%   they run only now, and their results are kept for chr_listing/1.

compile_items(Items, Module, File, Clauses, Others) :-
    (   without_errors(( read_program(Items, Module, File, Source, Others),
                         foldl(keep_stage, [meta, aggregates, identifiers], [source-Source], Kept),
                         back_end(Source.options.backend, Kept, Compiled)
                       ))
    ->  Clauses = Compiled
    ;   Clauses-Others = [chr_agg_programs:has_faulty_program(Module)]-[]
    ).

back_end(engine, Kept, Clauses) :-
    compile_to(code, Kept, Program),
    \+ has_errors,
    assemble(Program, Code),
    engine_clauses(Program, Code, Own),
    program_clauses(Kept, Own, Clauses).
back_end(action_rules, Kept, Clauses) :-
    in_agent_backend(backend, agent_clauses(Kept, Own)),
    program_clauses(Kept, Own, Clauses).

%   With the flag `autoload` off, autoload/2 would load it now. But it has rules of its own, for which
%   this compiler must be whole.

in_agent_backend(Name, Goal) :-
    module_property(chr_agg_compiler, file(Here)),
    absolute_file_name(action_rules/Name, File, [relative_to(Here), file_type(prolog), access(read)]),
    use_module(File, []),
    module_property(Module, file(File)),
    call(Module:Goal).

keep_stage(Stage, Kept, [Stage-Program|Kept]) :-
    compile_to(Stage, Kept, Program).

%!  compile_to(+Stage:atom, +Kept:list(pair), -Program:dict) is det.
%
%   Kept holds Stage-Program pairs, the latest first. They share the variables
%   of each rule.

compile_to(Stage, Kept, Program) :-
    (   memberchk(Stage-Program0, Kept)
    ->  Program = Program0
    ;   findall(Name, stage(Name, _), Stages),
        once(nextto(Previous, Stage, Stages)),
        compile_to(Previous, Kept, Program0),
        stage(Stage, Passes),
        run_passes(Passes, Program0, Program)
    ).

run_passes([], Program, Program).
run_passes([Pass|Passes], Program0, Program) :-
    (   call(Pass, Program0, Program1)
    ->  run_passes(Passes, Program1, Program)
    ;   throw(error(chr_agg_pass_failed(Pass), _))
    ).

%!  chr_listing(:Stage:atom) is semidet.
%
%   Prints the CHR programs of a module as they are at one stage of
%   compilation:
%
%     - source
%       As read.
%     - meta
%       After `chr_expansion` and the program's own meta rules.
%     - aggregates
%       With aggregates turned into views, conditions and triggers.
%     - identifiers, histories, core
%       After each of the passes T_i, T_h and T_n, which translate negation.
%     - levels
%       With definitions and priorities turned into tasks and the rules that serve them.
%     - steps
%       With guards and bodies split between the engine and Prolog.
%     - plan
%       Each constraint's indexes, and its occurrences with their joins.
%     - attributed
%       With the chosen arguments converted to attributed data.
%     - unfolded, cancelled, matched, cleaned
%       After each of the four steps that remove conversions.
%     - code
%       The engine's instructions.
%     - action_rules
%       What the back end of that name makes of the stage `core`, as a program
%       that can be loaded. Fails after an error if it cannot.
%
%   The output is for people: its form may change between releases.
%
%   @error domain_error(oneof(Stages), Stage) if there is no such stage.

:- meta_predicate chr_listing(:).

chr_listing(Module:Stage) :-
    must_be(atom, Stage),
    findall(Name, ( stage(Name, _) ; Name = action_rules ), Stages),
    (   memberchk(Stage, Stages)
    ->  forall(( program(Id, Module, _, _), program_stages(Id, Kept) ), list_stage(Stage, Kept))
    ;   domain_error(oneof(Stages), Stage)
    ).

list_stage(Stage, Kept) :-
    (   Stage == action_rules
    ->  in_agent_backend('backend/listing', print_agents(Kept))
    ;   compile_to(Stage, Kept, Program),
        print_stage(Stage, Program)
    ).
