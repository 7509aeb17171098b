% The zebra puzzle with a small solver for domains, and a search in a rule's body.
:- use_module(library(chr_agg)).
:- chr_constraint in/2, differ/2, left_of/2, beside/2, label/1.
size(40).

in(_, []) <=> fail.
in(X, [Only]) <=> X = Only.
in(X, Values) <=> nonvar(X) | memberchk(X, Values).
in(X, Some), in(X, Others) <=> intersection(Some, Others, Both), in(X, Both).

differ(X, X) <=> fail.
differ(X, Y) <=> nonvar(X), nonvar(Y) | true.
differ(X, Y), in(Y, Values) <=> nonvar(X) | subtract(Values, [X], Rest), in(Y, Rest).
differ(X, Y), in(X, Values) <=> nonvar(Y) | subtract(Values, [Y], Rest), in(X, Rest).

left_of(X, Y) <=> nonvar(X) | Y is X + 1.
left_of(X, Y) <=> nonvar(Y) | X is Y - 1.
beside(X, Y) <=> nonvar(X) | Left is X - 1, Right is X + 1, in(Y, [Left, Right]).
beside(X, Y) <=> nonvar(Y) | beside(Y, X).

label(X), in(X, Values) <=> member(X, Values).
label(_) <=> true.

street([]).
street([X|Xs]) :- in(X, [1, 2, 3, 4, 5]), maplist(differ(X), Xs), street(Xs).

puzzle(Zebra-Water) :-
    Groups = [ [English, Spanish, Ukrainian, Norwegian, Japanese], [Red, Green, Ivory, Yellow, Blue],
               [Dog, Snails, Fox, Horse, Zebra], [Coffee, Tea, Milk, Juice, Water], [Chess, Golf, Judo, Polo, Rugby]
             ],
    maplist(street, Groups),
    maplist(=, [English, Spanish, Coffee, Ukrainian, Chess, Golf, Milk, Norwegian, Polo, Japanese],
               [Red, Dog, Green, Tea, Snails, Yellow, 3, 1, Juice, Rugby]),
    left_of(Ivory, Green),
    maplist(beside, [Judo, Golf, Norwegian], [Fox, Horse, Blue]),
    append(Groups, All),
    maplist(label, All).

run(Times, Solutions) :-
    findall(Solution, ( between(1, Times, _), puzzle(Solution) ), All),
    clumped(All, Solutions).
