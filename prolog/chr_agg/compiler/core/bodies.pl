:- module(chr_agg_bodies,
          [ body_steps//5,              % +Body, +Context, @Later, +Known0, -Known
            has_cut/1                   % @Goal
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [maplist/3]).
:- use_module(library(lists), [append/3, member/2]).
:- use_module('../../terms').
:- use_module('../read/declarations', [declared/3]).
:- use_module(builtins).
:- use_module(guards, [test_steps//5]).

/** <module> Turn a body into steps

Going to Prolog and back costs as much as tens of steps. So all that lies
between two Prolog goals goes with them, unless it calls a constraint.

A disjunction is an if/3 whose condition is the step `choose`, which succeeds
and, on backtracking, fails.
*/

%!  body_steps(+Body, +Context:dict, @Later, +Known0:list, -Known:list)// is det.
%
%   Context is as for test_steps//5, with `symbols`. Later holds all that
%   runs after Body.

body_steps(Body, Context, Later, Known0, Known) -->
    { conjuncts(Body, Goals),
      phrase(classify_all(Goals, Context), Classified),
      merge_prolog(Classified, Merged)
    },
    goals(Merged, Context, Later, Known0, Known).

%   Gives Class-Goal pairs, where Class is `prolog`, `simple` or `posts`. A
%   cut must be in the same clause as the goals that it commits.

classify_all(Goals, Context) -->
    (   { append(Committed, Rest, Goals),
          \+ ( member(Goal, Rest), has_cut(Goal) )
        }
    ->  (   { Committed == [] }
        ->  []
        ;   { conjunction(Committed, Conjunction) },
            [prolog-Conjunction]
        ),
        classify_each(Rest, Context)
    ).

classify_each([], _) -->
    [].
classify_each([Goal|Goals], Context) -->
    { class(Context, Goal, Class) },
    (   { Class == posts, choice(Goal, Choose, Branch) }
    ->  [prolog-Choose, posts-Branch]
    ;   [Class-Goal]
    ),
    classify_each(Goals, Context).

%   Prolog picks the branch, and the engine runs it.

choice(Goal, (Condition *-> Side = 0 ; Side = 1), (Side == 0 -> Then ; Else)) :-
    soft_cut(Goal, Condition, Then, Else).

soft_cut((Condition *-> Then), Condition, Then, fail).
soft_cut((Left ; Else), Condition, Then, Else) :-
    nonvar(Left),
    Left = (Condition *-> Then).

%   The goals directly inside a control construct, without its condition.

branches((A, B), [A, B]).
branches('|'(A, B), [A, B]).
branches(Goal, [Left, Right]) :- disjunction(Goal, Left, Right).
branches(Goal, [Then, Else]) :- if_then_else(Goal, _, Then, Else).
branches(Goal, [Then, Else]) :- soft_cut(Goal, _, Then, Else).

%!  has_cut(@Goal) is semidet.

has_cut(Goal) :-
    nonvar(Goal),
    (   Goal == !
    ->  true
    ;   branches(Goal, Branches),
        member(Branch, Branches),
        has_cut(Branch)
    ->  true
    ).

class(Context, Goal, Class) :-
    (   ( var(Goal) ; Context.native == false ; Goal = '|'(_, _) )
    ->  Class = prolog
    ;   branches(Goal, Branches)
    ->  maplist(class(Context), Branches, Classes),
        control_class(Goal, Classes, Context, Class)
    ;   \+ is_buildable(Goal)
    ->  Class = prolog
    ;   declared(Context.symbols, Goal, _)
    ->  Class = posts
    ;   ( simple_test(Goal, _) ; memberchk(Goal, [true, _ = _, _ \= _, _ is _]) )
    ->  Class = simple
    ;   Class = prolog
    ).

control_class(Goal, Classes, Context, Class) :-
    (   memberchk(posts, Classes)
    ->  Class = posts
    ;   \+ memberchk(prolog, Classes),
        (   Goal = (_, _)
        ;   disjunction(Goal, _, _)
        ;   if_then_else(Goal, Condition, _, _),
            class(Context, Condition, simple)
        )
    ->  Class = simple
    ;   Class = prolog
    ).

merge_prolog([], []).
merge_prolog([First|Rest0], Merged) :-
    (   First = prolog-Goal,
        simple_goals(Rest0, Between, [prolog-Next|Rest])
    ->  append([Goal|Between], [Next], Goals),
        conjunction(Goals, Conjunction),
        merge_prolog([prolog-Conjunction|Rest], Merged)
    ;   Merged = [First|Merged1],
        merge_prolog(Rest0, Merged1)
    ).

simple_goals(Classified, Goals, Rest) :-
    (   Classified = [simple-Goal|Classified1]
    ->  Goals = [Goal|Goals1],
        simple_goals(Classified1, Goals1, Rest)
    ;   Goals = [],
        Rest = Classified
    ).

goals([], _, _, Known, Known) -->
    [].
goals([Class-Goal|Goals], Context, Later, Known0, Known) -->
    (   { Class == prolog }
    ->  { prolog_step(call_prolog, Goal, Goals-Later, Known0, Known1, Step) },
        [Step]
    ;   native(Goal, Context, Goals-Later, Known0, Known1)
    ),
    goals(Goals, Context, Later, Known1, Known).

native(Goal, Context, Later, Known0, Known) -->
    { (   if_then_else(Goal, Condition, Then, Else)
      ->  phrase(test_steps(Condition, Context, Then-Later, Known0, Known1), ConditionSteps)
      ;   disjunction(Goal, Then, Else),
          ConditionSteps-Known1 = [choose]-Known0
      )
    },
    !,
    { phrase(body_steps(Then, Context, Later, Known1, KnownThen), ThenSteps),
      phrase(body_steps(Else, Context, Later, Known0, KnownElse), ElseSteps),
      add_variables(KnownThen, KnownElse, Known)
    },
    [if(ConditionSteps, ThenSteps, ElseSteps)].
native(A \= B, Context, Later, Known0, Known) -->
    !,
    test_steps(A \= B, Context, Later, Known0, Known).
native(Goal, _, _, Known0, Known) -->
    simple(Goal, Known0),
    { add_variables(Known0, Goal, Known) }.

simple(A = B, Known) -->
    !,
    (   { names_term(Known, A, B) }
    ->  [match(A, B)]
    ;   { names_term(Known, B, A) }
    ->  [match(B, A)]
    ;   [unify(A, B)]
    ).
simple(Result is Expression, Known) -->
    !,
    (   { names_term(Known, Result, Expression) }
    ->  [evaluate(Result, Expression)]
    ;   [evaluate(Value, Expression), unify(Result, Value)]
    ).
simple(Goal, _) -->
    (   { simple_test(Goal, Step) }
    ->  [Step]
    ;   [post(Goal)]
    ).

names_term(Known, Variable, Term) :-
    add_variables(Known, Term, Met),
    is_new(Met, Variable).
