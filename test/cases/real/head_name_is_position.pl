:- use_module(library(chr_agg)).
% Outside a pragma, the name of a head stands for its position.
:- chr_constraint a/0, b/0, c/0, slot/1.

a # I, b # J \ c # K <=> K > J | writeln([I, J, K]) pragma passive(I).
slot(Id) # Id <=> writeln(first).
slot(_) <=> writeln(other).

main :- b, c, a, writeln(waiting), c, slot(0), slot(1).
