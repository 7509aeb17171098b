% rank.pl without aggregates: a constraint holds a balanced tree of the scores.
:- use_module(library(chr_agg)).
:- chr_constraint score(+int, +int), rank(+int, ?any), board(+any).

score(_, Points), board(Tree0) # passive <=> add(Tree0, Points, 1, Tree), board(Tree).
score(_, Points) <=> add(nil, Points, 1, Tree), board(Tree).
board(Tree) # passive \ rank(Points, Out) <=> sum_above(Tree, Points, 0, Out).

:- include(project(bench/inputs/summed_tree)).
:- include(project(bench/inputs/leader_board)).
