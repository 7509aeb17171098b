:- module(chr_agg_look_ups,
          [ look_up_counts/2            % +Program, -Counts
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [foldl/4, maplist/3]).
:- use_module(library(assoc), [get_assoc/3, list_to_assoc/2]).
:- use_module(library(lists), [member/2, nth1/3]).
:- use_module(library(pairs), [pairs_keys_values/3]).
:- use_module('../../terms').
:- use_module('../core/steps', [sub_step/2]).

/** <module> How often is an argument used as a key?

This is the abstract interpretation of section 5.2 of "Attributed Data for
CHR Indexing". A count is `0`, `1` or `many`. It covers all that happens while
the constraint is active, so also the constraints to which a body passes the
argument on. Passive occurrences are not in the plan, and so count nothing.

Counts only add up, so a call is summed up by what it adds to each argument.
These summaries start at 0, and are recomputed until none grows.
*/

%!  look_up_counts(+Program:dict, -Counts:list(pair)) is det.
%
%   Counts has (Symbol-Position)-Count for each argument of each constraint.

look_up_counts(Program, Counts) :-
    findall((Symbol-Position)-Uses,
            ( member(procedure(wake, Symbol, Attempts), Program.procedures),
              Symbol = _/Arity,
              between(1, Arity, Position),
              maplist(use(Position), Attempts, Uses)
            ),
            Pairs),
    pairs_keys_values(Pairs, Arguments, AllUses),
    findall(0, member(_, Arguments), Zeros),
    least_fixpoint(Arguments, AllUses, Zeros, Values),
    pairs_keys_values(Counts, Arguments, Values).

%   What one occurrence does with the argument: its look-ups, and the arguments
%   that the body passes it to.

use(Position, attempt(_, _, Pattern, Steps), use(Fate, LookUps, Passed)) :-
    arg(Position, Pattern, Argument),
    findall(1, ( var(Argument), is_key_in(Steps, Argument) ), LookUps),
    findall(Symbol-Place,
            ( var(Argument),
              sub_step(post(Constraint), Steps),
              place_in(Constraint, Argument, Place),
              symbol_of(Constraint, Symbol)
            ),
            Passed),
    (   memberchk(next_match(_, _), Steps)
    ->  Fate = kept
    ;   Fate = removed
    ).

is_key_in(Steps, Argument) :-
    sub_step(partner(_, Pattern, Keys, _), Steps),
    once(( place_in(Pattern, Argument, Place), memberchk(whole(Place), Keys) )).

place_in(Constraint, Variable, Place) :-
    arguments_of(Constraint, Arguments),
    nth1(Place, Arguments, Argument),
    Argument == Variable.

least_fixpoint(Arguments, AllUses, Values0, Values) :-
    pairs_keys_values(Pairs, Arguments, Values0),
    list_to_assoc(Pairs, Summaries),
    maplist(activation(Summaries), AllUses, Values1),
    (   Values1 == Values0
    ->  Values = Values0
    ;   least_fixpoint(Arguments, AllUses, Values1, Values)
    ).

%   A removed constraint runs the body or else the later occurrences. A kept
%   one may look up and run the body any number of times, and then goes on.

activation(_, [], 0) :-
    !.
activation(Summaries, [use(Fate, LookUps, Passed)|Uses], Count) :-
    foldl(sum, LookUps, 0, Own),
    foldl(add_call(Summaries), Passed, 0, Body),
    activation(Summaries, Uses, Later),
    (   Fate == removed
    ->  join(Body, Later, Rest),
        sum(Own, Rest, Count)
    ;   Own-Body == 0-0
    ->  Count = Later
    ;   Count = many
    ).

add_call(Summaries, Argument, Count0, Count) :-
    get_assoc(Argument, Summaries, Added),
    sum(Added, Count0, Count).

sum(A, B, Sum) :-
    (   A == 0
    ->  Sum = B
    ;   B == 0
    ->  Sum = A
    ;   Sum = many
    ).

%   The standard order of terms has 0 before 1 before `many`.

join(A, B, Join) :-
    msort([A, B], [_, Join]).
