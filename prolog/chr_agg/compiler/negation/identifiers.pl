:- module(chr_agg_identifiers,
          [ add_identifiers/2           % +Program0, -Program
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [maplist/2, maplist/3]).
:- use_module(library(lists), [member/2]).
:- use_module(library(occurs), [contains_var/2]).
:- use_module('../../terms').
:- use_module('../core/builtins', [simple_test/2]).
:- use_module('../core/rules', [shared_variables/2]).
:- use_module('../read/dicts', [lift_dicts/5]).
:- use_module('../report/problems').

/** <module> T_i: explicit identifiers (section 5.1 of the negation report)

The store has identifiers already, so no constraint needs a twin with one
more argument. What is left to do is to say which must differ. Each negated
head becomes a condition among the rule's `absences`:

    negated(Heads, Guard, Apart)

No constraints other than those of the heads Apart may match it. Its local
variables are its own from here on.
*/

%!  add_identifiers(+Program0:dict, -Program:dict) is det.

add_identifiers(Program0, Program) :-
    maplist(identify(Program0.symbols), Program0.rules, Rules),
    Program = Program0.put(rules, Rules).

identify(Symbols, Rule0, Rule) :-
    _{negated:Negated, guard:Guard} :< Rule0,
    shared_variables(Rule0, Shared),
    maplist(check_negated(Rule0, Shared), Negated),
    check_passive_symbols(Rule0),
    maplist(absence(Symbols, Shared-Guard, Rule0.heads), Negated, Absences),
    Rule = Rule0.put(_{negated:[], absences:Absences}).

absence(Symbols, Positive, Apart, negated(Heads0, Guard0), negated(Heads, Guard, Apart)) :-
    lift_dicts(Symbols, Heads0, Heads1, Guard0, Guard1),
    copy_sharing(Positive, Heads1-Guard1, Heads-Guard).

check_negated(Rule, Shared, negated(Heads, _)) :-
    _{origin:Origin, guard:Guard, body:Body} :< Rule,
    maplist(arg(2), Heads, Terms),
    split_variables(Shared, Terms, _, Unshared),
    conjuncts(Guard, Goals),
    forall(member(Variable, Unshared), ignore(check_use(Origin, Goals, Body, Variable))).

%   The guard may give a variable its value, but a mere test cannot.

check_use(Origin, Goals, Body, Variable) :-
    (   member(Goal, Goals),
        contains_var(Variable, Goal)
    ->  demand(\+ ( nonvar(Goal), simple_test(Goal, _) ), Origin, negated_variable_in_guard(Variable))
    ;   contains_var(Variable, Body)
    ->  warn(Origin, negated_variable_in_body(Variable))
    ;   true
    ).

check_passive_symbols(Rule) :-
    _{origin:Origin, flags:Flags, negated:Negated} :< Rule,
    forall(( member(passive(Symbol), Flags),
             \+ ( member(negated(Heads, _), Negated), member(head(_, Term, _, _), Heads), symbol_of(Term, Symbol) )
           ),
           complain(Origin, not_negated(Symbol))).
