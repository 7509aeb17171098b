:- module(chr_agg_guard_keys,
          [ use_guard_keys/2            % +Program0, -Program
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [maplist/2, maplist/3]).
:- use_module(library(lists), [member/2]).
:- use_module('../../terms').
:- use_module('../read/options', [optimizes/2]).
:- use_module(joins, [best_order/3, map_attempts/3]).
:- use_module(leading_tests, [leading_tests/3]).

/** <module> Make a key of an equality in the guard

    user(Name, Id) \ login(Given) <=> Name == Given | ...

becomes `user(Name, Id) \ login(Name)`, so that both heads are found by an index. That is done for `==` between
two variables, or a variable and a constant, as long as no arithmetic comes before it, whose error it would
hide.
*/

%!  use_guard_keys(+Program0:dict, -Program:dict) is det.

use_guard_keys(Program0, Program) :-
    (   optimizes(Program0, indexes),
        optimizes(Program0, guard_keys)
    ->  map_attempts(in_attempt(Program0), Program0, Program)
    ;   Program = Program0
    ).

in_attempt(Program, Active, Steps0, Steps) :-
    term_variables(Active, Known),
    phrase(steps(Steps0, Program, Known), Steps).

steps([], _, _) -->
    [].
steps([Step|Steps], Program, Known0) -->
    (   { Step = same(A, B), A == B }
    ->  []
    ;   step(Step, Steps, Program, Known0)
    ),
    { add_variables(Known0, Step, Known) },
    steps(Steps, Program, Known).

step(join(Heads0, Apart, Options0), Later, Program, Known) -->
    { leading_tests(Program, Later, Tests),
      equalities(Tests, Equalities),
      once(( member(Equality, Equalities), is_key(Known, Heads0, Equality) ))
    },
    !,
    { keep_order(Program, Known, Heads0-Options0, Heads-Options),
      maplist(make_key(Known, Heads), Equalities)
    },
    [join(Heads, Apart, Options)].
step(if(Test0, Then0, Else), _, Program, Known0) -->
    !,
    { phrase(steps(Test0, Program, Known0), Test),
      add_variables(Known0, Test, Known),
      phrase(steps(Then0, Program, Known), Then)
    },
    [if(Test, Then, Else)].
step(for_all(Loop0), _, Program, Known) -->
    !,
    { phrase(steps(Loop0, Program, Known), Loop) },
    [for_all(Loop)].
step(Step, _, _, _) -->
    [Step].

equalities([], []).
equalities([Test|Tests], Equalities) :-
    (   Test = same(_, _)
    ->  Equalities = [Test|Others],
        equalities(Tests, Others)
    ;   memberchk(Test, [differ(_, _), type(_, _), order(_, _, _)])
    ->  equalities(Tests, Equalities)
    ;   Equalities = []
    ).

%   One side is a variable that this join is the first to meet.

is_key(Known0, Heads, same(A, B)) :-
    maplist(arg(2), Heads, Patterns),
    split_variables(Known0, Patterns, _, New),
    add_variables(Known0, New, Known),
    member(Own-Other, [A-B, B-A]),
    has_variable(New, Own),
    ( atomic(Other) ; has_variable(Known, Other) ),
    !.

make_key(Known, Heads, same(A, B)) :-
    ( is_key(Known, Heads, same(A, B)) -> A = B ; true ).

%   Under `optimize full` the keys decide the order of the loops, which a program can see.

keep_order(Program, Known, Heads0-Options0, Heads-Options) :-
    (   Program.options.free_joins == true,
        \+ memberchk(free, Options0)
    ->  best_order(Known, Heads0, Heads),
        Options = [fixed|Options0]
    ;   Heads-Options = Heads0-Options0
    ).
