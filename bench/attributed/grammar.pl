% A chart parser for balanced brackets. The keys are positions in the text.
:- use_module(library(chr_agg)).
:- chr_constraint left(+int attr_data, +int attr_data), right(+int attr_data, +int attr_data),
                  group(+int attr_data, +int attr_data), groups(+int attr_data, +int attr_data), text(+int, +int).
size(150000).

group(A, B) \ group(A, B) <=> true.
left(A, B), right(B, C) ==> group(A, C).
left(A, B), groups(B, C), right(C, D) ==> group(A, D).
group(A, B) ==> groups(A, B).
left(_, A), groups(A, B), group(B, C) ==> B - A < 12 | groups(A, C).
text(I, N) <=> I >= N | true.
text(I, N) <=> J is I + 1, ( (0x2b7 >> (I mod 14)) /\ 1 =:= 1 -> left(I, J) ; right(I, J) ), text(J, N).

run(N, Count) :- text(0, N), aggregate_all(count, find_chr_constraint(group(_, _)), Count).
