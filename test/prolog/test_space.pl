% Deep recursion works, and loops run in constant space.
:- use_module(library(chr_agg)).
:- use_module(support).

:- chr_constraint
    depth/2, loop/1, calling/1, through/1, total/2, add/2, state/1, step/0, churn/2, seen/1, watch/2, tick/1,
    runaway/0, grow/2, note/1, drop/1, either/3.

depth(0, R) <=> R = 0.
depth(N, R) <=> M is N - 1, depth(M, S), R is S + 1.
loop(0) <=> true.
loop(N) <=> M is N - 1, loop(M).
calling(0) <=> true.
calling(N) <=> succ(M, N), calling(M).
through(0) <=> true.
through(N) <=> again(N).
total(K, T), add(K, N) <=> U is T + N, total(K, U).
drop(K), total(K, _) <=> true.
state(L), step <=> length(L, N), length(M, N), state(M).
churn(0, _) <=> true.
churn(N, _) <=> seen(key(N, [N])), M is N - 1, churn(M, f(N, _)).
seen(K), seen(K) <=> fail.
seen(_) \ seen(_) # passive <=> true.
watch(V, N), tick(V) <=> M is N + 1, watch(V, M).
runaway <=> runaway, note(x).
grow(0, _) <=> true.
grow(N, L) <=> is_list_cell(L), M is N - 1, grow(M, [N|L]).
either(N, Term, Seen) <=> ( churn(N, Term), fail ; churn(N, _), Seen = Term ).

again(N) :- M is N - 1, through(M).

is_list_cell([_|_]).

times(0, _) :- !.
times(N, Goal) :- call(Goal, N), M is N - 1, times(M, Goal).

add_under_new_key(N) :-
    atom_concat(key, N, Atom), total(f(Atom), 0), add(f(Atom), 1), add(a, 1), drop(f(Atom)).

%   Goal runs in a thread with small stacks. The engine's limit is twice theirs.

within(Megabytes, Goal, Status) :-
    Limit is Megabytes << 20,
    thread_create(Goal, Thread, [stack_limit(Limit), c_stack(262144)]),
    thread_join(Thread, Status).

stays_small(Goal) :-
    call(Goal),
    engine_bytes(Bytes),
    assertion(Bytes < 12 << 20).

:- begin_tests(space).

test(deep_recursion, Status == true) :-
    within(512, ( depth(3000000, R), R == 3000000 ), Status).
test(terms_beyond_the_near_branches, Status == true) :-
    within(512, ( times(540000, [I]>>note(f(I))), \+ \+ note(g(1)), note(g(2)),
                  aggregate_all(sum(N), find_chr_constraint(note(f(N))), 145800270000),
                  findall(N, find_chr_constraint(note(g(N))), [2])
                ),
           Status).
test(flat, [forall(flat(Goal)), Status == true]) :-
    within(64, stays_small(Goal), Status).

flat(loop(10000000)).
flat(calling(2000000)).
flat(through(2000000)).
flat(churn(1000000, _)).
flat(( total(a, 0), times(1000000, add(a)), find_chr_constraint(total(a, 500000500000)) )).
flat(( total(a, 0), times(300000, add_under_new_key) )).
flat(( watch(V, 0), times(500000, {V}/[_]>>tick(V)) )).
flat(( length(L, 100000), state(L), times(300, [_]>>step) )).

test(backtracking_after_checkpoints_were_forgotten, Totals == [900000, 600000, 300000, 0]) :-
    total(a, 0),
    findall(Total, ( stages(3), find_chr_constraint(total(a, Total)) ), Totals).

stages(N) :-
    N > 0,
    times(300000, [_]>>add(a, 1)),
    M is N - 1,
    stages(M).
stages(_).

test(garbage_is_collected_under_a_choice_of_a_body, Status == true) :-
    within(64, stays_small(( either(500000, f("kept", X), Seen), Seen == f("kept", X) )), Status).
test(forgetting_does_not_disturb_other_threads, After == Before) :-
    garbage_collect_atoms,
    statistics(agc, Before),
    within(64, stays_small(( total(a, 0), times(300000, add(a)) )), true),
    statistics(agc, After).
test(growing_list_is_exported_once, Status == true) :-
    within(128, grow(200000, [0]), Status).
test(runaway_recursion, Status = exception(error(resource_error(_), _))) :-
    within(16, runaway, Status).

:- end_tests(space).
