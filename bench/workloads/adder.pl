% Boolean gates over variables that Prolog labels: every step is a wake-up.
:- use_module(library(chr_agg)).
:- chr_constraint and/3, or/3, differ/3.
size(8).

and(0, _, Z) <=> Z = 0.  and(_, 0, Z) <=> Z = 0.  and(1, Y, Z) <=> Y = Z.  and(X, 1, Z) <=> X = Z.
or(1, _, Z) <=> Z = 1.  or(_, 1, Z) <=> Z = 1.  or(0, Y, Z) <=> Y = Z.  or(X, 0, Z) <=> X = Z.
differ(0, Y, Z) <=> Y = Z.  differ(X, 0, Z) <=> X = Z.  differ(1, 1, Z) <=> Z = 0.

add([], [], C, [C]).
add([X|Xs], [Y|Ys], C, [S|Ss]) :-
    differ(X, Y, T), differ(T, C, S), and(X, Y, A), and(T, C, B), or(A, B, D), add(Xs, Ys, D, Ss).

run(N, Carries) :-
    length(A, N), length(B, N),
    aggregate_all(sum(C), ( add(A, B, 0, Sum), maplist(between(0, 1), A), maplist(between(0, 1), B), last(Sum, C) ),
                  Carries).
