% The aggregates of order, and lists that are only matched against a pattern.
:- use_module(library(chr_agg)).
:- use_module(support).

%   What `ask(Given)` writes after Goal, with this aggregate, under each strategy.

reading(Aggregate, Goal, Given, Output) :-
    findall(Text,
            ( member(Strategy, ["", "# maintain", "# on_demand"]),
              format(string(Program), ":- chr_constraint e/1, p/2, ask/1.
                                       ask(Given), ~w ~w <=> nonvar(Given-R), print(R). ask(_) <=> write(undefined).",
                     [Aggregate, Strategy]),
              load_text(Program, Module, Messages),
              assertion(\+ memberchk(message(error, _, _), Messages)),
              with_output_to(string(Text), catch(Module:(Goal, ask(Given)), error(Formal, _), print(Formal)))
            ),
            Texts),
    sort(Texts, [Output]).

value(Aggregate, Elements, Given, Output) :-
    reading(Aggregate, maplist(e, Elements), Given, Output).

values("count_distinct(X, e(X), R)", [1, 1.0, 1 + 0, "a", a, "a", f(x), f(x)], 0, "6").
values("count_distinct(X, e(X), R)", [a, f(_)], 0, "undefined").
values("set(X, e(X), R)", [b, f(a), 2, "s", 1.5, b, a(1, 2), []], 0, "[1.5,2,\"s\",[],b,f(a),a(1,2)]").
values("top(3, X, e(X), R)", [1, 2 * 3, 1.0, 6], 0, "[6,6,1]").
values("bottom(3, X, e(X), R)", [0, 0.0, -0.0, 1], 0, "[-0.0,0.0,0]").
values("top(0, X, e(X), R)", [1], 0, "[]").
values("top(Given, X, e(X), R)", [1, 2], 100000000000000000000, "[2,1]").
values("top(Given, X, e(X), R)", [1, 2], _, "undefined").
values("top(Given, X, e(X), R)", [1, 2], -1, "domain_error(not_less_than_zero,-1)").
values("bottom(Given, X, e(X), R)", [], 2.0, "type_error(integer,2.0)").
values("top(2, X, e(X), R)", [1, ten], 0, "type_error(evaluable,ten/0)").
values("top(2, term(X), e(X), R)", [1, ten, pi], 0, "[ten,pi]").
values("median(X, e(X), R)", [], 0, "undefined").
values("median(X, e(X), R)", [5, 1, 2], 0, "2").
values("median(X, e(X), R)", [1, 2], 0, "1.5").
values("median(X, e(X), R)", [1r2, 1r3], 0, "5r12").
values("median(X, e(X), R)", [1.0e308, 1.5e308], 0, "evaluation_error(float_overflow)").
values("quantile(0.1, X, e(X), R)", [1, 2, 3, 4, 5, 6, 7, 8, 9, 10], 0, "1").
values("quantile(Given, X, e(X), R)", [1, 2, 3, 4, 5, 6, 7, 8, 9, 10], 0.7, "7").
values("quantile(Given, X, e(X), R)", [3, 1, 2], 0, "1").
values("quantile(Given, X, e(X), R)", [3, 1, 2], 1, "3").
values("quantile(Given, X, e(X), R)", [1], 1.5, "domain_error(between(0,1),1.5)").
values("quantile(Given, X, e(X), R)", [1], half, "type_error(number,half)").
values("min(term(X), e(X), R)", [1, 1.0, pi], 0, "1.0").
values("max(term(X), e(X), R)", [1 + 2, 100, z], 0, "1+2").
values("max(term(X), e(X), R)", [a, f(_)], 0, "undefined").
values("sum(X, (e(X), X > Given), R)", [0.1, 0.2, 0.3, -5], 0, "0.6").
values("sum(X, (e(X), X > Given), R)", [1r3, 1r6, 1.0e-300, -5], 0.1, "1r2").
values("sum(X, (e(X), X > Given), R)", [1r3, 1r6, 2, -5], 0, "5r2").
values("sum(X, (e(X), X < Given), R)", [-0.25, -1.5, 1, 7], 2, "-0.75").
values("sum(X, (e(X), X > Given), R)", [4611686018427387903, 4611686018427387903], 0, "9223372036854775806").
values("avg(X, (e(X), X > Given), R)", [1, 2, 4], 1, "3").
values("avg(X, (e(X), X > Given), R)", [1, 2, 4], 4, "undefined").
values("count((e(X), X > Given), R)", [1, _, 3, 2 + 2], 2, "2").
values("count((e(X), X > Given), R)", [1, ten], 2, "type_error(evaluable,ten/0)").
values("count((e(X), X > Given), R)", [1, 2], ten, "type_error(evaluable,ten/0)").
values("count((e(X), X > Given), R)", [1, 2], _, "0").
values("count((e(X), X =< Given), R)", [1, 1.5NaN, 2.5], inf, "2").
values("count((e(X), X @> Given), R)", [a, c, "d", f(_), 1], b, "2").
values("collect(X, e(X), [R|_])", [a, b, c], 0, "a").
values("collect(X, e(X), [_, R])", [a, b, c], 0, "undefined").
values("collect(X, e(X), [_|R])", [a, b, c], 0, "[b,c]").
values("collect(X, e(X), Given), count(e(_), R)", [a, b], [a, b], "2").
values("collect(X, e(X), Given), count(e(_), R)", [a, b, c], [a, b], "undefined").
values("set(X, e(X), [_, R|_])", [c, a, b, a], 0, "b").

