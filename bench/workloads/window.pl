% A sliding window: a sum between two bounds.
:- use_module(library(chr_agg)).
:- chr_constraint sale/2, turnover/3.

turnover(From, To, Out), sum(Amount, (sale(Time, Amount), Time > From, Time =< To), Sum) <=> Out = Sum.

:- include(project(bench/inputs/till_roll)).
