:- module(chr_agg_ranges,
          [ add_ranges/2                % +Program0, -Program
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [maplist/4]).
:- use_module(library(lists), [append/3, nth1/3]).
:- use_module('../../terms').
:- use_module('../core/steps', [map_sequences/3]).
:- use_module('../read/options', [optimizes/2]).
:- use_module(joins, [is_hidden/2, map_attempts/3]).
:- use_module(leading_tests, [leading_tests/3]).
:- use_module(limits).

/** <module> Let a loop skip the partners that its comparisons rule out

For restart(R) in

    restart(R), alarm(A) ==> A >= R, A < R + 3 | ...

the loop over the alarms comes after the step

    range(1, numeric, [calculate(Low, R), calculate(High, R + 3)], [>=, 0, Low, <, 0, High])

with the position of A, its scale, and what limit_words//3 makes of its limits. If those calculations
succeed, the loop may skip an alarm whose A is a number outside the limits: see
cpp/runtime/store/ordered_index.hpp. The guard stays as it is.

Nobody must be able to tell. So a comparison counts only if all tests before it are sure to raise no error
on such a partner: they are no arithmetic, or limit the same argument, or are among the calculations.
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
    (   { \+ is_hidden(Program, Pattern), range(Program, Pattern, Later, Known, Range) }
    ->  [Range, Loop]
    ;   [Loop]
    ).
step(if(Test0, Then0, Else0), _, Program, Known0) -->
    !,
    { add_variables(Known0, Test0, Known),
      maplist(in_steps(Program), [Known0, Known, Known0], [Test0, Then0, Else0], [Test, Then, Else])
    },
    [if(Test, Then, Else)].
step(Step0, _, Program, Known) -->
    { map_sequences(in_steps(Program, Known), Step0, Step) },
    [Step].

range(Program, Pattern, Later, Known, range(Position, Scale, Calculations, Words)) :-
    leading_tests(Program, Later, Tests),
    arguments_of(Pattern, Arguments),
    phrase(tests(Tests, Arguments, Known, none, on(Scale, Subject), Limits), Calculations, Last),
    !,
    once(( nth1(Position, Arguments, Argument), Argument == Subject )),
    phrase(limit_words(Scale, Limits, Words), Last).

%   Gives calculations. The first comparison on an argument makes the choice: on(Scale, Subject).

tests([Test|Tests], Arguments, Known, Choice0, Choice, Limits) -->
    (   { limits(Test, Known, Scale, Subject, Own),
          has_variable(Arguments, Subject),
          ( Choice0 == none ; Choice0 == on(Scale, Subject) )
        }
    ->  { append(Own, Others, Limits) },
        tests(Tests, Arguments, Known, on(Scale, Subject), Choice, Others)
    ;   cannot_raise(Test, Known, Known1)
    ->  tests(Tests, Arguments, Known1, Choice0, Choice, Limits)
    ;   { in_place_of_result(Test, Tests, Rewritten) }
    ->  tests(Rewritten, Arguments, Known, Choice0, Choice, Limits)
    ;   tests([], Arguments, Known, Choice0, Choice, Limits)
    ).
tests([], _, _, Choice, Choice, []) -->
    [].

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
