:- module(chr_agg_occurrences,
          [ plan_occurrences/2          % +Program0, -Program
          ]).
:- use_module(library(apply), [foldl/4, include/3, maplist/3, partition/4]).
:- use_module(library(assoc), [list_to_assoc/2, get_assoc/3]).
:- use_module(library(lists), [append/3, member/2, nth0/3, nth1/4]).
:- use_module(library(pairs), [group_pairs_by_key/2]).
:- use_module('../terms').
:- use_module('../read/options', [optimizes/2]).
:- use_module('../core/steps', [sub_step/2]).
:- use_module(histories, [plan_histories/2]).

/** <module> Say what happens, in order, to each constraint

The program gets `procedures`: a list of procedure(Event, Symbol, Attempts).
Event is one of

  - call
    Ahead of `wake`, when the constraint is new.
  - wake
    Its occurrences, under the refined semantics: rules top-down, and in a
    rule removed heads, then kept heads, then triggers.
  - refresh
    After a binding, ahead of all wake-ups.
  - removal
    The rules that its removal retries.

An attempt is attempt(Origin, Id, Pattern, Steps): if the constraint matches
Pattern, Steps run with Id standing for it. When they fail, the next attempt
is made. Besides those of steps.pl, the steps are:

  | join(Heads, Others)     | For each match of Heads, apart from Others |
  | fold(Kind, Steps, Element, Result) | An aggregate over the solutions of Steps |
  | read(View, Keys, Result) | A maintained aggregate |
  | store                   | Store the active constraint, if it is not yet |
  | alive(Id)               | |
  | unfired(History, Ids), record(History, Ids), record_by_age(History, Ids) | |
  | insert(Constraint)      | Store one that never becomes active |
  | commit                  | From here on, failure is that of the body |
  | remove(Id), notify(Id, Symbol) | Remove, and run the `removal` procedure |
  | next_match(Checked, Removed) | Go on with the loops that the firing has left intact |
  | return                  | The active constraint is gone |
  | drop_rows, add_row(View, Place, Keys, Element) | |
*/

%!  plan_occurrences(+Program0:dict, -Program:dict) is det.

plan_occurrences(Program0, Program) :-
    plan_histories(Program0, Program1),
    findall(Symbol, triggering_symbol(Program1, Symbol), Symbols),
    sort(Symbols, Triggering),
    findall((Event-Symbol)-Attempt, rule_attempt(Program1, Triggering, Event, Symbol, Attempt), Pairs0),
    keysort(Pairs0, Pairs),
    group_pairs_by_key(Pairs, Groups),
    list_to_assoc(Groups, Attempts),
    foldl(procedures(Program1, Attempts), Program1.symbols, Procedures, []),
    Program = Program1.put(procedures, Procedures).

triggering_symbol(Program, Symbol) :-
    member(Rule, Program.rules),
    member(Trigger, Rule.triggers),
    symbol_of(Trigger, Symbol).

procedures(Program, Attempts, Symbol-Info) -->
    { projections(Program, Symbol, Projections),
      (   Projections == [],
          optimizes(Program, late_storage)
      ->  Prelude = []
      ;   always(Symbol, Info, store, Store),
          Prelude = [Store|Projections]
      ),
      (   get_assoc(wake-Symbol, Attempts, Occurrences)
      ->  true
      ;   Occurrences = []
      )
    },
    [procedure(call, Symbol, Prelude), procedure(wake, Symbol, Occurrences)],
    (   { Projections == [] }
    ->  []
    ;   { always(Symbol, Info, drop_rows, Drop) },
        [procedure(refresh, Symbol, [Drop|Projections])]
    ),
    (   { get_assoc(removal-Symbol, Attempts, Retries) }
    ->  [procedure(removal, Symbol, Retries)]
    ;   []
    ).

always(Name/Arity, Info, Step, attempt(Origin, _, Pattern, [Step])) :-
    get_dict(origin, Info, Origin),
    functor(Pattern, Name, Arity).

projections(Program, Symbol, Attempts) :-
    include(is_view_of(Symbol), Program.views, Views),
    findall(attempt(origin(view(Number), none, []), _, Pattern, [add_row(Number, Place, Keys, Element)]),
            nth0(Place, Views, view(Number, _, Pattern, Keys, Element)),
            Attempts).

