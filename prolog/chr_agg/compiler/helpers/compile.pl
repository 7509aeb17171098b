:- module(chr_agg_helper_compile,
          [ goal_code/4,                % +Source, :Resolver, :Namer, -Outcome
            predicate_code/5            % +Module, +Symbol, :Resolver, :Namer, -Instructions
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [maplist/3]).
:- use_module(library(lists), [append/3, member/2, nth1/3]).
:- use_module(library(pairs), [pairs_keys_values/3]).
:- use_module(library(terms), [mapargs/3, mapsubterms/3]).
:- use_module('../../terms', [arguments_of/2]).
:- use_module(code, [procedure_code/5]).
:- use_module(mutation, [mutates/1]).
:- use_module(prelude, [built_in/2]).
:- use_module(source, [stored_clause/3]).
:- use_module(steps, [goal_steps/4, nested_step/2]).

/** <module> Compile a rule's Prolog goal, or a predicate that it reaches

Resolver is as in steps.pl, and Namer as in code.pl.
*/

:- meta_predicate
    goal_code(+, 3, 4, -),
    predicate_code(+, +, 3, 4, -).

%!  goal_code(+Source, :Resolver, :Namer, -Outcome) is det.
%
%   Source is source(Kind, Module, Inputs, Outputs, Goal), where Kind is `body` or `guard`.
%   Outcome is code(Instructions), or prolog(Why) if the engine
%   has nothing to gain.

goal_code(source(Kind, Module, Inputs, Outputs, Goal), Resolver, Namer, Outcome) :-
    catch(( check_size(Goal),
            goal_steps(Goal, scope(Module, Inputs-Outputs-Goal, Resolver), Cut, Steps0),
            (   crosses_anyway(Kind, Steps0, Why)
            ->  Outcome = prolog(Why)
            ;   last_step(Kind, Outputs, Last),
                append(Steps0, [Last], Steps),
                length(Inputs, Arity),
                procedure_code(Arity, [], [clause(Inputs, Inputs, Cut, Steps)], Namer, Instructions),
                Outcome = code(Instructions)
            )
          ),
          stays_in_prolog(Reason),
          Outcome = prolog(goal-Reason)).

crosses_anyway(body, Steps, Why) :-
    memberchk(prolog(_, Why), Steps),
    \+ ( nested_step(Step, Steps), memberchk(Step, [call(_, _), closure(_, _, _), post(_, _)]) ).
crosses_anyway(guard, Steps, Why) :-
    (   memberchk(prolog(_, Why), Steps)
    ->  true
    ;   memberchk(post(_, _), Steps),
        Why = goal-calls_constraint
    ).

last_step(body, Outputs, Step) :-
    ( Outputs == [] -> Step = proceed ; Step = answer(Outputs) ).
last_step(guard, Outputs, guard_holds(Outputs)).

%!  predicate_code(+Module:atom, +Symbol, :Resolver, :Namer, -Instructions:list) is det.
%
%   Instructions do what a call of Symbol in Module does, if need be by asking Prolog.

predicate_code(Module, Name/Arity, Resolver, Namer, Instructions) :-
    functor(Head, Name, Arity),
    catch(definition(Module, Head, Resolver, Qualified, Clauses), stays_in_prolog(Reason),
          ( Qualified = [], request(Module:Head, Head, Reason, Clauses) )),
    procedure_code(Arity, Qualified, Clauses, Namer, Instructions).

definition(Module, Head, Resolver, Qualified, Clauses) :-
    (   closure_in_prolog(Head, Goal)
    ->  Qualified = [],
        request(Module:Goal, Head, unknown_closure, Clauses)
    ;   call(Resolver, Module, Head, Meaning),
        rules(Meaning, Module, Head, Home, Rules),
        findall(Position-Module, ( Meaning = clauses(_, _), meta_argument(Home:Head, Position) ), Qualified),
        maplist(rule_clause(Home, Resolver), Rules, Clauses)
    ).

%   The engine calls the first in place of a closure that it cannot take apart.

closure_in_prolog(Head, Goal) :-
    Head =.. [Name|Arguments],
    (   Name == '$closure'
    ->  Goal =.. [call|Arguments]
    ;   memberchk(Head, [(_, _), (_ ; _), '|'(_, _), (_ -> _), (_ *-> _), _:_]),
        Goal = call(Head)
    ).

%   An error names the caller of an undefined predicate, which is then call/1 and not the request.

request(Module:Goal, Head, Reason, [clause(Arguments, Arguments, _, [prolog(Module:Call, Name/Arity-Reason), proceed])]) :-
    ( Reason == undefined -> Call = call(Goal) ; Call = Goal ),
    functor(Head, Name, Arity),
    arguments_of(Head, Arguments).

%   A rule is rule(Head, Matching, Body), as in source.pl. For a goal that is no call of clauses, the
%   rule `p(X) :- p(X)` has steps.pl say what it is.

rules(clauses(Home, _), _, Head, Home, Rules) :-
    !,
    findall(rule(Head, Matching, Body), stored_clause(Home:Head, Matching, Body), Own),
    (   predicate_property(Home:Head, ssu)
    ->  functor(Head, Name, Arity),
        Error = error(existence_error(matching_rule, Shown), context(Indicator, _)),
        (   Home == user
        ->  Shown-Indicator = Head-Name/Arity
        ;   Shown-Indicator = (Home:Head)-(Home:Name/Arity)
        ),
        append(Own, [rule(Head, unify, throw(Error))], Rules)
    ;   Rules = Own
    ).
rules(built_in(Home), _, Head, chr_agg_prelude, [rule(Head, unify, Body)]) :-
    !,
    once(built_in(Home:Head, Written)),
    mapsubterms(ask_for(Home:Head), Written, Body).
rules(prolog(Reason), _, _, _, _) :-
    Reason \== built_in,
    !,
    throw(stays_in_prolog(Reason)).
rules(autoload, _, _, _, _) :-
    !,
    throw(stays_in_prolog(undefined)).
rules(_, Module, Head, Module, [rule(Head, unify, Head)]).

ask_for(Goal, Term, in_prolog(Goal)) :-
    Term == in_prolog.

meta_argument(Head, Position) :-
    predicate_property(Head, meta_predicate(Declaration)),
    arguments_of(Declaration, Kinds),
    nth1(Position, Kinds, Kind),
    ( integer(Kind) -> true ; memberchk(Kind, [:, ^, //]) ).

rule_clause(Home, Resolver, Rule, clause(Parameters, Arguments, Cut, [Entry|Steps])) :-
    check_size(Rule),
    ( mutates(Rule) -> throw(stays_in_prolog(changes_terms)) ; true ),
    Rule = rule(Head, Matching, Body),
    arguments_of(Head, Arguments),
    length(Arguments, Arity),
    length(Parameters, Arity),
    (   Matching == unify
    ->  Entry = unify(Arguments, Parameters)
    ;   Entry = match_all(Arguments, Parameters)
    ),
    goal_steps(Body, scope(Home, Rule, Resolver), Cut, BodySteps0),
    pairs_keys_values(Given, Arguments, Parameters),
    maplist(pass_on(Given), BodySteps0, BodySteps),
    append(BodySteps, [proceed], Steps).

%   A call that repeats an argument of the head gets that argument, and no copy of it:
%
%       insert(t(K, L, R), New, Tree) :- compare(Order, New, K), insert(Order, t(K, L, R), New, Tree).

pass_on(Given, Step0, Step) :-
    (   Step0 = call(Module, Goal0),
        compound(Goal0)
    ->  mapargs(given_or_own(Given), Goal0, Goal),
        Step = call(Module, Goal)
    ;   Step = Step0
    ).

given_or_own(Given, Term, Passed) :-
    (   compound(Term),
        member(Argument-Parameter, Given),
        Argument == Term
    ->  Passed = Parameter
    ;   Passed = Term
    ).

%   Each part takes a register. The layout of a dict differs between processes.

check_size(Term) :-
    (   has_few_parts([Term], 4000)
    ->  true
    ;   throw(stays_in_prolog(large_or_dict))
    ).

has_few_parts([], _).
has_few_parts([Term|Terms], Budget) :-
    (   compound(Term)
    ->  Budget > 0,
        \+ is_dict(Term),
        compound_name_arguments(Term, _, Arguments),
        append(Arguments, Terms, All),
        Left is Budget - 1,
        has_few_parts(All, Left)
    ;   has_few_parts(Terms, Budget)
    ).
