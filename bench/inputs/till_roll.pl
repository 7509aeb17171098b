% Sales come a little out of order, and after each the turnover of a wide window is read.
size(200000).

run(Sales, Sum) :-
    Width is Sales // 4,
    sell(1, Sales, Width, 0, Sum).

sell(Number, Sales, _, Sum, Sum) :- Number > Sales, !.
sell(Number, Sales, Width, Sum0, Sum) :-
    Time is Number + Number * 7919 mod 100, Amount is Number mod 997,
    sale(Time, Amount),
    From is Number - Width,
    turnover(From, Number, Turnover),
    Sum1 is Sum0 + Turnover,
    Next is Number + 1,
    sell(Next, Sales, Width, Sum1, Sum).
