:- module(long_heads,
          [ long_case/3                 % +Family, +Seed, -Case
          ]).
:- use_module(library(apply)).
:- use_module(library(lists)).
:- use_module(library(random)).
:- use_module('../../prolog/chr_agg/operators').
:- use_module('../../prolog/chr_agg/terms', [conjunction/2, symbol_of/2]).
:- use_module(choices).

/** <module> Seeded random programs with up to four heads, to which the order of partners is nothing

Cases are as in generator.pl. The families:

  - confluent
    Facts form a set, and only grow by propagation and binding. They remove goals,
    which cause nothing, and tokens are added up by key. So there is one final store.
    A binding may merge two facts, so either bodies bind or heads repeat a symbol.
  - logging
    Bodies only log the rule. So the order of rules in the log is the refined order.
*/

facts([a/1, b/2, c/2, d/1]).

long_case(Family, Seed, case([a/1, b/2, c/2, d/1, goal/2, token/2], Rules, Queries)) :-
    memberchk(Family, [confluent, logging]),
    set_random(seed(Seed)),
    random_between(3, 6, Count),
    numlist(1, Count, Numbers),
    ( Family == confluent -> random_member(Kind, [binding, repeating]) ; Kind = Family ),
    maplist(rule(Kind), Numbers, Own),
    (   Family == confluent
    ->  findall((Fact \ Fact <=> true), ( facts(Facts), member(Name/Arity, [goal/2|Facts]), functor(Fact, Name, Arity) ), Sets),
        append([Sets, Own, [(token(K, A), token(K, B) <=> Sum is A + B, token(K, Sum))]], Rules)
    ;   Rules = Own
    ),
    length(Queries, 6),
    maplist(query, Queries).

argument(Variables, Argument) :-
    (   Variables \== [],
        maybe(0.85)
    ->  random_member(Argument, Variables)
    ;   random_between(0, 2, Argument)
    ).

fact(Variables, Fact) :-
    facts(Facts),
    random_member(Name/Arity, Facts),
    several(Arity, Arity, argument(Variables), Arguments),
    Fact =.. [Name|Arguments].

rule(logging, Number, (Head ==> Guard | log(Number))) :-
    matching(repeating, 1, 4, Head, Guard, _).
rule(repeating, _, Rule) :-
    pick([5-derive, 2-drop, 2-add], Kind),
    confluent_rule(Kind, repeating, Rule).
rule(binding, _, Rule) :-
    pick([5-derive, 4-bind, 2-drop, 2-add], Kind),
    confluent_rule(Kind, binding, Rule).

confluent_rule(derive, Kind, (Head ==> Guard | Body)) :-
    matching(Kind, 1, 4, Head, Guard, Variables),
    fact(Variables, Fact),
    maplist(argument(Variables), [X, Y]),
    pick([3-Fact, 1-goal(X, Y)], Body).
confluent_rule(bind, Kind, (Head ==> Guard | X = Y)) :-
    matching(Kind, 2, 4, Head, Guard, Variables),
    maplist(argument(Variables), [X, Y]).
confluent_rule(drop, Kind, (Head \ goal(X, Y) <=> Guard | true)) :-
    matching(Kind, 1, 3, Head, Guard, Variables),
    maplist(argument([_|Variables]), [X, Y]).
confluent_rule(add, _, Rule) :-
    several(2, 3, token(Key), Tokens),
    foldl([token(_, Amount), Sum0, Sum0 + Amount]>>true, Tokens, 0, Expression),
    conjunction(Tokens, Removed),
    fact([Key, _], Kept),
    Body = (Sum is Expression, token(Key, Sum)),
    random_member(Rule, [(Removed <=> Body), (Kept \ Removed <=> Body)]).

token(Key, token(Key, _)).

matching(Kind, Least, Most, Head, Guard, Variables) :-
    length(Pool, 4),
    repeat,
    several(Least, Most, fact(Pool), Heads),
    ( Kind == binding -> maplist(symbol_of, Heads, Symbols), is_set(Symbols) ; true ),
    !,
    conjunction(Heads, Head),
    term_variables(Heads, Variables),
    maplist(argument(Variables), [X, Y]),
    pick([4-true, 1-(X == Y), 1-nonvar(X), 1-is_small(X), 2-(integer(X), integer(Y), X =< Y)], Guard).

query(Variables-Query) :-
    length(Variables, 4),
    several(6, 14, query_goal(Variables), Goals),
    conjunction(Goals, Query).

query_goal(Variables, Goal) :-
    ( maybe(0.7) -> Pool = Variables ; Pool = [] ),
    fact(Pool, Fact),
    maplist(argument(Pool), [X, Y]),
    random_member(First, Variables),
    random_member(Second, Variables),
    random_between(1, 9, Amount),
    maplist(argument([]), [A, B]),
    pick([2-(First = X), 1-(First-Second = A-B)], Unification),
    Binding = (Unification -> true ; true),
    pick([12-Fact, 2-goal(X, Y), 4-token(X, Amount), 3-Binding, 1-(Fact, Binding, fail ; true)], Goal).
