:- module(chr_agg_occurrences,
          [ plan_occurrences/2          % +Program0, -Program
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [convlist/3, foldl/4, maplist/3, partition/4]).
:- use_module(library(assoc), [get_assoc/3, list_to_assoc/2]).
:- use_module(library(lists), [append/3, member/2, nth1/4]).
:- use_module(library(pairs), [group_pairs_by_key/2]).
:- use_module('../../terms').
:- use_module('../read/heads', [is_removed/1]).
:- use_module('../read/options', [optimizes/2]).
:- use_module(firing, [tests//4, firing//4]).
:- use_module(queries, [build_procedure/2, query_procedure/3]).
:- use_module(views, [view_attempt/4]).

/** <module> Say what happens, in order, to each constraint

The program gets `procedures`: a list of procedure(Event, Symbol, Attempts),
and of procedure(query, Number, Attempts). The events are:

  | call     | It is new. This goes on with `wake` |
  | refresh  | It was stored, or a binding changed it: aggregates follow |
  | recheck  | After that: fire-many histories follow |
  | wake     | Its occurrences: rules top-down, and in a rule removed heads, kept heads, triggers |
  | woken    | After `wake`, if a binding woke it |
  | losing   | It is about to be removed: levels 2 and 3 take note |
  | leaving  | After that, unless its removal retries no rule |
  | removed  | It was removed: aggregates follow |
  | lapse    | After that: fire-many histories follow |
  | removal  | After that: the rules that it retries |
  | removal_for(N), removal_but(N) | The same, split around a rule with a `takemin` |
  | dismiss  | chr_remove/1 has chosen it: see dismissals.pl |
  | turn, new(Stratum), suspect, cleared, lost | For levels 2 and 3: see levels/tasks.pl and levels/model.pl |
  | revisit  | A lasting store has restored it: see levels/model.pl and stores/new_rules.pl |
  | build    | Backtracking has taken this group of an aggregate, and it is wanted back |

An attempt is attempt(Origin, Id, Pattern, Steps): if the constraint matches
Pattern, Steps run with Id standing for it. When they fail, the next attempt
is made. For the tools, which add events and steps of their own, a rule's
Origin is the whole rule. Besides those of core/steps.pl, the steps are:

  | store, alive(Id), load(Id, Pattern, Apart), has_any(Symbol), sort_rows(Symbol, Key) | |
  | unfired(History, Ids), record(History, Ids), record_by_age(History, Ids) | |
  | commit                  | From here on, failure is that of the body |
  | notify(Event, Id, Symbol) | Run that procedure |
  | next_match(Checked, Removed) | Go on with the loops that the firing has left intact |
  | give_way(Task, Symbol, Priority) | Run all that is more urgent than this task |
  | return, answer(Results) | Leave the procedure |
  | for_all(Steps), break   | Steps run for all solutions, or up to a break |
  | counter(Variable, Term), set(Variable, Term), count(Variable), count_visit(Variable), gather(Variable, Words) | |
  | element(Variable, Expression), interned(Variable, Term), narrow(Group, Limits) | |
  | read(Group, Parameters, Owner, Results), reduce(Table, Matches, Parameters, Owner, Results) | |
  | is_worth_maintaining(Table, Visited), count_building_step(Group), count_upkeep_step(Table), needs_row(Table, Id) | |
  | close_scope(State), open_scope(State), activate_waiting(State), wait_for_scope(Id), copy(Copy, Symbol, Id) | |
*/

%!  plan_occurrences(+Program0:dict, -Program:dict) is det.

plan_occurrences(Program0, Program) :-
    findall((Event-Symbol)-Attempt, view_attempt(Program0, Event, Symbol, Attempt), ViewPairs),
    findall(Key, ( member(Key-_, ViewPairs) ; rule_occasion(Program0, _, Key, _) ), Keys),
    sort(Keys, Handled),
    findall(Key-Attempt, rule_attempt(Program0, Handled, Key, Attempt), RulePairs),
    append(ViewPairs, RulePairs, Pairs0),
    keysort(Pairs0, Pairs),
    group_pairs_by_key(Pairs, Groups),
    list_to_assoc(Groups, Attempts),
    findall(Owner, ( member(_-Info, Program0.symbols), get_dict(owners, Info, Own), member(Owner, Own) ), Owners),
    foldl(activation(Program0, Attempts, Owners), Program0.symbols, Activations, Others),
    findall(procedure(Event, Symbol, List), ( member((Event-Symbol)-List, Groups), Event \== wake ), Others, OfViews),
    maplist(query_procedure(Program0), Program0.queries, Queries),
    convlist(build_procedure, Program0.views, Builds),
    append(Builds, Queries, OfViews),
    Program = Program0.put(procedures, Activations).

%   A constraint that anything follows or owns is stored at once. Others are
%   stored when something could tell, which many do not live to see.

activation(_, _, _, _-Info) -->
    { Info.hidden == true },
    !.
activation(Program, Attempts, Owners, Name/Arity-Info) -->
    { Symbol = Name/Arity,
      findall(notify(Event, self, Symbol), ( member(Event, [refresh, recheck]), get_assoc(Event-Symbol, Attempts, _) ),
              Upkeep),
      (   optimizes(Program, late_storage),
          \+ memberchk(Symbol, Owners),
          \+ ( member(Event, [refresh, recheck, losing, leaving, removed]), get_assoc(Event-Symbol, Attempts, _) )
      ->  Prelude = []
      ;   functor(Pattern, Name, Arity),
          maplist(about(Id), Upkeep, Steps),
          Prelude = [attempt(Info.origin, Id, Pattern, [store|Steps])]
      ),
      (   get_assoc(wake-Symbol, Attempts, Occurrences)
      ->  true
      ;   Occurrences = []
      )
    },
    [procedure(call, Symbol, Prelude), procedure(wake, Symbol, Occurrences)].

about(Id, notify(Event, self, Symbol), notify(Event, Id, Symbol)).

%   Occasion is occasion(Event, Active, Steps), where Steps join the heads.

rule_occasion(Program, Rule, Event-Symbol, Occasion) :-
    findall(Taker-Taken, taking(Program, Taker, Taken), Takings0),
    sort(Takings0, Takings),
    member(Rule, Program.rules),
    occasion(Rule, Occasion),
    Occasion = occasion(Cause, head(_, Pattern, _, _), _),
    symbol_of(Pattern, Symbol),
    (   Event = Cause
    ;   Cause == removal,
        member(Taker-Symbol, Takings),
        (   get_dict(number, Rule, Taker)
        ->  Event = removal_for(Taker)
        ;   Event = removal_but(Taker)
        )
    ).

taking(Program, Number, Symbol) :-
    member(Rule, Program.rules),
    _{number:Number, removals:Removals} :< Rule,
    member(head(_, Term, _, Notes), Removals),
    memberchk(taken, Notes),
    symbol_of(Term, Symbol).

occasion(Rule, Occasion) :-
    partition(is_removed, Rule.heads, Removed, Kept),
    append(Removed, Kept, Heads),
    (   ( memberchk(upkeep, Rule.flags) ; get_dict(priority, Rule, _) )
    ->  Options = [free]
    ;   Options = []
    ),
    (   nth1(_, Heads, Active, Partners),
        Active = head(_, _, _, Notes),
        \+ memberchk(passive, Notes),
        Occasion = occasion(Rule.event, Active, [join(Partners, [Active], Options)])
    ;   member(trigger(Event, Active, Extras), Rule.triggers),
        phrase(triggered(Extras, Event, Active, join(Heads, [], Options)), Steps),
        Occasion = occasion(Event, Active, Steps)
    ).

%   A trigger is no head, so its constraint may be a partner too.

triggered(Extras, Event, Active, Join) -->
    (   { Event == wake }
    ->  [store]
    ;   []
    ),
    (   { Extras = [sorted(Head)] }
    ->  { arg(2, Head, Pattern), symbol_of(Pattern, Symbol), arg(1, Pattern, Key) },
        [sort_rows(Symbol, Key), join([Head], [], []), Join]
    ;   { partition(subsumes_term(head(_, _, _, _)), Extras, [First|Others], Tests) }
    ->  list([join([First|Others], [Active], []), Join|Tests])
    ;   list([Join|Extras])
    ).

rule_attempt(Program, Handled, Key, attempt(Origin, Id, Pattern, Steps)) :-
    rule_occasion(Program, Rule, Key, occasion(Event, Active, Join)),
    (   get_dict(tools, Program, _)
    ->  Origin = Rule
    ;   get_dict(origin, Rule, Origin)
    ),
    Active = head(Id, Pattern, _, _),
    phrase(( list(Join), tests(Program, Rule, Event, Active), firing(Rule, Handled, Event, Active) ), Steps).
