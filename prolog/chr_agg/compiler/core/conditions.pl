:- module(chr_agg_conditions,
          [ condition_steps//5          % +Conditions, +Context, @Later, +Known0, -Known
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [foldl/5]).
:- use_module(library(lists), [append/3]).
:- use_module('../../terms').
:- use_module(builtins).
:- use_module(guards).

/** <module> Turn conditions into steps

Most conditions are steps already. These are not:

  - test(Goal)
    A guard.
  - soft(Goal, Owner)
    A guard in the goal of an aggregate. An instantiation error means that it
    does not hold yet. Any other error is raised if Owner is `[]`, and
    otherwise drops the group Owner: see Aggregator in the runtime.
  - maybe(Goal)
    Fails only if the engine can tell by itself that Goal is false. It
    does so even without `native_goals`, which must change no result.

The last two do their arithmetic by the step calculate(Value, Expression),
which fails where it would need Prolog.
*/

%!  condition_steps(+Conditions:list, +Context:dict, @Later, +Known0:list, -Known:list)// is det.
%
%   As test_steps//5.

condition_steps([], _, _, Known, Known) -->
    [].
condition_steps([Condition|Conditions], Context, Later, Known0, Known) -->
    condition(Condition, Context, Conditions-Later, Known0, Known1),
    condition_steps(Conditions, Context, Later, Known1, Known).

condition(test(Goal), Context, Later, Known0, Known) -->
    !,
    test_steps(Goal, Context, Later, Known0, Known).
condition(soft(Goal, Owner), Context, Later, Known0, Known) -->
    !,
    { conjuncts(Goal, Goals) },
    soft(Goals, Owner, Context, Later, Known0, Known).
condition(maybe(Goal), Context, _, Known, Known) -->
    !,
    { conjuncts(Goal, Goals) },
    maybe(Goals, Context.put(native, true), Known).
condition(if(Test, Then, Else), Context, Later, Known0, Known) -->
    !,
    { phrase(condition_steps(Test, Context, Then-Later, Known0, Known1), TestSteps),
      phrase(condition_steps(Then, Context, Later, Known1, KnownThen), ThenSteps),
      phrase(condition_steps(Else, Context, Later, Known0, KnownElse), ElseSteps),
      add_variables(KnownThen, KnownElse, Known)
    },
    [if(TestSteps, ThenSteps, ElseSteps)].
condition(Step, _, _, Known0, Known) -->
    { add_variables(Known0, Step, Known) },
    [Step].

maybe(Goals, Context, Known) -->
    (   { Goals = [Goal|Rest],
          without_errors(Goal, Context, Known, _, Calculations, Steps),
          phrase(maybe(Rest, Context, Known), Others),
          append(Steps, Others, Then)
        }
    ->  [if(Calculations, Then, [])]
    ;   []
    ).

soft([], _, _, _, Known, Known) -->
    !.
soft([Goal|Goals], Owner, Context, Later, Known0, Known) -->
    { without_errors(Goal, Context, Known0, Known1, Calculations, Steps) },
    !,
    (   { Calculations == [] }
    ->  list(Steps)
    ;   { phrase(in_prolog(Goal, Owner, Context, Known1, Known0, _), Fallback) },
        [if(Calculations, Steps, Fallback)]
    ),
    soft(Goals, Owner, Context, Later, Known1, Known).
soft(Goals, Owner, Context, Later, Known0, Known) -->
    { conjunction(Goals, Goal) },
    in_prolog(Goal, Owner, Context, Later, Known0, Known).

in_prolog(Goal, Owner, Context, Later, Known0, Known) -->
    { locked(Context, Known0, Goal, Locked),
      Caught = (   catch(Locked, error(Formal, Where), true),
                   (   var(Formal)
                   ->  Error = []
                   ;   Formal \== instantiation_error,
                       Error = error(Formal, Where)
                   )
               ),
      prolog_step(test_in_prolog, Caught, Error-Later, Known0, Known, Ask),
      Raise = call_prolog(throw(Error), [Error], []),
      (   Owner == []
      ->  Reaction = Raise
      ;   Reaction = if([same(Owner, [])], [Raise], [remove(Owner)])
      )
    },
    [Ask, if([differ(Error, [])], [Reaction, fail], [])].

%   If Calculations succeed, Steps do what Goal does and raise no error.

without_errors(Goal, Context, Known0, Known, Calculations, Steps) :-
    phrase(native_test(Goal, Context, Known0, Known), Steps0),
    foldl(lift_arithmetic(Known0), Steps0, Steps, Calculations, []).

lift_arithmetic(Known, compare(Operator, A, B), compare(Operator, X, Y)) -->
    !,
    calculation(Known, A, X),
    calculation(Known, B, Y).
lift_arithmetic(Known, evaluate(Variable, Expression), match(Variable, Value)) -->
    !,
    calculation(Known, Expression, Value).
lift_arithmetic(Known, if(Test0, Then0, Else0), if(Test, Then, Else)) -->
    !,
    foldl(lift_arithmetic(Known), Test0, Test),
    foldl(lift_arithmetic(Known), Then0, Then),
    foldl(lift_arithmetic(Known), Else0, Else).
lift_arithmetic(_, Step, Step) -->
    [].

calculation(Known, Expression, Value) -->
    (   { integer(Expression), abs(Expression) < 1 << 53 }
    ->  { Value = Expression }
    ;   { all_known(Known, Expression) },
        [calculate(Value, Expression)]
    ).
