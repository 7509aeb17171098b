% Differentiate and evaluate a syntax tree that Prolog passes in: single-headed rules, and no store.
:- use_module(library(chr_agg)).
:- chr_constraint derive/3, value/3.
size(200).

derive(X, X, R) <=> R = 1.
derive(A + B, X, R) <=> derive(A, X, DA), derive(B, X, DB), R = DA + DB.
derive(A * B, X, R) <=> derive(A, X, DA), derive(B, X, DB), R = DA * B + A * DB.
derive(sin(A), X, R) <=> derive(A, X, DA), R = cos(A) * DA.
derive(C, _, R) <=> atomic(C) | R = 0.
value(A + B, V, R) <=> value(A, V, P), value(B, V, Q), R is P + Q.
value(A * B, V, R) <=> value(A, V, P), value(B, V, Q), R is P * Q.
value(sin(A), V, R) <=> value(A, V, P), R is sin(P).
value(cos(A), V, R) <=> value(A, V, P), R is cos(P).
value(x, V, R) <=> R = V.
value(N, _, R) <=> number(N) | R = N.

tree(0, x) :- !.
tree(N, T) :- M is N - 1, tree(M, A), ( N mod 2 =:= 0 -> T = sin(A) * A ; T = A + 0.5 * A ).

run(N, Sum) :-
    tree(8, T),
    aggregate_all(sum(R), ( between(1, N, I), V is I / 100.0, derive(T, x, D), value(D, V, R) ), Sum).
