% find_chr_constraint/1 takes short cuts for what a pattern tells. They change neither answers nor order.
:- use_module(library(chr_agg)).
:- use_module(support).

:- chr_constraint passed/2, keyed/2, paired/2, shaped/2, ranked(+any, ?any), probe/1, built/1, woken/1.

probe(K), keyed(K, _) ==> true.
probe(K), paired(K, K) ==> true.
probe(_), shaped(f(_), _) ==> true.
probe(K), ranked(K, _) ==> true.
built(N) <=> passed(f(N, g(N)), N), passed(f(_, "text"), N).
woken(X) ==> nonvar(X) | write(X).

ground_sample(Term) :-
    Big is 1 << 80,
    numlist(1, 40, Long),
    append(Long, [end], Longer),
    member(Term, [1, 2, 1.0, 0.0, -0.0, 1.0e300, Big, 1r3, a, [], '[]', "a", f(), f(1), f(2), f(1.0), f("a"), f(Big),
                  f(1, g(1)), f(2, g(1)), f(1, "text"), Long, Longer, t{a:1}]).

open_sample(Term) :-
    member(Term, [_, f(_), f(X, g(X)), f(_, _), [1|_], _{a:_}]).

sample(Term) :-
    ( ground_sample(Term) ; open_sample(Term) ).

fill(Name, Samples) :-
    findall(Term, call(Samples, Term), Terms),
    maplist([Term]>>( call(Name, Term, Term), call(Name, Term, 1) ), Terms).

answers(Template, Goal, Answers) :-
    findall(Plain, ( call(Goal), copy_term_nat(Template, Plain) ), Answers).

agrees(Name) :-
    forall(( sample(First), member(Second, [_, First, 1]), Pattern =.. [Name, First, Second] ),
           ( answers(Pattern, find_chr_constraint(Pattern), Quick),
             answers(Pattern, ( find_chr_constraint(Any), Any = Pattern ), Slow),
             assertion(Quick =@= Slow)
           )).

is_last(Goal) :-
    call_cleanup(Goal, Done = true),
    (   Done == true
    ->  true
    ;   !,
        fail
    ).

:- begin_tests(finding).

test(ground_store, forall(member(Name, [passed, keyed, paired, shaped, ranked]))) :-
    \+ \+ ( fill(Name, ground_sample), agrees(Name) ).

test(store_with_variables, forall(member(Name, [passed, keyed, paired, shaped]))) :-
    \+ \+ ( fill(Name, sample), agrees(Name) ).

test(terms_of_the_engine) :-
    \+ \+ ( maplist(built, [1, 2, 3]), agrees(passed) ).

test(keys_that_are_bound_and_unbound_again) :-
    \+ \+ ( keyed(K, open), keyed(f(K), open), fill(keyed, ground_sample),
            \+ \+ ( K = 1, agrees(keyed) ),
            agrees(keyed)
          ).

test(cyclic, Found == [1]) :-
    X = f(X),
    Y = f(f(Y)),
    findall(N, ( keyed(X, 1), fill(keyed, ground_sample), find_chr_constraint(keyed(Y, N)) ), Found).

test(changed_by_setarg, Found == [here]) :-
    Term = f(1),
    findall(N, ( passed(Term, here), passed(f(1), other), setarg(1, Term, 2), find_chr_constraint(passed(f(2), N)) ), Found).

test(no_choice_point, forall(( member(Name, [passed, keyed, shaped]), member(Key, [2, "a", f(2), f(2, _), f(_, "text")]) ))) :-
    Pattern =.. [Name, Key, 1],
    \+ \+ ( fill(Name, ground_sample), is_last(find_chr_constraint(Pattern)) ).

test(no_choice_point_for_a_bound_argument) :-
    \+ \+ ( passed(X, old), passed(2, new), X = 1, is_last(current_chr_constraint(passed(2, _))) ).

test(failed_candidate_leaves_no_binding, Output == "1") :-
    with_output_to(string(Output),
                   \+ \+ ( passed(1, 1), passed(2, 3), woken(X), find_chr_constraint(passed(X, X)) )).

test(waiting_goal_sees_the_whole_constraint, Seen == [passed(1, 2)]) :-
    findall(Copy, ( passed(1, 2), freeze(Any, duplicate_term(Any, Copy)), find_chr_constraint(Any) ), Seen).

:- end_tests(finding).
