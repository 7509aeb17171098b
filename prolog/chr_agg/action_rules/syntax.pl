:- module(chr_agg_action_syntax,
          [ read_action_rule/2          % +Item, -Rule
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [include/3, maplist/2, maplist/3]).
:- use_module(library(lists), [append/3, member/2]).
:- use_module('../terms').
:- use_module('../compiler/read/declarations', [is_reserved/2]).
:- use_module('../compiler/read/rules', [check_goal/2]).
:- use_module('../compiler/report/problems').

/** <module> Read one action rule or commitment rule

It becomes rule(Head, Guard, Events, Action, Location). Guard and Events are lists,
and a commitment rule has no events.
*/

%!  read_action_rule(+Item, -Rule) is semidet.
%
%   Fails after reporting errors.

read_action_rule(item((Left => Action), Location, Names), rule(Head, Guard, Events, Action, Location)) :-
    Origin = origin(action_rule, Location, Names),
    (   subsumes_term((_, _), Left)
    ->  Left = (Head, Rest),
        conjuncts(Rest, Conditions)
    ;   Head-Conditions = Left-[]
    ),
    demand(( symbol_of(Head, Name/Arity), \+ memberchk(Name/Arity, [{}/1, (:)/2]) ), Origin, not_a_head(Head)),
    demand(\+ is_reserved(Name, Arity), Origin, redefines(Name/Arity)),
    (   append(Guard, [Last], Conditions),
        events(Last, Events)
    ->  demand(Events \== [], Origin, no_events)
    ;   Guard-Events = Conditions-[]
    ),
    for_each(member(Goal, Guard), demand(\+ events(Goal, _), Origin, misplaced_events(Goal))),
    for_each(member(Goal, [Action|Guard]), check_goal(Origin, Goal)),
    term_variables(Head-Guard, Known),
    for_each(member(Event, Events), check_event(Origin, Known, Event)),
    check_objects(Origin, Guard, Events).

events(Term, Events) :-
    (   Term == {}
    ->  Events = []
    ;   subsumes_term({_}, Term),
        arg(1, Term, Conjunction),
        conjuncts(Conjunction, Events)
    ).

check_event(Origin, Known, Event) :-
    ignore(( callable(Event), functor(Event, Name, _) )),
    demand(( nonvar(Event), memberchk(Event, [generated, ins(_), event(_), event(_, _)]) ),
           Origin, or_meant(unknown_event(Event), Name, [generated, ins, event])),
    (   Event == generated
    ->  true
    ;   arg(1, Event, Subject),
        demand(all_known(Known, Subject), Origin, unbound_in_event(Event)),
        demand(( Event = ins(_) ; var(Subject) ), Origin, not_a_channel(Subject))
    ),
    (   Event = event(_, Object)
    ->  demand(( var(Object), \+ has_variable(Known, Object) ), Origin, event_object(Object))
    ;   true
    ).

%   An `ins` brings no object, so it must end the agent and not run its action.

check_objects(Origin, Guard, Events) :-
    include(subsumes_term(event(_, _)), Events, Carriers),
    maplist(arg(2), Carriers, Objects),
    (   Objects = [Object|Others]
    ->  demand(maplist(==(Object), Others), Origin, several_objects(Objects)),
        for_each(member(ins(Watched), Events), demand(has_variable(Guard, var(Watched)), Origin, unguarded_ins(Watched)))
    ;   true
    ).
