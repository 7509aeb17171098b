:- module(chr_agg_events, []).
:- set_module(base(system)).
:- use_module('../compiler/plan/dismissals', [dismissed_term/2]).
:- use_module('../runtime/driver', []).
:- use_module(evaluate, [is_evaluating/0, matched_rule/2, fired_rule/3]).
:- use_module(provenance, [record_firing/2, record_for_later/2, record_stored/2, swap_cause/2]).
:- use_module(snapshots, [note_removed/2, note_stored/2]).
:- use_module(tracer, [is_tracing/0, port/1, trace_aggregates/1, trace_entry/3, trace_exit/2]).
:- use_module(written, [is_derived_in/2]).

/** <module> Hand the events of ports.pl to the tracer and to the provenance

A constraint comes as the pair Identifier-Term. What must be put back at the end
of an activation or firing is kept in the engine's frame meanwhile, so a tool may
be switched on and off at any time.
*/

:- multifile chr_agg_driver:serve/1.

chr_agg_driver:serve(observe(Event, Kept)) :-
    (   is_evaluating
    ->  Kept = nothing
    ;   event(Event, Kept)
    ).

is_recording :-
    current_prolog_flag(chr_provenance, true).

event(stored(Program, Constraint), nothing) :-
    note_stored(Program, Constraint),
    (   is_recording
    ->  record_stored(Program, Constraint)
    ;   true
    ),
    store_port(Program, Constraint, insert, derive).
event(enter(Port, Constraint), outer(Cause, Ancestors)) :-
    swap_cause(Cause, called),
    trace_entry(Port, Constraint, Ancestors).
event(leave(Constraint, outer(Cause, Ancestors)), nothing) :-
    swap_cause(_, Cause),
    trace_exit(Constraint, Ancestors).
event(trigger(Match, Event, Id-Cause), nothing) :-
    (   is_tracing
    ->  matched_rule(Match, Rule),
        dismissed_term(Cause, Term),
        port(trigger(Rule, Event, Id-Term))
    ;   true
    ).
event(aggregates(Match), nothing) :-
    (   is_tracing
    ->  trace_aggregates(Match)
    ;   true
    ).
event(try(Firing), nothing) :-
    (   is_tracing
    ->  fired_rule(Firing, Rule, _),
        port(try(Rule))
    ;   true
    ).
event(apply(Firing), Outer) :-
    (   is_tracing
    ->  fired_rule(Firing, Rule, Elements),
        record_firing(Rule-Elements, Outer),
        port(apply(Rule))
    ;   is_recording
    ->  record_for_later(Firing, Outer)
    ;   swap_cause(Outer, unrecorded)
    ).
event(removed(Program, Constraint), nothing) :-
    note_removed(Program, Constraint),
    store_port(Program, Constraint, remove, withdraw).
event(done(Outer), nothing) :-
    swap_cause(_, Outer).

store_port(Program, Id-Term, Ordinary, Derived) :-
    ( is_derived_in(Program, Term) -> Port = Derived ; Port = Ordinary ),
    Event =.. [Port, Id-Term],
    port(Event).
