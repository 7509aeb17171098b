% A Prolog loop replaces one constraint over and over. Its key is a compound, its value holds a string, and the body
% calls Prolog.
:- use_module(library(chr_agg)).

:- chr_constraint put/2, entry/2.
:- dynamic forbidden/1.

put(Key, Value), entry(Key, _) <=> \+ forbidden(Value), entry(Key, Value).
put(Key, Value) <=> entry(Key, Value).

size(300000).

run(Updates, Last) :-
    update(Updates),
    find_chr_constraint(entry(_, Last)).

update(0) :- !.
update(N) :-
    number_string(N, Text),
    put(key(only, 1), value(Text, N)),
    Next is N - 1,
    update(Next).
