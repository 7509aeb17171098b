:- module(reference_match,
          [ match/4,                    % +Pattern, +Term, +Env0, -Env
            instance/3,                 % +Term, +Env, -Instance
            matches/5,                  % +Patterns, +Store, +Apart, +Env, -Matches
            holds/2,                    % +Guard, +Env
            applicable/6                % +Rule, +Store, +Ids, +Env0, -Env, -Taken
          ]).
:- use_module(observer).

/** <module> Matching and aggregates for the reference interpreter

A rule's variables are '$VAR'(N), and an environment is a list of pairs with
their values. The store is a list of Id-Constraint, newest first. Nothing is
indexed, remembered or stopped early.
*/

match(Pattern, Term, Env0, Env) :-
    (   Pattern = '$VAR'(_)
    ->  (   memberchk(Pattern-Value, Env0)
        ->  Value == Term,
            Env = Env0
        ;   Env = [Pattern-Term|Env0]
        )
    ;   compound(Pattern)
    ->  compound(Term),
        Pattern =.. [Name|Patterns],
        Term =.. [Name|Terms],
        foldl(match, Patterns, Terms, Env0, Env)
    ;   Pattern == Term,
        Env = Env0
    ).

instance(Term, Env, Instance) :-
    instance(Term, Instance, Env, _).

instance(Term, Instance, Env0, Env) :-
    (   Term = '$VAR'(_)
    ->  ( memberchk(Term-Instance, Env0) -> Env = Env0 ; Env = [Term-Instance|Env0] )
    ;   Term =.. [Name|Terms],
        foldl(instance, Terms, Instances, Env0, Env),
        Instance =.. [Name|Instances]
    ).

holds(Guard, Env) :-
    instance(Guard, Env, Goal),
    catch(Goal, error(instantiation_error, _), fail),
    !.

%!  matches(+Patterns, +Store, +Apart, +Env, -Matches) is det.
%
%   Matches are Ids-Env, oldest first. None has a constraint in Apart.

matches([], _, _, Env, [[]-Env]).
matches([Pattern|Patterns], Store, Apart, Env, Matches) :-
    foldl(extend(Pattern, Patterns, Store, Apart, Env), Store, [], Matches).

extend(Pattern, Patterns, Store, Apart, Env0, Id-Constraint, Newer, Matches) :-
    (   \+ memberchk(Id, Apart),
        match(Pattern, Constraint, Env0, Env)
    ->  matches(Patterns, Store, [Id|Apart], Env, Rests),
        maplist(with_id(Id), Rests, Own),
        append(Own, Newer, Matches)
    ;   Matches = Newer
    ).

with_id(Id, Ids-Env, [Id|Ids]-Env).

%!  applicable(+Rule, +Store, +Ids, +Env0, -Env, -Taken) is semidet.
%
%   The aggregates, guard and negated heads hold for the heads Ids.

applicable(Rule, Store, Ids, Env0, Env, Taken) :-
    foldl(take(Store), Rule.aggregates, Selections, Env0, Env),
    append(Selections, Taken),
    holds(Rule.guard, Env),
    \+ ( member(Constraints-Guard, Rule.negated),
         matches(Constraints, Store, Ids, Env, Witnesses),
         member(_-Inner, Witnesses),
         holds(Guard, Inner)
       ).

take(Store, Aggregate, Selected, Env0, Env) :-
    aggregate(Aggregate, Store, Env0, Env, Selected).

%!  aggregate(+Aggregate, +Store, +Env0, -Env, -Selected) is semidet.
%
%   Selected are the identifiers that a `takemin` or `takemax` removes.

aggregate(agg(Kind, Element, Constraints, Rest, Result, _), Store, Env0, Env, Selected) :-
    matches(Constraints, Store, [], Env0, Candidates),
    convlist(complete(Rest, Element, Store), Candidates, Matches),
    pairs_keys(Matches, Elements),
    (   selection(Kind, Order, Takes)
    ->  keys(Elements, Keys),
        ( Element = term(_) -> atom_concat(@, Order, Comparison) ; Comparison = Order ),
        best(Comparison, Keys, Best),
        once(nth1(Place, Keys, Best)),
        nth1(Place, Matches, _-(Ids-Env)),
        ( Takes == true -> Selected = Ids ; Selected = [] )
    ;   instance(Kind, Env0, Function),
        value(Function, Elements, Value),
        match(Result, Value, Env0, Env),
        Selected = []
    ).

