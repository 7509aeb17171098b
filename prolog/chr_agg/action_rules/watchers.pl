:- module(chr_agg_watchers,
          [ watch/2                     % @Term, +Agent
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [maplist/2]).
:- use_module('../runtime/locks', [check_locks/1]).
:- use_module('../runtime/wakeup', [attribute/3, see_all_bindings/0]).
:- use_module(agents).

/** <module> The event `ins`

The attribute of a watched variable is the queue of its agents. They wake when it
is bound, or unified with another watched variable, and from then on watch the
variables of its value.
*/

%!  watch(@Term, +Agent) is det.
%
%   Agent, which must be the newest, watches each variable of Term.

watch(Term, Agent) :-
    (   var(Term)
    ->  watch_variable(Agent, Term)
    ;   term_variables(Term, Variables),
        watch_all(Variables, Agent)
    ).

watch_all([], _).
watch_all([Variable|Variables], Agent) :-
    watch_variable(Agent, Variable),
    watch_all(Variables, Agent).

watch_variable(Agent, Variable) :-
    (   queue_of(Variable, Queue)
    ->  enqueue(Queue, Agent)
    ;   new_queue([Agent], Queue),
        put_attr(Variable, chr_agg_watchers, Queue)
    ).

queue_of(Variable, Queue) :-
    get_attr(Variable, chr_agg_watchers, Queue),
    is_original(Queue).

attr_unify_hook(Queue, Value) :-
    (   Queue = queue(prepared, Ranked, _)
    ->  activate(Ranked)
    ;   woken(Queue, Value, Agents),
        activate(Agents)
    ).

%   Agents are in their turn.

woken(Queue, Value, Agents) :-
    (   \+ is_original(Queue)
    ->  Agents = []
    ;   check_locks(Value),
        arg(2, Queue, Own),
        (   atomic(Value)
        ->  Woken = Own
        ;   nonvar(Value)
        ->  term_variables(Value, Variables),
            maplist(hand_on(Queue), Variables),
            Woken = Own
        ;   queue_of(Value, _)
        ->  hand_on(Queue, Value),
            queue_of(Value, queue(_, Woken, _))
        ;   hand_on(Queue, Value),
            Woken = []
        ),
        sort(3, @<, Woken, Agents)
    ).

hand_on(Queue, Variable) :-
    (   queue_of(Variable, Other)
    ->  merge_queues([Queue, Other], Merged)
    ;   merge_queues([Queue], Merged)
    ),
    put_attr(Variable, chr_agg_watchers, Merged).

%   The agents with no rank, of all bindings of a unification, run before any other.

:- multifile chr_agg_wakeup:preparer/1.

chr_agg_wakeup:preparer(chr_agg_watchers:prepare).

:- initialization(see_all_bindings).

:- public prepare/1.

prepare(Pending) :-
    unranked(Pending, Agents),
    activate(Agents).

unranked([], []).
unranked(wakeup(Attributes, Value, Rest), Unranked) :-
    (   attribute(Attributes, chr_agg_watchers, Queue)
    ->  woken(Queue, Value, Agents),
        split_by_rank(Agents, Unranked, Later, Ranked),
        setarg(1, Queue, prepared),
        setarg(2, Queue, Ranked)
    ;   Unranked = Later
    ),
    unranked(Rest, Later).

split_by_rank(Agents, Unranked, Tail, Ranked) :-
    (   Agents = [Agent|Rest],
        Agent = agent(_, Id, Id)
    ->  Unranked = [Agent|More],
        split_by_rank(Rest, More, Tail, Ranked)
    ;   Unranked-Ranked = Tail-Agents
    ).

activate([]).
activate([Agent|Agents]) :-
    Agent = agent(Closure, _, _),
    on_ins(Closure, Agent),
    activate(Agents).

attribute_goals(_) -->
    [].
