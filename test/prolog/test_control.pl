% Choice points, exceptions, other solvers, continuations and threads.
:- use_module(library(chr_agg)).
:- use_module(library(clpfd)).
:- use_module(library(time)).

:- chr_constraint
    note/1, choose/0, commit/0, soft/1, explode/0, fuse/1, wait/1, pair/2, first/1, second/1, born/1, bound/2,
    pause/1, spin/0, outer/0, tabled/0.

choose <=> ( note(1) ; note(2) ; fail ; note(3) ), note(after).
commit <=> choose, !, ( note(a) ; note(b) ).
soft(L) <=> ( member(X, L) *-> note(X) ; note(none) ).
explode <=> note(lost), throw(ball).
fuse(X) <=> nonvar(X) | throw(X).
wait(X) <=> nonvar(X) | note(X).
pair(X, Y) <=> nonvar(X) | note(X-Y).
first(X) <=> nonvar(X) | write(first).
second(X) <=> nonvar(X) | write(second).
born(R) <=> wait(X), R = f(X).
bound(X, N) <=> X #> N, wait(X).
pause(Name) <=> note(before(Name)), shift(Name), note(after(Name)).
spin <=> spin.
outer <=> reset(pause(inner), _, Rest), note(between), call(Rest), note(done).
tabled <=> path(X), note(X).

:- table path/1.

path(1).
path(2) :- tabled.

notes(Notes) :-
    findall(Note, find_chr_constraint(note(Note)), Newest),
    reverse(Newest, Notes).

:- begin_tests(control).

test(disjunction, All == [[1, after], [2, after], [3, after]]) :-
    findall(Notes, ( choose, notes(Notes) ), All).
test(cut_is_local_to_the_firing, All == [[1, after, a], [1, after, b], [x, 1, after, a], [x, 1, after, b]]) :-
    findall(Notes, ( ( true ; note(x) ), commit, notes(Notes) ), All).
test(soft_cut, All == [[a], [b], [none]]) :-
    findall(Notes, ( member(L, [[a, b], []]), soft(L), notes(Notes) ), All).
test(no_choice_point_is_left, Det == true) :-
    call_cleanup(( wait(X), born(f(Y)), X-Y = 1-2 ), Det = true).
test(exception_undoes, Notes == [kept, later]) :-
    note(kept), catch(explode, ball, true), note(later), notes(Notes).
test(exception_leaves_through_a_unification, throws(ball)) :-
    fuse(X), X = ball.
test(time_limit, Notes == [kept]) :-
    note(kept), catch(call_with_time_limit(0.05, spin), time_limit_exceeded, true), notes(Notes).
test(many_checkpoints_back, Counts == [1, 400, 2000]) :-
    numlist(1, 2000, Numbers),
    findall(Count,
            ( note_with_choices(Numbers), aggregate_all(count, find_chr_constraint(note(_)), Count) ),
            Reversed),
    reverse(Reversed, Counts).

note_with_choices([]).
note_with_choices([N|Ns]) :-
    note(N),
    (   memberchk(N, [1, 400])
    ->  ( note_with_choices(Ns) ; true )
    ;   note_with_choices(Ns)
    ).

:- end_tests(control).

:- begin_tests(variables).

test(wake_by_declaration_order, Output == "firstsecond") :-
    with_output_to(string(Output), ( second(X), first(X), X = 1 )).
test(all_bindings_come_first, Notes == [1-2, 2]) :-
    pair(X, Y), wait(Y), f(X, Y) = f(1, 2), notes(Notes).
test(born_in_a_body, Notes == [1]) :-
    born(f(X)), X = 1, notes(Notes).
test(with_dif, Notes == [2]) :-
    dif(X, 1), wait(X), \+ X = 1, X = 2, notes(Notes).
test(aliased_to_an_older_frozen_variable, Notes == [thawed, 1]) :-
    freeze(F, note(thawed)), wait(X), X = F, F = 1, notes(Notes).
test(with_clpfd, Notes == [4]) :-
    bound(X, 3), X #< 5, notes(Notes).
test(copies_are_inert, Notes == [original]) :-
    wait(X), copy_term(X, A), findall(X, true, [B]), A = 1, B = 2, X = original, notes(Notes).
test(copy_gets_its_own_constraints, Notes == [copy]) :-
    wait(X), copy_term(X, A), wait(A), A = copy, notes(Notes).
test(uninspected_variable_is_plain, true) :-
    pair(_, Y), \+ attvar(Y).
test(plain_again_without_constraints, true) :-
    pair(X, Y), X = f(Y), \+ attvar(Y).
test(residual_goals, Goals == [user:pair(x, y)]) :-
    pair(X, Y), copy_term(X-Y, x-y, Goals).
test(many_bindings_at_once, Count == 50000) :-
    length(Xs, 50000), maplist(wait, Xs), numlist(1, 50000, Xs0), Xs = Xs0,
    aggregate_all(count, find_chr_constraint(note(_)), Count).

:- end_tests(variables).

:- begin_tests(continuations).

test(resumed_out_of_turn, Notes == [before(a), before(b), after(a), after(b)]) :-
    reset(pause(a), a, A), reset(pause(b), b, B), call(A), call(B), notes(Notes).
test(inside_a_body, Notes == [before(inner), between, after(inner), done]) :-
    outer, notes(Notes).
test(resumed_after_backtracking, error(permission_error(resume, chr_rule_body, _))) :-
    findall(Rest, reset(pause(a), a, Rest), [Copy]), call(Copy).
test(suspended_by_tabling, error(permission_error(resume, chr_rule_body, _))) :-
    forall(path(_), true).

:- end_tests(continuations).

:- begin_tests(threads).

test(each_has_its_store, Results == [[1], [2], [3], [4]]) :-
    note(main),
    concurrent_maplist([N, Notes]>>( thread_create(( note(N), notes(Own), thread_exit(Own) ), T),
                                     thread_join(T, exited(Notes)) ),
                       [1, 2, 3, 4], Results).
test(variable_sent_to_a_thread, Status-Notes == exited([mine])-[]) :-
    wait(X),
    thread_create(( wait(Y), X = theirs, Y = mine, notes(Own), thread_exit(Own) ), Thread),
    thread_join(Thread, Status),
    notes(Notes).
test(engines_interleave, [A, B, C] == [[1, after], [1, after], [2, after]]) :-
    engine_create(N, ( choose, notes(N) ), First),
    engine_create(N, ( choose, notes(N) ), Second),
    engine_next(First, A), engine_next(Second, B), engine_next(First, C).

:- end_tests(threads).
