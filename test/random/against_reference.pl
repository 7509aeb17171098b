:- module(against_reference,
          [ disagreement/4,             % +Family, +Seed, +Settings, -Disagreement
            random_case/3,              % +Family, +Seed, -Case
            case_text/4,                % +Case, +Strategy, +Extras, -Text
            agrees/3,                   % +Case, +Query, +Events
            load_case/4,                % +Case, +Strategy, +Extras, -Module
            store_of/2                  % +Module, -Constraints
          ]).
:- use_module(library(chr_agg)).
:- use_module('../prolog/eager').
:- use_module('../prolog/support').
:- use_module(extended_generator).
:- use_module(levels_generator).
:- use_module(observer).
:- use_module(reference).
:- use_module(reference_levels, [follow/1]).
:- use_module(settings).

/** <module> Run a random case on the engine and on the reference interpreter */

%!  disagreement(+Family, +Seed, +Settings, -Disagreement) is nondet.
%
%   A setting is Strategy-Extras, where Extras may hold `eager` to collect at
%   every chance, `observed` to run all tools, `translated` for machine code from the first call, and the
%   settings of with_setting/3.

disagreement(Family, Seed, Settings, disagreement(Family, Seed, Setting, Number)) :-
    has_levels(Family),
    !,
    random_case(Family, Seed, Case),
    member(Setting, Settings),
    Setting = Strategy-Extras,
    load_case(Case, Strategy, Extras, Module),
    arg(3, Case, Queries),
    nth1(Number, Queries, Query),
    found(Module, Extras, Query, Events),
    \+ agrees(Case, Query, Events).
disagreement(Family, Seed, Settings, disagreement(Family, Seed, Setting, Number)) :-
    random_case(Family, Seed, Case),
    Case = case(_, _, Queries),
    maplist(expected(Case), Queries, Expected),
    member(Setting, Settings),
    Setting = Strategy-Extras,
    load_case(Case, Strategy, Extras, Module),
    nth1(Number, Queries, Query),
    \+ nth1(Number, Expected, too_slow),
    found(Module, Extras, Query, Events),
    \+ nth1(Number, Expected, Events).

%   The reference gives these events too, if it follows their choices.

agrees(Case, Query, Events) :-
    follow(Events),
    expected(Case, Query, Expected),
    once(( memberchk(Expected, [too_slow, Events]) ; append(Guided, [unguided], Expected), prefix(Guided, Events) )).

has_levels(derived).
has_levels(priorities).

random_case(Family, Seed, Case) :-
    ( has_levels(Family) -> levels_case(Family, Seed, Case) ; extended_case(Family, Seed, Case) ).

%   Nested joins over a store that has grown large are too much for the reference.

expected(Case, Variables-Query, Events) :-
    call_with_inference_limit(observe(Variables, ( start(Case), solve(Query) ), stored, Found), 3000000, Result),
    !,
    (   ( Result == inference_limit_exceeded ; last(Found, inference_limit_exceeded) )
    ->  Events = too_slow
    ;   Events = Found
    ).

load_case(Case, Strategy, Extras, Module) :-
    case_text(Case, Strategy, Extras, Text),
    load_text(Text, Module, Messages),
    assertion(\+ memberchk(message(error, _, _), Messages)).

case_text(Case, Strategy, Extras, Text) :-
    module_property(observer, file(Observer)),
    extended_source(Case, Strategy,
                    [(:- use_module(Observer)), (:- style_check(-singleton)), (:- style_check(-no_effect))], Plain),
    subtract(Extras, [eager, observed, translated], Settings),
    foldl(with_setting, Settings, Plain, Text).

found(Module, Extras, Variables-Query, Events) :-
    ( memberchk(translated, Extras) -> Heat = 0 ; Heat = -1 ),
    Goal = translating_at(Heat, observe(Variables, Module:Query, store_of(Module), Events)),
    (   memberchk(eager, Extras)
    ->  collecting_eagerly(Goal)
    ;   memberchk(observed, Extras)
    ->  % A new engine has no other programs to compile for the tools.
        first_solution(Events, [with_all_tools(Goal)], [])
    ;   collect_as_asked,
        call(Goal)
    ).

store_of(Module, Constraints) :-
    findall(Constraint, current_chr_constraint(Module:Constraint), Constraints).

%   The tracer's lines are made, and dropped.

:- thread_local is_observed/0.
:- multifile user:message_hook/3.

user:message_hook(chr_agg(port(_, _, _)), trace, _) :-
    is_observed.

with_all_tools(Goal) :-
    chr_leash(none),
    set_prolog_flag(chr_provenance, true),
    assertz(is_observed),
    chr_trace,
    with_output_to(string(_), chr_profile(Goal)).
