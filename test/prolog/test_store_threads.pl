% Lasting stores under many threads. scripts/stress runs this under ThreadSanitizer too.
:- use_module(library(chr_agg)).
:- use_module(library(chr_agg/stores)).
:- use_module(support).

:- chr_constraint account/2, move/3, total/1.
:- chr_derived overdrawn/1.

move(A, B, X), account(A, P), account(B, Q) <=> P1 is P - X, Q1 is Q + X, account(A, P1), account(B, Q1).
total(Answer), sum(B, account(_, B), Sum) <=> Answer = Sum.
account(A, B) ==> B < 0 | overdrawn(A).

open_bank(Name, Options) :-
    chr_open(Name, Options),
    chr_call(Name, ( total(0) -> account(k("a"), 100), account(k("b"), 100) ; true )).

move_one(Name) :-
    chr_call(Name, ( move(k("a"), k("b"), 1), total(200) )).

in_threads(Count, Goal) :-
    findall(Thread, ( between(1, Count, Number), thread_create(call(Goal, Number), Thread) ), Threads),
    maplist(thread_join, Threads).

work(Rounds, Number) :-
    Name is Number mod 2,
    forall(between(1, Rounds, _), ( move_one(Name), \+ chr_call(Name, ( move(k("b"), k("a"), 5), fail )) )).

:- dynamic moved/0.

come_and_go(Rounds, Number) :-
    forall(between(1, Rounds, _),
           catch(( Number mod 4 =:= 0 -> chr_close(s), chr_open(s, [file('s.db'), sync(false)]) ; move_one(s), assertz(moved) ),
                 error(existence_error(chr_store, s), _),
                 sleep(0.001))).

counter_module(counter).

load_counter(Step) :-
    setup_call_cleanup(open('counter.pl', write, Out),
                       format(Out, ":- use_module(library(chr_agg)). :- chr_constraint count/1, tick/1.
                                    tick(Step), count(N) <=> atom_number('~d', Step), M is N + Step, count(M).", [Step]),
                       close(Out)),
    counter_module(Counter),
    load_files(Counter:'counter.pl', []).

tick_until_told(Sum0) :-
    (   thread_peek_message(stop)
    ->  thread_exit(Sum0)
    ;   counter_module(Counter),
        catch(chr_call(s, Counter:tick(Step)), error(permission_error(access, chr_store, reloaded), _), Step = 0),
        Sum is Sum0 + Step,
        tick_until_told(Sum)
    ).

halt_while_they_work :-
    open_bank(s, [file('s.db'), sync(false)]),
    forall(between(1, 4, _), thread_create(catch(( repeat, move_one(s), fail ), _, true), _, [detached(true)])),
    sleep(0.2).

:- begin_tests(store_threads).

test(calls_take_turns, Balances == [Expected, Expected]) :-
    seeds(100, Rounds),
    Expected is 100 + 4 * Rounds,
    with_folder([], _, ( open_bank(0, []),
                         open_bank(1, [file('s.db'), sync(false)]),
                         in_threads(8, work(Rounds)),
                         findall(Balance, ( member(Name, [0, 1]), chr_call(Name, find_chr_constraint(account(k("b"), Balance))) ), Balances),
                         maplist(chr_close, [0, 1])
                       )).

test(stores_run_in_parallel) :-
    maplist([Name]>>chr_open(Name, []), [0, 1]),
    thread_self(Me),
    thread_create(chr_call(0, ( thread_send_message(Me, inside), thread_get_message(leave) )), Other),
    thread_get_message(inside),
    chr_call(1, thread_send_message(Other, leave)),
    thread_join(Other),
    maplist(chr_close, [0, 1]).

test(closed_and_opened_meanwhile, Balance =:= 100 + Moves) :-
    seeds(30, Rounds),
    with_folder([], _, ( open_bank(s, [file('s.db'), sync(false)]),
                         in_threads(8, come_and_go(Rounds)),
                         chr_call(s, find_chr_constraint(account(k("b"), Balance))),
                         chr_close(s)
                       )),
    aggregate_all(count, moved, Moves).

test(rules_loaded_again_meanwhile, Count =:= Sum) :-
    seeds(20, Rounds),
    counter_module(Counter),
    with_folder([], _, ( load_counter(1),
                         chr_open(s, []),
                         chr_call(s, Counter:count(0)),
                         findall(Thread, ( between(1, 3, _), thread_create(tick_until_told(0), Thread) ), Threads),
                         forall(between(1, Rounds, Step), ( load_counter(Step), sleep(0.005), chr_call(s, \+ \+ Counter:tick(Step)) )),
                         aggregate_all(sum(Own), ( member(Thread, Threads), thread_send_message(Thread, stop), thread_join(Thread, exited(Own)) ), Sum),
                         chr_call(s, find_chr_constraint(count(Count))),
                         chr_close(s)
                       )).

test(halting, true(Balance > 100)) :-
    project_file('test/prolog/test_store_threads.pl', Self),
    with_folder([], _, ( swipl(['-g', halt_while_they_work, '-t', halt, Self], "", "", exit(0)),
                         \+ exists_file('s.db-wal'),
                         chr_open(s, [file('s.db')]),
                         chr_call(s, ( total(200), find_chr_constraint(account(k("b"), Balance)) )),
                         chr_close(s)
                       )).

:- end_tests(store_threads).
