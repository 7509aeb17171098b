:- module(chr_agg_agent_constraints,
          [ constraint_term/3           % +Schema, +Symbol, -Term
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [foldl/4, foldl/5, maplist/2, maplist/3]).
:- use_module(library(lists), [append/3, member/2, nth1/3, same_length/2]).
:- use_module('../../terms').
:- use_module('../../compiler/read/options', [optimizes/2]).
:- use_module(firing).
:- use_module(joins, [join_goals//4, join_meeting/3]).
:- use_module(names).
:- use_module(occurrences, [occurrence_clause/3, occurrence_meeting/3]).

/** <module> The clauses and agents of one constraint: sections 4, 5 and 7 of the report

  | p(...)         | Makes the constraint, and starts its first occurrence |
  | store          | Gives it its agents, unless it has them |
  | agent          | Listens for partners, and hands each to `meets` |
  | wakes, rejoins | Watch its variables |
  | #1, #2, ...    | Its occurrences: see occurrences.pl |
*/

%!  constraint_term(+Schema:dict, +Symbol:pair, -Term:pair) is nondet.
%
%   Term is Origin-Clause, in the order in which they are to stand.

constraint_term(Schema, Symbol-Info, Term) :-
    findall(Meeting, ( occurrence_meeting(Schema, Symbol, Meeting) ; join_meeting(Schema, Symbol, Meeting) ), Meetings),
    get_dict(origin, Info, Origin),
    (   Term = Origin-Clause,
        entry(Schema, Symbol, Info, Clause)
    ;   occurrence_clause(Schema, Symbol, Term)
    ;   Term = Origin-Clause,
        (   store_clause(Schema, Symbol, Info, Clause)
        ;   waking_rule(Schema, Symbol, Info, Clause)
        ;   listening_rule(Schema, Symbol, Info, Meetings, Clause)
        )
    ;   member(Term, Meetings)
    ).

entry(Schema, Name/Arity, Info, (Term :- Body)) :-
    functor(Term, Name, Arity),
    channels(Info, _, Channels),
    goal_for(Name/Arity, store, [Record], Store),
    goal_for(Name/Arity, 1, [Record], First),
    ( optimizes(Schema, late_storage) -> Start = [First] ; Start = [Store, First] ),
    conjunction([chr_ar:constraint_id(Id), Record = constr(Id, _, [], _, Term, Channels)|Start], Body).

channels(Info, List, Channels) :-
    same_length(Info.private, List),
    Channels =.. [channels|List].

store_clause(Schema, Symbol, Info, (Head :- Record = Fields, ( nonvar(Stored) -> true ; Body ))) :-
    goal_for(Symbol, store, [Record], Head),
    Symbol = Name/Arity,
    functor(Term, Name, Arity),
    channels(Info, Private, Channels),
    Fields = constr(_, Alive, _, Stored, Term, Channels),
    agent_groups(Schema, Info, Groups),
    phrase(( watching(Schema, Symbol, Info, Term, Record, Alive, Stored),
             foldl(start_agent(Symbol, Term-Private, Alive, Record), Groups),
             join_goals(Schema, Symbol, new, Record)
           ),
           Goals),
    conjunction(Goals, Body).

                /*******************************
                *           WAKING UP          *
                *******************************/

watching(Schema, Symbol, Info, Term, Record, Alive, Stored) -->
    { findall(Role, waking_role(Schema, Symbol, Role), Roles),
      maplist(waker(Symbol, [Variables, Alive, Record]), Roles, Agents),
      conjunction([Stored = wakeful|Agents], Watch),
      arguments_of(Term, Arguments),
      foldl(watched_argument(Info), Arguments, 1-(Trusted-Others), _-([]-[]))
    },
    (   { \+ optimizes(Schema, never_triggering) }
    ->  { Variables = Arguments },
        [Watch]
    ;   { Trusted-Others == []-[] }
    ->  [Stored = quiet]
    ;   [chr_ar:watched(Trusted, Others, Variables), ( Variables == [] -> Stored = quiet ; Watch )]
    ).

waker(Symbol, Arguments, Role, Goal) :-
    goal_for(Symbol, Role, Arguments, Goal).

%   A key is searched for variables whatever its mode, as the engine does.

watched_argument(Info, Argument, Position-(Trusted0-Others0), Next-(Trusted-Others)) :-
    Next is Position + 1,
    nth1(Position, Info.inspections, Inspection),
    (   Inspection == none
    ->  Trusted0-Others0 = Trusted-Others
    ;   Inspection == trusted,
        \+ ( member(wait(_, Positions), Info.waits), memberchk(Position, Positions) )
    ->  Trusted0-Others0 = [Argument|Trusted]-Others
    ;   Trusted0-Others0 = Trusted-[Argument|Others]
    ).

waking_role(Schema, Symbol, rejoins) :-
    optimizes(Schema, early_guards),
    \+ phrase(join_goals(Schema, Symbol, new, _), []).
waking_role(_, _, wakes).

waking_rule(Schema, Symbol, Info, Rule) :-
    \+ ( optimizes(Schema, never_triggering), maplist(==(none), Info.inspections) ),
    waking_role(Schema, Symbol, Role),
    goal_for(Symbol, Role, [Variables, Alive, Record], Head),
    (   (   Role == wakes
        ->  goal_for(Symbol, 1, [Record], Action)
        ;   phrase(join_goals(Schema, Symbol, woken, Record), Goals),
            conjunction(Goals, Action)
        ),
        watched_statuses(Schema, [Alive], Watched),
        listening(Head, [], [Alive], [Variables|Watched], _, Action, Rule)
    ;   Rule = (Head => true)
    ).

                /*******************************
                *           LISTENING          *
                *******************************/

%   Each group is Number-Waits, for one agent. A wait is as in schema.pl, or
%   private(Position).

agent_groups(Schema, Info, Groups) :-
    findall(private(Position),
            ( nth1(Position, Info.private, Number-_), nth1(Number, Schema.rules, Rule), _{heads:[_]} :< Rule ),
            Private),
    append(Info.waits, Private, Waits),
    (   optimizes(Schema, combined_agents)
    ->  Groups = [1-Waits]
    ;   findall(Number-[Wait], nth1(Number, Waits, Wait), Groups)
    ).

start_agent(Symbol, Own, Alive, Record, Number-Waits) -->
    foldl(channel(Own), Waits, Channels),
    { append(Channels, [Alive, Record], Arguments),
      goal_for(Symbol, agent-Number, Arguments, Agent)
    },
    [Agent].

channel(_-Private, private(Position), Channel) -->
    { nth1(Position, Private, Channel) }.
channel(Term-_, wait(Name, Positions), Channel) -->
    { key_of(Term, Positions, Key),
      channel_goal(Name, Key, Channel, Goal)
    },
    [Goal].

listening_rule(Schema, Symbol, Info, Meetings, Rule) :-
    agent_groups(Schema, Info, Groups),
    member(Number-Waits, Groups),
    same_length(Waits, Channels),
    append(Channels, [Alive, Record], Arguments),
    goal_for(Symbol, agent-Number, Arguments, Head),
    (   ( Meetings == [] -> Action = true ; goal_for(Symbol, meets, [Message, Record], Action) ),
        watched_statuses(Schema, [Alive], Watched),
        listening(Head, Channels, [Alive], Watched, Message, Action, Rule)
    ;   Rule = (Head => true)
    ).
