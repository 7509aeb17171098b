:- use_module(library(chr_agg)).
% A body may call a predicate of a later file that has a constraint's name and another arity. Nothing warns.
:- chr_constraint order/2.

:- multifile user:message_hook/3.
user:message_hook(_, warning, _) :- writeln(warned).

order(Item, Count) <=> order(Item, Count, kitchen).

main :-
    open_string("order(Item, Count, Place) :- format('~w of ~w from the ~w~n', [Count, Item, Place]).", In),
    load_files(kitchen, [stream(In)]),
    order(tea, 2).
