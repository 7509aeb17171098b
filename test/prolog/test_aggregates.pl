% Aggregates in rule heads, under each strategy.
:- use_module(library(chr_agg)).
:- use_module(support).

%   A module with item(Key, Value), drop(Key, Value), and ask(Key, Result)
%   for one aggregate over item(Key, X).

:- table asking/3.

asking(Aggregate, Strategy, Module) :-
    format(string(Text),
           ":- style_check(-singleton). :- chr_constraint item/2, drop/2, ask/2.
            drop(K, X), item(K, X) <=> true.
            ask(K, Out), ~w # ~w # passive <=> Out = R.
            ask(_, Out) <=> Out = undefined.", [Aggregate, Strategy]),
    load_text(Text, Module, Messages),
    assertion(Messages == []).

result(Aggregate, Strategy, Goals, Result) :-
    asking(Aggregate, Strategy, Module),
    % The first question starts what is maintained on request.
    Module:(ask(k, _), Goals, ask(k, Result)).

items(Values, Goals) :-
    foldl([V, Goals0, (Goals0, item(k, V))]>>true, Values, true, Goals).

gives('count(item(K, _), R)', [], 0).
gives('count(item(K, _), R)', [a, a, _], 3).
gives('count(item(K, f(X, X)), R)', [f(1, 1), f(1, 2), g], 1).
gives('sum(X, item(K, X), R)', [], 0).
gives('sum(X, item(K, X), R)', [1, 2 + 3], 6).
gives('sum(X * X, item(K, X), R)', [2, 3], 13).
gives('sum(X, item(K, X), R)', [1r3, 1r6, 2**70, -(2**70)], 1r2).
gives('sum(X, item(K, X), R)', [2**62 - 1, 2**62 - 1], 9223372036854775806).
gives('sum(X, item(K, X), R)', [0.1, 0.2, 0.3], 0.6).
gives('sum(X, item(K, X), R)', [1.0e308, 1.0e308, -1.0e308, 1r3], 1.0e308).
gives('sum(X, item(K, X), R)', [1, _], undefined).
gives('min(X, item(K, X), R)', [], undefined).
gives('min(X, item(K, X), R)', [3, 1r2, 0.75], 1r2).
gives('min(X, item(K, X), R)', [1.0, 1], 1.0).
gives('max(X, item(K, X), R)', [1, 1.0], 1).
gives('max(X, item(K, X), R)', [2.0**70, 2**70 + 1], 1180591620717411303425).
gives('max(-X, item(K, X), R)', [4, 2], -2).
gives('prod(X, item(K, X), R)', [], 1).
gives('product(X, item(K, X), R)', [-2, 1r3, 2**70], -2361183241434822606848r3).
gives('prod(X, item(K, X), R)', [1.0e300, 1.0e300, 1.0e-300, 0.5], 5.000000000000001e299).
gives('prod(X, item(K, X), R)', [0, -2.5], -0.0).
gives('avg(X, item(K, X), R)', [], undefined).
gives('average(X, item(K, X), R)', [1, 2], 1.5).
gives('avg(X, item(K, X), R)', [1, 3], 2).
gives('variance(X, item(K, X), R)', [1.0e9 + 1, 1.0e9 + 2, 1.0e9 + 3, 1.0e9 + 4], 1.25).
gives('var(X, item(K, X), R)', [7], 0.0).
gives('stddev(X, item(K, X), R)', [1.0e200, -1.0e200], 1.0e200).
gives('stddev(X, item(K, X), R)', [1r2, 3r2], 0.5).
gives('findall(X-X, item(K, X), R)', [b, a], [b-b, a-a]).
gives('collect(X-Y, (item(K, X), item(K, Y)), R)', [1, 2, 3], [1-2, 1-3, 2-1, 2-3, 3-1, 3-2]).
gives('findmin(X, item(K, R-X))', [a-2, b-1, c-1], b).
gives('findmax(X, item(K, R-X))', [a-2, b-1, c-2], a).
gives('nb((item(K, X), X > 1), R)', [1, 2, _, 3], 2).
gives('count((item(K, X), Y is X // 2, Y =:= 1), R)', [1, 2, 3, 2**70], 2).
gives('sum(N, (item(K, X), atom_length(X, N)), R)', [ab, cde], 5).
gives('count((item(K, X), none(item(K, s(X)))), R)', [z, s(z), s(s(z))], 1).
gives('count((item(K, X), \\+ (item(K, Y), Y > X)), R)', [1, 3, 3], 2).
gives('count((item(K, X), implies(item(K, Y), Y =< X)), R)', [1, 3, 2], 1).
gives('maximum(N, (item(K, X), count((item(K, Y), Y < X, exists(item(other, _))), N)), R)', [1, 5, 3], 2).
gives('count(item(K, t{a:1}), R)', [t{a:1}, t{a:2}], 1).
gives('aggregate(=([]), [L, X, [X|L]]>>true, [L, X, M]>>selectchk(X, L, M), msort, E, item(K, E), R)', [b, a], [a, b]).

strategy(maintain).
strategy(on_demand).
strategy(passive).

%   Counts the calls of a goal's guard, or of a callback.

:- public tick/0, counted_plus/3.

tick :- flag(ticks, N, N + 1).

counted_plus(A, B, C) :- tick, C is A + B.

ticks(Goal, Ticks) :-
    flag(ticks, _, 0),
    call(Goal),
    flag(ticks, Ticks, Ticks).

post_all(Module, Name, Count) :-
    numlist(1, Count, Numbers),
    maplist(Module:Name, Numbers).

:- begin_tests(aggregates).

test(value, [forall(( gives(Aggregate, Values, Expected), strategy(S) )), R == Expected]) :-
    items(Values, Goals),
    result(Aggregate, S, (item(other, 100), Goals), R).
test(after_removal, [forall(strategy(S)), R == 3]) :-
    result('min(X, item(K, X), R)', S, (item(k, 1), item(k, 3), item(k, 1), drop(k, 1), drop(k, 1)), R).
test(floats_leave_no_trace, [forall(strategy(S)), R == 1]) :-
    result('sum(X, item(K, X), R)', S, (item(k, 1), item(k, 1.0e100), item(k, 0.1), drop(k, 1.0e100), drop(k, 0.1)), R).
test(after_backtracking, [forall(strategy(S)), R == 5]) :-
    result('max(X, item(K, X), R)', S, (item(k, 5), \+ \+ (item(k, 9), drop(k, 5), ask(k, 9))), R).
test(after_bindings, [forall(strategy(S)), R == 7]) :-
    result('sum(X, item(K, X), R)', S, (item(K, 3), item(k, X), K-X = k-4), R).
test(no_number, [forall(strategy(S)), error(type_error(evaluable, foo/0))]) :-
    result('sum(X, item(K, X), R)', S, item(k, foo), _).
test(no_number_in_another_group, [forall(strategy(S)), R == 0]) :-
    result('sum(X, item(K, X), R)', S, item(other, foo), R).
test(overflow, [forall(strategy(S)), error(evaluation_error(float_overflow))]) :-
    result('sum(X, item(K, X), R)', S, (item(k, 1.0e308), item(k, 1.0e308)), _).
test(element_from_the_head, R == 30) :-
    load_text(":- chr_constraint item/1, ask/2. ask(W, R), sum(W * X, item(X), S) <=> R = S.", Module, []),
    Module:(item(1), item(2), ask(10, R)).
test(binding_retries_the_rule, Output == "before 3") :-
    load_text(":- chr_constraint item/1, ask/0. ask, sum(X, item(X), S) <=> write(S).", Module, []),
    with_output_to(string(Output), Module:(item(1), item(V), ask, write('before '), V = 2)).
test(removal_retries_before_the_body, Output == "empty body") :-
    load_text(":- chr_constraint item/1, watch/0, drop/0.
               watch, count(item(_), 0) <=> write('empty ').  drop, item(_) <=> write(body).", Module, []),
    with_output_to(string(Output), Module:(item(1), watch, drop)).
test(error_in_a_guard_waits_for_a_reading, [forall(strategy(S)), R-E == 1-type_error(evaluable, foo/0)]) :-
    result('count((item(K, X), X > 0), R)', S, (item(k, foo), drop(k, foo), item(k, 1)), R),
    catch(result('count((item(K, X), X > 0), R)', S, item(k, foo), _), error(E, _), true).
test(error_in_a_nested_aggregate_waits_too, [forall(strategy(S)), R == 2]) :-
    result('max(T, (item(K, J), sum(X, item(J, X), T)), R)', S, (item(k, j), item(j, foo), item(j, 2), drop(j, foo)), R).
test(product_after_removal, [forall(strategy(S)), R == 0.30000000000000004]) :-
    result('prod(X, item(K, X), R)', S,
           (item(k, 0.7), item(k, 0), item(k, 0.1), item(k, 3), item(k, 1.0e-7), drop(k, 0), drop(k, 0.7), drop(k, 1.0e-7)), R).
test(collect_shares_variables, [forall(strategy(S)), R == [V]]) :-
    result('collect(X, item(K, X), R)', S, item(k, V), R).
test(unbound_key, [forall(strategy(S)), [A, B, C] == [1, 3, 7]]) :-
    asking('sum(X, item(K, X), R)', S, M),
    M:(item(K, 1), item(J, 2), item(k, 4), ask(K, A), K = J, ask(K, B), ask(k, _), J = k, ask(k, C)).
test(right_inside_another_solvers_hook, [forall(strategy(S)), R == 5]) :-
    asking('sum(X, item(K, X), R)', S, M),
    M:(freeze(F, ask(k, R)), item(K, X), ask(k, _), f(F, K, X) = f(1, k, 5)).
test(impure_guard_is_asked_each_time, [Before, After] == [40, 0]) :-
    load_text(":- dynamic on/0. on. :- chr_constraint n/1, ask/1. ask(R), count((n(_), on), N) <=> R = N.", M, []),
    post_all(M, n, 40),
    foldl({M}/[_, _, N]>>(M:ask(N)), [1, 2, 3, 4, 5, 6, 7, 8], 0, Before),
    retract(M:on),
    M:ask(After).
test(take_drains_a_long_queue, Output == "100000") :-
    run(":- chr_constraint job/1, worker/0, last/1, fill/1.
         fill(0) <=> true.  fill(N) <=> job(N), M is N - 1, fill(M).
         worker \\ rmin(N, job(N)), last(M) <=> N =:= M + 1 | last(N).",
        (fill(100000), last(0), worker, find_chr_constraint(last(Last)), write(Last)), Output).

test(binding_of_what_a_selection_hands_on, [forall(member(Head-Guard, [ "argmin(N, p(X, N))"-"X == a", "takemax(N, p(X, N))"-"atom(X)",
                                                                        "argmin(N, p(X, N)), exists(q(X))"-"true",
                                                                        "count((go, argmin(N, p(X, N)), ?(X == a)), 1)"-"true"
                                                                      ])),
                                            Output == "bound fired"]) :-
    format(string(Text), ":- chr_constraint go/0, p/2, q/1. go, ~w ==> ~w | write(fired).", [Head, Guard]),
    run(Text, ( go, q(a), p(Late, 1), write('bound '), Late = a ), Output).

:- end_tests(aggregates).

:- begin_tests(maintenance).

test(survives_a_failing_guard, Ticks == 100) :-
    load_text(":- chr_constraint n/1, watch/0.
               watch, aggregate(=(0), counted_plus, minus, =, X, n(X), S) # m ==> S < 0 | true.
               minus(A, B, C) :- C is A - B.", M, []),
    ticks(( M:watch, post_all(M, n, 100) ), Ticks).
test(shared_by_equivalent_occurrences, Ticks == 50) :-
    load_text(":- chr_constraint n/1, first/2, second/1.
               first(_, Out), count((n(X), tick, X > 0), N) # m <=> Out = N.
               second(Out), nb((n(Y), tick, Y > 0), M) <=> Out = M.", M, []),
    ticks(( post_all(M, n, 50), M:(first(a, 50), first(b, 50), second(50), second(50)) ), Ticks).
test(started_in_a_body, Ticks-Sum == 20-210) :-
    load_text(":- chr_constraint n/1, start/0, ask/1.
               :- chr_expansion total(S) ---> aggregate(=(0), counted_plus, counted_plus, =, X, n(X), S).
               start <=> maintain(total(_)).
               ask(Out), total(S) <=> Out = S.", M, []),
    ticks(( M:start, post_all(M, n, 20) ), Ticks),
    ticks(M:ask(Sum), 0).
test(join_by_deltas, Ticks == 10) :-
    load_text(":- chr_constraint a/1, b/1, ask/1. ask(Out), count((a(_), b(_), tick), N) # m <=> Out = N.", M, []),
    post_all(M, a, 10), post_all(M, b, 10), M:ask(100),
    ticks(M:(a(0), ask(110)), Ticks).
test(nested_by_deltas, Ticks-Best == 1-7) :-
    load_text(":- chr_constraint team/1, goal/1, ask/1.
               ask(Out), argmax(N, (team(T), tick, count(goal(T), N))) # m <=> Out = T.", M, []),
    post_all(M, team, 20), M:ask(1),
    ticks(M:(goal(7), ask(Best)), Ticks).
test(callbacks_may_be_constraints, [A, B] == [6, 10]) :-
    load_text(":- chr_constraint n/1, ask/1, add/3.  add(X, Y, Z) <=> Z is X + Y.
               ask(Out), aggregate(=(0), add, add, =, X, n(X), S) # m <=> Out = S.", M, []),
    post_all(M, n, 3),
    M:(ask(A), chr_atomically(n(4)), ask(B)).
test(exception_in_a_callback, Store-Sum == [n(1)]-1) :-
    load_text(":- chr_constraint n/1, ask/1.
               ask(Out), aggregate(=(0), plus, plus, =, X, n(X), S) # m <=> Out = S.", M, []),
    M:(n(1), ask(1)),
    catch(M:n(foo), error(type_error(_, _), _), true),
    store(Store),
    M:ask(Sum).
test(empty_groups_are_freed, [forall(member(Note, [maintain, passive])), true(Bytes < 2 << 20)]) :-
    format(string(Text),
           ":- chr_constraint n/2, ask/1, clear/1, loop/1.
            ask(K), max(X, n(K, X), _) # ~w # passive <=> true.
            clear(K) \\ n(K, _) <=> true.  clear(_) <=> true.
            loop(0) <=> true.
            loop(K) <=> n(K, 1), n(K, 2), n(K, 3), n(K, 4), n(K, 5), n(K, 6), n(K, 7), n(K, 8), n(K, 9),
                        ask(K), ask(K), ask(K), ask(K), clear(K), J is K - 1, loop(J).", [Note]),
    load_text(Text, M, []),
    bytes_after(M:loop(100000), Bytes).

:- end_tests(maintenance).

:- begin_tests(early_exit).

exit('count((n(_), tick), N)', 'N < 5', no, 6).
exit('count((n(_), tick), N)', '5 =< N', yes, 6).
exit('count((n(_), tick), 2)', true, no, 3).
exit('exists((n(_), tick))', true, yes, 1).
exit('forall(n(_), (tick, fail))', true, no, 1).
exit('count((n(_), tick), N)', 'N >= 5, N < 500', yes, 100).
exit('count((n(_), tick), N) # early_fail?(N >= 10)', true, no, 10).
exit('count((n(_), tick), N) # early_succ?(N >= 10)', 'var(N)', yes, 10).
exit('count((n(_), tick), N) # early_succ?(N >= 1000)', 'N == 100', yes, 100).
exit('sum(2, (n(_), tick), S) # early_fail?(S > 7)', true, no, 4).
exit('aggregate(=(0), counted_plus, plus, =, X, n(X), S) # early_succ?(S >= 6)', 'var(S)', yes, 3).

answer(Aggregate, Note, Guard, Answer, Ticks) :-
    format(string(Text), ":- style_check(-singleton). :- chr_constraint n/1, ask/1.
                          ask(R), ~w # ~w <=> ~w | R = yes.  ask(R) <=> R = no.", [Aggregate, Note, Guard]),
    load_text(Text, M, []),
    post_all(M, n, 100),
    ticks(M:ask(Answer), Ticks).

test(stops, [forall(exit(Aggregate, Guard, Expected, Calls)), Answer-Ticks == Expected-Calls]) :-
    answer(Aggregate, on_demand, Guard, Answer, Ticks).
test(maintained_gives_the_same, [forall(exit(Aggregate, Guard, Expected, _)), Answer == Expected]) :-
    answer(Aggregate, maintain, Guard, Answer, _).

:- end_tests(early_exit).
