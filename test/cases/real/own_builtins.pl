:- use_module(library(chr_agg)).
% A program's own memberchk/2 and length/2 are the ones that its guards call, though they come after the rules.
:- redefine_system_predicate(length(_, _)).
:- chr_constraint allowed/2, long/1.

allowed(Name, Names) <=> memberchk(Name, Names) | writeln(Name-yes).
allowed(Name, _) <=> writeln(Name-no).
long(Road) <=> length(Road, Miles), Miles > 5 | writeln(long).
long(_) <=> writeln(short).

memberchk(_, [anyone|_]).
length([Miles], Miles).

main :- allowed(ann, [anyone]), allowed(bo, [bo]), long([9]), long([2]).
