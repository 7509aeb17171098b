:- use_module(library(chr_agg)).
% A guard that calls memberchk/2 calls the constraint of that name.
:- chr_constraint memberchk/2, allowed/1.

memberchk(Name, _) <=> writeln(asked(Name)).
allowed(Name) <=> memberchk(Name, [bo]) | writeln(yes).

main :- allowed(ann).
