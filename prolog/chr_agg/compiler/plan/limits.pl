:- module(chr_agg_limits,
          [ plain_tests/2,              % +Step, -Tests
            limits/5,                   % +Test, +Known, -Scale, -Subject, -Limits
            limit_words//3              % +Scale, +Limits, -Words
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [foldl/5, maplist/2, maplist/3]).
:- use_module(library(lists), [append/2]).
:- use_module('../../terms').
:- use_module('../core/steps', [is_repeatable/1]).

/** <module> Read a comparison as limits on a subject

If R is known and A is not, the test `R + 3 > A - 1` limits the _subject_ A:

    limit(<, -(1), R + 3)       A plus the offset -1 is less than the bound R + 3

cpp/runtime/numbers/range.hpp says what the engine makes of limits. ranges.pl finds them for partner loops, and
windows.pl for aggregates.
*/

%!  plain_tests(+Step, -Tests:list) is semidet.
%
%   Where all is numbers, Step does what Tests do. This undoes what core/conditions.pl does to arithmetic in
%   the goal of an aggregate and in a trigger.

plain_tests(Step, Tests) :-
    Step \= if(_, _, _),
    !,
    is_repeatable([Step]),
    Tests = [Step].
plain_tests(if(Calculations0, Steps0, Otherwise), Tests) :-
    maplist(subsumes_term(calculate(_, _)), Calculations0),
    ( Otherwise == [] ; Otherwise = [test_in_prolog(_, _, _)|_] ),
    is_repeatable([if(Calculations0, Steps0, [])]),
    !,
    maplist(arg(1), Calculations0, Values),
    split_variables(Values, Calculations0-Steps0, _, Others),
    maplist(as_evaluation(Values), Steps0, Steps1),
    copy_sharing(Others, Calculations0-Steps1, Calculations-Steps),
    maplist(put_back, Calculations),
    maplist(plain_tests, Steps, Lists),
    append(Lists, Tests).

as_evaluation(Values, Step0, Step) :-
    (   Step0 = match(Variable, Value),
        has_variable(Values, Value)
    ->  Step = evaluate(Variable, Value)
    ;   Step = Step0
    ).

put_back(calculate(Expression, Expression)).

%!  limits(+Test, +Known:list, -Scale, -Subject, -Limits:list) is semidet.
%
%   Test holds just if Subject is within Limits. Subject has variables, and none of them is Known. Offsets and
%   bounds have only those. Scale is `numeric` or `standard`.

limits(Test, Known, Scale, Subject, Limits) :-
    memberchk(Test-Scale, [compare(Written, Left, Right)-numeric, order(Written, Left, Right)-standard]),
    (   all_known(Known, Right)
    ->  Operator-Side-Bound = Written-Left-Right
    ;   all_known(Known, Left),
        mirrored(Written, Operator),
        Side-Bound = Right-Left
    ),
    \+ all_known(Known, Side),
    once(phrase(side(Scale, Side, Operator, Bound, Known, Subject), Limits)),
    split_variables(Known, Subject, [], _).

mirrored(<, >).
mirrored(=<, >=).
mirrored(>, <).
mirrored(>=, =<).
mirrored(=:=, =:=).

side(numeric, Side, =:=, Bound, Known, Subject) -->
    sum(Side, >=, Bound, Known, Subject),
    sum(Side, =<, Bound, Known, _).
side(numeric, Side, Operator, Bound, Known, Subject) -->
    { subsumes_term(abs(_), Side),
      Side = abs(Inner),
      memberchk(Operator-Opposite, [(<)-(>), (=<)-(>=)])
    },
    sum(Inner, Operator, Bound, Known, Subject),
    sum(Inner, Opposite, -Bound, Known, _).
side(Scale, Side, Operator, Bound, Known, Subject) -->
    { memberchk(Operator, [<, =<, >, >=]) },
    (   { Scale == numeric }
    ->  sum(Side, Operator, Bound, Known, Subject)
    ;   { Subject = Side },
        [limit(Operator, 0, Bound)]
    ).

sum(Side, Operator, Bound, Known, Subject) -->
    (   { nonvar(Side), ( Side = Subject + Offset ; Side = Offset + Subject ), all_known(Known, Offset) }
    ->  [limit(Operator, Offset, Bound)]
    ;   { nonvar(Side), Side = Subject - Amount, all_known(Known, Amount) }
    ->  [limit(Operator, -Amount, Bound)]
    ;   { nonvar(Side), Side = Amount - Subject, all_known(Known, Amount) }
    ->  { mirrored(Operator, Opposite) },
        [limit(Opposite, -Amount, -Bound)]
    ;   { Subject = Side },
        [limit(Operator, 0, Bound)]
    ).

%!  limit_words(+Scale, +Limits:list, -Words:list)// is det.
%
%   Steps that work out the Words that Range::make takes. They fail where that would need Prolog.

limit_words(Scale, Limits, Words) -->
    foldl(words(Scale), Limits, Lists),
    { append(Lists, Words) }.

words(standard, limit(Operator, Offset, Bound), [Operator, Offset, Bound]) -->
    [].
words(numeric, limit(Operator, Offset, Bound), [Operator|Values]) -->
    foldl(value, [Offset, Bound], Values).

value(Expression, Value) -->
    (   { number(Expression) }
    ->  { Value = Expression }
    ;   [calculate(Value, Expression)]
    ).
