:- module(chr_agg_strategy,
          [ strategy/5                  % +Notes, +View, +Pure, +Stop, -Strategy
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [partition/4]).
:- use_module('../../terms').

/** <module> Choose between computing an aggregate on demand and maintaining it */

%!  strategy(+Notes:list, +View:dict, +Pure:boolean, +Stop, -Strategy) is det.
%
%   Strategy is one of
%
%     - maintain, on_demand
%       As annotated.
%     - automatic
%       The runtime decides for each key: see cpp/runtime/aggregates/upkeep.hpp.
%     - follow
%       On demand, unless another occurrence has the value maintained.

strategy(Notes, View, Pure, Stop, Strategy) :-
    (   memberchk(maintain, Notes)
    ->  Strategy = maintain
    ;   memberchk(on_demand, Notes)
    ->  Strategy = on_demand
    ;   Pure == true,
        \+ is_better_on_demand(View, Stop)
    ->  Strategy = automatic
    ;   Strategy = follow
    ).

is_better_on_demand(View, _) :-
    _{heads:[]} :< View.
is_better_on_demand(View, _) :-
    % The element may hold fresh variables, which two readings must not share.
    _{kind:collect, element:Element, keys:Keys, heads:Heads} :< View,
    term_variables(Keys-Heads, Known),
    \+ all_known(Known, Element).
is_better_on_demand(View, Stop) :-
    % Every partner that the index gives is needed for the result.
    _{kind:Kind, keys:Keys, heads:[head(_, Term, _, _)], conditions:[]} :< View,
    (   Kind == collect, Stop \= prefix(_, _, _)
    ;   Kind == collect, Stop = prefix(_, Length, any), integer(Length), Length =< 8
    ;   Stop = stop(_, _, _, [compare(>, _, Limit)]), integer(Limit), Limit < 8
    ),
    arguments_of(Term, Arguments),
    partition(all_known(Keys), Arguments, _, Free),
    term_variables(Free, Distinct),
    Distinct == Free.
