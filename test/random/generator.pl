:- module(generator,
          [ random_case/3,              % +Family, +Seed, -Case
            case_source/3               % +Case, +Preamble, -Text
          ]).
:- use_module(library(apply)).
:- use_module(library(lists)).
:- use_module(library(random)).
:- use_module('../../prolog/chr_agg/operators').
:- use_module('../../prolog/chr_agg/terms', [conjunction/2]).
:- use_module(choices).

/** <module> Seeded random plain programs and queries

A case is case(Declarations, Rules, Queries). Every body starts by logging
the rule and its variables, so that a run shows each firing. The families:

  - ground
    No variables; some arguments are declared `+`.
  - open
    Variables, which are only ever bound to constants. library(chr) orders
    partners differently after any other binding.
  - pairs
    As `open`, with at most two heads.
  - aliasing
    Any bindings, in rules that only propagate, each to later symbols. Which
    firings happen then does not depend on their order.
*/

symbols([a/1, b/2, c/1, d/2, e/0, f/3]).

random_case(Family, Seed, case(Declarations, Rules, Queries)) :-
    set_random(seed(Seed)),
    symbols(Symbols),
    maplist(declaration(Family), Symbols, Declarations),
    random_between(2, 7, Count),
    numlist(1, Count, Numbers),
    maplist(rule(Family), Numbers, Rules),
    length(Queries, 6),
    maplist(query(Family), Queries).

case_source(case(Declarations, Rules, _), Preamble, Text) :-
    conjunction(Declarations, Specs),
    append(Preamble, [(:- chr_constraint Specs)|Rules], Terms),
    source_text(Terms, Text).

declaration(ground, Name/Arity, Spec) :-
    Arity > 0,
    maybe,
    !,
    length(Modes, Arity),
    maplist([Mode]>>random_member(Mode, [+, ?, +any]), Modes),
    Spec =.. [Name|Modes].
declaration(_, Symbol, Symbol).

constant(Constant) :-
    pick([6-0, 6-1, 4-2, 2-x, 1-1.0, 1-"s"], Constant).

term(Variables, Term) :-
    pick([12-variable, 3-constant, 1-unary, 1-binary], Kind),
    (   Kind == variable, Variables \== []
    ->  random_member(Term, Variables)
    ;   Kind == unary
    ->  term(Variables, A), Term = s(A)
    ;   Kind == binary
    ->  term(Variables, A), term(Variables, B), Term = A-B
    ;   constant(Term)
    ).

constraint(Variables, Constraint) :-
    symbols(Symbols),
    constraint(Symbols, Variables, Constraint).

constraint(Symbols, Variables, Constraint) :-
    random_member(Name/Arity, Symbols),
    length(Arguments, Arity),
    maplist(term(Variables), Arguments),
    Constraint =.. [Name|Arguments].

                /*******************************
                *             RULES            *
                *******************************/

rule(aliasing, Number, (Head ==> Guard | Body)) :-
    !,
    symbols(Symbols),
    random_between(2, 5, Split),
    length(Early, Split),
    append(Early, Late, Symbols),
    length(Pool, 3),
    several(1, 3, constraint(Early, Pool), Heads),
    conjunction(Heads, Head),
    term_variables(Heads, Variables),
    several(0, 1, stable_test(Variables), Tests),
    conjunction(Tests, Guard),
    several(0, 1, constraint(Late, Variables), Goals),
    conjunction([log(Number)|Goals], Body).
rule(Family, Number, Rule) :-
    length(Pool, 4),
    ( Family == pairs -> pick([4-1, 6-2], Count) ; pick([4-1, 6-2, 2-3], Count) ),
    several(Count, Count, constraint(Pool), Constraints),
    term_variables(Constraints, Variables),
    maplist(perhaps_passive, Constraints, Heads),
    pick([5-0, 4-1, 1-2], TestCount),
    several(TestCount, TestCount, test(Family, Variables), Tests),
    conjunction(Tests, Guard),
    body_variables(Family, Variables, Available),
    several(0, 2, goal(Family, Available), Goals),
    conjunction([log(Number-Variables)|Goals], Body),
    random_between(0, Count, KeptCount),
    length(Kept, KeptCount),
    append(Kept, Removed, Heads),
    arrange(Kept, Removed, (Guard | Body), Rule).

