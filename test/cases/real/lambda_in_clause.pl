:- use_module(library(chr_agg)).
% A lambda's parameters are its own in a guard and in a plain clause too, and Free/ still shares.
:- use_module(library(yall)).
:- chr_constraint check/2.

check(X, Items) <=> maplist([X]>>(X > 0), Items) | writeln(X-positive).
check(X, Items) <=> findall(Sums, maplist({X}/[Y, Z]>>(Z is X + Y), Items, Sums), All), writeln(All).

keys(Key, Pairs, Key-Keys) :- maplist([Key-_, Copy]>>(Local = Key, Copy = Local), Pairs, Keys).

main :- check(7, [1, 2]), check(7, [-1, 2]), keys(z, [a-1, b-2], Keys), writeln(Keys).
