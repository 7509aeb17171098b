% Reverse a linked list of cells 101 times. The cells are named by compound terms.
:- use_module(library(chr_agg)).
:- chr_constraint link(+any attr_data, +any attr_data), turn(+any attr_data, +any attr_data, +int),
                  first(+any attr_data), build(+int).
size(20000).

turn(nil, Last, 0) <=> first(Last).
turn(nil, Last, K) <=> J is K - 1, turn(Last, nil, J).
turn(Cell, Back, K), link(Cell, Next) # passive <=> link(Cell, Back), turn(Next, Cell, K).
build(1) <=> link(cell(1), nil).
build(I) <=> J is I - 1, link(cell(I), cell(J)), build(J).

run(N, First) :- build(N), turn(cell(N), nil, 100), find_chr_constraint(first(First)).
