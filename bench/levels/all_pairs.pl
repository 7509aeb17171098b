% Who reaches whom, kept up to date while edges change.
:- use_module(library(chr_agg)).
:- include(project('bench/inputs/roads')).
:- chr_constraint edge/3, cut/1, ask/2.
:- chr_derived reach/2.
size(150).
shape(cyclic(banded)).

edge(_, X, Y) ==> reach(X, Y).
reach(X, Y), edge(_, Y, Z) ==> reach(X, Z).

cut(K), edge(K, _, _) <=> true.
reach(0, X) \ ask(X, Answer) <=> Answer = 1.
ask(_, Answer) <=> Answer = 0.

run(Nodes, Yes-Count) :-
    shape(Shape),
    drive(Shape, Nodes, Yes),
    aggregate_all(count, find_chr_constraint(reach(_, _)), Count).
