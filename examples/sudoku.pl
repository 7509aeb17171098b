% Sudoku, always filling the cell with the fewest candidates.
%
%     scripts/run examples/sudoku.pl [PUZZLE]
%
% A puzzle is 81 characters, row by row, with a dot or 0 for an empty cell.

:- use_module(library(chr_agg)).

:- chr_constraint
    empty(+int),                        % Cell, from 0 to 80
    may(+int, +int, +int, +int, +int),  % Cell, Digit, Row, Column, Box
    digit(+int, +int, +int, +int, +int),
    fill(+int, +int), try(+int), solve.

fill   @ fill(P, D), empty(P) # passive, may(P, D, R, C, B) # passive <=> digit(P, D, R, C, B).
clash  @ fill(_, _) <=> fail.

cell   @ digit(P, _, _, _, _) \ may(P, _, _, _, _) # passive <=> true.
row    @ digit(_, D, R, _, _) \ may(_, D, R, _, _) # passive <=> true.
column @ digit(_, D, _, C, _) \ may(_, D, _, C, _) # passive <=> true.
box    @ digit(_, D, _, _, B) \ may(_, D, _, _, B) # passive <=> true.

choose @ solve, argmin(N, (empty(P), count(may(P, _, _, _, _), N))) # passive <=> try(P), solve.
solved @ solve <=> true.

guess  @ try(P), may(P, D, R, C, B) # passive <=> ( may(P, D, R, C, B), fill(P, D) ; try(P) ).
stuck  @ try(_) <=> fail.

%!  sudoku(+Puzzle:text, -Solution:string) is nondet.

sudoku(Puzzle, Solution) :-
    clues(Puzzle, Clues),
    findall(Cell, between(0, 80, Cell), Cells),
    maplist(open_cell, Cells),
    maplist(give, Cells, Clues),
    solve,
    findall(Cell-Digit, find_chr_constraint(digit(Cell, Digit, _, _, _)), Pairs),
    keysort(Pairs, Sorted),
    pairs_values(Sorted, Digits),
    atomic_list_concat(Digits, Atom),
    atom_string(Atom, Solution).

clues(Puzzle, Clues) :-
    atom_chars(Puzzle, Characters),
    (   length(Characters, 81),
        maplist(clue, Characters, Clues)
    ->  true
    ;   domain_error('81 digits or dots', Puzzle)
    ).

clue('.', 0) :- !.
clue(Character, Digit) :- sub_atom('0123456789', Digit, 1, _, Character), !.

open_cell(Cell) :-
    Row is Cell // 9, Column is Cell mod 9, Box is Row // 3 * 3 + Column // 3,
    empty(Cell),
    maplist(candidate(Cell, Row, Column, Box), [1, 2, 3, 4, 5, 6, 7, 8, 9]).

candidate(Cell, Row, Column, Box, Digit) :-
    may(Cell, Digit, Row, Column, Box).

give(_, 0) :- !.
give(Cell, Digit) :- fill(Cell, Digit).

puzzle('.6...7.4....1.2.39......5...4......6..9...8..2.8....548.3.........9....8.5.6...2.').

main :-
    (   current_prolog_flag(argv, [Puzzle])
    ->  true
    ;   puzzle(Puzzle)
    ),
    (   sudoku(Puzzle, Solution)
    ->  forall(( between(0, 8, Row), Start is Row * 9, sub_string(Solution, Start, 9, _, Line) ), writeln(Line))
    ;   writeln('No solution.')
    ).
