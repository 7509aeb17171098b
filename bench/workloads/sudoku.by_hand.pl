% examples/sudoku.pl without aggregates: each rule that removes a candidate keeps the cell's count.
:- use_module(library(chr_agg)).
:- chr_constraint
    left(+int, +int), may(+int, +int, +int, +int, +int), digit(+int, +int, +int, +int, +int), fill(+int, +int),
    try(+int), solve(+int).

fill(P, D), left(P, _) # passive, may(P, D, R, C, B) # passive <=> digit(P, D, R, C, B).
fill(_, _) <=> fail.
digit(P, _, _, _, _) \ may(P, _, _, _, _) # passive <=> true.
digit(_, D, R, _, _) \ may(P, D, R, _, _) # passive, left(P, N) # passive <=> M is N - 1, left(P, M).
digit(_, D, _, C, _) \ may(P, D, _, C, _) # passive, left(P, N) # passive <=> M is N - 1, left(P, M).
digit(_, D, _, _, B) \ may(P, D, _, _, B) # passive, left(P, N) # passive <=> M is N - 1, left(P, M).
left(P, N) # passive \ solve(N) <=> try(P), solve(0).
solve(N) <=> N < 9 | M is N + 1, solve(M).
solve(_) <=> true.
try(P), may(P, D, R, C, B) # passive <=> ( may(P, D, R, C, B), fill(P, D) ; try(P) ).
try(_) <=> fail.

sudoku(Puzzle, Solution) :-
    atom_chars(Puzzle, Characters),
    numlist(0, 80, Cells),
    maplist(open_cell, Cells), maplist(give, Cells, Characters), solve(0),
    findall(Cell-Digit, find_chr_constraint(digit(Cell, Digit, _, _, _)), Pairs),
    keysort(Pairs, Sorted), pairs_values(Sorted, Digits), atomic_list_concat(Digits, Atom), atom_string(Atom, Solution).

open_cell(Cell) :-
    Row is Cell // 9, Column is Cell mod 9, Box is Row // 3 * 3 + Column // 3,
    left(Cell, 9), maplist(candidate(Cell, Row, Column, Box), [1, 2, 3, 4, 5, 6, 7, 8, 9]).

candidate(Cell, Row, Column, Box, Digit) :- may(Cell, Digit, Row, Column, Box).

give(Cell, Character) :- ( atom_number(Character, Digit) -> fill(Cell, Digit) ; true ).

:- include(project(bench/inputs/puzzles)).
