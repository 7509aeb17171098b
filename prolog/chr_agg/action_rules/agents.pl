:- module(chr_agg_agents,
          [ next_id/1,                  % -Id
            new_agent/3,                % +Closure, +Rank, -Agent
            end_agent/1,                % +Agent
            on_event/3,                 % +Closure, +Agent, ?Event
            on_ins/2,                   % +Closure, +Agent
            new_queue/2,                % +Agents, -Queue
            is_original/1,              % +Queue
            enqueue/2,                  % +Queue, +Agent
            live_agents/2,              % +Queue, -Agents
            merge_queues/2              % +Queues, -Queue
          ]).
:- set_module(base(system)).

:- set_prolog_flag(optimise, true).

/** <module> Agents, and the queues in which they wait

    agent(Closure, Id, Turn)
    queue(Budget, Agents, Clock)

Closure has the agent's arguments, and its name stands for the rule that the
agent sleeps in. It becomes `ended` when the agent ends, which frees those. Agents
that are woken together run in the order of Turn: by rank, and then oldest first.

Agents are newest first. Those that are spent are dropped when Budget has run
out, or when an event passes them. All changes are made by setarg/3, and so follow
backtracking.
*/

%!  on_event(+Closure, +Agent, ?Event) is nondet.
%!  on_ins(+Closure, +Agent) is nondet.
%
%   Each action rule adds a clause to these. It may add one to is_spent/1, for an
%   agent that would do nothing but end.
%
%   @error existence_error(matching_rule, _) if a reload has taken the agent's rule away.

:- multifile
    on_event/3,
    on_ins/2,
    is_spent/1,
    user:exception/3.

on_event(ended, _, _) => true.

on_ins(ended, _) => true.

is_spent(ended).

%   The variable keeps copy_term/2 from sharing the clock with a copy.

user:exception(undefined_global_variable, '$chr_agg_clock', retry) :-
    nb_setval('$chr_agg_clock', clock(0, _)).

%!  next_id(-Id:positive_integer) is det.

next_id(Id) :-
    b_getval('$chr_agg_clock', Clock),
    Clock = clock(Last, _),
    Id is Last + 1,
    nb_setarg(1, Clock, Id).

%!  new_agent(+Closure, +Rank:nonneg, -Agent) is det.

new_agent(Closure, Rank, agent(Closure, Id, Turn)) :-
    next_id(Id),
    Turn is Rank << 48 + Id.

%!  end_agent(+Agent) is det.

end_agent(Agent) :-
    setarg(1, Agent, ended).

%!  new_queue(+Agents:list, -Queue) is det.

new_queue(Agents, queue(8, Agents, Clock)) :-
    b_getval('$chr_agg_clock', Clock).

%!  is_original(+Queue) is semidet.
%
%   Queue has not come with a copy of a variable.

is_original(queue(_, _, Own)) :-
    b_getval('$chr_agg_clock', Clock),
    same_term(Own, Clock).

%!  enqueue(+Queue, +Agent) is det.

enqueue(Queue, Agent) :-
    Queue = queue(Budget0, Agents0, _),
    (   Budget0 > 0
    ->  Budget is Budget0 - 1,
        Agents = Agents0
    ;   live(Agents0, Agents, []),
        length(Agents, Count),
        Budget is Count + 8
    ),
    setarg(1, Queue, Budget),
    (   Agents = [Newest|_],
        same_term(Newest, Agent)
    ->  true
    ;   setarg(2, Queue, [Agent|Agents])
    ).

%!  live_agents(+Queue, -Agents:list) is det.
%
%   Newest first.

live_agents(Queue, Agents) :-
    arg(2, Queue, All),
    live(All, Agents, []),
    setarg(2, Queue, Agents).

live([], Tail, Tail).
live([Agent|Agents], Live, Tail) :-
    Agent = agent(Closure, _, _),
    (   is_spent(Closure)
    ->  Live = Rest
    ;   Live = [Agent|Rest]
    ),
    live(Agents, Rest, Tail).

%!  merge_queues(+Queues:list, -Queue) is det.

merge_queues(Queues, Queue) :-
    all_live(Queues, All),
    sort(2, @>, All, Agents),
    new_queue(Agents, Queue).

all_live([], []).
all_live([queue(_, Agents, _)|Queues], Live) :-
    live(Agents, Live, Rest),
    all_live(Queues, Rest).
