% The job of all_pairs.pl with incremental tabling. An open call keeps the same relation up to date.
:- use_module(library(chr_agg)).
:- include(project('bench/inputs/roads')).
:- dynamic road/3 as incremental.
:- table reach/2 as incremental.
size(150).

reach(X, Y) :- road(_, X, Y).
reach(X, Z) :- reach(X, Y), road(_, Y, Z).

edge(K, X, Y) :- assertz(road(K, X, Y)).
cut(K) :- once(retract(road(K, _, _))).
ask(Node, Answer) :- ( reach(X, Y), X-Y == 0-Node -> Answer = 1 ; Answer = 0 ).

run(Nodes, Yes-Count) :-
    drive(cyclic(banded), Nodes, Yes),
    aggregate_all(count, reach(_, _), Count).
