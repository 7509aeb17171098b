:- module(chr_agg_options,
          [ read_options/2,             % +Items, -Options
            known_option/2,             % ?Name, ?Values
            optimizes/2                 % +Program, +Name
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [foldl/4]).
:- use_module(library(lists), [member/2]).
:- use_module('../report/problems').

/** <module> Read the `chr_option` directives

Options cover the whole file, and a later one overrides an earlier. They
become a dict:

  - free_joins
    Whether partners may be looked for in any order.
  - guard_bindings
    The value of `check_guard_bindings`.
  - visible
    Whether find_chr_constraint/1 and the top level see the program.
  - checks_types
    Whether `debug on` is given, and not taken back.
  - negation, negation_triggers, declare_stored_constraints, store_counter, solver_events, backend
    As given.
  - disabled
    The optimisations that are switched off.
*/

%!  read_options(+Items:list, -Options:dict) is det.

read_options(Items, Options) :-
    (   current_prolog_flag(generate_debug_info, false)
    ->  Free = true
    ;   Free = false
    ),
    Defaults = options{free_joins:Free, guard_bindings:on, visible:true, checks_types:false, negation:fire_many,
                       negation_triggers:matching, declare_stored_constraints:off, store_counter:off,
                       solver_events:none, backend:engine, disabled:[]},
    foldl(read_item, Items, Defaults, Options).

read_item(item(Term, Location, Names), Options0, Options) :-
    (   Term = (:- chr_option(Name, Value)),
        check_option(Name, Value, origin(declaration, Location, Names)),
        effect(Name, Value, Options0, Changes)
    ->  Options = Options0.put(Changes)
    ;   Options = Options0
    ).

check_option(Name, Value, Origin) :-
    findall(Known, known_option(Known, _), Names),
    demand(( atom(Name), known_option(Name, Values) ), Origin, or_meant(unknown_option(Name), Name, Names)),
    demand(( Values == any ; atom(Value), memberchk(Value, Values) ),
           Origin, or_meant(bad_option(Name, Value, Values), Value, Values)).

effect(debug, on, _, _{free_joins:false, checks_types:true}).
effect(debug, off, _, _{free_joins:true, checks_types:false}).
effect(optimize, off, _, _{free_joins:false}).
effect(optimize, full, _, _{free_joins:true, checks_types:false}).
effect(optimize, experimental, _, _{free_joins:true, checks_types:false}).
effect(check_guard_bindings, Value, _, _{guard_bindings:Value}).
effect(toplevel_show_store, on, _, _{visible:true}).
effect(toplevel_show_store, off, _, _{visible:false}).
effect(Name, Value, Options, Changes) :-
    get_dict(Name, Options, _),
    dict_pairs(Changes, _, [Name-Value]).
effect(disable, Name, Options, _{disabled:[Name|Disabled]}) :-
    get_dict(disabled, Options, Disabled).

%!  known_option(?Name:atom, ?Values) is nondet.
%
%   Values is a list, or `any`.

known_option(debug, [on, off]).
known_option(optimize, [off, full, experimental]).
known_option(check_guard_bindings, [on, off, error]).
known_option(toplevel_show_store, [on, off]).
known_option(declare_stored_constraints, [off, on]).
known_option(store_counter, [off, on]).
known_option(solver_events, any).
known_option(mode, any).
known_option(type_declaration, any).
known_option(type_definition, any).
known_option(backend, [engine, action_rules]).
known_option(negation, [fire_many, fire_once]).
known_option(negation_triggers, [matching, rule]).
known_option(disable, [ late_storage, indexes, dense_keys, history_by_age, native_goals, native_helpers, passive_heads,
                        early_guards, scouts, direct_rules, attributed_data, conversion_removal, combined_agents,
                        merged_rules, never_triggering, relays, silent_removal, machine_code, dispatch, tallies,
                        update_in_place, guard_keys, ordered_indexes, windows, search_indexes, prefixes
                      ]).
known_option(Name, Values) :-
    stock_tuning(Names, Values),
    member(Name, Names).

%   These only tune the compiler of library(chr), and mean nothing here.

stock_tuning([ functional_dependency_analysis, set_semantics_rule, reduced_indexing, storage_analysis,
               guard_simplification, check_impossible_rules, occurrence_subsumption, late_allocation,
               term_indexing, ht_removal, dynattr, experiment, experimental, sss, inline_insertremove,
               mixed_stores, store_in_guards, verbosity, verbose, dump, line_numbers
             ],
             [on, off]).
stock_tuning([check_unnecessary_active], [off, full, simplification]).
stock_tuning([observation], [off, on, regular, ai]).
stock_tuning([store, stored], any).

%!  optimizes(+Program:dict, +Name:atom) is semidet.
%
%   The optimisation Name has not been switched off.

optimizes(Program, Name) :-
    \+ memberchk(Name, Program.options.disabled).
