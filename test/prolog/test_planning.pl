% The optimisations of the plan apply where they should, and only there.
:- use_module(library(chr_agg)).
:- use_module(support).

plan_of(Rules, Plan) :-
    string_concat(":- chr_constraint c/1, c/2, d/1, e/1. ", Rules, Text),
    load_text(Text, Module, []),
    with_output_to(string(Plan), chr_listing(Module:plan)).

:- begin_tests(passive_heads).

occurrences("c(X) \\ c(X) <=> true.", 1).
occurrences("c(X, Y), c(Y, X) <=> X = Y.", 1).
occurrences("c(K, A) \\ c(K, B) <=> A = B.", 1).
occurrences("c(X) \\ c(Y) <=> X < Y | true.", 2).
occurrences("c(X, Y) \\ c(X, 0) <=> print(Y).", 2).
occurrences("c(X) \\ c(X) <=> print(X) | true.", 2).
occurrences("c(X), c(X) ==> print(X).", 2).
occurrences("c(X) \\ c(X) # passive <=> true.", 1).
occurrences(":- chr_option(disable, passive_heads). c(X) \\ c(X) <=> true.", 2).

test(count, [forall(occurrences(Rules, Expected)), Count == Expected]) :-
    plan_of(Rules, Plan),
    aggregate_all(count, sub_string(Plan, _, _, _, "active("), Count).

:- end_tests(passive_heads).

:- begin_tests(early_guards).

test(come_before_the_loop, true(Test < Loop)) :-
    plan_of("c(X), d(Y) # passive ==> X > 0 | print(Y).", Plan),
    once(sub_string(Plan, Test, _, _, "compare(>")),
    once(sub_string(Plan, Loop, _, _, "partner(")).
test(raise_nothing_without_a_match, Output == "") :-
    run(":- chr_constraint c/1, d/1.  c(X), d(Y) ==> X > 0 | print(Y).", (c(_), c(atom)), Output).
test(hide_no_error, error(type_error(evaluable, atom/0))) :-
    run(":- chr_constraint c/1, d/1.  c(X), d(Y) ==> Y > 0, X > 0 | true.", (d(atom), c(0)), _).

:- end_tests(early_guards).

:- begin_tests(join_order).

%   How often the plan has these steps.

steps("d(X) # passive, c(K, X) # passive \\ c(K) <=> print(X).", 1, 1).
steps("c(K, X) # passive, d(X) # passive \\ c(K) <=> print(X).", 0, 0).
steps("d(X) # passive, c(K, X) # passive, c(K) ==> print(X).", 1, 0).
steps("d(X) # passive, c(K, X) # passive \\ c(K) <=> print(X) | true.", 1, 0).
steps(":- chr_option(optimize, full). d(X) # passive, c(K, X) # passive \\ c(K) <=> print(X).", 0, 0).
steps(":- chr_option(disable, scouts). d(X) # passive, c(K, X) # passive \\ c(K) <=> print(X).", 0, 0).

test(scouts_and_shortcuts, [forall(steps(Rules, Scouts, Soles)), Counts == [Scouts, Soles]]) :-
    plan_of(Rules, Plan),
    findall(Count, ( member(Step, [" scout\n", " sole\n"]), aggregate_all(count, sub_string(Plan, _, _, _, Step), Count) ), Counts).

shop(":- chr_constraint customer/1, order/2, ship/1.
      send @ customer(C), order(O, C) \\ ship(O) <=> write(C).
      ship(_) <=> write(none).
      fill :- numlist(1, 500, Cs), maplist(customer, Cs), maplist(order, [a, b, b, b, c], [7, 1, 3, 2, 0]).").

% With one order, with three, with one whose customer is missing, and with none.
test(newest_customer_first, [forall(member(Order-Expected, [a-"7", b-"3", c-"none", d-"none"])), Output == Expected]) :-
    shop(Shop),
    run(Shop, (fill, ship(Order)), Output).
test(in_the_profile, [forall(member(Order, [a, b])), true(( Tries-Firings == "1"-"1", Count < 10 ))]) :-
    shop(Shop),
    run(Shop, (fill, chr_profile(ship(Order))), Output),
    split_string(Output, "\n", "", Lines),
    once(( member(Line, Lines), split_string(Line, " ", " ", ["send"|Cells]) )),
    exclude(==(""), Cells, Figures),
    once(append(_, [Tries, Firings, Partners, _, _], Figures)),
    number_string(Count, Partners).

:- end_tests(join_order).

:- begin_tests(list_guards).

list(List) :-
    numlist(1, 300, Long),
    Cyclic = [a|Cyclic],
    member(List, [[], [a], [1, "s", a, f(b), 2.5], [1, 2, 3, 4, 5, 6, a], Long, [b|c], atom, [a|_], [a, _], [_, a], Cyclic]).

outcome(Goal, Outcome) :-
    catch(( Goal -> Outcome = yes ; Outcome = no ), error(Formal, _), functor(Formal, Outcome, _)).

% The lists are declared ground, so that a guard which binds one wakes nothing.
test(as_in_prolog, [forall(member(Guard, ["memberchk(X, L)", "\\+ memberchk(X, L)", "length(L, N), N < 6", "length(L, 1)"])),
                    Differences == []]) :-
    format(string(Text),
           ":- chr_option(check_guard_bindings, off). :- chr_constraint try(+any, +any).
            try(X, L) <=> ~w, nonvar(X) | true.  try(_, _) <=> fail.
            plain(X, L) :- ~w, nonvar(X).", [Guard, Guard]),
    load_text(Text, M, []),
    findall(X-L-Expected-Found,
            ( list(L), member(X, [a, "s", 2.5, 7, f(b)]),
              \+ ( \+ is_list(L), sub_string(Guard, _, _, _, "N <") ),
              ( acyclic_term(L) ; X == a ),
              findall(O, outcome(M:plain(X, L), O), [Expected]),
              findall(O, outcome(M:try(X, L), O), [Found]),
              Found \== Expected
            ),
            Differences).

:- end_tests(list_guards).
