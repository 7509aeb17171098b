:- use_module(library(chr_agg)).
% A lambda's parameter hides a head variable also where library(yall) is left to be autoloaded.
:- chr_constraint scale/2.

scale(X, Items) <=> maplist([X, Y]>>(Y is 2 * X), Items, Doubled), format("~w: ~w~n", [X, Doubled]).

main :- scale(7, [1, 2, 3]).
