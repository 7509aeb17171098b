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
