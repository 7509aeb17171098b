% The Miss Manners problem: seat guests in a row, each beside one of the other sex with a common hobby.
% bench/clips/seating.clp has the same rules.
:- use_module(library(chr_agg)).
:- chr_constraint
    guest(+int, +any, +int),            % Name, Sex, one of the hobbies
    seating(+int, +int, +int),          % Id, the last seat, its guest
    path(+int, +int, +int),             % Seating, Guest, Seat
    chosen(+int, +int, +int),           % Seating, Guest, Hobby
    count(+int), extend, copy(+int, +int), last_seat(+int), finished(+int).
size(128).

seating(Id, Seat, _) # passive, last_seat(Seat) # passive \ extend <=> finished(Id).
seating(Id, Seat, G) # passive, guest(G, Sex, Hobby) # passive, guest(Next, Other, Hobby) # passive
    \ extend, count(New) # passive \\ path(Id, Next, _) \\ chosen(Id, Next, Hobby) <=>
    Sex \== Other |
    Beside is Seat + 1, Higher is New + 1,
    seating(New, Beside, Next), path(New, Next, Beside), chosen(Id, Next, Hobby), count(Higher), copy(Id, New).
copy(From, To), path(From, G, Seat) # passive \\ path(To, G, _) ==> path(To, G, Seat).
copy(_, _) <=> extend.

:- include(project(bench/inputs/guests)).

run(N, Seated) :-
    findall(guest(G, Sex, Hobby), invited(N, G, Sex, Hobby), Guests), maplist(call, Guests),
    last_seat(N), seating(1, 1, 1), path(1, 1, 1), count(2), extend,
    find_chr_constraint(finished(Id)),
    findall(Seat-G, find_chr_constraint(path(Id, G, Seat)), Pairs),
    keysort(Pairs, Sorted), pairs_values(Sorted, Row),
    well_seated(N, Row, Seated).
