% Large terms take ways of their own: as keys with variables, as lists that are read ahead, and as exports
% that outlast backtracking. Each test runs at sizes on both sides of where those ways begin.
:- use_module(library(chr_agg)).
:- use_module(support).

:- chr_constraint
    left/2, right/2, met/2, row/1, wrapped/2, tagged/2, tally/2,
    walk/3, drop/3,
    make/3, fill/3, hold/1, take/1, take_wrapped/1, watched/1, seen/1, bind_in_rule/2, close_ring/1, mark/0.

left(K, A), right(K, B) ==> met(A, B).
row(Cells) \ row(Cells) <=> true.
wrapped(Rest, Name) <=> right([first|Rest], Name).
tally(K, R), count(tagged(K, _), N) <=> R = N.

walk([], Seen, R) <=> reverse(Seen, R).
walk([X|Xs], Seen, R) <=> walk(Xs, [X|Seen], R).
drop(0, List, R) <=> R = List.
drop(N, [_|Xs], R) <=> M is N - 1, drop(M, Xs, R).

%   make(Kind, N, Tail) holds a list of N elements that Prolog has not seen.

make(Kind, N, Tail) <=> fill(Kind-N, Own, List), ( Tail == own -> true ; Own = Tail ), hold(List).
fill(_-0, Tail, List) <=> List = Tail.
fill(Kind-N, Tail, List) <=>
    M is N - 1, List = [X|Rest],
    (   Kind == numbers -> X = n(N)
    ;   Kind == watched -> watched(X)
    ;   true
    ),
    fill(Kind-M, Tail, Rest).
hold(T) \ take(R) <=> R = T.
hold(T) \ take_wrapped(R) <=> R = w(T).
watched(X) <=> nonvar(X) | seen(X).
hold([X|_]) \ bind_in_rule(first, Value) <=> X = Value.
close_ring(N) <=> fill(numbers-N, List, List), hold(List).

size(N) :- member(N, [1, 5, 11, 12, 13, 40, 300]).

meetings(Pairs) :-
    findall(A-B, find_chr_constraint(met(A, B)), Found),
    msort(Found, Pairs).

rows(Count) :-
    aggregate_all(count, find_chr_constraint(row(_)), Count).

numbers(N, Tail, List) :-
    findall(n(I), ( between(1, N, J), I is N + 1 - J ), List, Tail).

%   The same cells in new memory.

again(List, Copy) :-
    append(List, [], Copy).

rounds(Goal) :-
    forall(between(1, 6, _), Goal).

%   A few rows over the same variables, which are bound and aliased at random.

random_step(Variables) :-
    random_member(X, Variables),
    random_member(Y, [0, 0, 1, f(_), f(0)|Variables]),
    ignore(X = Y).

random_row(Size, Variables, Row) :-
    length(Ends, 3),
    maplist([X]>>random_member(X, Variables), Ends),
    Ends = [A, B, C],
    numlist(1, Size, Middle),
    append([A|Middle], [B, C], Row).

has_distinct_rows(Rows) :-
    sort(Rows, Distinct),
    length(Distinct, Count),
    rows(Count).

stays_distinct(0, _, _) :- !.
stays_distinct(Steps, Variables, Rows) :-
    \+ \+ ( random_step(Variables), random_step(Variables), has_distinct_rows(Rows) ),
    random_step(Variables),
    has_distinct_rows(Rows),
    Left is Steps - 1,
    stays_distinct(Left, Variables, Rows).

random_rows_stay_distinct(Size) :-
    length(Variables, 5),
    length(Rows, 12),
    maplist(random_row(Size, Variables), Rows),
    maplist(row, Rows),
    stays_distinct(6, Variables, Rows).

:- begin_tests(open_keys).

test(equal_ones_meet, [forall(size(N)), Pairs == [a-c, b-c]]) :-
    length(A, N), again(A, B), again(A, C), length(D, N),
    left(A, a), left(B, b), right(C, c), right(D, d), meetings(Pairs).
test(built_by_a_rule, [forall(size(N)), Pairs == [a-b]]) :-
    numlist(1, N, Front), append(Front, _, Rest),
    left([first|Rest], a), wrapped(Rest, b), wrapped([0|Rest], c), meetings(Pairs).
test(equal_after_a_binding_at_the_end, [forall(size(N)), Before-After == []-[a-b]]) :-
    length(Front, N), append(Front, [X], A), append(Front, [Y], B),
    left(A, a), right(B, b), meetings(Before), X = Y, meetings(After).
test(equal_once_ground, [forall(size(N)), Before-After == []-[a-b]]) :-
    numlist(1, N, Values), length(Cells, N), left(Cells, a), right(Values, b),
    once(append(Most, [Last], Cells)), append(Most, _, Values), meetings(Before), Last = N, meetings(After).
test(stream_grows_past_every_size, true) :-
    left(Stream, a),
    numlist(1, 60, Numbers),
    foldl({Stream}/[I, [I|Tail], Tail]>>( findall(J, between(1, I, J), Copy, Tail), right(Copy, I) ), Numbers, Stream, _),
    findall(a-I, member(I, Numbers), Expected), meetings(Expected).
test(apart_again_after_backtracking, [forall(size(N)), Pairs == [a-c, d-b]]) :-
    length(Front, N), append(Front, [X], A), append(Front, [Y], B),
    left(A, a), right(B, b),
    \+ \+ ( X = Y, meetings([a-b]) ),
    \+ \+ ( maplist(=(1), A), Y = 1, meetings([a-b]) ),
    right(A, c), left(B, d), meetings(Pairs).
