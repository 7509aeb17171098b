% Shortest paths with a bucket for each distance. Arcs are found by two arguments: their source and their number.
:- use_module(library(chr_agg)).
:- chr_constraint arc(+int attr_data, +int, +int attr_data, +int), label(+int attr_data, +int),
                  settled(+int attr_data, +int), relax(+int attr_data, +int, +int), sweep(+int), graph(+int, +int).
size(60000).

settled(V, _) # passive \ label(V, _) <=> true.
label(V, Best) \ label(V, Other) <=> Best =< Other | true.
sweep(D) \ label(V, D) # passive <=> settled(V, D), relax(V, 0, D).
sweep(D) <=> D < 2000 | E is D + 1, sweep(E).
arc(V, K, W, Cost) # passive \ relax(V, K, D) <=> L is D + Cost, label(W, L), J is K + 1, relax(V, J, D).
relax(_, _, _) <=> true.
graph(I, N) <=> I >= N | true.
graph(I, N) <=>
    A is (I + 1) mod N, B is (I * 7919 + 3) mod N, Wa is I mod 37 + 1, Wb is I mod 29 + 1,
    arc(I, 0, A, Wa), arc(I, 1, B, Wb), J is I + 1, graph(J, N).

run(N, Sum) :- graph(0, N), label(0, 0), sweep(0), aggregate_all(sum(D), find_chr_constraint(settled(_, D)), Sum).
