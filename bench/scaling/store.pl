% N constraints of three integers, with one index. The answer is from the one in the middle.
:- use_module(library(chr_agg)).
:- chr_constraint item(+int, +int, +int), fill(+int, +int, +int), get(+int, ?int).
size(1000000).
stride(1).

item(Key, Value, _) \ get(Key, Out) <=> Out = Value.
fill(I, N, Stride) <=> I =< N | Key is I * Stride, item(Key, I, N), J is I + 1, fill(J, N, Stride).

run(N, Value) :- stride(Stride), fill(1, N, Stride), Key is N // 2 * Stride, get(Key, Value).
