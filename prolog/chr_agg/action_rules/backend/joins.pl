:- module(chr_agg_agent_joins,
          [ temporary/4,                % +Rule, +Level, -Owner, -Temporary
            temporary_term/3,           % +Schema, +Rule, -Term
            join_goals//4,              % +Schema, +Symbol, +Occasion, +Record
            join_meeting/3,             % +Schema, +Owner, -Term
            offer_to_temporaries//5     % +Schema, +Rule, +Level, +Message, @Alive
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [foldl/4, maplist/3, maplist/4]).
:- use_module(library(lists), [append/2, append/3, last/2, member/2, nth1/3, numlist/3]).
:- use_module(library(pairs), [pairs_keys_values/3]).
:- use_module('../../terms').
:- use_module('../../compiler/core/builtins', [simple_test/2]).
:- use_module('../../compiler/read/options', [optimizes/2]).
:- use_module(firing).
:- use_module(names).
:- use_module(schema, [occurrence/5, private_channel/4]).

/** <module> Rules with more than two heads: section 6 of the report

Each match of the first Level heads is a _temporary_ constraint, for each level from 2
up to the last head but one:

    temp(Alive, Channel, Constraint1, ..., ConstraintLevel)

Its agent ends with any of those constraints. It meets the constraints of the next
head, and so makes the next level or fires the rule.

In the report, temporaries are made as rules fire. Here they are made apart from that,
when a constraint is stored and before any wake-up, and so are there whenever a rule
looks for them. At its occurrence, a constraint only sends a message down its private
channel, which reaches the temporaries that have it. That keeps the refined order.

With `relays`, a temporary hears of events and removals only from the two that it was
made of, and passes them on by its own Channel and Alive. Without, it listens to all of
its constraints.
*/

%!  temporary(+Rule:dict, +Level:positive_integer, -Owner, -Temporary) is det.
%
%   At level 1, that is the constraint of the first head.

temporary(Rule, Level, Owner, Temporary) :-
    members(Rule, Level, Heads),
    Heads = [First|_],
    head_owner(First, Symbol, Record),
    (   Level =:= 1
    ->  Owner-Temporary = Symbol-Record
    ;   Owner = temporary(Symbol, Rule.number, Level),
        maplist(arg(1), Heads, Records),
        Temporary =.. [temp, _, _|Records]
    ).

members(Rule, Level, Heads) :-
    length(Heads, Level),
    append(Heads, _, Rule.heads).

level(Rule, Level) :-
    length(Rule.heads, Count),
    Top is Count - 1,
    between(2, Top, Level).

is_top(Rule, Level) :-
    length(Rule.heads, Count),
    Level =:= Count - 1.

%   Without `early_guards`, a join matches nothing, and only takes its constraints
%   apart.

open_members(Schema, Heads, Fields, Known) -->
    (   { optimizes(Schema, early_guards) }
    ->  open_heads(Heads, Fields, [], Known)
    ;   { maplist(unmatched, Heads, General), Known = [] },
        open_heads(General, Fields, [], _)
    ).

unmatched(head(Record, Term, Fate, Notes), head(Record, General, Fate, Notes)) :-
    functor(Term, Name, Arity),
    functor(General, Name, Arity).

%   Temporaries are found by the variables that they share with the next head.

temporary_key(Schema, Rule, Level, Name, Key) :-
    temporary(Rule, Level, Owner, _),
    channel_name(Schema, Owner, all, Name),
    (   optimizes(Schema, indexes),
        optimizes(Schema, early_guards)
    ->  members(Rule, Level, Heads),
        term_variables(Heads, Known),
        Next is Level + 1,
        nth1(Next, Rule.heads, Head),
        split_variables(Known, Head, Key, _)
    ;   Key = []
    ).

%!  offer_to_temporaries(+Schema:dict, +Rule:dict, +Level:positive_integer, +Message, @Alive)// is det.

offer_to_temporaries(Schema, Rule, Level, Message, Alive) -->
    (   { Level =:= 1 }
    ->  offer_to(Rule, 1, Message, Alive)
    ;   { temporary_key(Schema, Rule, Level, Name, Key),
          offer_goal(Name, Key, Message, Alive, Goal)
        },
        [Goal]
    ).

                /*******************************
                *            JOINING           *
                *******************************/

%!  join_goals(+Schema:dict, +Symbol, +Occasion:oneof([new, woken]), +Record)// is det.
%
%   The goals make the temporaries that have the constraint Record.

join_goals(Schema, Symbol, Occasion, Record) -->
    { findall(Record-Goal, join_goal(Schema, Symbol, Occasion, Record, Goal), Pairs) },
    foldl(for_record(Record), Pairs).

for_record(Record, Record-Goal) -->
    [Goal].

join_goal(Schema, Symbol, Occasion, Record, Goal) :-
    member(Rule, Schema.chains),
    length(Rule.heads, Count),
    nth1(Place, Rule.heads, Head),
    Place < Count,
    head_owner(Head, Symbol, Record),
    phrase(open_members(Schema, [Head], [fields(_, _, Channels)], _), Match),
    (   Place =:= 1
    ->  phrase(extension(Rule, 1, Record), Offer)
    ;   Below is Place - 1,
        join_message(Rule, Place, right, Record, Message),
        phrase(offer_to_temporaries(Schema, Rule, Below, Message, _), Offer)
    ),
    (   Occasion == woken,
        Count > 3
    ->  private_channel(Schema, Rule, Place, Channel-Channels),
        Goals = [chr_ar:offer(Channel, rejoin, _)|Offer]
    ;   Goals = Offer
    ),
    guarded_goal(Match, Goals, Goal).

join_message(Rule, Level, Side, Sender, Message) :-
    temporary(Rule, Level, Owner, _),
    goal_for(Owner, Side, [Sender], Message).

extension(Rule, Level, Temporary) -->
    { Next is Level + 1,
      join_message(Rule, Next, left, Temporary, Message)
    },
    offer_to(Rule, Next, Message, _).

%!  join_meeting(+Schema:dict, +Owner, -Term:pair) is nondet.
%
%   Term is a clause of `meets` that makes a temporary.

join_meeting(Schema, Owner, Origin-(Head :- Body)) :-
    member(Rule, Schema.chains),
    level(Rule, Level),
    Below is Level - 1,
    temporary(Rule, Below, LeftOwner, Left),
    members(Rule, Level, Heads),
    last(Heads, Last),
    head_owner(Last, RightOwner, Right),
    member(Side-Sender-Owner-Self, [left-Left-RightOwner-Right, right-Right-LeftOwner-Left]),
    join_message(Rule, Level, Side, Sender, Message),
    goal_for(Owner, meets, [Message, Self], Head),
    get_dict(origin, Rule, Origin),
    phrase(( open_members(Schema, Heads, Fields, Known), apart(Heads, Fields), early(Schema, Rule, Level, Known) ), Tests),
    phrase(start(Schema, Rule, Level, Left, Fields), Goals),
    guarded_goal(Tests, Goals, Body).

%   A join is tried again after a binding, so it needs a history.

early(Schema, Rule, Level, Known) -->
    (   { optimizes(Schema, early_guards) }
    ->  { conjuncts(Rule.guard, Goals),
          members(Rule, Level, Heads),
          maplist(arg(1), Heads, Records),
          format(atom(History), "~d:~d", [Rule.number, Level])
        },
        settled(Goals, Known),
        [chr_ar:record_firing(History, Records)]
    ;   []
    ).

%   The comparisons with which a guard starts, once their operands are numbers.

settled(Goals, Known) -->
    (   { Goals = [Goal|Rest],
          nonvar(Goal),
          simple_test(Goal, compare(_, Left, Right)),
          \+ ( member(Operand, [Left, Right]), \+ var(Operand), \+ number(Operand) ),
          all_known(Known, Goal)
        }
    ->  [( number(Left), number(Right) -> Goal ; true )],
        settled(Rest, Known)
    ;   []
    ).

start(Schema, Rule, Level, Left, Fields) -->
    { temporary(Rule, Level, Owner, Term),
      temporary_key(Schema, Rule, Level, Name, Key),
      channel_goal(Name, Key, Channel, Find),
      numlist(1, Level, Places),
      maplist(source(Schema, Rule), Places, Fields, All),
      (   optimizes(Schema, relays),
          Level > 2
      ->  last(All, Last),
          Left =.. [temp, LeftAlive, LeftChannel|_],
          Sources = [LeftChannel-LeftAlive, Last]
      ;   Sources = All
      ),
      pairs_keys_values(Sources, Channels, Statuses),
      append([[Channel|Channels], Statuses, [Temporary]], Arguments),
      goal_for(Owner, agent, Arguments, Agent)
    },
    [Temporary = Term, Find, Agent],
    (   { is_top(Rule, Level) }
    ->  []
    ;   extension(Rule, Level, Temporary)
    ).

source(Schema, Rule, Place, fields(_, Alive, Channels), Channel-Alive) :-
    private_channel(Schema, Rule, Place, Channel-Channels).

                /*******************************
                *      A TEMPORARY'S AGENT     *
                *******************************/

%!  temporary_term(+Schema:dict, +Rule:dict, -Term:pair) is nondet.
%
%   Term is Owner-(Origin-Clause), for the agents of the rule's temporaries, and for
%   the clauses of `meets` that pass on a message.

temporary_term(Schema, Rule, Owner-(Origin-Clause)) :-
    get_dict(origin, Rule, Origin),
    level(Rule, Level),
    temporary(Rule, Level, Owner, Temporary),
    (   ( is_top(Rule, Level) -> Heirs = none ; Heirs = some ),
        agent_rule(Schema, Level-Heirs, Owner, Temporary, Clause)
    ;   passed_on(Schema, Rule, Level, Temporary, Message, Body),
        goal_for(Owner, meets, [Message, Temporary], Head),
        Clause = (Head :- Body)
    ).

%   With `relays`, the temporaries of the next level must hear of its end.

agent_rule(Schema, Level-Heirs, Owner, Temporary, Rule) :-
    ( optimizes(Schema, relays) -> Count = 2 ; Count = Level ),
    length(Sources, Count),
    length(Statuses, Count),
    append([[Channel|Sources], Statuses, [Self]], Arguments),
    goal_for(Owner, agent, Arguments, Head),
    (   Heirs == some,
        optimizes(Schema, relays)
    ->  Watched = Statuses,
        arg(1, Temporary, Alive),
        End = ( Self = Temporary, Alive = removed )
    ;   watched_statuses(Schema, Statuses, Watched),
        End = true
    ),
    (   goal_for(Owner, meets, [Message, Self], Action),
        listening(Head, [Channel|Sources], Statuses, Watched, Message, Action, Rule)
    ;   Rule = (Head => End)
    ).

passed_on(Schema, Rule, Level, Temporary, Message, Body) :-
    _{heads:Heads, number:RuleNumber} :< Rule,
    (   occurrence(Schema, Symbol, Number, Copy, Place),
        get_dict(number, Copy, RuleNumber),
        Place =< Level,
        goal_for(Symbol, Number, [_, Fired], Message),
        members(Rule, Level, Members),
        (   is_top(Rule, Level)
        ->  phrase(open_heads(Members, Fields, [], _), Match),
            nth1(Place, Fields, fields(_, Alive, _)),
            goal_for(Symbol, Number, [Temporary, Fired], Onward),
            length(Heads, Count),
            phrase(offer_to(Rule, Count, Onward, Alive), Goals)
        ;   nth1(Place, Members, head(Record, _, _, _)),
            Match = [Record = constr(_, Alive, _, _, _, _)],
            relay(Schema, Temporary, Message, Alive, Goals)
        )
    ;   Message = rejoin,
        Heads = [_, _, _, _|_],
        (   is_top(Rule, Level)
        ->  Match-Goals = []-[]
        ;   members(Rule, Level, Members),
            phrase(open_members(Schema, Members, _, _), Match),
            relay(Schema, Temporary, rejoin, _, Relay),
            phrase(extension(Rule, Level, Temporary), Offer),
            append(Relay, Offer, Goals)
        )
    ),
    guarded_goal(Match, Goals, Body).

relay(Schema, Temporary, Message, Alive, Goals) :-
    (   optimizes(Schema, relays)
    ->  arg(2, Temporary, Channel),
        Goals = [chr_ar:offer(Channel, Message, Alive)]
    ;   Goals = []
    ).
