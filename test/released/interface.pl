:- module(released, [exported/2, operator/1, option/2, rule_with_pragma/1, flag/1, stage/1, example_arguments/2]).

/** <module> What release ac52895 offers. Nothing here may go. */

exported(chr_agg,
         [ find_chr_constraint/1, current_chr_constraint/1, chr_show_store/1, chr_statistics/1, chr_atomically/1,
           chr_listing/1, chr_why/1, chr_why/2, chr_why_not/1, chr_why_not/2, chr_profile/1, chr_trace/0, chr_notrace/0,
           chr_leash/1, chr_dot/2
         ]).
exported(chr_agg/action_rules, [post_event/1, post_event/2, get_channel/2, get_channel/3]).

operator(op(Priority, Type, Name)) :-
    operators(Priority, Type, Names),
    member(Name, Names).

operators(1200, xfx, [@]).
operators(1190, xfx, [pragma]).
operators(1180, xfx, [<=>, ==>]).
operators(1150, xfy, [\\]).
operators(1150, fx, [chr_constraint, chr_type, chr_declaration, chr_preprocessor, chr_expansion, constraints, handler, rules, ?]).
operators(1130, xfx, [--->]).
operators(1100, xfx, [\]).
operators(700, xf, [attr_data]).
operators(500, yfx, [#]).
operators(200, xfx, [?]).

option(Name, Value) :-
    options(Names, Values),
    member(Name, Names),
    member(Value, Values).

options([ debug, toplevel_show_store, declare_stored_constraints, store_counter, functional_dependency_analysis,
          set_semantics_rule, reduced_indexing, storage_analysis, guard_simplification, check_impossible_rules,
          occurrence_subsumption, late_allocation, term_indexing, ht_removal, dynattr, experiment, experimental, sss,
          inline_insertremove, mixed_stores, store_in_guards, verbosity, verbose, dump, line_numbers
        ],
        [on, off]).
options([optimize], [off, full, experimental]).
options([check_guard_bindings], [on, off, error]).
options([check_unnecessary_active], [off, full, simplification]).
options([observation], [off, on, regular, ai]).
options([store], [a/1-default]).
options([stored], [a/1]).
options([solver_events], [none]).
options([mode], [a(+)]).
options([type_declaration], [a(int)]).
options([type_definition], [type(colour, [red, green])]).
options([backend], [engine, action_rules]).
options([negation], [fire_many, fire_once]).
options([negation_triggers], [matching, rule]).
options([disable], [ late_storage, indexes, dense_keys, history_by_age, native_goals, passive_heads, early_guards,
                     attributed_data, conversion_removal, combined_agents, merged_rules, never_triggering, relays,
                     silent_removal
                   ]).

rule_with_pragma("a(_) # Id, b ==> true pragma passive(Id).").
rule_with_pragma("a(_) \\\\ b ==> true pragma passive(b/0).").
rule_with_pragma("a(_) # Id, b ==> true pragma mpassive([Id]).").
rule_with_pragma("a(_) # Id <=> true pragma no_remove_trigger(Id).").
rule_with_pragma("a(_) ==> true pragma no_history.").
rule_with_pragma("a(_) # Id ==> true pragma history(shared, [Id]).").
rule_with_pragma("a(_) <=> b pragma atomic.").
rule_with_pragma("b, count(a(_), N) ==> write(N) pragma refire.").
rule_with_pragma("a(_) <=> true pragma source_location('a.pl':1).").
rule_with_pragma("a(_) <=> true pragma already_in_heads.").
rule_with_pragma("a(_) # Id <=> true pragma already_in_head(Id).").

flag(chr_toplevel_show_store).
flag(chr_provenance).

stage(Stage) :-
    member(Stage, [ source, meta, aggregates, identifiers, histories, core, steps, plan, attributed, unfolded, cancelled,
                    matched, cleaned, code
                  ]).

example_arguments(packages, ['test/data/status', editor, libtext]).
example_arguments(Name, []) :-
    member(Name, [bank, dijkstra, domains, euler, hopcroft, reachability, sudoku]).
