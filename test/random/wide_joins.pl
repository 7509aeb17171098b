:- module(wide_joins,
          [ wide_case/3                 % +Family, +Seed, -Case
          ]).
:- use_module(library(apply)).
:- use_module(library(lists)).
:- use_module(library(random)).
:- use_module('../../prolog/chr_agg/operators').
:- use_module('../../prolog/chr_agg/terms', [conjunction/2]).
:- use_module(choices).

/** <module> Seeded random rules with three or four heads, over stores in which they match often

A case is as in generator.pl. The heads share variables at random, so the
written order is seldom the best, and most loops have a scout. Bodies add and
drop constraints, and bind variables. Many heads are passive: a match that a
body makes is then left for the loop that is under way to find.

The family `wide_ground` has no variables, and `wide_open` has any bindings.
*/

symbols([a/1, b/2, c/1, d/2, e/0, f/3]).

%!  wide_case(+Family, +Seed, -Case) is semidet.
%
%   Fails for other families. There is one wide rule, since library(chr) merges
%   the loops of neighbours.

wide_case(Family, Seed, case([drop/1|Symbols], Rules, Queries)) :-
    memberchk(Family-Count, [wide_ground-0, wide_open-4]),
    set_random(seed(Seed)),
    symbols(Symbols),
    maplist(drop_rule, Symbols, Drops),
    rule(Family, Rule),
    append(Drops, [(drop(_) <=> true), Rule], Rules),
    several(6, 6, query(Family, Count), Queries).

drop_rule(Name/Arity, (drop(Constraint), Constraint # passive <=> true)) :-
    functor(Constraint, Name, Arity).

term(Odds, Variables, Term) :-
    (   Variables \== [],
        maybe(Odds)
    ->  random_member(Term, Variables)
    ;   random_between(0, 3, Term)
    ).

constraint(Odds, Variables, Constraint) :-
    pick([3-a/1, 4-b/2, 3-c/1, 4-d/2, 1-e/0, 2-f/3], Name/Arity),
    several(Arity, Arity, term(Odds, Variables), Arguments),
    Constraint =.. [Name|Arguments].

rule(Family, Rule) :-
    length(Pool, 4),
    several(3, 4, constraint(0.95, Pool), [First|Others]),
    term_variables([First|Others], Variables),
    maplist([Constraint, Head]>>random_member(Head, [Constraint, Constraint # passive]), Others, Partners),
    random_permutation([First|Partners], Heads),
    term(1, Variables, X),
    term(1, Variables, Y),
    pick([3-true, 1-(X \== Y), 1-is_small(X), 2-(log(tried(Variables)), X \== 1)], Guard),
    several(0, 2, goal(Family, Heads, Variables), Goals),
    conjunction([log(Variables)|Goals], Body),
    pick([4-0, 2-1, 1-2], RemovedCount),
    length(Removed, RemovedCount),
    append(Kept, Removed, Heads),
    conjunction(Kept, KeptSide),
    conjunction(Removed, RemovedSide),
    (   Removed == []
    ->  Rule = (KeptSide ==> Guard | Body)
    ;   Rule = (KeptSide \ RemovedSide <=> Guard | Body)
    ).

%   A body changes what its own heads match. It drops nothing where library(chr) is
%   the judge, which may go on firing with an outer partner that is gone.

goal(Family, Heads, Variables, Goal) :-
    random_member(Head, Heads),
    ( Head = Pattern # passive -> true ; Pattern = Head ),
    functor(Pattern, Name, Arity),
    several(Arity, Arity, term(0.7, Variables), Arguments),
    Constraint =.. [Name|Arguments],
    (   Family == wide_ground
    ->  pick([4-Constraint, 1-(Constraint ; true)], Goal)
    ;   binding(Family, Variables, Binding),
        pick([4-Constraint, 2-drop(Constraint), 4-Binding, 1-(Constraint ; drop(Constraint))], Goal)
    ).

binding(wide_ground, _, true).
binding(wide_open, Variables, (X = Y -> true ; true)) :-
    term(1, Variables, X),
    term(0.5, Variables, Y).

query(Family, Count, Variables-Query) :-
    length(Variables, Count),
    several(25, 45, query_goal(Family, Variables), Goals),
    conjunction(Goals, Query).

query_goal(Family, Variables, Goal) :-
    several(2, 2, constraint(0.4, Variables), [A, B]),
    binding(Family, Variables, Binding),
    pick([30-A, 2-drop(A), 1-Binding, 2-(A, drop(B), fail ; true)], Goal).
