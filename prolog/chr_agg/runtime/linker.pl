:- module(chr_agg_linker,
          [ linked_goal/7,              % +Program, +Name, +Arity, +Inputs, +IsGuard, -IsLocked, -Code
            linked_predicate/5,         % +Program, +Module, +Name, +Arity, -Code
            changes_terms/1,            % -Culprit
            goal_owner/2,               % +Name, -Owner
            crossing_reason/3           % +Program, +Name, -Why
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [foldl/5]).
:- use_module(library(lists), [append/3, member/2]).
:- use_module('../terms', [arguments_of/2, has_variable/2]).
:- use_module('../compiler/helpers/compile', [goal_code/4, predicate_code/5]).
:- use_module('../compiler/helpers/meanings', [home_of/3, is_plain_library/1, meaning/4]).
:- use_module('../compiler/helpers/mutation', [shared_mutation/1]).
:- use_module('../compiler/helpers/source', [static_code_is_protected/0, stored_clause/3]).
:- use_module(changes, [change_count/1, is_debugging/0, watch/1]).
:- use_module(driver, []).
:- use_module(programs, [program/4]).

/** <module> Compile Prolog for the engine, when it first comes to run

The engine asks for the code of a rule's goal, and then for that of each predicate that
it calls: see cpp/runtime/machine/procedures.hpp. All threads share what has been compiled.

The code is right as long as each name in it means what it meant, so those meanings are
kept with it. Whenever changes.pl suspects a change, each engine asks anew for what it runs,
and the meanings are looked at again. Code comes as Version-Instructions, and an engine that
has that version already keeps its own copy.

What a helper leaves to Prolog becomes a predicate of the module `chr_agg_requests`.
*/

:- dynamic
    outcome/6,                          % Hash, Program, Subject, Changes, Meanings, Version-Outcome
    relied_on/1,                        % Name
    mutation/2,                         % Changes, `none` or what shared_mutation/1 gave
    request/3.                          % Name, Owner, Why
:- volatile
    outcome/6,
    relied_on/1,
    mutation/2.

:- thread_local resolved/3.             % Head, Module, Meaning

:- set_module(chr_agg_requests:base(system)).

%!  linked_goal(+Program:atom, +Name:atom, +Arity:nonneg, +Inputs:nonneg, +IsGuard:boolean,
%!              -IsLocked:boolean, -Code:pair) is semidet.
%
%   For the goal that serve/1 knows as Name/Arity. Fails if it is left to Prolog.

linked_goal(Program, Name, Arity, Inputs, IsGuard, IsLocked, Version-Instructions) :-
    \+ is_debugging,
    \+ obstacle(Program, _),
    compound_name_arity(Request, Name, Arity),
    once(goal_predicate(Request, Telling, IsLocked)),
    program(Program, Module, _, _),
    ( IsGuard == true -> Kind = guard ; Kind = body ),
    compiled(Program, goal(Name, Kind, Module:Telling/Arity, Inputs), Version-code(Instructions)).

%   See goal_clause/2 in compiler/code/clauses.pl.

goal_predicate(Request, Telling, IsLocked) :-
    clause(chr_agg_driver:serve(Request), Body),
    strip_module(Body, _, Served),
    ( Served = serve_in(_, Plain) -> true ; Plain = Served ),
    (   Plain = ((_ ; _:lock(_, _, Reaction, _)), Call, _)
    ->  ( Reaction == on -> IsLocked = true ; IsLocked = false )
    ;   Call-IsLocked = Plain-false
    ),
    strip_module(Call, _, Head),
    functor(Head, Telling, _, _).

obstacle(Program, Reason) :-
    (   chr_agg_driver:keeps_goals_in_prolog(Program)
    ->  Reason = switched_off
    ;   static_code_is_protected
    ->  Reason = protected
    ;   program(Program, Module, _, _),
        module_property(Module, class(temporary))
    ->  Reason = temporary_module
    ;   changes_terms(Culprit),
        Reason = shared_mutation(Culprit)
    ).

%!  changes_terms(-Culprit) is semidet.
%
%   As shared_mutation/1, but it looks again only when some code has changed.

changes_terms(Culprit) :-
    change_count(Changes),
    ( mutation(Changes, Known) -> true ; alone(current_mutation(Known)) ),
    Known \== none,
    Culprit = Known.

alone(Goal) :-
    with_mutex(chr_agg_linker, ( watch(relied_on), Goal )).

current_mutation(Mutation) :-
    change_count(Changes),
    (   mutation(Changes, Known)
    ->  Mutation = Known
    ;   ( shared_mutation(Predicate) -> Mutation = Predicate ; Mutation = none ),
        retractall(mutation(_, _)),
        assertz(mutation(Changes, Mutation))
    ).

%!  linked_predicate(+Program:atom, +Module:atom, +Name:atom, +Arity:nonneg, -Code:pair) is det.

linked_predicate(Program, Module, Name, Arity, Code) :-
    functor(Head, Name, Arity),
    % As its first call would, this loads the library and imports the predicate.
    (   home_of(Module, Head, Home),
        is_plain_library(Home)
    ->  ignore(predicate_property(Module:Head, defined))
    ;   true
    ),
    compiled(Program, predicate(Module, Name/Arity), Code).

compiled(Program, Subject, Code) :-
    term_hash(Program-Subject, Hash),
    alone(current_outcome(Hash, Program, Subject, Current)),
    Code = Current.

current_outcome(Hash, Program, Subject, Code) :-
    change_count(Changes),
    (   outcome(Hash, Program, Subject, Changes, _, Code)
    ->  true
    ;   (   retract(outcome(Hash, Program, Subject, _, Meanings, Code)),
            forall(member((Module:Head)-Meaning, Meanings), still_means(Program, Module, Head, Meaning))
        ->  true
        ;   retractall(resolved(_, _, _)),
            compile(Subject, Program, Outcome),
            findall((Module:Head)-Meaning, retract(resolved(Head, Module, Meaning)), Meanings),
            flag(chr_agg_linked, Version, Version + 1),
            Code = Version-Outcome
        ),
        assertz(outcome(Hash, Program, Subject, Changes, Meanings, Code))
    ).

still_means(Program, Module, Head, Meaning) :-
    current_module(Module),
    meaning(Program, Module, Head, Now),
    Now == Meaning.

compile(predicate(Module, Symbol), Program, Instructions) :-
    format(atom(Owner), "~q", [Symbol]),
    once(predicate_code(Module, Symbol, resolve(Program), name_request(Owner), Instructions)).
compile(goal(_, Kind, Module:Telling/Arity, Count), Program, Outcome) :-
    functor(Head, Telling, Arity),
    resolve(Program, Module, Head, Meaning),
    (   Meaning = prolog(Reason)
    ->  Outcome = prolog(goal-Reason)
    ;   once(stored_clause(Module:Head, _, Rest)),
        arguments_of(Head, Arguments),
        foldl(parameter, Arguments, Parameters, []-Goal, _-Rest),
        length(Inputs, Count),
        append(Inputs, Outputs, Parameters),
        once(goal_code(source(Kind, Module, Inputs, Outputs, Goal), resolve(Program), name_request(Telling), Outcome))
    ).

%   Prolog moves the first unifications of a body into the head.

parameter(Argument, Parameter, Seen-Goal, [Parameter|Seen]-Rest) :-
    (   var(Argument),
        \+ has_variable(Seen, Argument)
    ->  Parameter-Goal = Argument-Rest
    ;   Goal = (Parameter = Argument, Rest)
    ).

resolve(Program, Module, Goal, Meaning) :-
    functor(Goal, Name, Arity),
    functor(Head, Name, Arity),
    (   resolved(Head, Module, Known)
    ->  Meaning = Known
    ;   ( relied_on(Name) -> true ; assertz(relied_on(Name)) ),
        meaning(Program, Module, Head, Meaning),
        assertz(resolved(Head, Module, Meaning))
    ).

%   A backtrace shows the name, so it starts with that of the helper or of the rule's goal.

name_request(Owner, Goal, Why, Arguments, Name) :-
    variant_sha1(Arguments-Goal-Why, Hash),
    sub_atom(Hash, 0, 16, _, Short),
    atomic_list_concat([Owner, ', part ', Short], Name),
    (   request(Name, _, _)
    ->  true
    ;   Head =.. [Name|Arguments],
        callable_from_anywhere(Goal, Body),
        assertz(chr_agg_requests:(Head :- Body)),
        compound_name_arguments(Request, Name, Arguments),
        assertz(chr_agg_driver:(serve_helper(Request) :- chr_agg_requests:Head)),
        assertz(request(Name, Owner, Why))
    ).

%   A clause cannot refer to a temporary module.

callable_from_anywhere(Goal, Body) :-
    (   Goal = (First, Second)
    ->  Body = (Front, Back),
        callable_from_anywhere(First, Front),
        callable_from_anywhere(Second, Back)
    ;   strip_module(Goal, Module, Plain),
        module_property(Module, class(temporary))
    ->  Body = chr_agg_driver:serve_in(Module, Plain)
    ;   Body = Goal
    ).

%!  goal_owner(+Name:atom, -Owner:atom) is semidet.
%
%   Owner is the rule's goal or the helper that the goal or request Name belongs to.

goal_owner(Name, Owner) :-
    (   request(Name, Known, _)
    ->  Owner = Known
    ;   static_code_is_protected
    ->  Owner = 'a rule'
    ;   current_functor(Name, Arity),
        compound_name_arity(Request, Name, Arity),
        goal_predicate(Request, Telling, _)
    ->  Owner = Telling
    ).

%!  crossing_reason(+Program:atom, +Name:atom, -Why:pair) is semidet.
%
%   Prolog runs the goal or request Name. Why is Culprit-Reason, where Culprit is a predicate or `goal`.
%   Fails for a goal that was compiled.

crossing_reason(Program, Name, Why) :-
    (   request(Name, _, Known)
    ->  Why = Known
    ;   is_debugging
    ->  Why = goal-debug_mode
    ;   obstacle(Program, Reason)
    ->  Why = goal-Reason
    ;   once(outcome(_, Program, goal(Name, _, _, _), _, _, _-prolog(Why)))
    ).
