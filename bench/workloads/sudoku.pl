% Sudoku: a selection over a nested count, under backtracking.
:- use_module(library(chr_agg)).
:- include(project(examples/sudoku)).
:- include(project(bench/inputs/puzzles)).