perhaps_passive(Constraint, Head) :-
    pick([9-Constraint, 1-(Constraint # passive)], Head).

body_variables(ground, Variables, Variables) :- !.
body_variables(_, Variables, [_|Variables]).

arrange(Kept, Removed, Right, Rule) :-
    conjunction(Kept, KeptSide),
    conjunction(Removed, RemovedSide),
    (   Removed == []
    ->  Rule = (KeptSide ==> Right)
    ;   Kept == []
    ->  Rule = (RemovedSide <=> Right)
    ;   Rule = (KeptSide \ RemovedSide <=> Right)
    ).

two(Variables, X, Y) :-
    (   Variables == []
    ->  random_between(0, 2, X),
        random_between(0, 2, Y)
    ;   random_member(X, Variables),
        random_member(Y, Variables)
    ).

%   No binding makes one of these false again.

stable_test(Variables, Test) :-
    two(Variables, X, Y),
    constant(C),
    random_member(Test, [ X == Y, X == C, nonvar(X), ground(X), atomic(X), compound(X), is_small(X),
                          (integer(X), integer(Y), X =< Y), (number(X), X * 2 > 1),
                          (ground(X-Y), X @< Y), (atom(X) ; Y == 1)
                        ]).

%   When a guard tries to bind a variable, library(chr) runs the wake-ups
%   before it fails the binding, and their firings would be logged.

test(Family, Variables, Test) :-
    two(Variables, X, Y),
    constant(C),
    (   maybe
    ->  stable_test(Variables, Test)
    ;   Family == ground, maybe
    ->  random_member(Test, [X = C, X \= C, X = s(_), \+ X = Y, memberchk(X, [0, 2])])
    ;   random_member(Test, [X \== Y, X \== C, var(X), (integer(X) -> X > 0 ; nonvar(Y)), \+ is_small(X)])
    ).

goal(Family, Variables, Goal) :-
    pick([10-post, 3-bind, 1-choice, 2-condition, 1-count, 1-prolog, 1-cut], Kind),
    goal(Kind, Family, Variables, Goal).

goal(post, _, Variables, Goal) :-
    constraint(Variables, Goal).
goal(bind, Family, Variables, Goal) :-
    binding(Family, Variables, Unification),
    pick([2-Unification, 2-(Unification -> true ; true)], Goal).
goal(choice, Family, Variables, (A ; B)) :-
    constraint(Variables, A),
    goal(Family, Variables, B).
goal(condition, Family, Variables, (Test -> A ; B)) :-
    two(Variables, X, _),
    random_member(Test, [nonvar(X), X == 1, is_small(X), X = 1, X \= 0]),
    goal(Family, Variables, A),
    goal(Family, Variables, B).
goal(count, _, Variables, (integer(X) -> Y is (X + 1) mod 3, Post ; true)) :-
    two(Variables, X, _),
    constraint([Y|Variables], Post).
goal(prolog, _, Variables, (member(X, [0, 1]), Post)) :-
    constraint([X|Variables], Post).
goal(cut, _, Variables, (member(X, [0, 1]), Post, !)) :-
    constraint([X|Variables], Post).

binding(Family, Variables, Binding) :-
    two(Variables, X, Y),
    (   Family \== aliasing
    ->  constant(A),
        constant(B),
        pick([4-(X = A), 1-(X-Y = A-B)], Binding)
    ;   term(Variables, A),
        term(Variables, B),
        pick([3-(X = Y), 3-(X = A), 1-(X-Y = A-B)], Binding)
    ).

                /*******************************
                *            QUERIES           *
                *******************************/

query(Family, Variables-Query) :-
    (   Family == ground
    ->  Variables = []
    ;   length(Variables, 4)
    ),
    several(4, 14, query_goal(Family, Variables), Goals),
    conjunction(Goals, Query).

query_goal(Family, Variables, Goal) :-
    pick([14-post, 4-bind, 1-undone, 1-choice, 1-caught], Kind),
    query_goal(Kind, Family, Variables, Goal).

query_goal(post, _, Variables, Goal) :-
    (   maybe
    ->  constraint(Variables, Goal)
    ;   constraint([], Goal)
    ).
query_goal(bind, Family, Variables, (Binding -> true ; true)) :-
    binding(Family, Variables, Binding).
query_goal(undone, Family, Variables, (A, B, fail ; true)) :-
    query_goal(Family, Variables, A),
    query_goal(Family, Variables, B).
query_goal(choice, Family, Variables, (A ; B)) :-
    query_goal(Family, Variables, A),
    query_goal(Family, Variables, B).
query_goal(caught, Family, Variables, catch((A, throw(ball)), ball, true)) :-
    query_goal(Family, Variables, A).
