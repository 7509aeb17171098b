:- module(chr_agg_guards,
          [ test_steps//5,              % +Goal, +Context, @Later, +Known0, -Known
            locked/4,                   % +Context, +Known, +Goal, -Locked
            swap_locked/4,              % +Goal0, -Inner0, ?Inner, -Goal
            native_test//4              % +Goal, +Context, +Known0, -Known
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [foldl/4, include/3, maplist/2, maplist/3, partition/4]).
:- use_module(library(error), [is_of_type/2]).
:- use_module(library(lists), [append/3, list_to_set/2]).
:- use_module('../../terms').
:- use_module(builtins).

/** <module> Turn a guard, or the condition of an if-then-else, into steps

The engine runs the leading goals that bind nothing but new variables, so it
has nothing to undo when a test fails. The rest goes to Prolog in one piece,
where one goal can backtrack into another. If all that keeps it from the
engine is memberchk/2 or length/2, it goes there only when their lists are not
short: see cpp/runtime/terms/lists.hpp.

Context is a dict. Its `locking` is `none` if the test may bind variables,
and else lock(Reaction, Trusted). Its `native` is false if all is to be left
to Prolog.
*/

%!  test_steps(+Goal, +Context:dict, @Later, +Known0:list, -Known:list)// is det.
%
%   Later holds all that runs after Goal.

test_steps(Goal, Context, Later, Known0, Known) -->
    { conjuncts(Goal, Goals) },
    leading_tests(Goals, Context, Later, Known0, Known).

leading_tests([], _, _, Known, Known) -->
    !.
leading_tests([Goal|Goals], Context, Later, Known0, Known) -->
    native_test(Goal, Context, Known0, Known1),
    !,
    leading_tests(Goals, Context, Later, Known1, Known).
leading_tests(Goals, Context, Later, Known0, Known) -->
    { conjunction(Goals, Goal),
      locked(Context, Known0, Goal, Locked),
      prolog_step(test_in_prolog, Locked, Later, Known0, Known, Ask)
    },
    (   { Context.native == true, when_bound(Goal, Known0, Variable, Step) }
    ->  [if([type(nonvar, Variable)], [Step], [Ask])]
    ;   { engine_test(Goal, Context, Known0, _, Steps, Checks), all_known(Known0, Checks) }
    ->  [if(Checks, Steps, [Ask])]
    ;   [Ask]
    ).

%   Once Variable is bound, this unification has nothing left to bind but
%   new variables.

when_bound(Goal, Known, Variable, Step) :-
    nonvar(Goal),
    (   Goal = (Variable = Pattern),
        Step = match(Pattern, Variable)
    ;   Goal = (Variable \= Pattern),
        copy_term(Pattern, Local),
        Step = if([match(Local, Variable)], [fail], [])
    ),
    var(Variable),
    has_variable(Known, Variable),
    nonvar(Pattern),
    is_buildable(Pattern),
    arguments_of(Pattern, Arguments),
    maplist(is_new(Known), Arguments),
    term_variables(Arguments, Distinct),
    Distinct == Arguments,
    !.

%!  locked(+Context:dict, +Known:list, +Goal, -Locked) is det.
%
%   Locked runs Goal with its known variables locked. Most guards get atomic
%   arguments, and then skip the lock.

locked(Context, Known, Goal, Locked) :-
    split_variables(Known, Goal, Inputs, _),
    (   Context.locking = lock(Reaction, AllTrusted),
        Inputs \== []
    ->  partition(has_variable(AllTrusted), Inputs, Trusted, Others),
        maplist(check(nonvar), Trusted, Checks0),
        maplist(check(atomic), Others, Checks1),
        append(Checks0, Checks1, Checks),
        conjunction(Checks, NoVariables),
        include(has_variable(Context.unwatched), Inputs, Unwatched),
        under_lock(lock(NoVariables, Trusted, Others-Unwatched, Reaction, _), Goal, Locked)
    ;   Locked = Goal
    ).

under_lock(lock(NoVariables, Trusted, Others, Reaction, Lock), Goal,
           ( ( NoVariables -> Lock = none ; chr_agg_locks:lock(Trusted, Others, Reaction, Lock) ),
             Goal,
             ( Lock == none -> true ; chr_agg_locks:unlock(Lock) )
           )).

%!  swap_locked(+Goal0, -Inner0, ?Inner, -Goal) is det.
%
%   Goal0 is Inner0, perhaps under a lock that locked/4 has made. Goal is the same with Inner.

swap_locked(Goal0, Inner0, Inner, Goal) :-
    (   under_lock(Lock, Inner0, Pattern),
        subsumes_term(Pattern, Goal0)
    ->  Pattern = Goal0,
        under_lock(Lock, Inner, Goal)
    ;   Inner0-Inner = Goal0-Goal
    ).

check(Name, Variable, Check) :-
    Check =.. [Name, Variable].

%!  native_test(+Goal, +Context:dict, +Known0:list, -Known:list)// is semidet.
%
%   The engine can run Goal without binding any variable that is known.

native_test(Goal, Context, Known0, Known) -->
    { engine_test(Goal, Context, Known0, Known, Steps, []) },
    list(Steps).

%   Steps do what Goal does, provided that Checks hold beforehand.

engine_test(Goal, Context, Known0, Known, Steps, Checks) :-
    Context.native == true,
    is_buildable(Goal),
    (   Context.locking = lock(on, _)
    ->  Mode = locked
    ;   Mode = open
    ),
    phrase(test(Goal, Mode, Known0, Known), Steps),
    phrase(foldl(checks, Steps), Found),
    list_to_set(Found, Checks).

checks(Step) -->
    (   { Step = if(Condition, Then, Else) }
    ->  foldl(foldl(checks), [Condition, Then, Else])
    ;   { Step = member(Element, List) }
    ->  [type(atomic, Element), short_list(List)]
    ;   { Step = length(List, _) }
    ->  [short_list(List)]
    ;   []
    ).

test(Goal, _, _, _) -->
    { var(Goal) },
    !,
    { fail }.
test(true, _, Known, Known) -->
    !.
test((A, B), Mode, Known0, Known) -->
    !,
    test(A, Mode, Known0, Known1),
    test(B, Mode, Known1, Known).
test(Goal, _, Known, Known) -->
    { simple_test(Goal, Step) },
    !,
    { all_known(Known, Goal) },
    [Step].
test(Result is Expression, Mode, Known0, Known) -->
    !,
    { all_known(Known0, Expression) },
    [evaluate(Value, Expression)],
    (   { is_new(Known0, Result) }
    ->  { Value = Result }
    ;   { Mode == locked ; number(Result) }
    ->  [match(Result, Value)]
    ),
    { add_variables(Known0, Result, Known) }.
test(memberchk(Element, List), _, Known, Known) -->
    !,
    { all_known(Known, Element-List) },
    [member(Element, List)].
test(length(List, Length), _, Known0, Known) -->
    !,
    { all_known(Known0, List) },
    [length(List, Value)],
    (   { is_new(Known0, Length) }
    ->  { Value = Length }
    ;   { is_of_type(nonneg, Length) },
        [same(Value, Length)]
    ),
    { add_variables(Known0, Length, Known) }.
test(A = B, Mode, Known0, Known) -->
    !,
    (   { is_match(Mode, Known0, A, B) }
    ->  [match(A, B)]
    ;   { is_match(Mode, Known0, B, A) }
    ->  [match(B, A)]
    ),
    { add_variables(Known0, A-B, Known) }.
test(A \= B, Mode, Known0, Known) -->
    !,
    test(\+ A = B, Mode, Known0, Known).
test(\+ Goal, Mode, Known, Known) -->
    !,
    % Later goals may use the same names for variables of their own.
    { copy_sharing(Known, Goal, Local),
      phrase(test(Local, Mode, Known, _), Steps)
    },
    [if(Steps, [fail], [])].
test(Goal, Mode, Known0, Known) -->
    { if_then_else(Goal, Condition, Then, Else) },
    !,
    { phrase(test(Condition, Mode, Known0, Known1), ConditionSteps),
      phrase(test(Then, Mode, Known1, Known), ThenSteps),
      phrase(test(Else, Mode, Known0, KnownElse), ElseSteps),
      % A variable that one branch leaves unbound could still be bound by a later goal.
      all_known(Known, KnownElse),
      all_known(KnownElse, Known)
    },
    [if(ConditionSteps, ThenSteps, ElseSteps)].
test(Goal, Mode, Known, Known) -->
    % With nothing to bind, a second solution would be no different.
    { disjunction(Goal, Left, Right),
      all_known(Known, Goal)
    },
    test((Left -> true ; Right), Mode, Known, _).

%   With all known variables locked, unification is matching.

is_match(Mode, Known, Pattern, Term) :-
    all_known(Known, Term),
    (   Mode == locked
    ->  true
    ;   is_new(Known, Pattern)
    ).
