% A store of a thousand sessions. Each update comes from a Prolog loop, calls Prolog, and brings a new atom, a new
% string, a new compound key and a new variable, which the next update binds. The rules have an aggregate and a negation.
:- use_module(library(chr_agg)).

:- chr_constraint session/4, touch/4, waiting/1, slot/1, vacant/1, total/1.

touch(Slot, Key, Text, Done), session(Slot, _, _, Old) <=>
    Old = true, string_length(Text, Length), session(Slot, Key, Length, Done), waiting(Done).
session(_, Key, _, _), session(_, Key, _, _) ==> throw(duplicate(Key)).
waiting(Done) <=> nonvar(Done) | true.
slot(Slot) \\ session(Slot, _, _, _) ==> vacant(Slot).
session(Slot, _, _, _) \ vacant(Slot) <=> true.
total(Total), sum(Length, session(_, _, Length, _), Sum) # maintain <=> Total = Sum.

size(300000).

run(Updates, Total) :-
    numlist(0, 999, Slots),
    maplist(open_session, Slots),
    update(Updates),
    total(Total).

open_session(Slot) :-
    session(Slot, Slot, 0, _),
    slot(Slot).

update(0) :- !.
update(N) :-
    Slot is N mod 1000,
    atom_concat(user_, N, User),
    number_string(N, Text),
    touch(Slot, key(User, [N, Text]), Text, _),
    ( Slot =:= 0 -> total(_) ; true ),
    Next is N - 1,
    update(Next).
