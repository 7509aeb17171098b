:- use_module(library(chr_agg)).
% Plain clauses count wherever a body calls the constraint, also if they come after the rules, or are asserted later.
:- dynamic price/2.
:- discontiguous colour/1.
:- chr_constraint colour/1, paint/1, price/2, quote/1.

colour(Colour) <=> Colour = grey.
paint(Wall) <=> ( Wall == north -> colour(Colour) ; \+ \+ colour(red), Colour = bare ), writeln(Wall-Colour).
price(_, Price) <=> Price = unknown.
quote(Item) <=> price(Item, Price), writeln(Item-Price).

colour(red).
colour(blue).

main :-
    forall(paint(north), true), once(paint(south)),
    quote(tea), asserta(price(tea, 3)), once(quote(tea)).
