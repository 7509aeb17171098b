:- module(chr_agg_computed,
          [ computed_priority//2        % +Rule, +Sources
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [exclude/3, foldl/4, foldl/5, maplist/3, partition/4]).
:- use_module(library(lists), [append/2, append/3, max_member/2, member/2, nth1/3, nth1/4, same_length/2]).
:- use_module('../../terms').
:- use_module(gates).
:- use_module(tasks).

/** <module> Schedule a rule whose priority is computed

    job(P, Kind), worker(Kind) <=> ... pragma priority(P).

Only some heads are needed for the priority, here the job. A match of those is a _lead_. A new lead gets one task, for all
its matches, with the priority as its first argument:

    '$turn'(P, JobId)

A lead that has had its turn is _idle_. A new worker may let any idle job fire, but to give each a task would take linear time, and
the first one uses the worker up. So the other sources (priorities.pl) start a _round_ for their key, the variables that they share with
the leads. It takes the idle leads one at a time, least first, and ends when none is left, or no worker whose gate (gates.pl) is open:

    '$idle'(P, Kind, JobId)               leads that the round has yet to visit
    '$round'(Kind)                        it owns the next three
    '$pending'(Round, WorkerId)           what has come since the round began
    '$visited'(Round, P, Kind, JobId)     they are idle again when it ends, or when another worker comes
    '$step'(P, Round)                     a task: take the next lead, whose priority is P or more
    '$visit'(P, Round, JobId)             a task: the matches of that lead with what is pending

A priority that is no number counts as minus infinity, and raises its error if the match applies.
*/

%!  computed_priority(+Rule:dict, +Sources:list)// is det.

computed_priority(Rule, Sources) -->
    { leading_heads(Rule, Chosen),
      maplist(as_kept, Chosen, Leaders),
      maplist(arg(1), Leaders, Ids),
      maplist(head_symbol, Leaders, Owners),
      partition(is_of_leader(Ids), Sources, Own, Others),
      Lead = lead{rule:Rule, heads:Leaders, ids:Ids, owners:Owners, priority:Priority},
      hidden_term([turn, Rule.number], [Priority|Ids], Turn),
      maplist(round(Lead), Others, Rounds),
      maplist(becomes_idle, Rounds, Idling),
      foldl(lead_records, Rounds, Records, [Turn]),
      append(Rule.absences, [test(_ is Rule.priority)], Absences),
      Triggers = [trigger(turn, head(_, Turn, kept, []), [])|Visits]
    },
    foldl(arrivals(Lead, Own, Turn, Records), Own),
    fire_lane(Rule, Turn, [none|Owners]),
    on(Rule, turn, [head(_, Turn, kept, [])|Leaders], _{effects:Idling}),
    foldl(round_rules(Lead), Rounds, Visits),
    [Rule.put(_{priority:computed, absences:Absences, triggers:Triggers})],
    foldl(end_of_turn(Rule), Triggers).

as_kept(head(Id, Term, _, _), head(Id, Term, kept, [])).

is_of_leader(Ids, source(_, head(Id, _, _, _), _, _, _, _, _)) :-
    has_variable(Ids, Id).

fire_lane(Rule, Task, Owners) -->
    lane(Task, Owners, lane(fire, Rule.number, computed)).

                /*******************************
                *             LEADS            *
                *******************************/

%   As few as have all variables of the priority. If that would be a cross product, the heads between them too.

leading_heads(Rule, Leaders) :-
    term_variables(Rule.priority, Variables),
    cover(Variables, Rule.heads, Cover),
    Cover = [First|Others],
    (   reached([First], Others, Joined),
        \+ same_length(Joined, Cover)
    ->  exclude(has_variable(Cover), Rule.heads, Rest),
        reached(Cover, Rest, Leaders)
    ;   Leaders = Cover
    ).

cover(Variables, Heads, [Head|Others]) :-
    maplist(count_among(Variables), Heads, Counts),
    max_member(Most, Counts),
    once(nth1(Place, Counts, Most)),
    nth1(Place, Heads, Head, Rest),
    term_variables(Head, Own),
    split_variables(Own, Variables, _, Left),
    ( Left == [] -> Others = [] ; cover(Left, Rest, Others) ).

count_among(Variables, Head, Count) :-
    split_variables(Variables, Head, Own, _),
    length(Own, Count).

reached(Heads0, Candidates, Heads) :-
    term_variables(Heads0, Variables),
    partition(shares(Variables), Candidates, Next, Rest),
    (   Next == []
    ->  Heads = Heads0
    ;   append(Heads0, Next, Heads1),
        reached(Heads1, Rest, Heads)
    ).

shares(Variables, Head) :-
    split_variables(Variables, Head, [_|_], _).

arrival(Lead, source(Number, head(Id, _, _, _), _, _, _, _, _), Task) :-
    hidden_term([arrived, Lead.rule.number, Number], [Id], Task).

%   A binding may change the keys of a lead, so it starts anew. Of several new heads, the last makes the lead.

arrivals(Lead, [Source], Turn, Records, Source) -->
    !,
    { arg(2, Source, Head),
      arg(1, Head, Id),
      maplist(forgotten(Id), Records, Forgetting),
      phrase(( list(Forgetting), value(Lead.rule.priority, Lead.priority), [insert(_, Turn)] ), Steps)
    },
    on(Lead.rule, refresh, [Head], _{conditions:Steps}).
arrivals(Lead, Sources, Turn, Records, Source) -->
    { Source = source(_, Head, _, _, _, Owners, _),
      Head = head(Id, _, _, _),
      arrival(Lead, Source, Task),
      maplist(forgotten(Id), Records, Forgetting),
      unless_stored(Task, [insert(_, Task)], Queue),
      append(Forgetting, [Queue], Effects),
      exclude(==(Source), Sources, Others),
      maplist(has_had_turn(Lead), Others, Turns),
      phrase(( list(Turns), value(Lead.rule.priority, Lead.priority) ), Conditions)
    },
    on(Lead.rule, refresh, [Head], _{effects:Effects}),
    on(Lead.rule, turn, [head(_, Task, kept, [])|Lead.heads], _{conditions:Conditions, effects:[insert(_, Turn)]}),
    drained_lane(Lead.rule, Task, Owners, rank, []).

has_had_turn(Lead, Source, Test) :-
    arrival(Lead, Source, Task),
    absent(Task, Test).

forgotten(Id, Record, for_all([join([head(Own, Pattern, kept, [])], [], []), remove(Own)])) :-
    copy_sharing([Id], Record, Pattern).

value(Expression, Priority) -->
    { Least is -inf,
      Slowly = [ type(ground, Expression), element(Value, Expression),
                 if([type(number, Value)], [match(Priority, Value)], [match(Priority, Least)])
               ]
    },
    (   { compound(Expression) }
    ->  [if([calculate(Priority, Expression)], [], Slowly)]
    ;   list(Slowly)
    ).

                /*******************************
                *            ROUNDS            *
                *******************************/

%   The hidden constraints of one source, sharing their variables.

round(Lead, Source, round{source:Source, id:Round, keys:Keys, idle:Idle, round:Own, pending:Pending, visited:Visited,
                          step:Step, visit:Visit}) :-
    Source = source(Number, Head, _, _, Words, Owners, _),
    ( Owners == [] -> Given = Words ; arg(2, Head, Given) ),
    term_variables(Lead.heads, Known),
    split_variables(Known, Given, Keys, _),
    _{priority:Priority, ids:Ids} :< Lead,
    append([Priority|Keys], Ids, Entry),
    maplist(named(Lead.rule.number, Number),
            [idle-Entry, round-Keys, pending-[Round|Words], visited-[Round|Entry], step-[Priority, Round],
             visit-[Priority, Round|Ids]],
            [Idle, Own, Pending, Visited, Step, Visit]).

named(Rule, Source, Name-Arguments, Term) :-
    hidden_term([Name, Rule, Source], Arguments, Term).

becomes_idle(Round, insert(_, Round.idle)).

lead_records(Round) -->
    [Round.idle, Round.visited, Round.visit].

round_rules(Lead, Round, trigger(turn, head(_, Round.visit, kept, []), [head(_, Round.pending, kept, []), maybe(Filter)])) -->
    { _{rule:Rule, owners:Leaders} :< Lead,
      Round.source = source(_, Head, Events, Joins, _, Owners, Filter),
      symbol_of(Round.round, Own),
      findall(none, member(_, Round.keys), Keys),
      append([[none], Keys, Leaders], OfEntry),
      arrival_steps(Round, Steps),
      has_partners(Rule, Round.source, Checks),
      append([Joins, Checks, Steps], Conditions),
      gate(Rule, Round.source, Gate)
    },
    records(Round.idle, OfEntry),
    records(Round.round, []),
    records(Round.pending, [Own|Owners]),
    records(Round.visited, [Own|OfEntry]),
    fire_lane(Rule, Round.visit, [none, Own|Leaders]),
    fire_lane(Rule, Round.step, [none, Own]),
    on_each(Rule, Events, Head, Conditions),
    drop_shut(Rule, Round, Gate),
    { step_effects(Round, Active, Effects) },
    on(Rule, turn, [Active], _{effects:Effects}).

%   Each use of a pattern needs variables of its own for the lead.

afresh(Round0, Round) :-
    _{source:source(_, _, _, _, Words, _, _), id:Id, keys:Keys} :< Round0,
    copy_sharing(Words-Id-Keys, Round0, Round).

find(Id, Term, join([head(Id, Term, kept, [])], [], [])).

all_idle_again(Round0, for_all([Find, remove(Id), Insert])) :-
    copy_sharing([Round0.id], Round0, Round),
    becomes_idle(Round, Insert),
    find(Id, Round.visited, Find).

%   With no idle lead, nothing need be pending: leads that have yet to have their turn will find it.

arrival_steps(Round, [if([FindRound], [Again], [FindIdle, insert(Round.id, Round.round)]), Note, Stop, Start]) :-
    find(Round.id, Round.round, FindRound),
    all_idle_again(Round, Again),
    afresh(Round, Any),
    find(_, Any.idle, Idle),
    FindIdle = if([Idle], [], [fail]),
    unless_stored(Round.pending, [insert(_, Round.pending)], Note),
    afresh(Round, Old),
    find(StepId, Old.step, FindStep),
    Stop = for_all([FindStep, remove(StepId)]),
    afresh(Round, Next),
    find(_, Next.idle, FindLeast),
    Start = if([least, FindLeast], [insert(_, Next.step)], [remove(Round.id)]).

%   A round whose key has been bound is no longer found by it, and just ends: its leads have started anew.

step_effects(Round, head(Id, Round.step, kept, []), [remove(Id), Load, if(Goes, Visits, Ends)]) :-
    arg(1, Round.step, Reached),
    find(Round.id, Round.round, Load),
    find(Found, Round.round, FindRound),
    afresh(Round, Next),
    copy_sharing([Round.id], Round.pending, Pending),
    find(_, Pending, FindPending),
    find(IdleId, Next.idle, FindLeast),
    arg(1, Next.idle, Least),
    Goes = [if([FindRound, same(Found, Round.id)], [], [fail]), if([FindPending], [], [fail]), least, FindLeast],
    Visits = [ if([compare(>, Least, Reached)], [], [remove(IdleId), insert(_, Next.visited), insert(_, Next.visit)]),
               insert(_, Next.step)
             ],
    all_idle_again(Round, Again),
    Ends = [Again, remove(Round.id)].

%   Before each step, drops what is pending, up to the first whose gate is open.

drop_shut(_, _, []) -->
    !.
drop_shut(Rule, Round, Gate) -->
    { Round.source = source(_, Head, _, _, _, Owners, _),
      ( Owners == [] -> Tests = Gate ; Tests = [join([Head], [], [])|Gate] ),
      find(Id, Round.pending, Find)
    },
    on(Rule, turn, [head(_, Round.step, kept, [])], _{conditions:[if([Find, if(Tests, [], [remove(Id), fail])], [], [])]}).