samples(Terms) :-
    Big is 1 << 80,
    Terms = [ 1.5NaN, -1.0Inf, -0.0, 0.0, 0, 1r2, 1.0, 1, Big, 1.0e300, "", "b", "\xE9\", "\x100\", [], '[]', a, '\xE9\',
              '\x100\', f(), f(1), f(1.0), g(a), f(a, b), f(a, "b"), [1, 2], [1, 3], [1], t{a:1}, t{a:2}
            ].

messages(Rule, Messages) :-
    format(string(Program), ":- chr_constraint e/1, ask/1.~n~w", [Rule]),
    load_text(Program, _, Messages).

has(Text, Part) :-
    once(sub_string(Text, _, _, _, Part)).

error_of(Program, Goal, Error) :-
    catch(run(Program, Goal, _), Error, true).

:- begin_tests(order).

test(value, [forall(values(Aggregate, Elements, Given, Expected)), Output == Expected]) :-
    value(Aggregate, Elements, Given, Output).
test(standard_order, Output == Expected) :-
    samples(Terms),
    reverse(Terms, Reversed),
    value("set(X, e(X), R)", Reversed, 0, Output),
    sort(Terms, Sorted),
    format(string(Expected), "~p", [Sorted]).
test(infinite_trees_are_counted, Output == "2") :-
    A = f(A), B = f(f(B)), C = g(C),
    value("count_distinct(X, e(X), R)", [A, B, C], 0, Output).
test(late_binding_and_backtracking, Output == "undefined[b,a]undefined[z,a]") :-
    reading("top(2, term(X), e(X), R)", ( e(a), e(Y), ask(0), \+ \+ ( Y = b, ask(0) ), ask(0), Y = z ), 0, Output).
test(odd_element_counts_only_inside_its_window, Output == "3undefined") :-
    reading("sum(V, (p(T, V), T =< Given), R)", ( p(1, 1), p(2, 2), p(3, _), p(4, ten), ask(2) ), 3, Output).
test(window_over_a_join, Output == "5") :-
    reading("sum(V, (p(T, V), e(V), T + 1 > Given), R)", ( p(1, 2), p(2, 2), p(3, 3), p(4, 9), e(2), e(3) ), 2, Output).
test(ties_in_a_window_go_to_the_oldest, Output == "3") :-
    reading("argmin(V, (p(R, V), R >= Given))", ( p(1, 0), p(3, 5), p(2, 5), p(4, 5.0) ), 2, Output).
