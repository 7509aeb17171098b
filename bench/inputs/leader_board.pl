% Players score in no order, and each asks for their rank among the scores so far.
size(200000).

run(Players, Sum) :-
    play(Players, 0, Sum).

play(0, Sum, Sum) :- !.
play(Player, Sum0, Sum) :-
    Points is Player * 7919 mod 100003,
    score(Player, Points),
    rank(Points, Above),
    Sum1 is Sum0 + Above,
    Next is Player - 1,
    play(Next, Sum1, Sum).
