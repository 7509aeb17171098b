% A rank: a count over a comparison.
:- use_module(library(chr_agg)).
:- chr_constraint score/2, rank/2.

rank(Points, Out), count((score(_, Other), Other > Points), Above) <=> Out = Above.

:- include(project(bench/inputs/leader_board)).
