% What the root reaches, kept up to date while edges change.
:- use_module(library(chr_agg)).
:- include(project('bench/inputs/roads')).
:- chr_constraint edge/3, cut/1, ask/2, root/1.
:- chr_derived live/1.
size(2000).
shape(cyclic(rooted)).

root(X) ==> live(X).
live(X), edge(_, X, Y) ==> live(Y).

cut(K), edge(K, _, _) <=> true.
live(X) \ ask(X, Answer) <=> Answer = 1.
ask(_, Answer) <=> Answer = 0.

run(Nodes, Yes-Count) :-
    shape(Shape),
    root(0),
    drive(Shape, Nodes, Yes),
    aggregate_all(count, find_chr_constraint(live(_)), Count).
