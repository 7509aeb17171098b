:- module(chr_agg_named_lambdas,
          [ name_lambda/4               % +Module, @Clause, +Goal0, -Goal
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [exclude/3]).
:- use_module(library(lists), [append/3]).
:- use_module(library(occurs), [occurrences_of_var/3]).
:- use_module('../../terms', [split_variables/4]).
:- use_module('../core/builtins', [is_open_construct/1]).
:- use_module(meanings, [home_of/3]).

/** <module> Give a lambda of library(yall) a predicate of its own

A lambda that was not expanded when its file was loaded is copied before each
call, and its body is then a term, which only Prolog can run. So

    maplist([X, Y]>>(Y is K * X), Xs, Ys)

becomes maplist(Name(K), Xs, Ys), with this clause added here:

    Name(K, A, B) :- copy_term_nat([K], [Copy]), [X, Y] = [A, B], Y is Copy * X.
*/

%!  name_lambda(+Module:atom, @Clause, +Goal0:callable, -Goal:callable) is semidet.
%
%   Goal0 is a goal of Clause that hands a lambda to library(apply).

name_lambda(Module, Clause, Goal0, Goal) :-
    compound(Goal0),
    compound_name_arguments(Goal0, Name, [Lambda|Others]),
    subsumes_term(_>>_, Lambda),
    length(Others, Count),
    passes(Name, Count, Passed),
    home_of(Module, Goal0, apply),
    home_of(Module, >>(_, _, _), yall),
    closure(Module, Clause, Lambda, Passed, Closure),
    compound_name_arguments(Goal, Name, [chr_agg_named_lambdas:Closure|Others]).

%   With this many arguments after the closure, it passes it that many.

passes(maplist, Count, Count).
passes(foldl, Count, Count).
passes(convlist, 2, 2).
passes(include, 2, 1).
passes(exclude, 2, 1).
passes(partition, 3, 1).

closure(Module, Clause, Front>>Body, Passed, Closure) :-
    parameters(Front, Free, Parameters),
    is_list(Parameters),
    length(Parameters, Passed),
    callable(Body),
    Body \= _^_,
    \+ is_open_construct(Body),
    split_variables(Free, Parameters-Body, _, Variables),
    exclude(is_only_in(Front>>Body, Clause), Variables, Shared),
    copy_term_nat(Free-Shared-Parameters-Body, Free-Copies-OwnParameters-OwnBody),
    (   Shared == []
    ->  Copying = true
    ;   Copying = copy_term_nat(Free-Shared, Free-Copies)
    ),
    length(Arguments, Passed),
    append(Free, Shared, Given),
    append(Given, Arguments, All),
    Definition = (Copying, OwnParameters = Arguments, Module:OwnBody),
    variant_sha1(All-Definition, Name),
    Head =.. [Name|All],
    with_mutex(chr_agg_named_lambdas, ( current_predicate(Name, Head) -> true ; assertz((Head :- Definition)) )),
    Closure =.. [Name|Given].

parameters(Front, Free, Parameters) :-
    (   subsumes_term({_}/_, Front)
    ->  Front = Kept/Parameters,
        term_variables(Kept, Free)
    ;   Free-Parameters = []-Front
    ).

is_only_in(Lambda, Clause, Variable) :-
    occurrences_of_var(Variable, Lambda, Count),
    occurrences_of_var(Variable, Clause, Count).
