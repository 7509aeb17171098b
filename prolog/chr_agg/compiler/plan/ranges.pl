:- module(chr_agg_ranges,
          [ add_ranges/2                % +Program0, -Program
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [foldl/5, maplist/4]).
:- use_module(library(lists), [append/3, nth1/3, select/4]).
:- use_module('../../terms').
:- use_module('../core/steps', [map_sequences/3]).
:- use_module('../read/options', [optimizes/2]).
:- use_module(early_guards, [filter//1]).
:- use_module(joins, [is_hidden/2, map_attempts/3]).
:- use_module(leading_tests, [leading_tests/3]).
:- use_module(limits).

/** <module> Let a loop skip the partners that its comparisons rule out

For restart(R) in

    restart(R), alarm(A) ==> A >= R, A < R + 3 | ...

the loop over the alarms comes after the step

    range([calculate(Low, R), calculate(High, R + 3)], [argument(1, numeric, [>=, 0, Low, <, 0, High])], none)

with the position of A, its scale, and what limit_words//3 makes of its limits. If those calculations
succeed, the loop may skip an alarm whose A is a number outside the limits: see
cpp/runtime/store/ordered_index.hpp. The guard stays as it is. A range may have two arguments. In place of
`none` it has owned(Symbol, Position) if a later loop needs a hidden constraint that the partner owns.

Nobody must be able to tell. So a comparison counts only if all tests before it are sure to raise no error
on such a partner: they are no arithmetic, or limit one of the arguments, or are among the calculations.
*/

%!  add_ranges(+Program0:dict, -Program:dict) is det.

add_ranges(Program0, Program) :-
    (   optimizes(Program0, indexes),
        optimizes(Program0, ordered_indexes)
    ->  map_attempts(in_attempt(Program0), Program0, Program)
    ;   Program = Program0
    ).

in_attempt(Program, Active, Steps0, Steps) :-
    term_variables(Active, Known),
    in_steps(Program, Known, Steps0, Steps).

in_steps(Program, Known, Steps0, Steps) :-
    phrase(steps(Steps0, Program, Known), Steps).

steps([], _, _) -->
    [].
steps([Step|Steps0], Program, Known0) -->
    (   { Steps0 = [Loop|Steps], Loop = partner(_, _, _, _), memberchk(Step, [scout(_, _, _), sole]) }
    ->  [Step, Loop],
        { add_variables(Known0, Loop, Known) }
    ;   step(Step, Steps0, Program, Known0),
        { Steps = Steps0, add_variables(Known0, Step, Known) }
    ),
    steps(Steps, Program, Known).

step(Loop, Later, Program, Known) -->
    { Loop = partner(_, Pattern, _, _) },
    !,
    (   { may_be_ordered(Program, Pattern), range(Program, Loop, Later, Known, Range) }
    ->  [Range, Loop]
    ;   [Loop]
    ).
step(needless_unless(Checks, Tests), _, _, _) -->
    !,
    { phrase(filter(Tests), Filter) },
    [if(Checks, Filter, [])].
step(if(Test0, Then0, Else0), _, Program, Known0) -->
    !,
    { add_variables(Known0, Test0, Known),
      maplist(in_steps(Program), [Known0, Known, Known0], [Test0, Then0, Else0], [Test, Then, Else])
    },
    [if(Test, Then, Else)].
step(Step0, _, Program, Known) -->
    { map_sequences(in_steps(Program, Known), Step0, Step) },
    [Step].

%   No index hears of a binding in a hidden constraint. But the node of a projection is then replaced before it is read.

may_be_ordered(Program, Pattern) :-
    (   is_hidden(Program, Pattern)
    ->  symbol_of(Pattern, Symbol),
        memberchk(Symbol-Info, Program.symbols),
        get_dict(node, Info, key)
    ;   true
    ).

range(Program, partner(Id, Pattern, _, _), Later, Known, range(Calculations, Arguments, Owned)) :-
    arguments_of(Pattern, Variables),
    (   leading_tests(Program, Later, Tests),
        Checks = []
    ;   memberchk(needless_unless(Checks, Tests), Later)
    ),
    once(phrase(( list(Checks), tests(Tests, Variables, Known, [], Limited) ), Calculations, Last)),
    Limited \== [],
    !,
    phrase(foldl(argument(Variables), Limited, Arguments), Last),
    owned(Program, Id, Later, Owned).

argument(Variables, limited(Scale, Subject, Limits), argument(Position, Scale, Words)) -->
    { once(( nth1(Position, Variables, Variable), Variable == Subject )) },
    limit_words(Scale, Limits, Words).

owned(Program, Id, Later, Owned) :-
    (   Later = [partner(_, Pattern, _, _)|_],
        symbol_of(Pattern, Symbol),
        memberchk(Symbol-Info, Program.symbols),
        get_dict(owners, Info, Owners),
        nth1(Position, Owners, Owner),
        Owner \== none,
        arg(Position, Pattern, Argument),
        Argument == Id
    ->  Owned = owned(Symbol, Position)
    ;   Owned = none
    ).

%   Gives calculations. Limited has limited(Scale, Subject, Limits) for each argument so far.

tests([Test|Tests], Variables, Known, Limited0, Limited) -->
    (   { limits(Test, Known, Scale, Subject, Limits),
          has_variable(Variables, Subject),
          add_limits(Limited0, limited(Scale, Subject, Limits), Limited1)
        }
    ->  tests(Tests, Variables, Known, Limited1, Limited)
    ;   cannot_raise(Test, Known, Known1)
    ->  tests(Tests, Variables, Known1, Limited0, Limited)
    ;   { in_place_of_result(Test, Tests, Rewritten) }
    ->  tests(Rewritten, Variables, Known, Limited0, Limited)
    ;   { Limited = Limited0 }
    ).
tests([], _, _, Limited, Limited) -->
    [].

add_limits(Limited0, limited(Scale, Subject, Limits), Limited) :-
    (   select(limited(Scale, Same, Earlier), Limited0, limited(Scale, Subject, All), Limited),
        Same == Subject
    ->  append(Earlier, Limits, All)
    ;   Limited0 \= [_, _],
        append(Limited0, [limited(Scale, Subject, Limits)], Limited)
    ).

cannot_raise(Test, Known, Known) -->
    { memberchk(Test, [same(_, _), differ(_, _), type(_, _), order(_, _, _)]) }.
cannot_raise(compare(_, A, B), Known, Known) -->
    { all_known(Known, A-B) },
    [calculate(_, A - B)].
cannot_raise(evaluate(Variable, Expression), Known, [Variable|Known]) -->
    { var(Variable), all_known(Known, Expression) },
    [calculate(Variable, Expression)].

%   `D is A - R, D < 3` is read as `A - R < 3`.

in_place_of_result(evaluate(Variable, Expression), [compare(Operator, A, B)|Tests0], Tests) :-
    var(Variable),
    ( A == Variable ; B == Variable ),
    split_variables([Variable], [A, B|Tests0], _, Others),
    copy_sharing(Others, Variable-[compare(Operator, A, B)|Tests0], Expression-Tests).
