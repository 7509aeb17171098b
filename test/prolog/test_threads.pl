% Many threads and engines at once, each with a store of its own that ends with it.
:- use_module(library(chr_agg)).
:- use_module(support).

:- chr_constraint item/2, total/1, drop/1, wait/2, pick/1.

drop(K), item(K, _) <=> true.
total(R), sum(N, item(_, N), S) <=> R = S.
wait(X, R) <=> nonvar(X) | atom_length(X, R).
pick(R) <=> ( R = 1 ; R = 2 ).

:- dynamic kept/1.

work(Worker) :-
    numlist(1, 300, Numbers),
    maplist(add(Worker), Numbers),
    wait(X, Length),
    forall(pick(_), drop(key(Worker, "1"))),
    X = four,
    total(Total),
    Length-Total == 4-45150.

add(Worker, N) :-
    number_string(N, Text),
    item(key(Worker, Text), N).

reload(N) :-
    format(string(Source), ":- use_module(library(chr_agg)). :- chr_constraint a/1. a(~d) <=> true.", [N]),
    setup_call_cleanup(open_string(Source, Stream), load_files(changing:changing, [stream(Stream)]), close(Stream)).

round(Round, Statuses) :-
    findall(Thread, ( between(1, 16, Worker), thread_create(work(Round-Worker), Thread) ), Threads),
    reload(Round),
    garbage_collect_atoms,
    maplist(thread_join, Threads, Statuses).

stores(Count) :-
    chr_statistics(Statistics),
    Count = Statistics.stores.

:- begin_tests(threads).

test(side_by_side, Distinct == [true]) :-
    seeds(5, Rounds),
    findall(Status, ( between(1, Rounds, Round), round(Round, Statuses), member(Status, Statuses) ), All),
    sort(All, Distinct).
test(threads_end_while_atoms_are_collected, Distinct == [true]) :-
    seeds(300, Count),
    thread_create(( repeat, garbage_collect_atoms, thread_peek_message(stop) ), Collector),
    findall(Status, ( between(1, Count, _), thread_create(item(a, 1), Thread), thread_join(Thread, Status) ), All),
    thread_send_message(Collector, stop),
    thread_join(Collector),
    sort(All, Distinct).
test(engine_moves_between_threads, Totals == [1, 3, 6]) :-
    engine_create(_, ( item(a, 1), total(A), engine_yield(A), item(b, 2), total(B), engine_yield(B),
                       item(c, 3), total(C), engine_yield(C) ), Engine),
    findall(Total,
            ( between(1, 3, _),
              thread_create(( engine_next(Engine, Next), thread_exit(Next) ), Thread),
              thread_join(Thread, exited(Total))
            ),
            Totals),
    engine_destroy(Engine).
test(store_ends_with_its_thread, [forall(member(End, [true, fail, throw(ball), thread_exit(done)])), After == Before]) :-
    stores(Before),
    thread_create(( work(one), End ), Thread),
    thread_join(Thread, _),
    stores(After).
test(store_ends_with_its_engine, [During, After] == [More, Before]) :-
    stores(Before),
    More is Before + 1,
    engine_create(x, ( work(one) ; true ), Engine),
    engine_next(Engine, x),
    stores(During),
    engine_destroy(Engine),
    stores(After).
test(constraints_in_an_exit_hook, Total == 8) :-
    message_queue_create(Queue),
    thread_create(item(a, 1), Thread, [at_exit(( item(b, 7), total(Sum), thread_send_message(Queue, Sum) ))]),
    thread_join(Thread),
    thread_get_message(Queue, Total, [timeout(0)]).

test(constraints_in_a_later_exit_hook, Total == 7) :-
    message_queue_create(Queue),
    Hook = ( item(b, 7), total(Sum), thread_send_message(Queue, Sum) ),
    thread_create(( item(a, 1), prolog_listen(this_thread_exit, user:Hook, [as(last)]) ), Thread),
    thread_join(Thread),
    thread_get_message(Queue, Total, [timeout(0)]).
test(a_thread_finds_nothing_of_the_one_before, [forall(leftover(Goal)), Status == true]) :-
    thread_create(Goal, First),
    thread_join(First, _),
    thread_create(( chr_statistics(Statistics), _{constraints:0, programs:0} :< Statistics,
                    \+ find_chr_constraint(_), total(0), work(next)
                  ),
                  Second),
    thread_join(Second, Status).

leftover(( item(f(_, "text"), 1), wait(_, _), total(1) )).
leftover(( item(a, 1), pick(_), thread_exit(done) )).
leftover(( item(a, 1), wait(X, _), X = f(error) )).
leftover(forall(between(1, 1000, N), ( item(N, N), total(_) ))).
leftover(( numlist(1, 20000, Numbers), maplist(item(a), Numbers) )).

test(a_thread_finds_no_program_that_was_replaced, Statuses == [false, false]) :-
    findall(Status, ( member(N, [1, 2]), reload(N),
                      thread_create(( call(changing:a, N), find_chr_constraint(_) ), Thread), thread_join(Thread, Status)
                    ),
            Statuses).
test(atoms_of_a_store_are_freed_with_its_thread, true(After < Before + 100)) :-
    garbage_collect_atoms,
    statistics(atoms, Before),
    thread_create(forall(between(1, 500, N), ( atom_concat(passing_, N, Atom), item(Atom, 1) )), Thread),
    thread_join(Thread),
    garbage_collect_atoms,
    statistics(atoms, After).
test(store_does_not_depend_on_the_stacks, Status == true) :-
    thread_create(( item(a, 1), stores(Before), assertz(kept(Before)), fail
                  ; chr_agg_foreign:engine_new_slots(Slots), chr_agg_driver:new_state(Slots, _),
                    garbage_collect, garbage_collect_atoms,
                    stores(After), retract(kept(Before)), After =:= Before + 1
                  ),
                  Thread),
    thread_join(Thread, Status).

:- end_tests(threads).
