% N items, of which 200,000 are replaced in turn, with one reading after each. The aggregate is put in by
% bench/scaling.pl. The answer is the last reading.
:- use_module(library(chr_agg)).
:- chr_constraint item(+int, +int, +int), team(+int), fill(+int), update(+int, +int), set(+int, +int), ask(?any).
size(1000).

:- chr_expansion measured(R) ---> total(R) # maintain.

:- chr_expansion unaffected(R) ---> count(team(_), R).
:- chr_expansion total(R) ---> sum(V, item(_, _, V), R).
:- chr_expansion least(R) ---> min(V, item(_, _, V), R).
:- chr_expansion join(R) ---> sum(V * T, (team(T), item(_, T, V)), R).
:- chr_expansion nested(R) ---> max(S, (team(T), sum(V, item(_, T, V), S)), R).

ask(Out), measured(R) # passive <=> Out = R.
set(I, V), item(I, T, _) # passive <=> item(I, T, V).
fill(0) <=> true.
fill(N) <=> I is N - 1, T is I // 100, ( I mod 100 =:= 0 -> team(T) ; true ), V is I * 7919 mod 1000003, item(I, T, V), fill(I).
update(0, _) <=> true.
update(K, N) <=> I is K * 104729 mod N, V is K * 48271 mod 1000003, set(I, V), ask(_), J is K - 1, update(J, N).

setup(N) :- fill(N), update(1000, N).

run(N, R) :- update(200000, N), ask(R).