test(comes_back_whole, [forall(size(N)), true]) :-
    length(Cells, N), row(Cells), Cells = [f(_)|_], find_chr_constraint(row(R)), R == Cells.
test(variables_are_let_go, [forall(size(N)), Attributed == []]) :-
    length(Cells, N), tally(Cells, _), term_attvars(Cells, Attributed).
test(counted, [forall(size(N)), Counts == [1, 2]]) :-
    length(Front, N), append(Front, [X], A), append(Front, [Y], B), tagged(A, a), tagged(B, b),
    tally(A, First), X = Y, tally(A, Second), Counts = [First, Second].
test(random_bindings, [forall(member(Size, [2, 8, 30])), true]) :-
    set_random(seed(Size)),
    forall(between(1, 150, _), random_rows_stay_distinct(Size)).
test(collected_meanwhile, true) :-
    set_random(seed(1)),
    forall(between(1, 3, _), collecting_eagerly(random_rows_stay_distinct(30))).

:- end_tests(open_keys).

:- begin_tests(reading_ahead).

test(every_element, [forall(size(N)), true]) :-
    findall(X, ( between(1, N, I), Big is 2 ** (50 + I), member(X, [I, Big, 1.5, a, [], "s", f(I), [I], _]) ), List),
    walk(List, [], R), R == List.
test(every_tail_is_the_same_term, true) :-
    numlist(1, 150, List),
    forall(( append(Front, Tail, List), length(Front, N) ), ( drop(N, List, R), same_term(R, Tail) )).
test(waits_at_an_open_end, [forall(size(N)), true]) :-
    numlist(1, N, Front), append(Front, Tail, List), walk(List, [], R), var(R),
    Tail = [last], R == List.
test(improper_list, [forall(size(N)), R == end]) :-
    numlist(1, N, Front), append(Front, end, List), drop(N, List, R).
test(round_a_cycle, First == 2) :-
    List = [1, 2, 3|List], drop(1000, List, [First|_]).
test(collected_meanwhile, true) :-
    findall(f(I, _), between(1, 100, I), List), collecting_eagerly(walk(List, [], R)), R == List.

:- end_tests(reading_ahead).

:- begin_tests(lasting_exports).

test(same_in_each_round, [forall(size(N)), true]) :-
    numbers(N, [], Expected), make(numbers, N, []),
    rounds(( take(R), R == Expected, garbage_collect )),
    rounds(( mark, take_wrapped(W), W == w(Expected) )).
test(built_once, [forall(member(Kind, [numbers, plain, watched])), true(Bytes < 1000)]) :-
    make(Kind, 1000, own), rounds(take(_)),
    garbage_collect, statistics(globalused, Before), take(_), statistics(globalused, After),
    Bytes is (After - Before) / 4.
test(setarg_is_undone, [forall(size(N)), true]) :-
    make(numbers, N, []),
    rounds(( take([First|_]), First == n(N), setarg(1, First, changed), take([Again|_]), Again == n(changed) )).
test(own_variables_are_unbound_again, [forall(size(N)), true]) :-
    make(plain, N, []),
    rounds(( take(R), term_variables(R, Free), length(Free, N), maplist(=(1), R), take(S), S == R )).
test(watched_variables_still_wake, [forall(( size(N), member(Around, [call, [G]>>call_residue_vars(G, _)]) )), true]) :-
    make(watched, N, []),
    call(Around, rounds(( take(R), numlist(1, N, R), aggregate_all(count, find_chr_constraint(seen(_)), N) ))),
    \+ find_chr_constraint(seen(_)).
test(binding_before_the_loop_is_undone, [forall(( size(N), member(Kind, [plain, watched]) )), true]) :-
    make(Kind, N, []),
    forall(member(Value, [a, b, c]), ( bind_in_rule(first, Value), rounds(( take([X|_]), X == Value )) )),
    take([Y|_]), var(Y).
test(prologs_binding_in_each_round, [forall(( size(N), member(Watch, [true, watched(Tail)]) )), true]) :-
    Watch, make(numbers, N, Tail),
    forall(between(1, 6, I), ( Tail = [I], take(R), numbers(N, [I], Expected), R == Expected )),
    take(Open), numbers(N, Tail, Whole), Open == Whole.
test(prologs_alias_in_each_round, [forall(member(Watch, [true, watched(Tail)])), true]) :-
    length(Others, 6), maplist(watched, Others), Watch, make(numbers, 40, Tail),
    forall(member(Tail, Others), ( take(R), numbers(40, Tail, Expected), R == Expected )),
    take(Open), numbers(40, Tail, Whole), Open == Whole.
test(cycle, [forall(size(N)), true]) :-
    close_ring(N), numbers(N, Ring, Ring), rounds(( take(R), R == Ring )).
test(key, [forall(size(N)), true]) :-
    numbers(N, [], List), format(string(Text), "~`xt~*|", [2000]), row(List), row(Text),
    rounds(( findall(R, find_chr_constraint(row(R)), Rows), msort(Rows, [Text, List]) )).
test(collected_meanwhile, true) :-
    numbers(40, [], Expected), make(numbers, 40, []), rounds(take(_)),
    rounds(collecting_eagerly(( mark, take(R), garbage_collect, R == Expected ))).

:- end_tests(lasting_exports).
