:- module(chr_agg_flags, []).
:- set_module(base(system)).
:- use_module(library(prolog_wrap), [wrap_predicate/4]).
:- use_module(driver, [allow_skipping_engine/0, engine_must_see_all/0]).
:- use_module(errors, [name_rules_in_errors/0]).
:- use_module(foreign, [engine_note_flag/0]).
:- use_module(linker, [changes_terms/1]).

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
    ;   with_mutex(chr_agg_flags, ( is_watching -> true ; start ))
    ).

start :-
    wrap_setters,
    name_rules_in_errors,
    allow_skipping_engine,
    assertz(is_watching).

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
        ( Flag == chr_provenance -> flag(chr_agg_provenance_switches, Count, Count + 1) ; true ),
        records_provenance(_)
    ;   true
    ).

is_followed(chr_provenance).
is_followed(occurs_check).
is_followed(Flag) :-
    arithmetic_flags(Flags),
    memberchk(Flag, Flags).

%   As many as cpp/prolog_flags.hpp has room for, and `iso` first.

arithmetic_flags([ iso, prefer_rationals, max_rational_size, max_rational_size_action, float_rounding, float_overflow,
                   float_underflow, float_undefined, float_zero_div
                 ]).

:- public engine_flags/5.

engine_flags(Records, ChecksOccurrence, HasDefaultDivision, ChangesTerms, Arithmetic) :-
    watch_flags,
    records_provenance(Records),
    ( current_prolog_flag(occurs_check, false) -> ChecksOccurrence = false ; ChecksOccurrence = true ),
    ( changes_terms(_) -> ChangesTerms = true ; ChangesTerms = false ),
    arithmetic_flags(Flags),
    values(Flags, Values),
    ( Values = [false, false, none|_] -> HasDefaultDivision = true ; HasDefaultDivision = false ),
    Arithmetic =.. [values|Values].

values([], []).
values([Flag|Flags], [Value|Values]) :-
    ( current_prolog_flag(Flag, Value) -> true ; Value = none ),
    values(Flags, Values).

records_provenance(Records) :-
    (   current_prolog_flag(chr_provenance, true)
    ->  Records = true,
        engine_must_see_all
    ;   Records = false
    ).
