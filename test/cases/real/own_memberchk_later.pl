:- use_module(library(chr_agg)).
% A guard calls the memberchk/2 that a later file defines.
:- chr_constraint allowed/2.

allowed(Name, Names) <=> memberchk(Name, Names) | writeln(Name-yes).
allowed(Name, _) <=> writeln(Name-no).

main :-
    open_string("memberchk(_, [anyone|_]).", In),
    load_files(door, [stream(In)]),
    allowed(ann, [anyone]), allowed(bo, [bo]).
