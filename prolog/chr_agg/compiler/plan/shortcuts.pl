:- module(chr_agg_shortcuts,
          [ add_shortcuts/2             % +Program0, -Program
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [foldl/4, maplist/3]).
:- use_module(library(lists), [append/3]).
:- use_module('../../terms').
:- use_module('../core/steps', [is_repeatable/1, sub_step/2]).
:- use_module(joins, [best_head/4, best_order/3, may_scout/3]).

/** <module> Join in the best order where that leaves no choice

For ship(O) in

    customer(C), product(P), order(O, C, P) \ ship(O) <=> ...

the customers must be tried first, and a scout (joins.pl) helps with that. But
mostly the store has just one order for O. It is then part of every match, so
to take it first changes nothing in the order of the matches. A _shortcut_ is an
attempt that does so, and saves both the scout and the loop that follows it:

    sole, join([order(O, C, P)]), join([customer(C), product(P)]), ...

The step `sole` says that the next head is to have no more than one candidate.
If it has, the shortcut is abandoned for the attempt after it, which is the
original with the step `fallback` in front. Any other failure skips that attempt.

The store must not change while the heads are joined. So this is only for an
active constraint that the rule removes, and for tests that call no Prolog.
*/

%!  add_shortcuts(+Program0:dict, -Program:dict) is det.

add_shortcuts(Program0, Program) :-
    maplist(procedure(Program0), Program0.procedures, Procedures),
    Program = Program0.put(procedures, Procedures).

procedure(Program, procedure(Event, Symbol, Attempts0), procedure(Event, Symbol, Attempts)) :-
    phrase(foldl(attempt(Program), Attempts0), Attempts).

attempt(Program, Attempt) -->
    (   { shortcut(Program, Attempt, Shortcut) }
    ->  { Attempt = attempt(Origin, Id, Pattern, Steps) },
        [Shortcut, attempt(Origin, Id, Pattern, [fallback|Steps])]
    ;   [Attempt]
    ).

shortcut(Program, attempt(Origin, Id, Pattern, [join(Heads, Apart, Options)|Rest]), Shortcut) :-
    term_variables(Id-Pattern, Known),
    \+ is_best_order(Heads, Known),
    may_scout(Program, Options, Heads),
    fires_once_on_one_store(Rest),
    phrase(joins(Heads, Apart, Options, Known), Steps, Rest),
    copy_term(attempt(Origin, Id, Pattern, Steps), Shortcut).

fires_once_on_one_store(Steps) :-
    once(append(Tests, [commit|Firing], Steps)),
    \+ memberchk(next_match(_, _), Firing),
    is_repeatable(Tests),
    \+ sub_step(query(_, _, _, _), Tests).

joins(Heads, Apart, Options, Known0) -->
    (   { is_best_order(Heads, Known0) }
    ->  [join(Heads, Apart, Options)]
    ;   { best_head(Known0, Heads, Head, Rest),
          add_variables(Known0, Head, Known)
        },
        [sole, join([Head], Apart, Options)],
        joins(Rest, [Head|Apart], Options, Known)
    ).

is_best_order(Heads, Known) :-
    best_order(Known, Heads, Best),
    Best == Heads.
