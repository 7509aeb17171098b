:- module(random_settings,
          [ with_setting/3              % +Setting, +Text0, -Text
          ]).
:- use_module('../../prolog/chr_agg/operators').

/** <module> Variants of a random program that must behave as it does */

%!  with_setting(+Setting, +Text0, -Text) is det.
%
%   Setting is `attributed` to declare most arguments `attr_data`; `action_rules` for
%   that back end; `listed`, with which run_cases.pl runs the listing of that; or the
%   name of an optimisation to switch off.

with_setting(attributed, Text0, Text) :-
    !,
    split_string(Text0, "\n", "", Lines0),
    once(( select(Line0, Lines0, Line, Lines), sub_string(Line0, _, _, _, chr_constraint) )),
    term_string((:- chr_constraint Specs0), Line0, [module(random_settings)]),
    comma_list(Specs0, List0),
    maplist(attributed_spec, List0, List),
    format(string(Line), "~k.", [(:- chr_constraint List)]),
    atomic_list_concat(Lines, '\n', Text).
with_setting(listed, Text, Text) :-
    !.
with_setting(action_rules, Text0, Text) :-
    !,
    format(string(Text), "~w~n:- chr_option(backend, action_rules).~n", [Text0]).
with_setting(Name, Text0, Text) :-
    format(string(Text), "~w~n:- chr_option(disable, ~w).~n", [Text0, Name]).

attributed_spec(Name/Arity, Spec) :-
    !,
    length(Modes, Arity),
    maplist(=(?(any)), Modes),
    Moded =.. [Name|Modes],
    attributed_spec(Moded, Spec).
attributed_spec(Spec0, Spec) :-
    Spec0 =.. [Name|Arguments0],
    maplist(attributed_argument, Arguments0, Arguments),
    Spec =.. [Name|Arguments].

attributed_argument(Argument0, Argument) :-
    (   maybe(0.75)
    ->  Argument = attr_data(Argument0)
    ;   Argument = Argument0
    ).
