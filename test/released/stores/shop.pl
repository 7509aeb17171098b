% The program that wrote version_1.db, by fill/0. Every later release must open that file with it.
:- module(shop, []).
:- use_module(library(chr_agg)).
:- chr_constraint client/1, order/2, closed/1, note/1.
:- chr_derived spent/2.

greet @ client(C) ==> writeln(hello(C)).
order(C, _), sum(P, order(C, P), T) ==> spent(C, T).
loyal @ client(C), count(order(C, _), N) ==> N >= 2 | writeln(loyal(C)).
spent(C, T), client(C) \\ closed(C) ==> T >= 100 | writeln(gift(C)).
largest @ client(C), max(P, order(C, P), Most) ==> writeln(largest(C, Most)) pragma refire.
first @ order(_, _) ==> writeln(first_order) pragma history(first, []).
urgent @ note(urgent(P)) ==> writeln(urgent(P)) pragma priority(P).

notes(["text\n", 'it''s', '\x1F600\', 0.1, -0.0, 1.0e100, 123456789012345678901234567890, -1r3, [a, 1|b], - 1, point{x: -1}, urgent(1)]).

fill :-
    notes(Notes),
    maplist(note, Notes),
    client(al), client(bo), order(al, 60), order(al, 70), order(bo, 1).
