% A sum over a join with 2,000 items, read once for each N updates.
% The strategy is put in by bench/scaling.pl.
:- use_module(library(chr_agg)).
:- chr_constraint item(+int, +int), tag(+int), fill(+int), rounds(+int, +int), updates(+int, +int),
                  set(+int, +int), ask(?any).
size(1).

ask(Out), sum(V, (item(I, V), tag(T), I mod 10 =:= T), R) # maintain # passive <=> Out = R.
set(I, V), item(I, _) # passive <=> item(I, V).
fill(0) <=> tag(0), tag(1), tag(2), tag(3).
fill(N) <=> I is N - 1, item(I, I), fill(I).
rounds(0, _) <=> true.
rounds(K, Updates) <=> updates(Updates, K), ask(_), J is K - 1, rounds(J, Updates).
updates(0, _) <=> true.
updates(U, K) <=> I is (U + K) * 7919 mod 2000, set(I, K), W is U - 1, updates(W, K).

setup(_) :- fill(2000).

run(N, R) :- Rounds is max(4, min(4000, 2000000 // N)), rounds(Rounds, N), ask(R).