test(takemax_by_term, Output == "c-1 b-2 b-1 ") :-
    run(":- chr_constraint job/1, work/0. work \\ takemax(term(J), job(J)) <=> format('~w ', [J]).",
        ( job(b-1), job(c-1), job(b-2), work ), Output).
test(guard_on_a_list, [forall(member(Guard-Expected, [ "L == []"-"", "L \\== []"-"x", "L = [_, _|_]"-"x", "L = [_, _]"-"",
                                                       "length(L, 3)"-"x", "length(L, N), N > 2"-"x",
                                                       "length(L, N), N < 3"-"", "L = [a|T], T = [_, c]"-"x"
                                                     ])),
                       Output == Expected]) :-
    format(string(Program), ":- chr_constraint e/1, ask/0. ask, collect(X, e(X), L) ==> ~w | write(x).", [Guard]),
    run(Program, ( e(a), e(b), e(c), ask ), Output).

:- end_tests(order).

:- begin_tests(order_errors).

test(refused, [forall(member(Rule-Part, [ "ask(L), top(-1, X, e(X), L) <=> true."-"no number of elements",
                                          "ask(L), bottom(K, X, e(X), L) <=> true."-"no number of elements",
                                          "ask(V), quantile(2, X, e(X), V) <=> true."-"no share",
                                          "ask(L), top(X, e(X), L) <=> true."-"top(K, Element, Goal, Result)",
                                          "ask(K), set(K, _, _) <=> true."-"set/3 is not a declared constraint",
                                          "ask(M), median(X, e(X), M) <=> true.
                                           :- chr_option(backend, action_rules)."-"the aggregate median cannot"
                                        ]))]) :-
    messages(Rule, Messages),
    once(( member(message(error, 2, Text), Messages), has(Text, Part) )).
test(term_in_a_sum_is_a_slip) :-
    messages("ask(S), sum(term(X), e(X), S) <=> true.", [message(warning, 2, Text)]),
    has(Text, "evaluates its elements").
test(element_advises_term, Formal == type_error(evaluable, ann/0)) :-
    error_of(":- chr_constraint e/1, ask/1. first @ ask(M), min(X, e(X), M) <=> true.", ( e(ann), ask(_) ),
             error(Formal, context(_, Comment))),
    has(Comment, "write term(X)"),
    has(Comment, "in CHR rule first").
test(parameter_names_the_rule, [forall(member(Aggregate, ["top(K, X, e(X), _)", "quantile(K, X, e(X), _)"]))]) :-
    format(string(Program), ":- chr_constraint e/1, ask/1. other @ e(0), ask(K), ~w <=> true. best @ ask(K), ~w <=> true.",
           [Aggregate, Aggregate]),
    error_of(Program, ask(-1), error(domain_error(_, -1), context(_, Comment))),
    has(Comment, "in CHR rule best").
test(own_expansion_wins, Output == "a-b") :-
    run(":- chr_constraint e/1, ask/0.
         :- chr_expansion set(X, G, _) ---> G, ?(X == a).
         ask, collect(X, set(X, e(X), _), [A]) <=> write(A-b).",
        ( e(a), e(c), ask ), Output).

:- end_tests(order_errors).

:- begin_tests(order_tools).

test(why_not, [forall(member(Goal-Part, [ ( e(b), e(a), ask(1) )-"[b]", ( e(_), ask(1) )-"is unbound",
                                          ask(_)-"first argument is unbound"
                                        ]))]) :-
    run(":- chr_constraint e/1, ask/1. only_z @ ask(K), top(K, term(X), e(X), [z]) <=> true.",
        ( Goal, chr_why_not(only_z) ), Output),
    has(Output, Part).
test(why, [setup(set_prolog_flag(chr_provenance, true)), cleanup(set_prolog_flag(chr_provenance, false))]) :-
    run(":- chr_constraint e/1, ask/1, middle/1. ask(L), median(X, (e(X), X > L), M) ==> middle(M).",
        ( e(1), e(2), e(5), ask(1), chr_why(middle(_)) ), Output),
    has(Output, "3.5"), has(Output, "e(5)"), \+ has(Output, "e(1)").

:- end_tests(order_tools).
