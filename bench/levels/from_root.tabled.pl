% The job of from_root.pl with incremental tabling. An open call keeps the same relation up to date.
:- use_module(library(chr_agg)).
:- include(project('bench/inputs/roads')).
:- dynamic road/3 as incremental.
:- table live/1 as incremental.
size(2000).

live(0).
live(Y) :- live(X), road(_, X, Y).

edge(K, X, Y) :- assertz(road(K, X, Y)).
cut(K) :- once(retract(road(K, _, _))).
ask(Node, Answer) :- ( live(X), X == Node -> Answer = 1 ; Answer = 0 ).

run(Nodes, Yes-Count) :-
    drive(cyclic(rooted), Nodes, Yes),
    aggregate_all(count, live(_), Count).
