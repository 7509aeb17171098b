:- module(chr_agg_matching,
          [ match_goals//4,             % +Pattern, +Term, +Known0, -Known
            skeleton//4                 % +Pattern, -Skeleton, +Known0, -Known
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [foldl/5]).
:- use_module(library(pairs), [pairs_keys_values/3]).
:- use_module('../../terms').

/** <module> Prolog goals that match one way

They bind only the variables of the pattern that are not yet Known.
*/

%!  match_goals(+Pattern, +Term, +Known0:list, -Known:list)// is det.

match_goals(Pattern, Term, Known0, Known) -->
    (   { all_known(Known0, Pattern) }
    ->  [Term == Pattern],
        { Known = Known0 }
    ;   { var(Pattern) }
    ->  [Pattern = Term],
        { Known = [Pattern|Known0] }
    ;   [nonvar(Term), Term = Skeleton],
        skeleton(Pattern, Skeleton, Known0, Known)
    ).

%!  skeleton(+Pattern:callable, -Skeleton, +Known0:list, -Known:list)// is det.
%
%   Skeleton has the functor of Pattern, and distinct new variables as arguments.
%   Once those are bound, the goals match them against the arguments of Pattern.

skeleton(Pattern, Skeleton, Known0, Known) -->
    { parts(Pattern, Patterns, Skeleton, Variables),
      foldl(place, Patterns, Variables, Known0-Pending, Known1-[])
    },
    pending(Pending, Known1, Known).

parts(Pattern, Patterns, Skeleton, Variables) :-
    (   is_dict(Pattern)
    ->  dict_pairs(Pattern, Tag, Pairs),
        pairs_keys_values(Pairs, Keys, Values),
        pairs_keys_values(Open, Keys, Slots),
        dict_pairs(Skeleton, OpenTag, Open),
        Patterns-Variables = [Tag|Values]-[OpenTag|Slots]
    ;   functor(Pattern, Name, Arity, Form),
        functor(Skeleton, Name, Arity, Form),
        arguments_of(Pattern, Patterns),
        arguments_of(Skeleton, Variables)
    ).

place(Pattern, Variable, Known0-Pending0, Known-Pending) :-
    (   var(Pattern),
        \+ has_variable(Known0, Pattern)
    ->  Variable = Pattern,
        Known-Pending = [Pattern|Known0]-Pending0
    ;   Known-Pending0 = Known0-[Pattern-Variable|Pending]
    ).

pending([], Known, Known) -->
    [].
pending([Pattern-Variable|Pending], Known0, Known) -->
    match_goals(Pattern, Variable, Known0, Known1),
    pending(Pending, Known1, Known).
