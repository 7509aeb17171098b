:- use_module(library(chr_agg)).
% A lambda sees the value of a variable of its rule, which it would lose under library(chr).
:- use_module(library(yall)).
:- chr_constraint scale/3.

scale(Factor, X, Items) <=> maplist([X, Y]>>(Y is Factor * X), Items, Scaled), format("~w: ~w~n", [X, Scaled]).

main :- scale(3, label, [1, 2]).
