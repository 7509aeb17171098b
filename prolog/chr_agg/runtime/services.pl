:- module(chr_agg_services,
          [ count/3,                    % +Program, +Added, +Removed
            counts/3,                   % +Program, -Added, -Removed
            subscribe/2                 % +Solver, +Constraint
          ]).
:- set_module(base(system)).
:- autoload(library(apply), [maplist/2]).
:- autoload(library(clp/clp_events), [subscribe/4, unsubscribe/2]).
:- use_module(foreign).
:- use_module(driver).

/** <module> What the options `store_counter` and `solver_events` need at run time */

%!  count(+Program:atom, +Added:nonneg, +Removed:nonneg) is det.
%!  counts(+Program:atom, -Added:nonneg, -Removed:nonneg) is det.
%
%   Each thread has its own counts, and backtracking does not undo them.

count(Program, Added, Removed) :-
    counts(Program, Added0, Removed0),
    Added1 is Added0 + Added,
    Removed1 is Removed0 + Removed,
    counter_key(Program, Key),
    nb_setval(Key, Added1-Removed1).

counts(Program, Added, Removed) :-
    counter_key(Program, Key),
    (   nb_current(Key, Counts)
    ->  Counts = Added-Removed
    ;   Added-Removed = 0-0
    ).

counter_key(Program, Key) :-
    atom_concat('$chr_agg_counts_', Program, Key).

%!  subscribe(+Solver:atom, +Constraint) is det.
%
%   When Solver calls notify/2 of library(clp/clp_events) on a variable of
%   Constraint, the constraints that watch that variable wake.

subscribe(Solver, Constraint) :-
    term_attvars(Constraint, Variables),
    maplist(subscribe_once(Solver), Variables).

subscribe_once(Solver, Variable) :-
    unsubscribe(Variable, chr_agg(Solver)),
    subscribe(Variable, Solver, chr_agg(Solver), chr_agg_services:wake_unbound(Variable)).

:- public wake_unbound/1.

wake_unbound(Variable) :-
    state(State),
    engine_wake_unbound(State, Variable, Request),
    finish(Request).
