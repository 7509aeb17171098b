% Hopcroft's minimisation, with the sizes of blocks as counts.
:- use_module(library(chr_agg)).
:- include(project(examples/hopcroft)).
:- include(project(bench/inputs/automaton)).
