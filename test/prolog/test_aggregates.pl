% Aggregates in rule heads, under both strategies.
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

strategy(maintain).
strategy(on_demand).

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

:- end_tests(aggregates).