is_view_of(Symbol, view(_, _, Pattern, _, _)) :-
    symbol_of(Pattern, Symbol).

rule_attempt(Program, Triggering, Event, Symbol, attempt(Origin, Id, Pattern, Steps)) :-
    member(Rule, Program.rules),
    get_dict(origin, Rule, Origin),
    partition(is_removed, Rule.heads, Removed, Kept),
    append(Removed, Kept, Heads),
    occasion(Rule, Heads, Event, Active, Partners, Others),
    Active = head(Id, Pattern, _, _),
    symbol_of(Pattern, Symbol),
    phrase(( [join(Partners, Others)],
             tests(Rule, Event, Heads),
             firing(Rule, Triggering, Event, Active)
           ),
           Steps).

is_removed(head(_, _, removed, _)).

%   A trigger is no head, so its constraint may be a partner too.

occasion(_, Heads, wake, Active, Partners, [Active]) :-
    nth1(_, Heads, Active, Partners),
    Active = head(_, _, _, Notes),
    \+ memberchk(passive, Notes).
occasion(Rule, Heads, Event, head(_, Trigger, kept, []), Heads, []) :-
    member(Trigger, Rule.triggers),
    member(Event, [wake, removal]).

%   Whatever could look at the store, or keep the active constraint's
%   identifier, finds it stored.

store(wake) --> [store].
store(removal) --> [].

%   A Prolog guard may call constraints, and those may remove the heads.

tests(Rule, Event, Heads) -->
    (   { Rule.conditions == [], \+ sub_step(ask(_, _, _), Rule.guard) }
    ->  list(Rule.guard)
    ;   (   { history_test(Rule.history, Test) }
        ->  store(Event),
            [Test]
        ;   []
        ),
        foldl(condition(Event), Rule.conditions),
        guard(Rule.guard, Event, Heads)
    ).

history_test(by_entry(History, Ids), unfired(History, Ids)).
history_test(once(Table), if([join([head(_, Table, kept, [])], [])], [fail], [])).

condition(_, read(View, Keys, Result)) -->
    [read(View, Keys, Result)].
condition(Event, fold(Kind, Element, Goal, Result)) -->
    store(Event),
    [fold(Kind, [join([head(_, Goal, kept, [])], [])], Element, Result)].

guard([], _, _) -->
    [].
guard([Step|Steps], Event, Heads) -->
    (   { sub_step(ask(_, _, _), [Step]) }
    ->  store(Event),
        [Step],
        foldl(is_alive, Heads)
    ;   [Step]
    ),
    guard(Steps, Event, Heads).

is_alive(head(Id, _, _, _)) -->
    [alive(Id)].

firing(Rule, Triggering, Event, head(_, _, Fate, _)) -->
    { _{heads:Heads, body:Body, history:History} :< Rule,
      include(is_removed, Heads, Removed),
      maplist(arg(1), Removed, RemovedIds),
      phrase(foldl(notify(Triggering), Removed), Notifications),
      append(Notifications, Body, Effects),
      (   has_effects(Effects)
      ->  Checked = true
      ;   Checked = false
      )
    },
    (   { Effects == [fail] }
    ->  [commit, fail]
    ;   (   { Fate == kept }
        ->  store(Event)
        ;   []
        ),
        record(History),
        [commit],
        foldl(remove, RemovedIds),
        list(Effects),
        (   { Fate == removed }
        ->  [return]
        ;   [next_match(Checked, RemovedIds)]
        )
    ).

has_effects(Steps) :-
    sub_step(Step, Steps),
    memberchk(Step, [post(_), unify(_, _), tell(_, _, _), ask(_, _, _), notify(_, _)]),
    !.

record(none) --> [].
record(by_entry(History, Ids)) --> [record(History, Ids)].
record(by_age(History, Ids)) --> [record_by_age(History, Ids)].
record(once(Table)) --> { history_test(once(Table), Test) }, [Test, insert(Table)].

remove(Id) -->
    [remove(Id)].

notify(Triggering, head(Id, Term, _, _)) -->
    (   { symbol_of(Term, Symbol), memberchk(Symbol, Triggering) }
    ->  [notify(Id, Symbol)]
    ;   []
    ).

list(List, Front, Back) :-
    append(List, Back, Front).
