% A connected digraph has an Euler tour if as many arcs enter each vertex as leave it.
%
%     scripts/run examples/euler.pl

:- use_module(library(chr_agg)).

:- chr_constraint arc(+any, +any), vertex(+any), has_tour(?any).

:- chr_expansion leaving(V, N) ---> count(arc(V, _), N).
:- chr_expansion entering(V, N) ---> count(arc(_, V), N).

vertex(V) \ vertex(V) <=> true.
arc(A, B) ==> vertex(A), vertex(B).

has_tour(Answer), forall(vertex(V), (leaving(V, N), entering(V, N))) <=> Answer = yes.
has_tour(Answer) <=> Answer = no.

main :-
    maplist(arc, [a, b, c, a], [b, c, a, c]),
    has_tour(Before),
    format("Four streets: ~w~n", [Before]),
    arc(c, a),
    has_tour(After),
    format("With one more from c to a: ~w~n", [After]).
