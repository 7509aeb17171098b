% Hostile terms, runaway programs, and misuse of the foreign predicates.
:- use_module(library(chr_agg)).
:- use_module(library(chr_agg/runtime/driver), [state/1]).
:- use_module(library(chr_agg/runtime/foreign)).
:- use_module(library(chr_agg/runtime/programs)).
:- use_module(library(time)).
:- use_module(support).

:- chr_constraint
    key/1, marked(?any attr_data), twice/2, less/3, join/2, late/2, value/2, element/1, gathered/1, summed/1,
    blocked/1, ask/1, build/4, watch/1, n/1, pairs/0, scan/0, walk/1, rank/2, flood/1, swell/1, ghost/0.

key(K) \ key(K) <=> true.
marked(K) \ marked(K) <=> true.
twice(T, T) <=> true.
less(A, B, R) <=> A @< B | R = true.
join(A, B) <=> A = B.
late(X, R) <=> ground(X) | R = true.
value(E, R) <=> R is E.
gathered(R), collect(X, element(X), L) <=> R = L.
summed(R), sum(X, element(X), S) <=> R = S.
blocked(T) \\ key(T) <=> fail.
ask(T) <=> \+ memberchk(none, [T]), callable(T) | true.

build(_, 0, T, R) <=> key(T), twice(T, T), R = T.
build(deep, N, T, R) <=> M is N - 1, build(deep, M, s(T), R).
build(shared, N, T, R) <=> M is N - 1, build(shared, M, T-T, R).

pairs, n(X), n(Y) ==> X * Y < 0 | ghost.
scan, n(X) ==> X < 0 | ghost.
scan <=> scan.
walk(T) <=> \+ ground(T) | walk(T).
rank(A, B) <=> A @>= B | rank(A, B).
flood(N) ==> M is N + 1, flood(M).
swell(T) <=> swell(f(T)).

layers(0, _, T, T) :- !.
layers(N, deep, Inner, T) :- !, M is N - 1, layers(M, deep, f(Inner, N), T).
layers(N, shared, Inner, T) :- M is N - 1, layers(M, shared, g(Inner, Inner), T).

hostile(deep, Leaf, T) :- layers(1000000, deep, Leaf, T).
hostile(shared, Leaf, T) :- layers(20000, shared, Leaf, T).
hostile(cyclic, Leaf, T) :- T = f(T, g(Leaf, T)).
hostile(long_cycle, Leaf, T) :- findall(a, between(1, 10000, _), As), append(As, [Leaf|T], T).
hostile(wide, Leaf, T) :- length(Ts, 200000), maplist(=(Leaf), Ts), T =.. [w|Ts].

%   A and B are equal, and share only their variable.

use(A, B, _) :- key(A), key(B), aggregate_all(count, find_chr_constraint(key(_)), 1), blocked(B).
use(A, B, _) :- marked(A), marked(B), aggregate_all(count, find_chr_constraint(marked(_)), 1).
use(A, B, _) :- twice(A, B), \+ find_chr_constraint(twice(_, _)), less(A, B, R), var(R), join(A, B), ask(A).
use(A, B, Leaf) :- late(A, R), key(B), Leaf = z, R == true, key(A), aggregate_all(count, find_chr_constraint(key(_)), 1).
use(A, B, _) :- element(A), gathered([C]), C == B.
use(A, _, z) :- catch(( element(A), summed(_), fail ), error(type_error(_, _), _), true).
use(A, _, z) :- catch(( value(A, _), fail ), error(type_error(_, _), _), true).

survives(Kind) :-
    hostile(Kind, Leaf, A),
    hostile(Kind, Leaf, B),
    aggregate_all(count, use(A, B, Leaf), 7).

in_thread(Goal, Options, Status) :-
    thread_create(Goal, Thread, Options),
    thread_join(Thread, Status).

endless(( numlist(1, 100000, Ns), maplist(n, Ns) ), pairs).
endless(( numlist(1, 100000, Ns), maplist(n, Ns) ), scan).
endless(hostile(deep, _, T), walk(T)).
endless(( hostile(deep, z, A), hostile(deep, z, B) ), rank(A, B)).

this_program(Id) :-
    once(( program(Id, user, _, Symbols), memberchk(key/1, Symbols) )).

misuse(_, _, engine_sizes(state, _)).
misuse(_, _, engine_sizes(state(blob, 0, slots), _)).
misuse(state(Session, _, Slots), _, engine_sizes(state(Session, run(x, 1000000000000), Slots), _)).
misuse(state(Session, _, Slots), _, engine_sizes(state(Session, run(x, y), Slots), _)).
misuse(State, _, engine_call(State, no_such_program, 0, key(1), _)).
misuse(State, Id, engine_call(State, Id, 1000, key(1), _)).
misuse(State, Id, engine_call(State, Id, -1, key(1), _)).
misuse(State, Id, engine_call(State, Id, 2, key(1), _)).
misuse(State, _, engine_resume(State, 12345, goal(1), _)).
misuse(State, _, engine_take_bindings(State, [a|b], _)).
misuse(State, Id, engine_list_constraints(State, Id, 0, [9-a], _)).
misuse(State, Id, engine_next_constraint(State, Id, 1000, key(1))).

