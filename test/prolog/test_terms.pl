% Every kind of term as an argument, a key and a pattern.
:- use_module(library(chr_agg)).
:- use_module(support).

:- chr_constraint
    left/1, right/1, met/1, hold/1, take/1, same/3, kind/2, wrap/2, bind/2, point/2, peek/2, trusting(+int),
    counter/1, new_counter/0, bump/0, tie/1, double/3, order/3, order_inside/3, knots/1, count_down/3, order_long/2.

left(K), right(K) <=> met(K).
hold(T), take(R) <=> R = T.
same(A, B, R) <=> A == B | R = true.
same(_, _, R) <=> R = false.
wrap(T, R) <=> right(f(T)), R = done.
bind(A, B) <=> X = A, Y = f(Z, Z), Y = f(X, B).
point(point{x:X, y:0}, R) <=> R = X.
peek([H|_], R) <=> R = H.
trusting(X), trusting(X) <=> met(X).
new_counter <=> counter(count(0)).
counter(C) \ bump <=> arg(1, C, N), M is N + 1, setarg(1, C, M).
tie(R) <=> hold(X), X = f(X), right(X), take(R).
double(0, T, R) <=> right(T), R = T.
double(N, T, R) <=> M is N - 1, double(M, T-T, R).

order(A, B, R) <=> ( A @< B -> R = (<) ; A @> B -> R = (>) ; R = (=) ).
order_inside(A, B, R) <=> order(f([A], 2), f([B], 1), R).
knots(R) <=> X = f(Y, X, V), Y = g(X, Y), right(X), R = X-V.
count_down(0, End, List) <=> List = End.
count_down(N, End, List) <=> M is N - 1, count_down(M, [N|End], List).
order_long(N, R) <=> count_down(N, [b], A), count_down(N, [a], B), order(A, B, R).

kind(T, R) <=>
    ( var(T) -> A = 1 ; A = 0 ), ( atom(T) -> B = 1 ; B = 0 ), ( number(T) -> C = 1 ; C = 0 ),
    ( integer(T) -> D = 1 ; D = 0 ), ( float(T) -> E = 1 ; E = 0 ), ( rational(T) -> F = 1 ; F = 0 ),
    ( string(T) -> G = 1 ; G = 0 ), ( atomic(T) -> H = 1 ; H = 0 ), ( compound(T) -> I = 1 ; I = 0 ),
    ( ground(T) -> J = 1 ; J = 0 ), R = [A, B, C, D, E, F, G, H, I, J].

%   All distinct.

