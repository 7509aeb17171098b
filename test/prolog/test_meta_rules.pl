% chr_expansion, meta rules, and active and removal heads.
:- use_module(library(chr_agg)).
:- use_module(support).

:- begin_tests(expansions).

test(conjunction_with_a_guard, Output == "2") :-
    run(":- chr_constraint n/1, ask/0.
         :- chr_expansion even(X) ---> n(X), ?(X mod 2 =:= 0).
         ask, even(X) ==> write(X).", (n(1), n(2), ask), Output).
test(inside_goals_and_negated_heads, Output == "1 none") :-
    run(":- chr_constraint edge/2, ask/1.
         :- chr_expansion loop(A) ---> edge(A, A).
         ask(_), count(loop(_), N) ==> N > 0 | write(N) pragma no_history.
         ask(A) \\\\ loop(A) <=> write(' none').", (edge(1, 1), edge(1, 2), ask(2)), Output).
test(locals_are_fresh_each_time, Output == "2-1") :-
    run(":- chr_constraint edge/2, ask/2.
         :- chr_expansion degree(A, N) ---> count(edge(A, _B), N).
         ask(A, B), degree(A, M), degree(B, N) <=> write(M-N).", (edge(a, b), edge(a, c), edge(b, c), ask(a, b)), Output).
test(recursion_that_ends, Output == "yes") :-
    run(":- chr_constraint n/1, ask/0.
         :- chr_expansion all([]) ---> true.
         :- chr_expansion all([X|Xs]) ---> n(X), all(Xs).
         ask, all([1, 2]) <=> write(yes).", (ask, n(1), n(2)), Output).
test(a_declared_constraint_wins, Output == "own") :-
    run(":- chr_constraint p/0, q/0. :- chr_expansion p ---> q. p <=> write(own).", (q, p), Output).

:- end_tests(expansions).

:- begin_tests(meta_rules).

test(heads_and_guards, Output == "5") :-
    run(":- chr_constraint n/1.
         :- chr_meta((between(Low, High, X) <=> n(X), ?(X >= Low), ?(X =< High))).
         between(3, 7, X) <=> write(X).", (n(1), n(5), n(9)), Output).
test(the_side_is_kept, Store == [b, c]) :-
    run(":- chr_constraint a/0, b/0, c/0.
         :- chr_meta((alias(C) <=> C)).
         alias(b) \\ alias(a) <=> c.", (a, b), _),
    store(Store).
test(two_conjuncts, Output == "pair") :-
    run(":- chr_constraint both/1, left/1, right/1.
         :- chr_meta((left(X), right(X) <=> both(X))).
         left(A), right(A) <=> write(pair).
         left(_), right(_) <=> write(apart).", (both(1), left(1)), Output).
test(pragmas_fire_once_for_each_conjunct, Output == "2") :-
    run(":- chr_constraint entry/1, ask/1.
         :- chr_meta((entry(_) # Id ==> pragma(passive(Id)))).
         entry(X), ask(X) ==> write(X).", (ask(1), entry(1), entry(2), ask(2)), Output).
test(own_annotations, Output == "saw(n(1))fired") :-
    run(":- chr_constraint n/1.
         :- chr_meta((C # logged <=> C, first((C ==> write(saw(C)))))).
         n(_) # logged <=> write(fired).", n(1), Output).
test(new_constraints_and_rules, Output == "2") :-
    run(":- chr_constraint n/2, ask/1.
         :- chr_meta((once(C) # annotations(Notes) <=>
                 unique_name(seen, Name), other_variables(Shared), Seen =.. [Name|Shared], length(Shared, Arity)
               | chr_constraint(Name/Arity), Seen # Notes, (Seen \\ Seen <=> true), (C ==> Seen))).
         ask(K), once(n(K, _)) # passive ==> write(K).", (ask(1), n(1, a), n(2, a), n(2, b), ask(2)), Output).
test(may_give_aggregates, Output == "3") :-
    run(":- chr_constraint n/1, ask/0.
         :- chr_meta((total(Name, S) <=> Goal =.. [Name, X] | sum(X, Goal, S))).
         ask, total(n, S) <=> write(S).", (n(1), n(2), ask), Output).
test(matching_is_one_way, Output == "general") :-
    run(":- chr_constraint n/1, other/0.
         :- chr_meta((n(1) <=> other)).
         n(_) <=> write(general).", n(1), Output).

:- end_tests(meta_rules).

:- begin_tests(occasions).

test(conjunction, [forall(member(Event-Expected, [active-"|2|", removal-"||2"])), Output == Expected]) :-
    format(string(Text),
           ":- chr_constraint w/1, a/1, b/1, drop/1.  drop(X), a(X) <=> true.
            w(X) # passive, (a(X), b(X)) # ~w ==> write(X).", [Event]),
    run(Text, (w(1), w(2), a(1), a(2), write('|'), b(2), write('|'), drop(1), drop(2)), Output).
test(no_condition, Output == "1") :-
    run(":- chr_constraint w/1, a/1. w(X), a(X) # active ==> write(X).", w(1), Output).

test(event_gives_its_variables, Output == "+1 +1 -1 +2 ") :-
    run(":- chr_constraint w/0, a/1, drop/1.  drop(X), a(X) <=> true.
         w, a(X) # active ==> format('+~w ', [X]).  w, a(X) # removal ==> format('-~w ', [X]).",
        ( a(0), w, a(1), a(1), drop(1), a(2) ), Output).
test(only_one_event_can_give, true(sub_string(Text, _, _, _, "Only one event head"))) :-
    load_text(":- chr_constraint w/0, a/1. w, a(X) # active, a(Y) # removal ==> write(X-Y).", _, [message(error, 1, Text)|_]).

:- end_tests(occasions).
