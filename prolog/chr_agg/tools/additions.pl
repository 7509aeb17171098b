:- module(chr_agg_additions,
          [ may_add/2                   % +Rule, -Constraint
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [foldl/4]).
:- use_module(library(lists), [append/3, member/2]).
:- use_module('../terms').
:- use_module('../compiler/helpers/meanings', [is_users_module/1]).
:- use_module('../compiler/read/rules', [plain_goal/2]).
:- use_module('../runtime/programs', [program/4]).

/** <module> Which constraints the body of a rule may call */

%!  may_add(+Rule:dict, -Constraint) is nondet.
%
%   Constraint is Module:Term. It shares the rule's variables if the body has the call itself. If a
%   helper has, nothing is known of the arguments.

may_add(Rule, Constraint) :-
    findall(Helper, ( calls(Rule.module, Rule.body, Goal), helper(Goal, Helper) ), Helpers),
    (   calls(Rule.module, Rule.body, Goal),
        constraint(Goal, Constraint)
    ;   foldl(reach, Helpers, [], Reached),
        member(Helper, Reached),
        helper_calls(Helper, Home:Call),
        functor(Call, Name, Arity, Type),
        functor(Any, Name, Arity, Type),
        constraint(Home:Any, Constraint)
    ).

calls(Context, Body, Goal) :-
    plain_goal(Body, Qualified),
    strip_module(Context:Qualified, Module, Plain),
    callable(Plain),
    Plain \= _:_,
    (   Plain \== Qualified
    ->  calls(Module, Plain, Goal)
    ;   Goal = Module:Plain
    ;   meta_argument(Module, Plain, Part),
        calls(Module, Part, Goal)
    ).

meta_argument(_, Lambda, Body) :-
    compound(Lambda),
    compound_name_arguments(Lambda, >>, [_, Body|_]),
    !.
meta_argument(Module, Goal, Part) :-
    predicate_property(Module:Goal, meta_predicate(Spec)),
    arg(Position, Spec, Count),
    integer(Count),
    arg(Position, Goal, Closure),
    strip_module(Module:Closure, Home, Plain),
    callable(Plain),
    functor(Plain, Name, _, _),
    arguments_of(Plain, Own),
    length(More, Count),
    append(Own, More, Arguments),
    Extended =.. [Name|Arguments],
    Part = Home:Extended.

constraint(Module:Term, Home:Term) :-
    symbol_of(Term, Symbol),
    predicate_property(Module:Term, implementation_module(Home)),
    once(( program(_, Home, _, Symbols), memberchk(Symbol, Symbols) )).

helper(Module:Goal, Home:Symbol) :-
    \+ constraint(Module:Goal, _),
    symbol_of(Goal, Symbol),
    predicate_property(Module:Goal, implementation_module(Home)),
    is_users_module(Home).

helper_calls(Module:Name/Arity, Goal) :-
    functor(Head, Name, Arity),
    \+ predicate_property(Module:Head, number_of_rules(0)),
    catch(clause(Module:Head, Body), error(permission_error(_, _, _), _), fail),
    calls(Module, Body, Goal).

reach(Helper, Reached0, Reached) :-
    (   memberchk(Helper, Reached0)
    ->  Reached = Reached0
    ;   findall(Next, ( helper_calls(Helper, Goal), helper(Goal, Next) ), Callees),
        foldl(reach, Callees, [Helper|Reached0], Reached)
    ).
