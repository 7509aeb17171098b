:- module(choices,
          [ pick/2,                     % +Pairs, -Choice
            several/4,                  % +Low, +High, :Goal, -Items
            source_text/2               % +Terms, -Text
          ]).
:- use_module('../../prolog/chr_agg/operators').

/** <module> Shared by the generators */

:- meta_predicate several(+, +, 1, -).

%   Picks from Weight-Choice pairs.

pick(Pairs, Choice) :-
    pairs_keys(Pairs, Weights),
    sum_list(Weights, Total),
    random_between(1, Total, Point),
    pick(Pairs, Point, Choice).

pick([Weight-First|Pairs], Point, Choice) :-
    (   Point =< Weight
    ->  Choice = First
    ;   Rest is Point - Weight,
        pick(Pairs, Rest, Choice)
    ).

several(Low, High, Goal, Items) :-
    random_between(Low, High, Count),
    length(Items, Count),
    maplist(Goal, Items).

source_text(Terms, Text) :-
    with_output_to(string(Text), maplist(write_source_term, Terms)).

write_source_term(Term) :-
    \+ \+ ( numbervars(Term, 0, _, [singletons(true)]),
            write_term(Term, [quoted(true), numbervars(true), module(choices), fullstop(true), nl(true)])
          ).