complete(Rest, Element, Store, Ids-Env0, Value-(Ids-Env)) :-
    foldl(condition(Store), Rest, Env0, Env),
    instance(Element, Env, Value).

condition(_, ?(Guard), Env, Env) :-
    !,
    holds(Guard, Env).
condition(Store, Aggregate, Env0, Env) :-
    aggregate(Aggregate, Store, Env0, Env, _).

selection(argmin, <, false).
selection(argmax, >, false).
selection(takemin, <, true).
selection(takemax, >, true).

numbers(Elements, Numbers) :-
    ground(Elements),
    maplist([Element, Number]>>(Number is Element), Elements, Numbers).

%   No constraint has term/1 in an argument, so only the written element can.

keys(Elements, Keys) :-
    (   maplist(subsumes_term(term(_)), Elements)
    ->  ground(Elements),
        maplist(arg(1), Elements, Keys)
    ;   numbers(Elements, Keys)
    ).

sorted(Elements, Sorted) :-
    keys(Elements, Keys),
    msort(Keys, Sorted).

first(K, List, Front) :-
    integer(K),
    ( length(Front, K), append(Front, _, List) -> true ; Front = List ).

best(Order, [First|Numbers], Best) :-
    foldl({Order}/[N, B0, B]>>( call(Order, N, B0) -> B = N ; B = B0 ), Numbers, First, Best).

value(count, Elements, Count) :- length(Elements, Count).
value(exists, [_|_], true).
value(no, [], true).
value(collect, Elements, Elements).
value(user, Elements, Result) :- foldl([E, T0, T]>>tally(T0, E, T), Elements, 0-0, Tally), tallied(Tally, Result).
value(min, Elements, Min) :- sorted(Elements, [Min|_]).
value(max, Elements, Max) :- sorted(Elements, Sorted), last(Sorted, Max).
value(set, Elements, Set) :- ground(Elements), sort(Elements, Set).
value(count_distinct, Elements, Count) :- value(set, Elements, Set), length(Set, Count).
value(bottom(K), Elements, Least) :- sorted(Elements, Sorted), first(K, Sorted, Least).
value(top(K), Elements, Greatest) :- sorted(Elements, Sorted), reverse(Sorted, Reversed), first(K, Reversed, Greatest).
value(median, Elements, Median) :-
    sorted(Elements, Sorted),
    once(( append([Below, Middle, Above], Sorted), same_length(Below, Above), ( Middle = [_] ; Middle = [_, _] ) )),
    ( Middle = [A, B] -> Median is (A + B) / 2 ; Middle = [Median] ).
value(quantile(Q), Elements, Value) :-
    sorted(Elements, Sorted),
    length(Sorted, Count),
    once(( nth1(Rank, Sorted, Value), Rank >= rationalize(Q) * Count )).
value(sum, Elements, Sum) :- numbers(Elements, Numbers), exactly(+, 0, Numbers, Sum).
value(prod, Elements, Product) :-
    numbers(Elements, Numbers),
    exactly(*, 1, Numbers, Magnitude),
    (   Magnitude == 0.0
    ->  foldl([N, S0, S]>>(S is S0 * copysign(1.0, N)), Numbers, 0.0, Product)
    ;   Product = Magnitude
    ).
value(avg, Elements, Mean) :-
    value(sum, Elements, Sum),
    length(Elements, Count),
    Count > 0,
    Mean is Sum / Count.
value(var, Elements, Variance) :-
    numbers(Elements, Numbers),
    length(Numbers, Count),
    Count > 0,
    foldl([N, S0, S]>>(S is S0 + rational(N)), Numbers, 0, Sum),
    foldl({Sum, Count}/[N, S0, S]>>(S is S0 + (rational(N) - Sum rdiv Count) ^ 2), Numbers, 0, Squares),
    Variance is float(Squares rdiv Count).

exactly(Operator, Start, Numbers, Result) :-
    foldl({Operator}/[N, R0, R]>>( E =.. [Operator, R0, rational(N)], R is E ), Numbers, Start, Exact),
    (   member(Number, Numbers), float(Number)
    ->  Result is float(Exact)
    ;   Result = Exact
    ).
