:- module(chr_agg_agent_firing,
          [ open_heads//4,              % +Heads, -Fields, +Known0, -Known
            apart//2,                   % +Heads, +Fields
            offer_to//4,                % +Rule, +Place, +Message, @Alive
            offer_goal/5,               % +Name, +Key, +Message, @Alive, -Goal
            firing/6,                   % +Schema, +Rule, +Place, +Fields, +Known, -Firing
            body_goal/2,                % +Rule, -Goal
            handed_back/2,              % +Rule, -Values
            key_of/3,                   % +Term, +Positions, -Key
            channel_goal/4,             % +Name, +Key, ?Channel, -Goal
            head_owner/3,               % +Head, ?Symbol, ?Record
            guarded_goal/3,             % +Tests, +Goals, -Goal
            listening/7,                % +Head, +Channels, +Statuses, +Watched, ?Message, +Action, -Rule
            watched_statuses/3          % +Schema, +Statuses, -Watched
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [foldl/4, foldl/5, include/3, maplist/3, partition/4]).
:- use_module(library(lists), [append/3, last/2, nth1/3]).
:- use_module('../../terms').
:- use_module('../../compiler/core/bodies', [has_cut/1]).
:- use_module('../../compiler/core/builtins', [simple_test/2]).
:- use_module('../../compiler/core/guards', [locked/4]).
:- use_module('../../compiler/core/steps', [context/4]).
:- use_module('../../compiler/read/options', [optimizes/2]).
:- use_module('../../compiler/read/rules', [plain_goal/2]).
:- use_module('../../compiler/code/matching').
:- use_module(names).

/** <module> The goals that match, test and fire a rule

The identifier of each head stands for its constr/6 term: see support.pl. _Fields_
has fields(Id, Alive, Channels) for each head.
*/

%!  open_heads(+Heads:list, -Fields:list, +Known0:list, -Known:list)// is det.
%
%   The goals take the constraints apart, and match them.

open_heads([], [], Known, Known) -->
    [].
open_heads([head(Record, Term, _, _)|Heads], [fields(Id, Alive, Channels)|Fields], Known0, Known) -->
    [Record = constr(Id, Alive, _, _, Skeleton, Channels)],
    skeleton(Term, Skeleton, Known0, Known1),
    open_heads(Heads, Fields, Known1, Known).

%!  apart(+Heads:list, +Fields:list)// is det.
%
%   The last head is not one of the others.

apart(Heads, Fields) -->
    { last(Heads, head(_, Term, _, _)),
      last(Fields, fields(Id, _, _)),
      symbol_of(Term, Symbol)
    },
    foldl(differs(Symbol, Id), Heads, Fields).

differs(Symbol, Id, head(_, Term, _, _), fields(Other, _, _)) -->
    (   { Other \== Id, symbol_of(Term, Symbol) }
    ->  [Other \== Id]
    ;   []
    ).

%!  offer_to(+Rule:dict, +Place:positive_integer, +Message, @Alive)// is det.
%
%   Offers Message to the constraints that may match the head at Place.

offer_to(Rule, Place, Message, Alive) -->
    { nth1(Place, Rule.waits, wait(Name, Positions)),
      nth1(Place, Rule.heads, head(_, Term, _, _)),
      key_of(Term, Positions, Key),
      offer_goal(Name, Key, Message, Alive, Goal)
    },
    [Goal].

%!  offer_goal(+Name:atom, +Key:list, +Message, @Alive, -Goal) is det.

offer_goal(Name, Key, Message, Alive, Goal) :-
    channel_goal(Name, Key, Channel, Find),
    (   Find = chr_ar:keyed_channel(_, Value, _)
    ->  Goal = chr_ar:offer_by_key(Name, Value, Message, Alive)
    ;   Goal = ( Find, chr_ar:offer(Channel, Message, Alive) )
    ).

%!  key_of(+Term, +Positions:list(positive_integer), -Key:list) is det.

key_of(Term, Positions, Key) :-
    maplist(argument(Term), Positions, Key).

argument(Term, Position, Argument) :-
    arg(Position, Term, Argument).

%!  channel_goal(+Name:atom, +Key:list, ?Channel, -Goal) is det.

channel_goal(Name, [], Channel, chr_ar:common_channel(Name, Channel)).
channel_goal(Name, [First|Others], Channel, chr_ar:keyed_channel(Name, Key, Channel)) :-
    ( Others == [] -> Key = First ; Key =.. [key, First|Others] ).

%!  firing(+Schema:dict, +Rule:dict, +Place:positive_integer, +Fields:list, +Known:list, -Firing) is det.
%
%   Firing is Tests-Removals, the goals that come between the heads and the body
%   when the head at Place is active. If the guard calls Prolog, the active
%   constraint must have been stored.

firing(Schema, Rule, Place, Fields, Known, Tests-Removals) :-
    _{heads:Heads, history:History} :< Rule,
    nth1(Place, Heads, head(Active, Term, Fate, _)),
    symbol_of(Term, Symbol),
    goal_for(Symbol, store, [Active], Store),
    phrase(( guard(Schema, Rule, Fields, Known),
             ( { Fate == kept } -> [Store] ; [] ),
             record(History, Schema, Active)
           ),
           Tests),
    phrase(foldl(removal, Heads, Fields), Removals).

%   A guard that calls constraints may remove a head.

guard(Schema, Rule, Fields, Known) -->
    (   { Rule.steps == prolog }
    ->  (   { Rule.history = by_entry(History, Records) }
        ->  [\+ chr_ar:has_fired(History, Records)]
        ;   []
        ),
        { context(Schema, Rule.heads, Rule.flags, Context),
          opaque(Rule.guard, Guard),
          locked(Context, Known, Guard, Locked)
        },
        [Locked],
        foldl(is_alive, Fields)
    ;   tests(Rule.steps, Known, _)
    ).

is_alive(fields(_, Alive, _)) -->
    [var(Alive)].

tests([], Known, Known) -->
    [].
tests([Step|Steps], Known0, Known) -->
    test(Step, Known0),
    { add_variables(Known0, Step, Known1) },
    tests(Steps, Known1, Known).

test(match(Pattern, Term), Known) -->
    !,
    match_goals(Pattern, Term, Known, _).
test(evaluate(Value, Expression), _) -->
    !,
    [Value is Expression].
test(if(Condition0, Then0, Else0), Known0) -->
    !,
    { phrase(tests(Condition0, Known0, Known), Condition1),
      phrase(tests(Then0, Known, _), Then1),
      phrase(tests(Else0, Known0, _), Else1),
      maplist(conjunction, [Condition1, Then1, Else1], [Condition, Then, Else])
    },
    [(Condition -> Then ; Else)].
test(Step, _) -->
    { once(simple_test(Goal, Step)) },
    [Goal].

record(none, _, _) -->
    [].
record(by_entry(History, Records), _, _) -->
    [chr_ar:record_firing(History, Records)].
record(by_age(History, Records), _, Active) -->
    [chr_ar:first_meeting(History, Active, Records)].
record(once(Flag), Schema, _) -->
    { atom_concat(Flag, Schema.suffix, Name) },
    [chr_ar:first_time(Name)].

removal(head(_, _, Fate, _), fields(_, Alive, _)) -->
    (   { Fate == removed }
    ->  [Alive = removed]
    ;   []
    ).

%!  body_goal(+Rule:dict, -Goal) is det.

body_goal(Rule, Goal) :-
    opaque(Rule.body, Body),
    term_variables(Rule.heads-Rule.guard, Known),
    split_variables(Known, Body, _, Own),
    include(is_passed_twice(Body), Own, Twice),
    ( Twice == [] -> Goal = Body ; Goal = ( chr_ar:make_variables(Twice), Body ) ).

%   SWI-Prolog makes two variables of X in the last call of `( C -> p(X) ; true ), q(X, X)`.

is_passed_twice(Body, Variable) :-
    plain_goal(Body, Goal),
    arguments_of(Goal, Arguments),
    include(==(Variable), Arguments, [_, _|_]),
    !.

opaque(Goal, Opaque) :-
    (   ( var(Goal) ; has_cut(Goal) )
    ->  Opaque = call(Goal)
    ;   Opaque = Goal
    ).

%!  handed_back(+Rule:dict, -Values) is det.
%
%   A firing that removes the active constraint does not run its body inside the
%   partner's agent, but gives Values back. So the body can be a last call.

handed_back(Rule, Values) :-
    term_variables(Rule.heads-Rule.guard, Known),
    split_variables(Known, Rule.body, Shared, _),
    Values =.. [fired|Shared].

%!  head_owner(+Head, ?Symbol, ?Record) is semidet.

head_owner(head(Record, Term, _, _), Symbol, Record) :-
    symbol_of(Term, Symbol).

%!  guarded_goal(+Tests:list, +Goals:list, -Goal) is det.
%
%   Goal runs Goals if Tests succeed, and otherwise does nothing.

guarded_goal(Tests, Goals, Goal) :-
    partition(is_opening, Tests, Openings, Real),
    (   Goals == []
    ->  All = []
    ;   Real == []
    ->  append(Openings, Goals, All)
    ;   maplist(conjunction, [Real, Goals], [Condition, Then]),
        append(Openings, [( Condition -> Then ; true )], All)
    ),
    conjunction(All, Goal).

is_opening(Goal) :-
    subsumes_term(_ = constr(_, _, _, _, _, _), Goal).

%!  listening(+Head, +Channels:list, +Statuses:list, +Watched:list, ?Message, +Action, -Rule) is det.
%
%   Rule is the action rule of an agent that lives while Statuses are unbound, and
%   ends at once when one of Watched is bound.

listening(Head, Channels, Statuses, Watched, Message, Action, (Left => Action)) :-
    maplist(status, Statuses, Tests),
    maplist(event(Message), Channels, Events0),
    maplist(watch, Watched, Watches),
    append(Events0, Watches, Events1),
    conjunction(Events1, Events),
    append([Head|Tests], [{Events}], Parts),
    conjunction(Parts, Left).

status(Alive, var(Alive)).

watch(Alive, ins(Alive)).

event(Message, Channel, event(Channel, Message)).

%!  watched_statuses(+Schema:dict, +Statuses:list, -Watched:list) is det.
%
%   An agent that only has to end need not hear of a removal: see is_spent/1.

watched_statuses(Schema, Statuses, Watched) :-
    ( optimizes(Schema, silent_removal) -> Watched = [] ; Watched = Statuses ).
