:- module(observer,
          [ observe/4,                  % +Variables, :Query, :Store, -Events
            log/1,
            log_choice/1,
            choice_event/2,
            is_small/1,
            can_bind/2,
            run_goals/2,
            tally/3,
            untally/3,
            tallied/2
          ]).

/** <module> What a run of a random query shows */

:- meta_predicate observe(+, 0, 1, -), run_goals(+, :).

:- thread_local event/1.

%!  observe(+Variables, :Query, :Store, -Events) is det.
%
%   Events are the firings, and for each solution its bindings and store. A
%   run is cut off after a fixed number of events.

observe(Variables, Query, Store, Events) :-
    nb_setval(observer_events, 0),
    retractall(event(_)),
    b_setval(observer_variables, Variables),
    catch(forall(Query, ( call(Store, Constraints), log(solution(Variables, Constraints)) )), Ball, true),
    findall(Event, retract(event(Event)), Logged),
    (   var(Ball)
    ->  Events = Logged
    ;   Ball = error(Formal, _)
    ->  functor(Formal, Name, _),
        append(Logged, [Name], Events)
    ;   append(Logged, [Ball], Events)
    ).

log(Term) :-
    nb_getval(observer_events, Count),
    (   Count < 120
    ->  Next is Count + 1,
        nb_setval(observer_events, Next)
    ;   throw(cut_off)
    ),
    (   cyclic_term(Term)
    ->  Event = cyclic
    ;   size_below(2000, Term)
    ->  copy_term_nat(Term, Event),
        numbervars(Event)
    ;   throw(cut_off)
    ),
    assertz(event(Event)).

%   The query's variables come along, to tell apart matches that differ only in those.

log_choice(Match) :-
    b_getval(observer_variables, Variables),
    log(chose(Variables, Match)).

choice_event(Match, Event) :-
    b_getval(observer_variables, Variables),
    copy_term_nat(chose(Variables, Match), Copy),
    numbervars(Copy),
    Event = Copy.

size_below(Limit, Term) :-
    \+ call_nth(sub_term(_, Term), Limit).

is_small(Term) :-
    integer(Term),
    Term < 2.

can_bind(Variable, Term) :-
    var(Variable),
    \+ contains_var(Variable, Term).

%   A helper that calls constraints, searches and cuts.

run_goals(each, Module:Goals) :-
    maplist(call_in(Module), Goals).
run_goals(any, Module:Goals) :-
    member(Goal, Goals),
    call_in(Module, Goal).
run_goals(first, Goals) :-
    run_goals(any, Goals),
    !.
run_goals(undone, Goals) :-
    \+ \+ run_goals(each, Goals).

call_in(Module, Goal) :-
    call(Module:Goal).

%   A user's aggregate: how many elements there are, and how many of them are
%   1. It is undefined for three elements, and cannot take away a 2.

tally(Count0-Ones0, Element, Count-Ones) :-
    Count is Count0 + 1,
    ( Element == 1 -> Ones is Ones0 + 1 ; Ones = Ones0 ).

untally(Count0-Ones0, Element, Count-Ones) :-
    Element \== 2,
    Count is Count0 - 1,
    ( Element == 1 -> Ones is Ones0 - 1 ; Ones = Ones0 ).

tallied(Count-Ones, Result) :-
    Count =\= 3,
    Result is Count + Ones.
