:- use_module(library(chr_agg)).
% A body calls the program's own maintain/1, though its argument looks like an aggregate.
:- chr_constraint service/1.

service(Machine) <=> maintain(count(Machine, 3)).

maintain(count(Machine, Parts)) :- format("~w parts of the ~w~n", [Parts, Machine]).

main :- service(lathe).
