% Graphs whose edges keep changing. There are two edges for each node, and each change replaces the oldest.

%!  edge_number(+Shape, +Nodes, +K, -From, -To) is det.
%
%   In a `rooted` graph an edge comes from any earlier node, or from one that the root 0 does not reach. In a `banded` one it
%   leads at most 12 nodes ahead, so that most nodes reach most later ones in many ways. With cycles, every fifth edge is reversed.

edge_number(cyclic(Shape), Nodes, K, From, To) :-
    edge_number(Shape, Nodes, K, Earlier, Later),
    ( K mod 5 =:= 0 -> From-To = Later-Earlier ; From-To = Earlier-Later ).
edge_number(rooted, Nodes, K, From, To) :-
    To is 1 + K * 37 mod Nodes,
    hash(K, Hash),
    ( Hash mod 4 =:= 0 -> From is -To ; From is Hash // 4 mod To ).
edge_number(banded, Nodes, K, From, To) :-
    From is K * 37 mod Nodes,
    hash(K, Hash),
    To is From + 1 + Hash mod 12.

hash(K, Hash) :-
    Hash is (K * K * 7919 + K * 104729) mod 1000003.

%!  drive(+Shape, +Nodes, -Yes) is det.
%
%   After each change it asks about one node. The workload defines edge/3, cut/1 and ask/2.

drive(Shape, Nodes, Yes) :-
    Edges is 2 * Nodes, First is Edges + 1, Last is 3 * Edges,
    numlist(1, Edges, Initial),
    maplist(add(Shape, Nodes), Initial),
    numlist(First, Last, Later),
    foldl(change(Shape, Nodes), Later, 0, Yes).

add(Shape, Nodes, K) :-
    edge_number(Shape, Nodes, K, From, To),
    edge(K, From, To).

change(Shape, Nodes, K, Yes0, Yes) :-
    Old is K - 2 * Nodes,
    cut(Old),
    add(Shape, Nodes, K),
    Node is K * 11 mod Nodes,
    ask(Node, Answer),
    Yes is Yes0 + Answer.
