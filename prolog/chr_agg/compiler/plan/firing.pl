:- module(chr_agg_firing,
          [ tests//4,                   % +Program, +Rule, +Event, +Active
            firing//4                   % +Rule, +Handled, +Event, +Active
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [exclude/3, foldl/4, include/3, maplist/3]).
:- use_module(library(lists), [append/2, member/2, nth1/3]).
:- use_module(library(ordsets), [ord_memberchk/2]).
:- use_module('../../terms').
:- use_module('../core/steps', [map_sequences/3, sub_step/2]).
:- use_module('../read/heads', [has_note/2, is_among/2]).

/** <module> The steps of a rule once its heads have matched */

%   Whatever could look at the store, or keep the active constraint's
%   identifier, finds it stored. Under any other event it has been.

store(Event) -->
    (   { Event == wake }
    ->  [store]
    ;   []
    ).

%!  tests(+Program:dict, +Rule:dict, +Event, +Active)// is det.
%
%   The history, the conditions, the guard and the absences. The history is
%   tested first only if the others take time or have side effects.

tests(Program, Rule, Event, Active) -->
    { _{conditions:Conditions, guard:Guard, absences:Absences, heads:Heads, history:History} :< Rule,
      append([Conditions, Guard, Absences], Steps)
    },
    (   { history_test(History, Test),
          ( History = consulted(_) ; Conditions \== [] ; Absences \== [] ; sub_step(test_in_prolog(_, _, _), Guard) )
        }
    ->  store(Event),
        [Test]
    ;   []
    ),
    foldl(test(Program, Event, Active, Heads), Steps).

history_test(by_entry(History, Ids), unfired(History, Ids)).
history_test(once(Flag), if([has_any(Flag/0)], [fail], [])).
history_test(consulted(History), Test) :-
    history_test(History, Test).

%   A Prolog goal may call constraints, and those may remove the heads. If it is the
%   rule's own, its instruction stores the active constraint, and only if the engine cannot run it.

test(Program, Event, head(Id, Active, _, _), Heads, Step) -->
    (   { calls_prolog(Program, [Step]) }
    ->  (   { queried_view(Program, [Step], _) }
        ->  store(Event)
        ;   []
        ),
        [Step],
        (   { memberchk(Event, [wake, woken]) }
        ->  [if([alive(Id)], [], [return])],
            { exclude(is_among([Id]), Heads, Others) }
        ;   { Others = Heads }
        ),
        foldl(is_alive, Others)
    ;   { must_see(Program, Active, [Step]) }
    ->  store(Event),
        [Step]
    ;   [Step]
    ).

is_alive(head(Id, _, _, _)) -->
    [alive(Id)].

queried_view(Program, Steps, View) :-
    sub_step(query(Number, _, _, _), Steps),
    nth1(Number, Program.queries, query(_, ViewNumber, _, _)),
    nth1(ViewNumber, Program.views, Outer),
    (   View = Outer
    ;   queried_view(Program, Outer.conditions, View)
    ).

calls_prolog(_, Steps) :-
    sub_step(test_in_prolog(_, _, _), Steps).
calls_prolog(Program, Steps) :-
    queried_view(Program, Steps, View),
    (   View.kind = user(_, _, _)
    ;   sub_step(test_in_prolog(_, _, _), View.conditions)
    ).

%   A view must see a constraint of its goal. And a key that no constraint of
%   the goal holds is told from others only while a head watches it.

must_see(Program, Active, Steps) :-
    queried_view(Program, Steps, View),
    _{keys:Keys, heads:Heads} :< View,
    (   member(head(_, Term, _, _), Heads),
        \+ \+ Term = Active
    ;   term_variables(Heads, Held),
        \+ all_known(Held, Keys)
    ).

%!  firing(+Rule:dict, +Handled:list, +Event, +Active)// is det.
%
%   Handled is the ordered set of Event-Symbol for which there is a procedure.

firing(Rule, Handled, Event, Active) -->
    { _{history:History, effects:Planned, removals:Removals} :< Rule,
      arg(3, Active, Fate),
      announcements(Handled, Planned, Effects),
      maplist(arg(1), Removals, Removed),
      phrase(( consequences(Rule, Handled), giving_way(Rule, Active) ), Consequences)
    },
    (   { Rule.body == [fail], \+ sub_step(notify(_, _, _), Consequences) }
    ->  [commit, fail]
    ;   (   { Fate == kept }
        ->  store(Event)
        ;   []
        ),
        record(History),
        list(Effects),
        [commit],
        list(Consequences),
        (   { Fate == removed }
        ->  [return]
        ;   { may_remove_more(Removals, Consequences) }
        ->  [next_match(true, Removed)]
        ;   [next_match(false, Removed)]
        )
    ).

announcements(Handled, Steps0, Steps) :-
    phrase(foldl(announcement(Handled), Steps0), Steps).

announcement(Handled, Step0) -->
    (   { Step0 = announce(Event, Id, Name/Arity) }
    ->  { functor(Pattern, Name, Arity) },
        ( { ord_memberchk(Event-Name/Arity, Handled) } -> [load(Id, Pattern, []), notify(Event, Id, Name/Arity)] ; [] )
    ;   { map_sequences(announcements(Handled), Step0, Step) },
        [Step]
    ).

%   The active constraint of a rule with a priority is a task.

giving_way(Rule, head(Id, Task, _, _)) -->
    (   { get_dict(priority, Rule, Kind) }
    ->  { symbol_of(Task, Symbol),
          ( Kind = constant(Priority) -> true ; arg(1, Task, Priority) )
        },
        [give_way(Id, Symbol, Priority)]
    ;   []
    ).

may_remove_more(Removals, _) :-
    member(Head, Removals),
    has_note(taken, Head).
may_remove_more(_, Steps) :-
    sub_step(Step, Steps),
    memberchk(Step, [post(_), unify(_, _), call_prolog(_, _, _), test_in_prolog(_, _, _), notify(_, _, _),
                     give_way(_, _, _)]).

record(none) --> [].
record(consulted(_)) --> [].
record(by_entry(History, Ids)) --> [record(History, Ids)].
record(by_age(History, Ids)) --> [record_by_age(History, Ids)].
record(once(Flag)) --> [if([has_any(Flag/0)], [fail], []), insert(_, Flag)].

consequences(Rule, Handled) -->
    { _{number:Number, removals:Removals, body:Body} :< Rule,
      include(has_note(taken), Removals, Taken),
      include(retries, Removals, Retrying),
      include(retries, Taken, Retaken),
      phrase(foldl(retry(Handled, Number), Retrying), Retries)
    },
    foldl(load, Taken),
    foldl(notify(Handled, losing), Removals),
    foldl(notify(Handled, leaving), Retrying),
    foldl(remove, Removals),
    foldl(notify(Handled, removed), Removals),
    foldl(notify(Handled, lapse), Removals),
    (   { memberchk(atomic, Rule.flags) }
    ->  [open_scope([])],
        list(Body),
        [close_scope(Waiting)],
        list(Retries),
        [activate_waiting(Waiting)]
    ;   list(Retries),
        list(Body)
    ),
    foldl(notify(Handled, removal_for(Number)), Retaken).

retries(Head) :-
    \+ has_note(no_remove_trigger, Head).

load(head(Id, Term, _, _)) -->
    { functor(Term, Name, Arity),
      functor(Pattern, Name, Arity)
    },
    [load(Id, Pattern, [])].

remove(head(Id, _, _, _)) -->
    [remove(Id)].

retry(Handled, Number, Head) -->
    (   { has_note(taken, Head) }
    ->  notify(Handled, removal_but(Number), Head)
    ;   notify(Handled, removal, Head)
    ).

notify(Handled, Event, head(Id, Term, _, _)) -->
    (   { symbol_of(Term, Symbol), ord_memberchk(Event-Symbol, Handled) }
    ->  [notify(Event, Id, Symbol)]
    ;   []
    ).
