% Comparisons do not scan the store, and their groups do not outgrow it. test_crowds.pl checks their answers.
:- use_module(library(chr_agg)).
:- use_module(support).

%   How many partners the rules visit for each round, as the profile counts them.

partners(Rules, Fill, Round, PerRound) :-
    format(string(Program), ":- chr_constraint p/1, k/2, q/1, hit/1.~n~w~nhit(_) <=> true. q(_) <=> true.", [Rules]),
    numlist(1, 4000, Numbers),
    run(Program, ( maplist(Fill, Numbers), chr_profile(maplist(Round, Numbers)) ), Output),
    split_string(Output, "\n", "", [_, _|Lines]),
    once(append(Rows, [""|_], Lines)),
    aggregate_all(sum(Count), ( member(Row, Rows), partners_in(Row, Count) ), Total),
    PerRound is Total / 4000.

partners_in(Row, Count) :-
    split_string(Row, " ", "", Parts),
    exclude(==(""), Parts, Words),
    append(_, [Grouped, _, _], Words),
    split_string(Grouped, ",", "", Groups),
    atomic_list_concat(Groups, Digits),
    atom_number(Digits, Count).

indexed(ordered_indexes, "q(X), p(Y) ==> Y >= X, Y < X + 3 | hit(Y).").
indexed(ordered_indexes, "q(X), p(Y) ==> X >= Y, X < Y + 3 | hit(Y).").
indexed(ordered_indexes, "q(X), p(Y) ==> abs(X - Y) < 1.5 | hit(Y).").
indexed(ordered_indexes, "q(X), p(Y) ==> Y =:= X + 1 | hit(Y).").
indexed(ordered_indexes, "q(X), p(Y) ==> Y @>= X, Y @=< X | hit(Y).").
indexed(ordered_indexes, "p(Y) \\ q(X) <=> Y =< X | hit(Y).").
indexed(ordered_indexes, "q(X) \\\\ p(Y) | Y > X, Y < X + 1 ==> hit(X).").
indexed(ordered_indexes, "q(X), no((p(Y), Y > X, Y < X + 1)) # on_demand ==> hit(X).").
indexed(ordered_indexes, "p(Y) ==> k(Y, Y). q(X), k(Low, High) ==> Low =< X, X =< High | hit(X).").
indexed(ordered_indexes, "q(X) ==> k(X, 0). p(Y) \\\\ k(X, _) | X >= Y, X < Y + 1 ==> hit(Y).").
indexed(ordered_indexes, "q(X) ==> k(0, X). k(G, X) \\\\ k(G, Y) | Y > X ==> hit(X).").
indexed(ordered_indexes, "q(X) ==> k(0, X). k(G, T), count((k(G, U), U > T - 9, U =< T), N) ==> N > 9 | hit(T).").
indexed(guard_keys, "q(X), p(Y) ==> X == Y | hit(Y).").
indexed(windows, "q(X), count((p(Y), Y > X), N) ==> hit(N).").
indexed(windows, "q(X), argmax(Y, (p(Y), Y @< X)) ==> hit(Y).").
indexed(prefixes, "q(_), collect(Y, p(Y), [First|_]) ==> hit(First).").

largest_bytes(Program, Count, Bytes) :-
    load_text(Program, Module, []),
    numlist(1, Count, Numbers),
    bytes_after(Module:( maplist(p, Numbers), maplist(q, Numbers) ), Bytes).

:- begin_tests(ranges).

test(few_partners, [forall(indexed(Name, Rules)), true(( With < 100, Without > 1000 ))]) :-
    partners(Rules, p, q, With),
    format(string(Plain), ":- chr_option(disable, ~w). ~w", [Name, Rules]),
    partners(Plain, p, q, Without).
test(a_retry_is_not_skipped_while_another_change_is_under_way, Output == "first second ") :-
    numlist(1000, 1400, Far),
    run(":- chr_constraint w/1, e/1, mark/1.
         e(1) ==> e(500), write('second ').
         w(T), count((e(U), U >= T, U =< T), N) ==> N > 0, T < 10 | write('first ').",
        ( w(1), maplist(w, Far), maplist(e, Far), e(1) ),
        Output).
test(a_window_outlasts_a_failure_driven_loop, [forall(member(Goal, ["(p(Y), Y > X)", "(k(Y, _), Y @> d(X))"])), true(Partners < 100)]) :-
    format(string(Rules), "q(X), count(~w, N) ==> hit(N). fill(N) :- p(N), k(d(N), 0). try(N) :- \\+ \\+ q(N).", [Goal]),
    partners(Rules, fill, try, Partners).
test(a_narrow_window_gets_its_group, true(Partners < 20)) :-
    partners("q(X), sum(Y, (p(Y), Y > X - 20, Y =< X), S) ==> hit(S).", p, q, Partners).
test(groups_stay_in_proportion, true(Large < 20 * Small)) :-
    Program = ":- chr_constraint p/1, q/1. q(N), count((p(X), X mod N >= 0), _) <=> true.",
    maplist(largest_bytes(Program), [500, 4000], [Small, Large]).
test(profile_lists_only_scans, [forall(member(Guard-Listed, ["Y > X"-false, "Y * Y > X"-true])), Found == Listed]) :-
    format(string(Program), ":- chr_constraint p/1, q/1. q(X), p(Y) ==> ~w | true.", [Guard]),
    run(Program, ( p(1), chr_profile(q(0)) ), Output),
    ( sub_string(Output, _, _, _, "no index") -> Found = true ; Found = false ).
test(iso_order_is_followed, Output == "1000.0 ") :-
    numlist(1, 300, Numbers),
    length(Probes, 100),
    maplist(=(-1), Probes),
    run(":- chr_constraint p/1, q/1, r/1. q(X), p(Y) ==> Y @< X | format('~w ', [Y]). q(_) <=> true.",
        ( p(1000.0), maplist(p, Numbers), maplist(q, Probes),
          setup_call_cleanup(set_prolog_flag(iso, true), q(0), set_prolog_flag(iso, false))
        ),
        Output).
test(binding_brings_a_partner_into_the_loop, Output == "3 2 1 ") :-
    numlist(1000, 1400, Far),
    run(":- chr_constraint k/2, q/3.
         q(K, X, V), k(K, Y) # passive ==> Y < X | format('~w ', [Y]), ignore(V = K).
         q(_, _, _) <=> true.",
        ( k(a, 1), k(V, 2), k(a, 3), maplist(k(a), Far), findall(0, member(_, Far), Zeros), maplist(q(a), Zeros, Far), q(a, 10, V) ),
        Output).

:- end_tests(ranges).
