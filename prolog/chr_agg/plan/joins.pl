:- module(chr_agg_joins,
          [ plan_joins/2,               % +Program0, -Program
            map_attempts/3              % :Goal, +Program0, -Program
          ]).
:- use_module(library(apply), [convlist/3, include/3, maplist/3]).
:- use_module(library(lists), [max_member/2, nth1/3, nth1/4]).
:- use_module('../terms').
:- use_module('../read/options', [optimizes/2]).
:- use_module('../core/steps', [map_sequences/3]).

/** <module> Turn each join into nested loops

A step join(Heads, Others) becomes one step for each head:

    partner(Id, Pattern, Keys, Distinct)

It loops over the constraints that match Pattern and are none of the list
Distinct. Keys say what is known of them beforehand: whole(Position) for an
argument, or shape(Position) for just its constant or principal functor.

Heads are joined in the order given, which programs can observe. Under
`optimize full` or `debug off`, the one with the most keys comes next.
*/

:- meta_predicate map_attempts(3, +, -).

%!  plan_joins(+Program0:dict, -Program:dict) is det.

plan_joins(Program0, Program) :-
    map_attempts(plan_attempt(Program0), Program0, Program).

%!  map_attempts(:Goal, +Program0:dict, -Program:dict) is det.
%
%   Rewrites the steps of each attempt by call(Goal, Pattern, Steps0, Steps).

map_attempts(Goal, Program0, Program) :-
    maplist(map_procedure(Goal), Program0.procedures, Procedures),
    Program = Program0.put(procedures, Procedures).

map_procedure(Goal, procedure(Event, Symbol, Attempts0), procedure(Event, Symbol, Attempts)) :-
    maplist(map_attempt(Goal), Attempts0, Attempts).

map_attempt(Goal, attempt(Origin, Id, Pattern, Steps0), attempt(Origin, Id, Pattern, Steps)) :-
    call(Goal, Pattern, Steps0, Steps).

plan_attempt(Program, Pattern, Steps0, Steps) :-
    term_variables(Pattern, Known),
    plan_steps(Program, Known, Steps0, Steps).

%   What a nested list of steps binds is local to it and occurs nowhere else,
%   so it does no harm to count it as known afterwards.

plan_steps(_, _, [], []) :-
    !.
plan_steps(Program, Known0, [Step0|Steps0], Steps) :-
    (   Step0 = join(Heads, Others)
    ->  loops(Heads, Others, Program, Known0, Steps, Rest)
    ;   map_sequences(plan_steps(Program, Known0), Step0, Step),
        Steps = [Step|Rest]
    ),
    add_variables(Known0, Step0, Known),
    plan_steps(Program, Known, Steps0, Rest).

loops([], _, _, _) -->
    !.
loops(Heads, Others, Program, Known0) -->
    { next_head(Program, Known0, Heads, Head, Rest),
      Head = head(Id, Pattern, _, _),
      (   optimizes(Program, indexes)
      ->  keys(Known0, Pattern, Keys)
      ;   Keys = []
      ),
      convlist(rival(Pattern), Others, Distinct),
      add_variables(Known0, Pattern, Known)
    },
    [partner(Id, Pattern, Keys, Distinct)],
    loops(Rest, [Head|Others], Program, Known).

%   One constraint could match both patterns.

rival(Pattern, head(Id, Other, _, _), Id) :-
    \+ \+ Pattern = Other.

next_head(Program, Known, Heads, Head, Rest) :-
    (   Program.options.free_joins == true
    ->  maplist(selectivity(Known), Heads, Scores),
        max_member(Best, Scores),
        once(nth1(Place, Scores, Best))
    ;   Place = 1
    ),
    nth1(Place, Heads, Head, Rest).

%   A head that binds nothing is a mere test, and comes first.

selectivity(Known, head(_, Pattern, _, _), score(IsTest, Wholes, Count)) :-
    (   all_known(Known, Pattern)
    ->  IsTest = 1
    ;   IsTest = 0
    ),
    keys(Known, Pattern, Keys),
    include(subsumes_term(whole(_)), Keys, WholeKeys),
    length(WholeKeys, Wholes),
    length(Keys, Count).

keys(Known, Pattern, Keys) :-
    arguments_of(Pattern, Arguments),
    findall(Key, ( nth1(Position, Arguments, Argument), key(Known, Argument, Position, Key) ), Keys).

%   A whole key is interned, at a cost that grows with its size. A constant
%   in the pattern is no reason for that.

key(Known, Argument, Position, Key) :-
    (   \+ ground(Argument),
        all_known(Known, Argument)
    ->  Key = whole(Position)
    ;   nonvar(Argument),
        Key = shape(Position)
    ).
