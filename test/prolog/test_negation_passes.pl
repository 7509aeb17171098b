% T_i, T_h and T_n, one at a time.
:- use_module(library(chr_agg)).
:- use_module(library(chr_agg/compiler/negation/identifiers)).
:- use_module(library(chr_agg/compiler/negation/histories)).
:- use_module(library(chr_agg/compiler/negation/eliminate)).
:- use_module(library(chr_agg/runtime/programs)).
:- use_module(support).

%   Rules are those of Text after the passes.

after(Passes, Text, Rules) :-
    string_concat(":- chr_constraint a/1, b/1, c/2. ", Text, Whole),
    load_text(Whole, Module, []),
    program(Id, Module, _, _),
    program_stages(Id, Stages),
    memberchk(aggregates-Program0, Stages),
    foldl(call, Passes, Program0, Program),
    get_dict(rules, Program, Rules).

events(Rules, Events) :-
    maplist(get_dict(event), Rules, Events).

trigger_events(Rule, Events) :-
    get_dict(triggers, Rule, Triggers),
    maplist(arg(1), Triggers, Events).

:- begin_tests(t_i).

test(negated_heads_stay_apart_from_the_positive_ones, Apart == Heads) :-
    after([add_identifiers], "a(X) \\\\ a(X) ==> true.", [Rule]),
    _{heads:Heads, absences:[negated([_], true, Apart)]} :< Rule.
test(locals_are_renamed, true((X1 == X2, Y1 \== Y2))) :-
    after([add_identifiers], "a(X) \\\\ c(X, Y) \\\\ c(Y, X) ==> true.", [Rule]),
    _{absences:[negated([head(_, c(X1, Y1), _, _)], _, _), negated([head(_, c(Y2, X2), _, _)], _, _)]} :< Rule.

:- end_tests(t_i).

:- begin_tests(t_h).

test(a_lapse_rule_for_each_negated_head, Events == [wake, recheck, recheck]) :-
    after([add_identifiers, add_histories], "a(_) \\\\ b(_) \\\\ c(_, _) ==> true.", Rules),
    Rules = [Rule|_],
    _{history:none, effects:[insert(_, '$fired_1'(_, []))]} :< Rule,
    events(Rules, Events).
test(other_rules_are_left_alone, [forall(member(Text, [ "a(X) \\\\ b(X) <=> true.", "a(_) ==> true.",
                                                        ":- chr_option(negation, fire_once). a(X) \\\\ b(X) ==> true."
                                                      ])),
                                  History == own]) :-
    after([add_identifiers, add_histories], Text, [Rule]),
    get_dict(history, Rule, History).

:- end_tests(t_h).

:- begin_tests(t_n).

triggers("a(X) \\\\ b(X) <=> true.", [removal]).
triggers("a(X) \\\\ b(Y) | Y > X <=> true.", [removal]).
triggers("a(X) \\\\ b(Y) | Y \\== X <=> true.", [removal, woken]).
triggers("a(X) \\\\ b(X) <=> true pragma passive(b/1).", []).

test(triggers, [forall(triggers(Text, Expected)), Events == Expected]) :-
    after([add_identifiers, add_histories, eliminate_negation], Text, [Rule]),
    _{absences:[if([join(_, _, _), test(_)], [fail], [])]} :< Rule,
    trigger_events(Rule, Events).
test(conjunction_finds_its_matches_beforehand, Events == [wake, leaving, removal]) :-
    after([add_identifiers, add_histories, eliminate_negation], "a(X) \\\\ b(Y), c(X, Y) <=> true.", Rules),
    events(Rules, Events).
test(output_grows_linearly, true(Large =< 4.1 * Small)) :-
    maplist(code_size, [10, 40], [Small, Large]).

%   Count rules over as many more constraints, all negating one.

code_size(Count, Size) :-
    findall(Text, ( between(1, Count, N),
                    format(string(Text), ":- chr_constraint p~d/1. p~d(X) \\\\ b(X) ==> true. p~d(X), b(X) <=> true.", [N, N, N]) ),
            Texts),
    atomic_list_concat([":- chr_constraint b/1."|Texts], ' ', Program),
    load_text(Program, Module, []),
    program(Id, Module, _, _),
    program_code(Id, 0, code(_, _, Instructions)),
    length(Instructions, Size).

:- end_tests(t_n).
