:- module(chr_agg_prefixes,
          [ prefix/4,                   % +Scope, +Kind, @Result, -Stop
            prefix_length//2            % +Stop, -Length
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [foldl/4, include/3]).
:- use_module(library(occurs), [contains_var/2, occurrences_of_var/3]).
:- use_module('../../terms').
:- use_module('../read/options', [optimizes/2]).

/** <module> Build no more of a list than the rule looks at

    batch(B), collect(X, line(B, X), []) ==> done(B).

One line is as good as all of them to tell that the list is not empty. So this query gives only a _prefix_ of
the list. In place of the stop of early_exit.pl, it has

    prefix(Extras, Length, Which)

| Result, and its use                     | Length       | Which   |
|---|---|---|
| `[]`, `[A, B]`                          | 1, 3         | `any`   |
| `[First|_]`                             | 1            | `first` |
| `L`, only in the guard `L \== []`       | 1            | `any`   |
| `L`, only in `length(L, N), N > 5`      | 6            | `any`   |
| `L`, which a head has given             | longer(L)    | `any`   |

With `any`, a list of that Length has the same outcome whichever elements it has.
*/

%!  prefix(+Scope:dict, +Kind, @Result, -Stop) is semidet.
%
%   Scope is as in query.pl.

prefix(Scope, Kind, Result, prefix(Extras, Length, Which)) :-
    memberchk(Kind, [collect, set, top(_), bottom(_)]),
    optimizes(Scope.program, prefixes),
    (   nonvar(Result)
    ->  Extras = [],
        pattern_needs(Scope, 0, Result, Length-Which)
    ;   has_variable(Scope.shared, Result)
    ->  Extras-Length-Which = [Result]-longer(Result)-any
    ;   Extras = [],
        include(contains_var(Result), Scope.tests, Tests),
        length(Tests, Count),
        is_used_just(Count, Scope, Result),
        foldl(test_needs(Scope, Result), Tests, 0-any, Length-Which)
    ).

%   Besides in the result itself.

is_used_just(Count, Scope, Variable) :-
    _{shared:Shared, outside:Outside, term:Term} :< Scope,
    \+ has_variable(Shared, Variable),
    occurrences_of_var(Variable, Outside, Count),
    occurrences_of_var(Variable, Term, Own),
    Own =< 1.

%   An open end that nothing else uses occurs Count times outside the aggregate.

pattern_needs(Scope, Count, Pattern, Length-Which) :-
    cells(Pattern, Cells, End),
    (   nonvar(End)
    ->  Length is Cells + 1,
        Which = any
    ;   is_used_just(Count, Scope, End),
        occurrences_of_var(End, Scope.term-Pattern, Inside),
        Inside =:= 2 - Count,
        Length-Which = Cells-first
    ).

cells(List, Count, End) :-
    (   subsumes_term([_|_], List)
    ->  List = [_|Rest],
        cells(Rest, Fewer, End),
        Count is Fewer + 1
    ;   Count-End = 0-List
    ).

test_needs(Scope, List, Test, Length0-Which0, Length-Which) :-
    nonvar(Test),
    (   Test = length(Own, Count)
    ->  Own == List,
        count_needs(Scope, Count, Needed),
        Which = Which0
    ;   Test =.. [Operator|Sides],
        memberchk(Operator, [==, \==, =, \=]),
        ( Sides = [Own, Pattern] ; Sides = [Pattern, Own] ),
        Own == List,
        nonvar(Pattern)
    ->  pattern_needs(Scope, 1, Pattern, Needed-OwnWhich),
        ( OwnWhich == any -> Which = Which0 ; Which = first )
    ),
    Length is max(Length0, Needed).

count_needs(Scope, Count, Needed) :-
    (   integer(Count)
    ->  Limit = Count
    ;   var(Count),
        is_used_just(2, Scope, Count),
        \+ contains_var(Count, Scope.term),
        include(contains_var(Count), Scope.tests, [length(_, _), Comparison]),
        nonvar(Comparison),
        Comparison =.. [Operator|Sides],
        memberchk(Operator, [<, =<, >, >=, =:=, =\=]),
        ( Sides = [Own, Limit] ; Sides = [Limit, Own] ),
        Own == Count,
        integer(Limit)
    ->  true
    ),
    Needed is max(0, Limit + 1).

%!  prefix_length(+Stop, -Length)// is det.
%
%   Steps that give Length its value, which is `all` for no limit.

prefix_length(prefix(_, Limit, _), Length) -->
    (   { Limit = longer(List) }
    ->  [if([short_list(List), length(List, Known), calculate(Length, Known + 1)], [], [match(Length, all)])]
    ;   { Length = Limit }
    ).
