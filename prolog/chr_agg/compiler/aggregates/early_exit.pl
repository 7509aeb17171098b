:- module(chr_agg_early_exit,
          [ early_exit/7                % +Scope, +Kind, +Notes, ?Result, -Value, -Stop, -Afterwards
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [convlist/3, foldl/4, maplist/3]).
:- use_module(library(lists), [member/2]).
:- use_module(library(occurs), [contains_var/2, occurrences_of_var/3]).
:- use_module('../../terms').
:- use_module('../read/expand_goals', [expand_goal_after/4]).
:- use_module('../report/problems').
:- use_module(prefixes, [prefix/4]).

/** <module> Early failure and early success: section 4.6 of "Aggregates in CHR"

A computation on demand may stop as soon as its running value decides the
matter, and then gives that value. The rule goes on to test it as it would
the final one, so a maintained value gives the same verdict.

    stop(Extras, Running, Owner, Conditions)

It stops when Conditions hold of Running. Extras are the other variables that
they need. They are `[fail]` if it never stops.

In the same way, a list that is only matched against a pattern is cut short: see prefixes.pl.
*/

%!  early_exit(+Scope:dict, +Kind, +Notes:list, ?Result, -Value, -Stop, -Afterwards:list) is semidet.
%
%   Value is to be matched against what the aggregate gives, and Afterwards
%   are conditions to be tested then. Scope is as in query.pl.

early_exit(Scope, Kind, Notes, Result, Value, Stop, Afterwards) :-
    convlist(annotation, Notes, Annotations),
    (   Annotations \== []
    ->  annotated(Annotations, Scope, Result, Value, Stop, Afterwards)
    ;   Kind == exists
    ->  count_up_to(0, Stop),
        Afterwards = [compare(>, Value, 0)]
    ;   Value = Result,
        Afterwards = [],
        (   Kind == count,
            limit(Scope, Result, Limit)
        ->  count_up_to(Limit, Stop)
        ;   prefix(Scope, Kind, Result, Prefix)
        ->  Stop = Prefix
        ;   Stop = stop([], _, _, [fail])
        )
    ).

annotation(early_fail(Condition), fail-Condition).
annotation(early_succ(Condition), succeed-Condition).

%   After an early success the result stays unbound, as in the report.

annotated(Annotations, Scope, Result, Value, stop(Extras, Value, Owner, [Test]), [Verdict]) :-
    _{origin:Origin, shared:Shared, term:Term, owner:Enclosing} :< Scope,
    demand(is_new_in(Term, Shared, Result), Origin, early_exit_result(Term)),
    maplist(expanded(Origin, [Result|Shared]), Annotations, Pairs0),
    copy_term(Result-Shared-Pairs0, Value-Shared-Pairs),
    split_variables(Shared, Pairs, Extras, _),
    foldl(either(Owner), Pairs, fail, Test),
    foldl(verdict(Enclosing, [Value|Shared]), Pairs, match(Result, Value), Verdict).

is_new_in(Term, Shared, Result) :-
    var(Result),
    \+ has_variable(Shared, Result),
    contains_var(Result, Term).

expanded(Origin, Known, Outcome-Written, Outcome-Goal) :-
    expand_goal_after(Origin, Known, Written, Goal).

either(Owner, _-Goal, Otherwise, if([soft(Goal, Owner)], [], [Otherwise])).

verdict(Owner, Known, Outcome-Goal0, Otherwise, if([soft(Goal, Owner)], Then, [Otherwise])) :-
    copy_sharing(Known, Goal0, Goal),
    (   Outcome == fail
    ->  Then = [fail]
    ;   Then = []
    ).

%   A count only grows, so once it is past Limit, its exact value makes no
%   difference to this rule.

limit(Scope, Result, Limit) :-
    _{shared:Shared, tests:Tests, outside:Outside} :< Scope,
    (   is_bound(Shared, Result)
    ->  Limit = Result
    ;   var(Result),
        once(( member(Test, Tests), contains_var(Result, Test) )),
        nonvar(Test),
        bounds(Test, Result, Limit, Outcome),
        is_bound(Shared, Limit),
        (   Outcome == fail
        ->  true
        ;   occurrences_of_var(Result, Outside, 1)
        )
    ).

is_bound(Shared, Term) :-
    (   integer(Term)
    ->  true
    ;   var(Term),
        has_variable(Shared, Term)
    ).

bounds(Test, Count, Limit, Outcome) :-
    Test =.. [Operator, Left, Right],
    (   Left == Count
    ->  Limit = Right,
        past_limit(Operator, Outcome, _)
    ;   Right == Count,
        Limit = Left,
        past_limit(Operator, _, Outcome)
    ).

%   What `Count Operator Limit` and `Limit Operator Count` do past the limit.

past_limit(<, fail, succeed).
past_limit(=<, fail, succeed).
past_limit(>, succeed, fail).
past_limit(>=, succeed, fail).
past_limit(=:=, fail, fail).
past_limit(==, fail, fail).
past_limit(=\=, succeed, succeed).
past_limit(\==, succeed, succeed).

count_up_to(Limit, Stop) :-
    (   integer(Limit)
    ->  Stop = stop([], Running, _, [compare(>, Running, Limit)])
    ;   Stop = stop([Limit], Running, _, [type(integer, Limit), compare(>, Running, Limit)])
    ).
