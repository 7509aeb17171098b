% window.pl without aggregates: a constraint holds a balanced tree of the sales.
:- use_module(library(chr_agg)).
:- chr_constraint sale(+int, +int), turnover(+int, +int, ?any), roll(+any).

sale(Time, Amount), roll(Tree0) # passive <=> add(Tree0, Time, Amount, Tree), roll(Tree).
sale(Time, Amount) <=> add(nil, Time, Amount, Tree), roll(Tree).
roll(Tree) # passive \ turnover(From, To, Out) <=>
    sum_above(Tree, From, 0, Since), sum_above(Tree, To, 0, Later), Out is Since - Later.

:- include(project(bench/inputs/summed_tree)).
:- include(project(bench/inputs/till_roll)).
