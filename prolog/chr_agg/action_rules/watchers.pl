:- module(chr_agg_watchers,
          [ watch/2                     % @Term, +Agent
          ]).
:- use_module(library(apply), [maplist/2]).
:- use_module('../runtime/locks', [check_locks/1]).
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
        maplist(watch_variable(Agent), Variables)
    ).

watch_variable(Agent, Variable) :-
    (   queue_of(Variable, Queue)
    ->  enqueue(Queue, Agent)
    ;   new_queue(queue(Budget, [], Clock)),
        put_attr(Variable, chr_agg_watchers, queue(Budget, [Agent], Clock))
    ).

queue_of(Variable, Queue) :-
    get_attr(Variable, chr_agg_watchers, Queue),
    is_original(Queue).

attr_unify_hook(Queue, Value) :-
    (   \+ is_original(Queue)
    ->  true
    ;   check_locks(Value),
        (   atomic(Value)
        ->  wake(Queue)
        ;   nonvar(Value)
        ->  term_variables(Value, Variables),
            maplist(hand_on(Queue), Variables),
            wake(Queue)
        ;   queue_of(Value, Other)
        ->  merge_queues([Queue, Other], Merged),
            put_attr(Value, chr_agg_watchers, Merged),
            wake(Merged)
        ;   put_attr(Value, chr_agg_watchers, Queue)
        )
    ).

hand_on(Queue, Variable) :-
    (   queue_of(Variable, Other)
    ->  merge_queues([Queue, Other], Merged)
    ;   merge_queues([Queue], Merged)
    ),
    put_attr(Variable, chr_agg_watchers, Merged).

%   By rank, and then oldest first.

wake(queue(_, Agents, _)) :-
    (   Agents = [_]
    ->  activate(Agents)
    ;   sort(2, @<, Agents, Oldest),
        sort(3, @=<, Oldest, Ranked),
        activate(Ranked)
    ).

activate([]).
activate([Agent|Agents]) :-
    arg(1, Agent, Closure),
    on_ins(Closure, Agent),
    activate(Agents).

attribute_goals(_) -->
    [].
