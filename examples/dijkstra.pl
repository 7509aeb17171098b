% Shortest paths. takemin is the priority queue, and no/1 the test for a visited place.
%
%     scripts/run examples/dijkstra.pl

:- use_module(library(chr_agg)).

:- chr_constraint
    road(+any, +any, +number),          % From, To, Length
    offer(+any, +number),
    distance(+any, +number),
    explore.

best   @ offer(P, Short) \ offer(P, Long) <=> Short =< Long | true.
relax  @ distance(P, D), road(P, Q, L), no(distance(Q, _)) # passive ==> E is D + L, offer(Q, E).
settle @ explore, takemin(D, offer(P, D)) # passive <=> distance(P, D), explore.
done   @ explore <=> true.

%!  distances(+Roads:list, +Start, -Distances:list(pair)) is det.

distances(Roads, Start, Distances) :-
    findall(Place-Distance,
            ( maplist(call, Roads), offer(Start, 0), explore, find_chr_constraint(distance(Place, Distance)) ),
            Found),
    msort(Found, Distances).

main :-
    distances([ road(mill, ford, 7), road(mill, inn, 2), road(inn, ford, 3), road(inn, abbey, 9),
                road(ford, abbey, 1.5), road(abbey, mill, 4), road(tower, mill, 1)
              ],
              mill, Distances),
    forall(member(Place-Distance, Distances), format("~w: ~w~n", [Place, Distance])).
