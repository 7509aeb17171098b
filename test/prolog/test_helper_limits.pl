% Helpers recurse deeply, loop in constant space, and meet the same limits and interrupts as rules.
:- use_module(both_ways).
:- use_module(support).
:- use_module(library(chr_agg)).

:- chr_constraint tick/1, guarded/1, round/1.

tick(_) <=> true.
round(0) <=> true.
round(N) <=> next_round(N).
guarded(Goal) <=> call(Goal) | true.

:- dynamic elsewhere/1, again/1.

elsewhere(_).
again(N) :- round(N).

next_round(N) :- M is N - 1, again(M).

depth(0, 0) :- !.
depth(N, D) :- M is N - 1, depth(M, E), D is E + 1.

nest(0, z) :- !.
nest(N, f(T, N)) :- M is N - 1, nest(M, T).

deep_terms(N) :-
    nest(N, A), nest(N, B),
    A = B, A == B, compare(=, A, B), ground(A), copy_term(A, C), term_variables(C, []), msort([A, B], _), findall(A, true, [_]).

open_choices(0) :- !.
open_choices(N) :- member(_, [a, b]), M is N - 1, open_choices(M).

times(0, _) :- !.
times(N, Goal) :- call(Goal, N), M is N - 1, times(M, Goal).

builds(N) :- length(L, 5), maplist(=(f(N)), L).
collects(N) :- findall(X-N, between(1, 5, X), _).
collects_texts(N) :- findall(S, ( between(1, 2, _), string_concat(N, a, S) ), _).
cuts(N) :- member(X, [0, N, 0]), X > 0, !.
cuts_across(N) :- member(X, [0, N, 0]), elsewhere(X), X > 0, !.
asks(N) :- elsewhere(f(N, _)).
asks_directly(N) :- atom_length(N, _), atom_codes(N, _).
names(N) :- atom_concat(a, N, Name), Term =.. [f, Name], arg(1, Term, _).

fails_through(N, Goal) :- ( between(1, N, I), call(Goal, I), fail ; true ).

spins :- spins.
counts(N) :- M is N + 1, counts(M).
searches :- between(1, 1000000000000, _), fail.
repeats :- repeat, fail.
walks :- List = [a|List], member(b, List).

recurses :- recurses, tick(0).
grows(List) :- grows([a|List]).
branches :- ( branches ; true ).
hoards :- findall(f(X), between(1, 1000000000000, X), _).

shared(0, _) :- !.
shared(N, f(T, T)) :- M is N - 1, shared(M, T).

shared_terms :- shared(100, A), shared(100, B), A = B, A == B, copy_term(A, C), term_variables(C, [_]), \+ ground(C).

%   Goal runs in a thread with small stacks. The engine's limit is twice theirs.

within(Megabytes, Goal, Status) :-
    Limit is Megabytes << 20,
    thread_create(Goal, Thread, [stack_limit(Limit), c_stack(262144)]),
    thread_join(Thread, Status).

place(in_engine).
place(guarded).

stays_small(Goal) :-
    call(Goal),
    engine_bytes(Bytes),
    assertion(Bytes < 12 << 20).

flat(times(1000000, Goal)) :- member(Goal, [integer, builds, cuts, tick]).
flat(times(300000, Goal)) :- member(Goal, [collects, collects_texts, cuts_across, asks, asks_directly, names]).
flat(fails_through(300000, Goal)) :- member(Goal, [builds, collects, tick, asks, asks_directly]).
flat(( member(_, [a, b]), times(1000000, builds) )).
flat(forall(between(1, 2, _), times(500000, builds))).
flat(findall(x, times(500000, builds), _)).

%   One predicate, as a conjunction that is passed would go to Prolog.

run((A, B)) :- !, run(A), run(B).
run(Goal) :- call(Goal).

sum_in_threads(Count, Statuses) :-
    findall(Thread, ( between(1, Count, N), thread_create(sums(N), Thread) ), Threads),
    maplist(thread_join, Threads, Statuses).

sums(N) :-
    forall(between(1, 50, _), ( in_engine(sum_to(N, Sum)), Sum =:= N * (N + 1) )).

sum_to(N, Sum) :- numlist(1, N, List), foldl([X, A, B]>>(B is A + 2 * X), List, 0, Sum).

:- begin_tests(helper_limits).

test(deep,
     [ forall(( place(Place), member(Goal, [depth(1000000, 1000000), deep_terms(200000), open_choices(50000), shared_terms]) )),
       Status == true
     ]) :-
    within(512, call(Place, Goal), Status).
test(flat, [forall(( place(Place), flat(Goal) )), Status == true]) :-
    within(32, stays_small(call(Place, run(Goal))), Status).
test(loop_through_prolog, Status == true) :-
    within(32, stays_small(round(1000000)), Status).
test(endless, [forall(( place(Place), member(Goal, [spins, counts(0), searches, repeats, walks]) )), throws(time_limit_exceeded)]) :-
    call_with_time_limit(0.05, call(Place, Goal)).
test(runaway,
     [ forall(( place(Place), member(Goal, [recurses, grows([]), branches, hoards]) )),
       Status = exception(error(resource_error(_), _))
     ]) :-
    within(8, call(Place, Goal), Status).
test(usable_after_an_interrupt, [forall(place(Place)), Depth == 3]) :-
    catch(call_with_time_limit(0.02, call(Place, searches)), time_limit_exceeded, true),
    in_engine(depth(3, Depth)).
test(threads, Distinct == [true]) :-
    sum_in_threads(8, Statuses),
    sort(Statuses, Distinct).

:- end_tests(helper_limits).
