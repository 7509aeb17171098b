:- module(chr_agg_tracer,
          [ set_tracing/1,              % +Switch
            set_leash/1,                % +Ports
            is_tracing/0,
            port/1,                     % +Event
            trace_entry/3,              % +Port, +Constraint, -Outer
            trace_exit/2,               % +Constraint, +Outer
            trace_aggregates/1          % +Match
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [foldl/4]).
:- use_module(library(assoc), [empty_assoc/1, get_assoc/3, put_assoc/4]).
:- use_module(library(error), [domain_error/2, must_be/2, permission_error/3]).
:- use_module(library(lists), [member/2, nth1/3]).
:- use_module(library(pairs), [pairs_keys/2]).
:- use_module('../runtime/driver', [engine_must_see_all/0, state/1]).
:- use_module('../runtime/foreign', [engine_switch_tool/4]).
:- use_module('../runtime/globals').
:- use_module('../runtime/programs', [tool_bit/2]).
:- use_module(evaluate, [aside/1, evaluate_aggregate/5, matched_rule/2]).
:- use_module(trace_messages, []).
:- use_module(words, [with_names/4]).

/** <module> The tracer

Its mode is `on`, or skip(Id) until that constraint exits or fails. The
_ancestors_ are Depth-Events, with the calls and wake-ups that are running, the
innermost first. They follow backtracking, and the mode does not.
*/

:- multifile chr:debug_ask_continue/1.

:- thread_local
    mode/1,
    leash/1.

%!  set_tracing(+Switch:oneof([on, off])) is det.

set_tracing(Switch) :-
    retractall(mode(_)),
    ( Switch == on -> assertz(mode(on)) ; true ),
    engine_must_see_all,
    ask_for_events.

:- public ask_for_events/0.

ask_for_events :-
    ( mode(_) -> IsOn = true ; IsOn = false ),
    tool_bit(events, Bit),
    state(State),
    engine_switch_tool(State, Bit, _, IsOn).

:- multifile chr_agg_globals:on_entering/1.

chr_agg_globals:on_entering(( b_setval('$chr_agg_values', []), chr_agg_tracer:ask_for_events )).

%!  is_tracing is semidet.

is_tracing :-
    mode(on).

%!  set_leash(+Ports) is det.

set_leash(Spec) :-
    must_be(ground, Spec),
    (   named_ports(Spec, Ports)
    ->  true
    ;   is_list(Spec)
    ->  Ports = Spec
    ;   Ports = [Spec]
    ),
    named_ports(all, All),
    forall(( member(Port, Ports), \+ memberchk(Port, All) ), domain_error(chr_port, Port)),
    retractall(leash(_)),
    assertz(leash(Ports)).

named_ports(none, []).
named_ports(off, []).
named_ports(default, [call, exit, fail, wake, apply]).
named_ports(all, [call, exit, redo, fail, wake, try, apply, insert, remove, trigger, aggregate, derive, withdraw]).
named_ports(full, Ports) :-
    named_ports(all, Ports).

is_leashed(Event) :-
    once(( leash(Ports) ; named_ports(default, Ports) )),
    functor(Event, Port, _),
    memberchk(Port, Ports).

ancestors(Ancestors) :-
    global_value('$chr_agg_ancestors', 0-[], Ancestors).

%!  trace_entry(+Port:oneof([call, wake]), +Constraint:pair, -Outer) is semidet.
%!  trace_exit(+Constraint:pair, +Outer) is semidet.
%
%   While the tracer is on, each leaves a choice point for the ports Fail and
%   Redo.

trace_entry(Port, Constraint, Outer) :-
    ancestors(Outer),
    Outer = Above-Events,
    Event =.. [Port, Constraint],
    Depth is Above + 1,
    b_setval('$chr_agg_ancestors', Depth-[Event|Events]),
    or_on_failure(Event, fail(Constraint)).

trace_exit(Constraint, Outer) :-
    or_on_failure(exit(Constraint), redo(Constraint)),
    b_setval('$chr_agg_ancestors', Outer).

or_on_failure(Event, Other) :-
    (   mode(_)
    ->  (   port(Event)
        ;   port(Other),
            fail
        )
    ;   true
    ).

%!  trace_aggregates(+Match) is semidet.
%
%   Shows those of a rule's aggregates whose value is not what it was when the
%   rule was last tried with these heads.

trace_aggregates(Match) :-
    matched_rule(Match, Rule),
    Match = match(Program, Position, Pairs),
    term_variables(Pairs, Fixed),
    findall(Values, catch(aside(values(Rule.aggregates, Rule, Fixed, Values)), error(_, _), fail), Found),
    pairs_keys(Pairs, Ids),
    (   Found = [Values]
    ->  foldl(show_change(Rule, Program-Position-Ids), Values, 1, _)
    ;   true
    ).

values([], _, _, []).
values([Aggregate|Aggregates], Rule, Fixed0, [Shown-Value|Values]) :-
    Aggregate = aggregate(head(_, Term, _, _), _, _, _),
    with_names(Rule, Fixed0, Term, Named),
    evaluate_aggregate(Rule, Aggregate, Fixed0, Fixed, outcome(Verdict, Result, _)),
    copy_term_nat(Named-Result, Shown-Value),
    (   Verdict == holds
    ->  values(Aggregates, Rule, Fixed, Values)
    ;   Values = []
    ).

show_change(Rule, Key, Term-Value, Number, Next) :-
    empty_assoc(Empty),
    global_value('$chr_agg_values', Empty, Seen0),
    ( get_assoc(Key-Number, Seen0, Before) -> true ; Before = none ),
    (   Before =@= Value
    ->  true
    ;   put_assoc(Key-Number, Seen0, Value, Seen),
        b_setval('$chr_agg_values', Seen),
        nth1(Number, Rule.aggregates, aggregate(_, query(Query, _, _, _), _, _)),
        port(aggregate(Rule, Query, Term, Value, Before))
    ),
    Next is Number + 1.

%!  port(+Event) is semidet.
%
%   Shows Event if the tracer is on. Fails if the user says so.

port(Event) :-
    (   mode(skip(Id)),
        memberchk(Event, [exit(Id-_), fail(Id-_)])
    ->  set_mode(on)
    ;   true
    ),
    (   is_tracing
    ->  interact(Event)
    ;   true
    ).

set_mode(Mode) :-
    retractall(mode(_)),
    assertz(mode(Mode)).

interact(Event) :-
    ancestors(Depth-_),
    (   is_leashed(Event)
    ->  print_message(trace, chr_agg(port(Event, Depth, prompt))),
        ask(Command),
        obey(Command, Event)
    ;   print_message(trace, chr_agg(port(Event, Depth, end)))
    ).

ask(Command) :-
    (   chr:debug_ask_continue(Command)
    ->  true
    ;   get_single_char(Code),
        key(Code, Command)
    ->  true
    ;   Command = help
    ),
    print_message(trace, chr_agg(command(Command))).

key(-1, exit).
key(Code, Command) :-
    member(Keys-Command, [`c \r\n`-creep, `s`-skip, `g`-ancestors, `n`-nodebug, `b`-break, `a`-abort, `f`-fail]),
    memberchk(Code, Keys).

obey(creep, _) =>
    true.
obey(skip, Event) =>
    (   memberchk(Event, [call(Id-_), wake(Id-_)])
    ->  set_mode(skip(Id))
    ;   true
    ).
obey(nodebug, _) =>
    set_tracing(off).
obey(fail, _) =>
    fail.
obey(abort, _) =>
    set_tracing(off),
    abort.
obey(exit, _) =>
    (   thread_self(main)
    ->  halt
    ;   permission_error(access, chr_debug, halt)
    ).
obey(ancestors, Event) =>
    ancestors(Ancestors),
    print_message(trace, chr_agg(ancestors(Ancestors))),
    interact(Event).
obey(break, Event) =>
    setup_call_cleanup(retractall(mode(_)), break, set_tracing(on)),
    interact(Event).
obey(help, Event) =>
    print_message(trace, chr_agg(tracer_keys)),
    interact(Event).
obey(Command, _) =>
    domain_error(chr_debug_command, Command).
