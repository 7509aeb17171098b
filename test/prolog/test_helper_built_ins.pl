% Each built-in predicate that the engine runs itself does what Prolog's does, whatever it is given.
:- use_module(library(assoc)).
:- use_module(library(chr_agg/compiler/helpers/prelude), [built_in/2]).
:- use_module(both_ways).
:- use_module(support).

%   X is one variable for all arguments.

argument(X, Term) :-
    current_output(Stream),
    member(Term, [ X, _, 0, 1, 2, -1, 100000000000000000000, 1.0, 1r3, a, ab, '1', '', [], "ab", 'λ', Stream, <, @>=,
                   f(X), f(a, X), f(), [](a), t{a:X}, a-X, [a], [b, a, b], [f, X, 1], [b-1, a-X, b-0], [0'a], [a|X], [a|b],
                   [1.0, 1, "a", a, f(a), []], [X], [[]], t, list, nonneg
                 ]).
argument(_, List) :- List = [a, b|List].
argument(_, Term) :- Term = f(Term).
argument(_, Frozen) :- freeze(Frozen, Frozen \== 1).
argument(_, Tree) :- list_to_assoc([1-a, a-b, f(a)-1], Tree).

goal(Module:Name/Arity, Module:Goal) :-
    functor(Goal, Name, Arity),
    Goal =.. [_|Arguments],
    set_random(seed(1)),
    seeds(250, Count),
    between(1, Count, _),
    maplist(random_argument(_), Arguments),
    \+ is_unfit(Goal).

random_argument(X, Term) :-
    (   maybe(0.2)
    ->  true
    ;   findall(X-Any, argument(X, Any), Pairs),
        random_member(X-Term, Pairs)
    ).

%   These never end, or depend on where variables lie.

is_unfit(memberchk(_, List)) :- cyclic_term(List).
is_unfit(length(_, Length)) :- Length == 100000000000000000000.
is_unfit(compare(_, A, B)) :- term_variables(A-B, [_, _|_]).

built_in_predicate(Module:Name/Arity) :-
    built_in(Module:Head, _),
    functor(Head, Name, Arity),
    % It may leave the walk to its callers, which are below.
    Name \== '$seek_list'.

%   What a sample would seldom meet.

special(functor(_, foo, N)) :- member(N, [0, 3, 70000, -1]).
special(functor(_, Name, N)) :- member(Name, [[], "s", 1.5, f(a), '[|]', dict]), member(N, [0, 2]).
special(Goal) :-
    member(N, [_, 0, 1, 5, 2000, -1, a]), argument(_, List),
    member(Goal, [nth0(N, List, _), nth1(N, List, _)]),
    \+ ( N == 2000, \+ is_list(List) ).
special(arg(_, f(a, b, a), a)).
special(arg(N, Term, _)) :- member(Term, [f(), _{a:1}, [a], f(a, b)]), member(N, [_, 0, 1, 2, 3, -1, 100000000000000000000]).
special(sort(Key, Order, List, _)) :-
    member(Key, [0, 1, 2, 3, -1, [1], a]),
    member(Order, [@<, @=<, @>, @>=, <, =<, >, >=, =, _]),
    member(List, [[f(2, a), f(1, b), g(2, c), f(1, a), f(1.0, a)], [], [a], [f(1), a], [t{a:2}, t{a:1}], [f(), f()]]).
special(between(Low, High, X)) :-
    member(Low-High, [1-3, 3-1, 2-2, 1-inf, 1-infinite, 9223372036854775806-9223372036854775809, -2-0]),
    member(X, [_, 2, 7, a, 2.0]).
special(plus(A, B, C)) :- maplist([X]>>member(X, [_, 1, 1.0, 9223372036854775807]), [A, B, C]).
special(succ(A, B)) :- maplist([X]>>member(X, [_, 1152921504606846975, 9223372036854775807, 9223372036854775808]), [A, B]).
special(compare(Order, A, B)) :-
    member(Order, [_, <, =]),
    maplist([X]>>member(X, [1, 1.0, 1.5NaN, -0.0, 0.0, 1r2, a, [], "a", 'λ', f(b), g(a), f(a, a), 1.0Inf]), [A, B]).
special(must_be(Type, Term)) :-
    member(Type, [integer, positive_integer, number, atom, atomic, nonvar, ground, assoc, callable, unknown]),
    argument(_, Term).
special(get_assoc(Key, Tree, _)) :-
    member(Tree, [t, t(a, 1, <, t, t(b, 2, <, t, t)), t(a, 1, <, _, _), t(a, 1, <, x, x), t(a, 1, <, f(x), t(_))]),
    member(Key, [a, b, c, 0]).
special(sub_atom(abab, B, L, A, Part)) :- member(B-L-A, [0-2-2, _-_-_, 1-2-0]), member(Part, [ab, _]).
special(atomic_list_concat(Parts, Between, Whole)) :-
    member(Parts, [_, [a, b], [a, _], [a|_]]), member(Between, ['', -]), member(Whole, [_, 'a-b', "a-b"]).
special(Goal) :-
    member(Text, [a, 'é', "é", 'λ', 'a\0\b', "a\0\b", '', -12, 1.5, 1r3, 100000000000000000000, [], '[]', `ab`, [a], f(a)]),
    member(Goal, [ atom_length(Text, _), string_length(Text, _), atom_concat(Text, x, _), string_concat("x", Text, _),
                   atomic_list_concat([Text, 1, "s"], _), atomic_list_concat([a, b], Text, _), atomic_list_concat([], Text, _),
                   atom_string(Text, _), atom_string(_, Text), atom_codes(Text, _), string_codes(Text, _), atom_chars(Text, _),
                   string_chars(Text, _)
                 ]).
special(split_string("a b,c", ",", " ", _)).
special(char_type(a, Type)) :- member(Type, [alpha, digit(_), to_lower(a), upper(_), unknown]).
special(Goal) :-
    member(Length, [70, 300, 20000]),
    numlist(1, Length, Numbers),
    length(Variables, Length),
    pairs_keys_values(Pairs, Numbers, Variables),
    append(Numbers, _, Partial),
    member(List, [Numbers, Pairs, Partial]),
    member(Goal, [ length(List, _), is_list(List), msort(List, _), sort(0, @>, List, _), keysort(List, _), copy_term(List, _),
                   term_variables(List, _), memberchk(Length, List), memberchk(Length-a, List), memberchk(none, List),
                   _ =.. [f|List], nth1(Length, List, _), findall(List, member(_, [1, 2]), _)
                 ]).

:- begin_tests(helper_built_ins).

test(any_arguments, [forall(built_in_predicate(Predicate)), Differences == []]) :-
    findall(Difference, limit(3, ( goal(Predicate, Goal), difference(_, Goal, Difference) )), Differences).
test(special_arguments, Differences == []) :-
    findall(Difference, limit(30, ( special(Goal), difference(_, Goal, Difference) )), Differences).

:- end_tests(helper_built_ins).
