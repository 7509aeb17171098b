% The job of workloads/dijkstra.pl, with a priority in the place of takemin.
:- use_module(library(chr_agg)).
:- chr_constraint arc(+int, +int, +int), label(+int, +int), graph(+int, +int).
size(32768).

label(V, Best) \ label(V, Other) <=> Best =< Other | true.
label(V, D), arc(V, W, Cost) ==> L is D + Cost, label(W, L) pragma priority(D).

graph(I, N) <=> I >= N | true.
graph(I, N) <=>
    A is (I + 1) mod N, B is (I * 7919 + 3) mod N, C is (I * 104729 + 11) mod N,
    Wa is I mod 97 + 50, Wb is I mod 89 + 1, Wc is I mod 83 + 1,
    arc(I, A, Wa), arc(I, B, Wb), arc(I, C, Wc),
    J is I + 1, graph(J, N).

run(N, Sum) :-
    graph(0, N), label(0, 0),
    aggregate_all(sum(D), find_chr_constraint(label(_, D)), Sum).
