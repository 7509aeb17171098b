% One puzzle with its rows and columns shuffled, so that no way of breaking ties is lucky. Each is searched to
% the end.
size(24).

run(N, Check) :-
    findall(Solution, ( between(1, N, Seed), shuffled(Seed, Puzzle), sudoku(Puzzle, Solution) ), Solutions),
    term_hash(Solutions, Check).

shuffled(Seed, Puzzle) :-
    set_random(seed(Seed)),
    maplist(line_order, [Rows, Columns]),
    findall(Character,
            ( member(Row, Rows), member(Column, Columns), Cell is Row * 9 + Column,
              sub_atom('.6...7.4....1.2.39......5...4......6..9...8..2.8....548.3.........9....8.5.6...2.', Cell, 1, _, Character)
            ),
            Characters),
    atom_chars(Puzzle, Characters).

line_order(Lines) :-
    random_permutation([[0, 1, 2], [3, 4, 5], [6, 7, 8]], Bands0),
    maplist(random_permutation, Bands0, Bands),
    append(Bands, Lines).
