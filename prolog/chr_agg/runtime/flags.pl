:- module(chr_agg_flags, []).
:- set_module(base(system)).
:- use_module(library(prolog_wrap), [wrap_predicate/4]).
:- use_module(driver, [allow_skipping_engine/0, engine_must_see_all/0]).
:- use_module(foreign, [engine_note_flag/0]).

/** <module> Tell the engines when a flag that they follow is set

SWI-Prolog has no hook for this, so the predicates that set flags are wrapped once rules
first run. See cpp/prolog_flags.hpp.
*/

:- dynamic is_watching/0.
:- volatile is_watching/0.

%   From now on, in all threads. A saved state starts without the wrappers.

watch_flags :-
    (   is_watching
    ->  true
    ;   with_mutex(chr_agg_flags, ( is_watching -> true ; wrap_setters, allow_skipping_engine, assertz(is_watching) ))
    ).

wrap_setters :-
    forall(( setter(Head, Flag), functor(Head, Name, Arity), current_predicate(system:Name/Arity) ),
           wrap_predicate(system:Head, chr_agg, Original, ( Original, chr_agg_flags:note_flag(Flag) ))).

setter(set_prolog_flag(Flag, _), Flag).
setter(create_prolog_flag(Flag, _, _), Flag).
setter(push_prolog_flag(Flag, _), Flag).
setter(pop_prolog_flag(Flag), Flag).

:- public note_flag/1.

note_flag(Qualified) :-
    strip_module(Qualified, _, Flag),
    (   is_followed(Flag)
    ->  engine_note_flag,
        records_provenance(_)
    ;   true
    ).

is_followed(chr_provenance).
is_followed(occurs_check).
is_followed(iso).
is_followed(prefer_rationals).
is_followed(max_rational_size).

:- public engine_flags/3.

engine_flags(Records, ChecksOccurrence, HasDefaultDivision) :-
    watch_flags,
    records_provenance(Records),
    ( current_prolog_flag(occurs_check, false) -> ChecksOccurrence = false ; ChecksOccurrence = true ),
    ( has_default_division -> HasDefaultDivision = true ; HasDefaultDivision = false ).

records_provenance(Records) :-
    (   current_prolog_flag(chr_provenance, true)
    ->  Records = true,
        engine_must_see_all
    ;   Records = false
    ).

has_default_division :-
    current_prolog_flag(iso, false),
    current_prolog_flag(prefer_rationals, false),
    \+ current_prolog_flag(max_rational_size, _).
