% Step a simulation: floats, transcendental functions, and atoms as names.
:- use_module(library(chr_agg)).
:- chr_constraint pendulum/4, tick/1, clock/1.
size(300).

tick(T) \ pendulum(Name, T, X, V) <=>
    W is V - (sin(X) * 9.81 + 0.01 * V ** 2) * 0.001, Y is X + W * 0.001, U is T + 1, pendulum(Name, U, Y, W).
tick(_) <=> true.
clock(T) <=> T >= 1000 | true.
clock(T) <=> tick(T), U is T + 1, clock(U).

release(I) :- X is I / 300.0, atom_concat(p, I, Name), pendulum(Name, 0, X, 0.0).

run(N, Widest) :-
    numlist(1, N, Items), maplist(release, Items), clock(0),
    aggregate_all(max(X), find_chr_constraint(pendulum(_, _, X, _)), Widest).
