% A Turing machine that counts in binary. States are atoms, and squares are linked by compound names.
:- use_module(library(chr_agg)).
:- chr_constraint move(+any attr_data, +int, +int, +any, +any attr_data), head(+any attr_data, +any attr_data),
                  square(+any attr_data, +int), beside(+any attr_data, +any, +any attr_data), tape(+int).
size(19).

move(State, Read, Write, Side, Next) # passive, beside(Here, Side, There) # passive \
    head(State, Here), square(Here, Read) # passive <=> square(Here, Write), head(Next, There).
tape(0) <=> square(at(0), 2), beside(at(0), right, at(1)).
tape(I) <=> J is I - 1, K is I + 1, square(at(I), 0), beside(at(I), left, at(J)), beside(at(I), right, at(K)), tape(J).

run(N, Stop) :-
    tape(N),
    move(carry, 1, 0, right, carry), move(carry, 0, 1, left, back), move(back, 0, 0, left, back),
    move(back, 2, 2, right, carry),
    head(carry, at(1)),
    find_chr_constraint(head(State, Square)), Stop = State-Square.