%   Each is a program of one constraint, with one fault.

malformed(nothing).
malformed(code(m, [table(a/1, [], [], [call(0), wake(0)])], [proceed])).
malformed(code(m, [table(a/0, [], [], [call(7), wake(0)])], [proceed])).
malformed(code(m, [table(a/0, [], [], [call(0)])], [proceed])).
malformed(code(m, [table(a/0, [], [[]], [call(0), wake(0)])], [proceed])).
malformed(code(m, [table(a/0, [], [[whole(1)]], [call(0), wake(0)])], [proceed])).
malformed(code(m, [table(a/0, [], [], [call(0), wake(0)])], [Instruction])) :-
    member(Instruction, [ launch, move(2), move(-1, c(1)), move(2, c(f(_))), jump(9), store(1), call(0, [c(1)], 2),
                          build(2, f/2, [c(1)]), call_prolog(g/3, [], 2, 0, 2), look_up(2, 0, 0, [], none, 0),
                          count_upkeep_step(0), record_firing(0, [], 0), insert(2, 0, [], 0), increment_counter(0),
                          count_in_account(5)
                        ]).

%   Calls the first constraint of a program that has this for its sealed code.

call_sealed(Sealed) :-
    gensym(forged_, Id),
    code_format(Format),
    format(string(Source), "~k.", [chr_agg_programs:code(Id, forged, Format, Sealed)]),
    setup_call_cleanup(open_string(Source, Stream), load_files(Id, [stream(Stream)]), close(Stream)),
    state(State),
    engine_call(State, Id, 0, a, _).

:- begin_tests(hostile_terms).

test(from_prolog, [forall(member(Kind, [deep, shared, cyclic, long_cycle, wide])), Status == true]) :-
    in_thread(survives(Kind), [c_stack(262144)], Status).
test(from_a_body, [forall(( member(Kind-Size, [deep-1000000, shared-20000]), member(Leaf, [z, _]) )), Status == true]) :-
    in_thread(( build(Kind, Size, Leaf, A), build(Kind, Size, Leaf, B), A == B ), [c_stack(262144)], Status).

:- end_tests(hostile_terms).

:- begin_tests(runaways).

test(limit, [forall(member(Goal, [flood(0), swell(z)])), Status == true]) :-
    in_thread(( key(kept), catch(Goal, error(resource_error(chr_agg_memory), _), true), key(later),
                store([key(kept), key(later)])
              ),
              [stack_limit(16 000 000)], Status).
test(time_limit, [forall(endless(Setup, Goal)), Status = exception(time_limit_exceeded)]) :-
    in_thread(( Setup, call_with_time_limit(0.05, Goal) ), [], Status).

:- end_tests(runaways).

:- begin_tests(misuse).

test(refused, Store == [key(1), key(2)]) :-
    key(1),
    state(State),
    this_program(Id),
    forall(misuse(State, Id, Goal), assertion(catch(( Goal, fail ), error(_, _), true))),
    key(2),
    store(Store).
test(state_of_another_thread, Status = exception(error(existence_error(chr_store, _), _))) :-
    state(State),
    in_thread(engine_sizes(State, _), [], Status).
test(state_of_a_finished_thread, Status = exception(error(existence_error(chr_store, _), _))) :-
    in_thread(( state(Own), thread_exit(Own) ), [], exited(State)),
    in_thread(engine_sizes(State, _), [], Status).
test(state_that_was_undone, error(existence_error(chr_store, _))) :-
    findall(Copy, ( numlist(1, 600, Ns), maplist(key, Ns), state(Copy) ), [State]),
    key(1),
    engine_sizes(State, _).
test(well_formed_code, true) :-
    seal(code(m, [table(a/0, [], [], [call(0), wake(0)])], [proceed]), Sealed),
    call_sealed(Sealed).
test(malformed_code, [forall(malformed(Code)), error(domain_error(chr_agg_code, _))]) :-
    seal(Code, Sealed),
    call_sealed(Sealed).
test(broken_seal, error(chr_agg_damaged(forged))) :-
    seal(code(m, [table(a/0, [], [], [call(0), wake(0)])], [is_alive(c(1), 0)]), sealed(Bytes, _)),
    seal(other, sealed(_, Hash)),
    call_sealed(sealed(Bytes, Hash)).

:- end_tests(misuse).
