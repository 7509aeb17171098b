% Each guest has two or all of three hobbies, as in the usual data for the Miss Manners problem.

invited(N, Guest, Sex, Hobby) :-
    between(1, N, Guest),
    sex(Guest, Sex),
    hobby(Guest, Hobby).

sex(Guest, Sex) :- Bit is Guest mod 2, nth0(Bit, [f, m], Sex).

hobby(Guest, Hobby) :- between(1, 3, Hobby), Hobby =\= Guest * 7919 mod 101 mod 4.

%   Count is the number of guests in a row that has all of them, each beside a fitting one.

well_seated(N, Row, Count) :-
    numlist(1, N, All),
    msort(Row, All),
    forall(nextto(A, B, Row), ( sex(A, Sex), \+ sex(B, Sex), hobby(A, Hobby), hobby(B, Hobby) )),
    length(Row, Count).
