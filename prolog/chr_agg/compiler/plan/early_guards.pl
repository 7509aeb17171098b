:- module(chr_agg_early_guards,
          [ hoist_guards/2,             % +Program0, -Program
            filter//1                   % +Tests
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [foldl/4]).
:- use_module(library(lists), [append/3]).
:- use_module('../../terms').
:- use_module('../read/options', [optimizes/2]).
:- use_module('../core/steps', [is_repeatable/1]).
:- use_module(joins, [map_attempts/3]).

/** <module> Give up on a match as soon as its guard is sure to fail

The simple tests with which a guard starts are also made before the first loop
that they do not depend on. There they only filter: one that cannot be
decided yet, or would raise an error, lets the match through to the real guard.
*/

%!  hoist_guards(+Program0:dict, -Program:dict) is det.

hoist_guards(Program0, Program) :-
    (   optimizes(Program0, early_guards)
    ->  map_attempts(hoist, Program0, Program)
    ;   Program = Program0
    ).

hoist(Active, Steps0, Steps) :-
    (   loops(Steps0, Loops, Rest),
        Loops \== [],
        leading_tests(Rest, Tests)
    ->  term_variables(Active, Known),
        phrase(interleave(Loops, Tests, Known), Front),
        append(Front, Rest, Steps)
    ;   Steps = Steps0
    ).

loops(Steps, Loops, Rest) :-
    (   Steps = [Loop|Steps1],
        memberchk(Loop, [partner(_, _, _, _), scout(_, _, _), range(_, _, _), sole, fallback])
    ->  Loops = [Loop|Loops1],
        loops(Steps1, Loops1, Rest)
    ;   Loops = [],
        Rest = Steps
    ).

leading_tests(Steps, Tests) :-
    (   Steps = [Test|Rest],
        memberchk(Test, [compare(_, _, _), order(_, _, _), same(_, _), differ(_, _), type(_, _)]),
        is_repeatable([Test])
    ->  Tests = [Test|Tests1],
        leading_tests(Rest, Tests1)
    ;   Tests = []
    ).

%   A test never overtakes an earlier one, whose error it would hide.

interleave([], _, _) -->
    [].
interleave([Loop|Loops], Tests0, Known0) -->
    { decidable(Tests0, Known0, Early, Tests),
      add_variables(Known0, Loop, Known)
    },
    filter(Early),
    [Loop],
    interleave(Loops, Tests, Known).

decidable(Tests, Known, Early, Later) :-
    (   Tests = [Test|Rest],
        all_known(Known, Test)
    ->  Early = [Test|Early1],
        decidable(Rest, Known, Early1, Later)
    ;   Early = [],
        Later = Tests
    ).

%!  filter(+Tests:list)// is det.
%
%   Steps that fail only if Tests are sure to fail without an error.

filter([]) -->
    [].
filter([Test|Tests]) -->
    (   { Test = compare(Operator, A, B) }
    ->  { phrase(foldl(value, [A-X, B-Y]), Calculations),
          phrase(filter(Tests), Others)
        },
        [if(Calculations, [compare(Operator, X, Y)|Others], [])]
    ;   [Test],
        filter(Tests)
    ).

value(Expression-Value) -->
    (   { number(Expression) }
    ->  { Value = Expression }
    ;   [calculate(Value, Expression)]
    ).
