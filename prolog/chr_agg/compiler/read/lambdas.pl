:- module(chr_agg_lambdas, []).
:- set_module(base(system)).
:- use_module(library(apply), [maplist/2]).
:- use_module(library(lists), [same_length/2]).
:- use_module('../../terms').
:- use_module(owner, [asks_for_library/2, loading_source/1]).

/** <module> Compile the lambdas in maplist/2 and up, as under library(chr)

That library loads library(apply_macros), which has library(yall) compile them.
A compiled lambda is much faster, and its parameters are its own. Here the two
X are different variables, but they are the same if the lambda is only called:

    scale(X, Items) <=> maplist([X, Y]>>(Y is 2 * X), Items, Doubled), print(X-Doubled).

A compiled lambda also loses the value of any other variable of the clause. So
one that has such a variable is not compiled, and only gets parameters of its own.
The same goes for all while library(yall) is not loaded, since loading it would
have it compile other lambdas too.
*/

closure(Lambda, Arguments, Closure) :-
    lambda_parts(Lambda, Free, Parameters, Body),
    same_length(Parameters, Arguments),
    is_loading_program,
    term_variables(Free, Shared),
    split_variables(Shared, Parameters, _, Own),
    term_variables(Shared-Own, Declared),
    split_variables(Declared, Body, _, Others),
    (   maplist(is_fresh, Others),
        module_property(yall, file(_))
    ->  compiled(Lambda, Shared, Arguments, Closure)
    ;   \+ maplist(is_fresh, Own),
        copy_term_nat(Shared-Others-Lambda, Shared-Others-Closure)
    ).

lambda_parts(Lambda, Free, Parameters, Body) :-
    subsumes_term(_>>_, Lambda),
    Lambda = (Front>>Body),
    (   subsumes_term(_/_, Front)
    ->  Front = Free/Parameters
    ;   Free-Parameters = {}-Front
    ),
    is_list(Parameters).

is_loading_program :-
    \+ current_prolog_flag(xref, true),
    prolog_load_context(module, Module),
    loading_source(Source),
    asks_for_library(Module, Source).

is_fresh(Variable) :-
    var_property(Variable, fresh(true)).

%   On a copy, as expand_goal/2 forgets which of its variables are fresh.

compiled(Lambda, Shared, Arguments, Closure) :-
    copy_term_nat(Shared-Lambda, Copies-Copy),
    Call =.. [call, Copy|Arguments],
    expand_goal(Call, Expanded),
    Expanded =.. [call, Closure|Arguments],
    Closure \= _>>_,
    Copies = Shared.

%   Last in the file, as they take effect at once.

:- multifile system:goal_expansion/2.

system:goal_expansion(maplist(F0, A), maplist(F, A)) :- closure(F0, [_], F).
system:goal_expansion(maplist(F0, A, B), maplist(F, A, B)) :- closure(F0, [_, _], F).
system:goal_expansion(maplist(F0, A, B, C), maplist(F, A, B, C)) :- closure(F0, [_, _, _], F).
system:goal_expansion(maplist(F0, A, B, C, D), maplist(F, A, B, C, D)) :- closure(F0, [_, _, _, _], F).
