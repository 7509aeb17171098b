% All simple paths from a few vertices: lists in guards.
:- use_module(library(chr_agg)).
:- chr_constraint path/2, edge/2.
size(23).

path(Y, Visited), edge(Y, Z) ==> \+ memberchk(Z, Visited), length(Visited, N), N < 9 | path(Z, [Z|Visited]).

link(N, I, Factor) :- J is (I * Factor + Factor // 2) mod N + 1, edge(I, J).
links(N, I) :- maplist(link(N, I), [1, 3, 5, 7]).

run(N, Count) :-
    numlist(1, N, Items), maplist(links(N), Items), path(1, [1]), path(2, [2]), path(3, [3]),
    aggregate_all(count, find_chr_constraint(path(_, _)), Count).
