:- module(chr_agg_windows,
          [ find_windows/2              % +Program0, -Program
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [include/3, maplist/3]).
:- use_module(library(lists), [append/3, member/2]).
:- use_module('../../terms').
:- use_module('../core/steps', [sub_step/2]).
:- use_module('../read/options', [optimizes/2]).
:- use_module(limits).

/** <module> Keep one group where readings differ only in their bounds

    sum(V, (sale(Shop, T, V), T >= From, T =< To), Sum)

has the keys Shop, From and To. But a group for each shop will do, if it keeps its sales in the order of T: see
cpp/runtime/aggregates/window.hpp. Nor does the K of a `top` need a group of its own. So each view gets

  - inputs, tests
    All its keys, and all its conditions, for a computation on demand.
  - keys, conditions
    Those that its groups need.
  - window
    `none`, or here window(numeric, T, Limits), as limits/5 gives those.
*/

%!  find_windows(+Program0:dict, -Program:dict) is det.

find_windows(Program0, Program) :-
    maplist(add_window(Program0), Program0.views, Views),
    Program = Program0.put(views, Views).

add_window(Program, View0, View) :-
    _{keys:Inputs, conditions:Tests} :< View0,
    (   may_have_window(Program, View0),
        best_window(View0, Found, Others)
    ->  Window-Conditions = Found-Others
    ;   Window-Conditions = none-Tests
    ),
    needed_keys(View0, Conditions, Keys),
    View = View0.put(_{inputs:Inputs, tests:Tests, keys:Keys, conditions:Conditions, window:Window}).

may_have_window(Program, View) :-
    optimizes(Program, windows),
    _{kind:Kind, pure:true, heads:[_|_]} :< View,
    View.upkeep \== none,
    memberchk(Kind, [count, sum, avg, min, max, argmin, argmax]).

needed_keys(View, Conditions, Keys) :-
    _{keys:Inputs, heads:Heads, element:Element, kind:Kind} :< View,
    (   Kind = user(_, _, _)
    ->  Keys = Inputs
    ;   term_variables(Heads-Conditions-Element, Used),
        include(has_variable(Used), Inputs, Keys)
    ).

%   Of several subjects, the first that leaves the fewest keys.

best_window(View, Window, Conditions) :-
    _{keys:Inputs, conditions:Tests} :< View,
    length(Inputs, Count),
    between(1, Count, Fewer),
    member(Test, Tests),
    condition_limits(Test, Inputs, Scale, Subject, _),
    split(Tests, Inputs, Scale-Subject, Limits, Conditions),
    needed_keys(View, Conditions, Keys),
    length(Keys, Left),
    Left < Fewer,
    !,
    Window = window(Scale, Subject, Limits).

condition_limits(Condition, Inputs, Scale, Subject, Limits) :-
    plain_tests(Condition, [Test]),
    limits(Test, Inputs, Scale, Subject, Limits).

%   What follows a limit will also run for matches that are outside it. So that must be simple enough to end.

split([], _, _, [], []).
split([Condition|Conditions], Inputs, Choice, Limits, Others) :-
    (   condition_limits(Condition, Inputs, Scale, Subject, Own),
        Scale-Subject == Choice
    ->  forall(member(Later, Conditions), is_simple(Later)),
        append(Own, Rest, Limits),
        split(Conditions, Inputs, Choice, Rest, Others)
    ;   Others = [Condition|Rest],
        split(Conditions, Inputs, Choice, Limits, Rest)
    ).

is_simple(Condition) :-
    (   plain_tests(Condition, _)
    ->  true
    ;   \+ sub_step(test_in_prolog(_, _, _), [Condition])
    ).