sample(T) :- member(T, [0, 1, -1, 1.0, 0.0, -0.0, 1.0e300, 1.0e-310, a, [], '[]', "a", "", "\x0\é\x1F600\", 'é']).
sample(T) :- member(E, [2**62 - 1, 2**62, -(2**62), -(2**62) - 1, 2**63, 2**200, 1 rdiv 3, -7 rdiv 2, inf, nan]), T is E.
sample(T) :- member(T, [f(), f(a), f("a"), f(1.0), f(_), [a], t{}, t{a:1, b:[2]}, u{a:1, b:[2]}]).
sample(T) :- member(T, [ab, b, 'a\x100\', '\x100\', 2.5, -2.5, "b", f(b), g(a), f(a, a), [](a), '\x100\'(a)]).
sample(T) :- stream_property(T, alias(user_input)).
sample(T) :- T = f(T).
sample(T) :- T = [a, b|T].
sample(T) :- T = g(T, _).

%   plunit cannot keep a cyclic term, so tests go through the samples by number.

sample_number(N) :- call_nth(sample(_), N).

sample(N, T) :- call_nth(sample(T), N).

%   An equal term that shares no memory, but for its variables.

twin(T, Twin) :-
    term_variables(T, Variables),
    duplicate_term(Variables-T, Variables-Twin).

doubled(0, T, T) :- !.
doubled(N, T, R) :- M is N - 1, doubled(M, T-T, R).

nested(0, T, T) :- !.
nested(N, T, R) :- M is N - 1, nested(M, s(T), R).

random_graph(Size, Nodes) :-
    length(Nodes, Size),
    maplist(random_node(Nodes), Nodes).

random_node(Nodes, Node) :-
    random_member(A, Nodes),
    random_member(B, Nodes),
    random_member(Node, [f(A), f(A), f(A), f(A), g(A), h(A, B)]).

:- begin_tests(terms).

test(comes_back, [forall(sample_number(N)), true]) :-
    sample(N, T), hold(T), take(R), R == T.
test(comes_back_from_an_index, [forall(sample_number(N)), true]) :-
    sample(N, T), twin(T, Twin), left(T), right(Twin), find_chr_constraint(met(R)), R == T.
test(inside_a_built_key, [forall(sample_number(N)), true]) :-
    sample(N, T), twin(T, Twin), left(f(T)), wrap(Twin, _), find_chr_constraint(met(R)), R == f(T).
test(bound_later, [forall(sample_number(N)), true]) :-
    sample(N, T), twin(T, Twin), left(f(V)), right(f(Twin)), V = T, find_chr_constraint(met(R)), R == f(T).
test(distinct_keys, fail) :-
    findall(T, sample(T), Ts),
    append(_, [A|Rest], Ts), member(B, Rest),
    left(A), right(B), find_chr_constraint(met(_)).
test(identity, [forall(( sample_number(I), sample_number(J) )), R == Expected]) :-
    sample(I, A), sample(J, B),
    ( A == B -> Expected = true ; Expected = false ),
    same(A, B, R).
test(standard_order, Wrong == []) :-
    findall(T, sample(T), Ts),
    findall(A-B, ( member(A, Ts), member(B0, Ts), twin(B0, B),
                   \+ ( compare(R, A, B), order(A, B, R),
                        compare(S, f([A], 2), f([B], 1)), order_inside(A, B, S) )
                 ),
            Wrong).
test(order_of_long_lists, [forall(member(N, [1000, 100000])), R == (>)]) :-
    order_long(N, R).
test(knots_made_in_a_body, true) :-
    knots(R-V), X = f(Y, X, V), Y = g(X, Y), R == X,
    left(X), find_chr_constraint(met(M)), M == X.
test(unification, [forall(( sample_number(I), sample_number(J) )), R == Expected]) :-
    sample(I, A), sample(J, B),
    ( \+ A = B -> Expected = false ; Expected = true ),
    ( bind(A, B), A == B -> R = true ; R = false ).
test(type_tests, [forall(( sample_number(N) ; N = none )), R == Expected]) :-
    ( N == none -> true ; sample(N, T) ),
    findall(Bit, ( member(Test, [var, atom, number, integer, float, rational, string, atomic, compound, ground]),
                   ( call(Test, T) -> Bit = 1 ; Bit = 0 ) ),
            Expected),
    kind(T, R).
test(collected_meanwhile, [forall(sample_number(N)), true]) :-
    sample(N, T), twin(T, Twin),
    collecting_eagerly(once(( left(f(V)), wrap(Twin, _), V = T, find_chr_constraint(met(R)) ))),
    R == f(T).
test(cycles_unrolled_differently, R == A) :-
    A = [a, b|A], B = [a, b, a, b|B], left(A), right([a, b|B]), find_chr_constraint(met(R)).
test(random_cycles_are_one_key_if_equal, Wrong == []) :-
    set_random(seed(1)),
    findall(Size, ( between(1, 2000, _), random_between(2, 9, Size), random_graph(Size, [A, B|_]),
                    left(A), right(B),
                    ( find_chr_constraint(met(_)) -> A \== B ; A == B )
                  ),
            Wrong).
test(cycle_made_in_a_body, [R, M] == [T, T]) :-
    T = f(f(T)), left(T), tie(R), find_chr_constraint(met(M)).
test(cycle_closed_by_a_binding, R == T) :-
    T = f(T), left(T), right(V), V = f(V), find_chr_constraint(met(R)).
test(pattern_on_a_cycle, R == a) :-
    T = [a|T], peek(T, R).
test(exponential_sharing, true) :-
    doubled(200, x, T), left(T), double(200, x, R), find_chr_constraint(met(M)), M == T, R == T.
test(exponential_sharing_with_a_variable, true) :-
    doubled(200, V, T), left(T), double(200, W, _), \+ find_chr_constraint(met(_)),
    V = W, find_chr_constraint(met(_)).
test(a_million_deep, true) :-
    nested(1000000, z, A), nested(1000000, z, B), left(A), right(B), find_chr_constraint(met(M)), M == A.
test(dict_pattern, R-S =@= 3-_) :-
    point(point{y:0, x:3}, R), point(point{x:3, y:_}, S0), copy_term_nat(S0, S).
test(passed_along_without_a_copy, true) :-
    numlist(1, 1000, List), hold(List), take(R), same_term(R, List).
test(taken_apart_without_a_copy, true) :-
    numlist(1, 1000, List), peek([List, b], R), same_term(R, List).
test(setarg_is_seen, Store == [counter(count(0)), counter(count(2))]) :-
    new_counter, bump, bump, new_counter, store(Store).
test(false_mode_and_type, Store == [met(a), met(f(1))]) :-
    trusting(V), trusting(a), V = a, trusting(f(W)), trusting(f(1)), W = 1, store(Store).
test(atoms_outlive_atom_collection, R == "made_now") :-
    atom_concat(made_, now, A), hold(A), garbage_collect, garbage_collect_atoms,
    take(Atom), atom_string(Atom, R).

:- end_tests(terms).
