% A round of a failure-driven loop does not pay again for what backtracking has undone.
:- use_module(library(chr_agg)).
:- use_module(support).

:- chr_constraint note/1.

%   What the third round of a loop adds to Prolog's heap.

bytes_of_round(Bytes) :-
    findall(Used, ( between(1, 3, I), statistics(globalused, Before), note(I), statistics(globalused, After),
                    Used is After - Before
                  ),
            [_, _, Bytes]).

%   `fill` stores 200 readings for each of two keys, and total/2 gives the Aggregate for a key.

program(Aggregate, Strategy, Module) :-
    ( Strategy == automatic -> Note = "" ; format(string(Note), "# ~w", [Strategy]) ),
    format(string(Text),
           ":- chr_constraint reading/2, weight/2, total/2, drop/1, in_body/1, in_engine/0.
            :- dynamic is_valid/1.
            ~w ~w \\ total(Key, Answer) <=> Answer = Key-R.
            drop(X) \\ reading(_, X) <=> true.
            in_body(Answer) <=> between(1, 300, I), reading(k, I), total(k, Answer).
            in_engine <=> forall(between(1, 300, I), ( reading(k, I), total(k, k-Sum), Sum =:= 20100 + I )).
            fill :- numlist(1, 200, Xs), maplist(reading(k), Xs), maplist(reading(s(1)), Xs), maplist(weight, Xs, Xs).",
           [Aggregate, Note]),
    load_text(Text, Module, []).

%   Partners are all that the profile has counted for the loop.

answers(Aggregate, Strategy, Answer^Loop, Answers, Partners) :-
    program(Aggregate, Strategy, Module),
    with_output_to(string(Profile),
                   findall(Found, ( Module:fill, chr_profile(findall(Answer, Module:Loop, Found)) ), [Answers])),
    once(sub_string(Profile, End, _, _, "\n\n")),
    sub_string(Profile, 0, End, _, Table),
    split_string(Table, "\n", "", [_|Rows]),
    aggregate_all(sum(Count), ( member(Row, Rows), partners(Row, Count) ), Partners).

partners(Row, Count) :-
    split_string(Row, " ", " ", Cells0),
    exclude(==(""), Cells0, Cells),
    once(append(_, [Cell, _, _], Cells)),
    split_string(Cell, ",", "", Groups),
    atomic_list_concat(Groups, Digits),
    atom_number(Digits, Count).

sum("sum(X, reading(Key, X), R)").

loop(Sum, A^( between(1, 300, I), reading(k, I), total(k, A) )) :- sum(Sum).
loop(Sum, A^( between(1, 300, I), reading(s(1), I), total(s(1), A) )) :- sum(Sum).
loop(Sum, A^( between(1, 300, I), drop(I), member(Key, [k, s(1)]), total(Key, A) )) :- sum(Sum).
loop(Sum, A^( between(1, 300, I), reading(k, I), total(k, _), total(k, A) )) :- sum(Sum).
loop(Sum, A^in_body(A)) :- sum(Sum).
loop(Sum, done^in_engine) :- sum(Sum).
loop("min(X, (reading(Key, X), X > 5), R)", A^( between(1, 300, I), drop(I), total(k, A) )).
loop("sum(X * W, (reading(Key, X), weight(X, W)), R)", A^( between(1, 300, I), weight(I, 2), total(k, A) )).
loop("sum(N, (reading(Key, X), count(weight(X, _), N)), R)", A^( between(1, 300, I), weight(I, 2), total(k, A) )).

:- begin_tests(failure_loops).

test(wherever_the_log_of_checkpoints_stands, true(Most < 1000)) :-
    aggregate_all(max(Bytes), ( between(1, 600, Count), numlist(1, Count, Notes), maplist(note, Notes), bytes_of_round(Bytes) ),
                  Most).

test(groups_outlast_the_rounds, [forall(( loop(Aggregate, Loop), member(Strategy, [automatic, maintain]) )),
                                 true(( Answers == Expected, 5 * Partners < OnDemand ))]) :-
    answers(Aggregate, on_demand, Loop, Expected, OnDemand),
    answers(Aggregate, Strategy, Loop, Answers, Partners).

% The rows for all of these keys would take over 10 MB.
test(keys_that_are_asked_for_once_leave_nothing, true(Bytes < 4_000_000)) :-
    program("count((reading(k, X), X > Key), R)", maintain, M),
    M:fill,
    forall(between(1, 1000, I), ( Key is -I, M:total(Key, _) )),
    chr_statistics(Statistics),
    get_dict(store_bytes, Statistics, Bytes).

% The old group costs a partner in each round, until it is dropped for good.
test(dropped_groups_stay_dropped, true(Partners < 1500)) :-
    sum(Sum),
    answers(Sum, automatic, I^( length(Totals, 4), maplist(total(k), Totals), between(1, 5000, I), reading(k, I) ), _, Partners).

test(impure_guards_are_asked_in_their_round, Counts == [1, 2, 3, 4, 5, 6]) :-
    program("count((reading(Key, X), is_valid(X)), R)", maintain, M),
    M:fill,
    findall(Count, ( between(1, 6, I), assertz(M:is_valid(I)), M:total(k, k-Count) ), Counts).

test(guards_that_need_prolog, [forall(member(Strategy, [automatic, maintain])), Answers == [done]]) :-
    answers("sum(X, (reading(Key, X), atom_length(Key, 1)), R)", Strategy, done^in_engine, Answers, _).

% The terms are first taken apart inside the loop, so their parts are gone after each round.
test(terms_that_prolog_holds, Answers == Expected) :-
    Loop = A^( numlist(1, 20, Xs), maplist([X]>>weight(0, w(f(X), "text")), Xs),
               between(1, 30, I), weight(0, w(g(I), I)), garbage_collect, total(0, A)
             ),
    Aggregate = "collect(Part, weight(Key, w(Part, _)), R)",
    answers(Aggregate, on_demand, Loop, Expected, _),
    answers(Aggregate, maintain, Loop, Answers, _).

:- end_tests(failure_loops).
