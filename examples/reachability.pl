% Which nodes can be reached from one source, while edges come and go.
%
%     scripts/run examples/reachability.pl
%
% Each reached node has a rank, and needs an edge from a node of lower rank. So a cycle that has been cut
% off cannot keep itself reached.

:- use_module(library(chr_agg)).

:- chr_constraint
    source(+any), edge(+any, +any), cut(+any, +any),
    reached(+any, +int),                % Node, Rank
    lost(+any), repair.

start   @ source(S) ==> reached(S, 0).
grow    @ reached(U, Rank), edge(U, V) \\ reached(V, _) ==>
    U \== V | Next is Rank + 1, reached(V, Next) pragma passive(reached/2).

% Removing an edge, or a reached node, retries this rule before the body of `cut` runs.
lose    @ reached(V, Rank) # passive \\ edge(U, V), reached(U, Lower) | Lower < Rank <=> Rank > 0 | lost(V).

cut     @ cut(U, V), edge(U, V) <=> repair.
no_edge @ cut(_, _) <=> true.

detour  @ repair, edge(U, V), reached(U, Rank) \ lost(V) \\ reached(V, _) <=> Next is Rank + 1, reached(V, Next).
gone    @ repair \ lost(_) <=> true.
done    @ repair <=> true.

reachable(Nodes) :-
    findall(Node, find_chr_constraint(reached(Node, _)), Found),
    msort(Found, Nodes).

step(Goal) :-
    call(Goal),
    reachable(Nodes),
    format("~q ~t~16|~w~n", [Goal, Nodes]).

main :-
    maplist(step, [ source(a), edge(a, b), edge(b, c), edge(c, d), edge(d, b), edge(a, d),
                    cut(a, b), cut(a, d), edge(a, c)
                  ]).
