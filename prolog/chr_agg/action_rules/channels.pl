:- module(chr_agg_channels,
          [ get_channel/2,              % +Name, -Channel
            get_channel/3,              % +Name, ?Key, -Channel
            post_event/1,               % +Channel
            post_event/2,               % +Channel, ?Event
            listen/2,                   % +Channel, +Agent
            channel_queue/2             % +Channel, -Queue
          ]).
:- set_module(base(system)).
:- use_module(library(error), [must_be/2, type_error/2]).
:- use_module(library(lists), [reverse/2]).
:- use_module(agents).
:- use_module(channel_tables).

/** <module> Channels, and the events that are posted to them

A channel is a variable, whose attribute is the queue of its agents, or a _keyed_
channel '$channel'(Name, Key). The tables have a queue for that only once an agent
listens to it.
*/

%!  get_channel(+Name, -Channel) is det.
%
%   Channel is the channel with this Name, which may be any ground term. Each
%   thread has its own.

get_channel(Name, Channel) :-
    (   atom(Name)
    ->  true
    ;   must_be(ground, Name)
    ),
    named_channel(Name, holder(_), Found),
    Found = holder(Channel).

%!  get_channel(+Name, ?Key, -Channel) is det.
%
%   Channel is the channel with this Name for the value Key. Keys that are ==/2
%   have the same channel, also if it takes a later binding to make them so.

get_channel(Name, Key, '$channel'(Name, Key)) :-
    (   atom(Name)
    ->  true
    ;   must_be(ground, Name)
    ).

%!  post_event(+Channel) is nondet.
%!  post_event(+Channel, ?Event) is nondet.
%
%   Activates the agents that listen to Channel now, oldest first. For
%   Channel1 /\ Channel2, those that listen to both. The event of the first form is
%   `[]`. It fails if an action does, and leaves the choice points of actions.
%
%   @error type_error(channel, Channel) if it is none.

post_event(Channel) :-
    post_event(Channel, []).

post_event(Channel, Event) :-
    listeners(Channel, Newest),
    reverse(Newest, Oldest),
    activate(Oldest, Event).

activate([], _).
activate([Agent|Agents], Event) :-
    arg(1, Agent, Closure),
    (   Agents == []
    ->  on_event(Closure, Agent, Event)
    ;   on_event(Closure, Agent, Event),
        activate(Agents, Event)
    ).

listeners(Channel, Agents) :-
    (   nonvar(Channel),
        Channel = Left /\ Right
    ->  listeners(Left, Lefts),
        listeners(Right, Rights),
        common(Lefts, Rights, Agents)
    ;   channel_queue(Channel, Queue)
    ->  live_agents(Queue, Agents)
    ;   Agents = []
    ).

common(Lefts, Rights, Common) :-
    (   Lefts = [Left|OlderLefts],
        Rights = [Right|OlderRights]
    ->  arg(2, Left, LeftId),
        arg(2, Right, RightId),
        (   LeftId > RightId
        ->  common(OlderLefts, Rights, Common)
        ;   LeftId < RightId
        ->  common(Lefts, OlderRights, Common)
        ;   Common = [Left|Rest],
            common(OlderLefts, OlderRights, Rest)
        )
    ;   Common = []
    ).

%!  channel_queue(+Channel, -Queue) is semidet.
%
%   Fails if Channel has none yet.

channel_queue(Channel, Queue) :-
    (   var(Channel)
    ->  get_attr(Channel, chr_agg_channels, Queue),
        is_original(Queue)
    ;   Channel = '$channel'(Name, Key)
    ->  keyed_queue(Name, Key, Queue)
    ;   type_error(channel, Channel)
    ).

%!  listen(+Channel, +Agent) is det.

listen(Channel, Agent) :-
    (   nonvar(Channel),
        Channel = '$channel'(Name, Key)
    ->  listen_by_key(Name, Key, Agent)
    ;   channel_queue(Channel, Queue)
    ->  enqueue(Queue, Agent)
    ;   new_queue([Agent], Queue),
        put_attr(Channel, chr_agg_channels, Queue)
    ).

%   Two channels that are unified become one. One that is bound is closed.

attr_unify_hook(Queue, Value) :-
    (   var(Value),
        is_original(Queue)
    ->  (   channel_queue(Value, Other)
        ->  merge_queues([Queue, Other], Merged)
        ;   Merged = Queue
        ),
        put_attr(Value, chr_agg_channels, Merged)
    ;   true
    ).

attribute_goals(_) -->
    [].
