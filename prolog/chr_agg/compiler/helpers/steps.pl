:- module(chr_agg_helper_steps,
          [ goal_steps/4,               % +Goal, +Scope, ?Cut, -Steps
            nested_step/2               % ?Step, +Steps
          ]).
:- set_module(base(system)).
:- use_module(library(lists), [append/3, member/2]).
:- use_module(library(occurs), [sub_term/2]).
:- use_module('../../terms', [arguments_of/2, list//1]).
:- use_module('../core/bodies', [has_cut/1]).
:- use_module('../core/builtins',
              [disjunction/3, if_then_else/4, is_impure_function/1, is_open_construct/1, simple_test/2]).
:- use_module(lambdas, [name_lambda/4]).
:- use_module(meanings, [home_of/3]).

/** <module> Turn the body of a helper into steps

Control constructs, and meta-calls whose goal is known, come down to two steps
that try one thing and then another, and to cuts. For instance

    once(p(X))      is      [either(Mark, [call(user, p(X)), cut(Mark)], [fail])]

A _mark_ is a variable that stands for the number of choice points at some moment.
Besides `fail`, evaluate/2 and the tests of core/steps.pl, the steps are:

  | unify(As, Bs)               | Two lists, at once |
  | match_all(Patterns, Terms)  | The same, one way |
  | either(Mark, First, Second) | Second runs if First fails and has not cut back to Mark |
  | mark(Mark), cut(Mark)       | |
  | call(Module, Goal)          | A predicate that is compiled when it is first called |
  | three_way(Module, Order, A, B) | compare/3, which needs no call if Order is a new variable |
  | closure(Module, Closure, Arguments) | The same, as call/N finds it |
  | post(Number, Arguments)     | A constraint of the program |
  | prolog(Module:Goal, Why)    | A request to Prolog. Why is Name/Arity-Reason: see meanings.pl |
  | primitive(Name, Inputs, Outputs), directly(Goal) | See prelude.pl |

The _scope_ is scope(Module, Clause, Resolver), where call(Resolver, Module, Goal,
Meaning) works as meaning/4.
*/

%!  goal_steps(+Goal, +Scope, ?Cut, -Steps:list) is det.
%
%   A cut in Goal goes back to the mark Cut.
%
%   @throws stays_in_prolog(Why) if the clause cannot be taken apart.

goal_steps(Goal, Scope, Cut, Steps) :-
    phrase(goal(Goal, Scope, Cut), Steps0),
    join_requests(Steps0, Steps).

join_requests([], []).
join_requests([Step|Steps0], Steps) :-
    (   Step = prolog(First, Why),
        Steps0 = [prolog(Second, _)|Rest]
    ->  join_requests([prolog((First, Second), Why)|Rest], Steps)
    ;   Steps = [Step|Steps1],
        join_requests(Steps0, Steps1)
    ).

goal(Goal, scope(Module, _, _), _) -->
    { var(Goal) },
    !,
    [closure(Module, Goal, [])].
goal(Module:Goal, scope(Own, Clause, Resolver), Cut) -->
    !,
    (   { atom(Module) }
    ->  goal(Goal, scope(Module, Clause, Resolver), Cut)
    ;   { keep_cuts_out(Goal) },
        [closure(Own, Module:Goal, [])]
    ).
goal((A, B), Scope, Cut) -->
    !,
    goal(A, Scope, Cut),
    goal(B, Scope, Cut).
goal(!, _, Cut) -->
    !,
    [cut(Cut)].
goal(Goal, scope(Module, _, _), _) -->
    % A guard that is given up runs twice.
    { is_impure_arithmetic(Goal) },
    !,
    { functor(Goal, Name, Arity) },
    [prolog(Module:Goal, Name/Arity-impure_function)].
goal(Goal, Scope, _) -->
    { Scope = scope(Module, _, _) },
    own_steps(Goal, Module),
    !.
goal(Goal, Scope, Cut) -->
    { Scope = scope(Module, _, _),
      is_control(Goal, Module),
      phrase(control(Goal, Scope, Cut), Steps)
    },
    !,
    (   { is_cheaper_in_prolog(Goal, Steps, Why) }
    ->  [prolog(Module:Goal, Why)]
    ;   list(Steps)
    ).
goal(Goal0, scope(Module, Clause, Resolver), _) -->
    { ( name_lambda(Module, Clause, Goal0, Goal) -> true ; Goal = Goal0 ),
      ( is_plain_goal(Goal) -> true ; throw(stays_in_prolog(unusual_goal)) ),
      call(Resolver, Module, Goal, Meaning)
    },
    predicate(Meaning, Module, Goal).

is_impure_arithmetic(Goal) :-
    ( Goal = (_ is _) -> true ; simple_test(Goal, compare(_, _, _)) ),
    sub_term(Term, Goal),
    is_impure_function(Term),
    !.

is_plain_goal(Goal) :-
    (   compound(Goal)
    ->  \+ compound_name_arity(Goal, _, 0)
    ;   atom(Goal)
    ),
    % These mean something else outside their clause.
    \+ memberchk(Goal, [$, $(_), prolog_cut_to(_), prolog_current_choice(_), prolog_current_frame(_), deterministic(_)]),
    keep_cuts_out(Goal).

keep_cuts_out(Goal) :-
    (   has_cut(Goal)
    ->  throw(stays_in_prolog(unusual_goal))
    ;   true
    ).

predicate(constraint(Number), _, Goal) -->
    !,
    { arguments_of(Goal, Arguments) },
    [post(Number, Arguments)].
predicate(prolog(Reason), Module, Goal) -->
    !,
    { functor(Goal, Name, Arity),
      % The error names the clause that has the call.
      ( Reason == undefined -> throw(stays_in_prolog(calls_undefined(Name/Arity))) ; true )
    },
    [prolog(Module:Goal, Name/Arity-Reason)].
predicate(built_in(system), Module, compare(Order, A, B)) -->
    !,
    [three_way(Module, Order, A, B)].
predicate(_, Module, Goal) -->
    [call(Module, Goal)].

own_steps(true, _) -->
    [].
own_steps(A = B, _) -->
    [unify([A], [B])].
own_steps(Result is Expression, _) -->
    [evaluate(Value, Expression), unify([Result], [Value])].
own_steps(Goal, Module) -->
    { simple_test(Goal, Step),
      home_of(Module, Goal, system)
    },
    [Step].
own_steps(Step, chr_agg_prelude) -->
    { memberchk(Step, [primitive(_, _, _), directly(_)]) },
    [Step].
own_steps(in_prolog(Goal), chr_agg_prelude) -->
    { strip_module(Goal, _, Plain), functor(Plain, Name, Arity) },
    [prolog(system:Goal, Name/Arity-rare_case)].

is_control(Goal, Module) :-
    compound(Goal),
    compound_name_arity(Goal, Name, _),
    (   memberchk(Name, [;, ->, \+, \=])
    ->  true
    ;   memberchk(Name, [call, once, ignore, not, forall, findall, phrase]),
        home_of(Module, Goal, Home),
        module_property(Home, class(system))
    ).

control(Goal, Scope, Cut) -->
    { if_then_else(Goal, Condition, Then, Else) },
    !,
    { phrase(opaque(Condition, Scope), First, [cut(Mark)|ThenSteps]),
      goal_steps(Then, Scope, Cut, ThenSteps),
      goal_steps(Else, Scope, Cut, Second)
    },
    [either(Mark, First, Second)].
control(Goal, Scope, Cut) -->
    { disjunction(Goal, Left, Right) },
    !,
    { goal_steps(Left, Scope, Cut, First),
      goal_steps(Right, Scope, Cut, Second)
    },
    [either(_, First, Second)].
control(findall(Template, Goal, List), Scope, _) -->
    !,
    { phrase(control(call(Goal), Scope, _), Search, [primitive(add_to_bag, [Bag, Template], []), fail]) },
    [ primitive(new_bag, [], [Bag]),
      either(_, Search, [primitive(bag_contents, [Bag], [Found]), unify([List], [Found])])
    ].
control(Goal, Scope, _) -->
    { abbreviation(Goal, Meant) },
    !,
    control(Meant, Scope, _).
control(Goal, Scope, _) -->
    { compound_name_arguments(Goal, call, [Closure|Arguments]) },
    (   { extended(Closure, Arguments, Extended), \+ is_open_construct(Extended) }
    ->  opaque(Extended, Scope)
    ;   { Scope = scope(Module, _, _) },
        [closure(Module, Closure, Arguments)]
    ).

abbreviation(A \= B, \+ A = B).
abbreviation(not(Goal), \+ call(Goal)).
abbreviation(once(Goal), (call(Goal) -> true)).
abbreviation(ignore(Goal), (call(Goal) -> true ; true)).
abbreviation(forall(Condition, Action), \+ (call(Condition), \+ call(Action))).
abbreviation(phrase(Rule, List), Goal) :-
    abbreviation(phrase(Rule, List, []), Goal).
abbreviation(phrase(Rule, List, Rest), (chr_agg_prelude:check_phrase(List, Rest) -> call(Rule, List, Rest))) :-
    callable(Rule),
    \+ memberchk(Rule, [[_|_], (_, _), (_ ; _), '|'(_, _), (_ -> _), (_ *-> _), \+ _, {}, {_}, !, _:_]).

extended(Closure, Arguments, Goal) :-
    callable(Closure),
    (   Closure = Module:Inner
    ->  atom(Module),
        Goal = Module:Extended,
        extended(Inner, Arguments, Extended)
    ;   is_dict(Closure)
    ->  fail
    ;   ( atom(Closure) -> Name-Own = Closure-[] ; compound_name_arguments(Closure, Name, Own) ),
        append(Own, Arguments, All),
        Goal =.. [Name|All]
    ).

%   A cut in Goal stays in it.

opaque(Goal, Scope) -->
    { goal_steps(Goal, Scope, Cut, Steps) },
    (   { nested_step(cut(Mark), Steps), Mark == Cut }
    ->  [mark(Cut)]
    ;   []
    ),
    list(Steps).

%   A request between a choice and its end costs up to three crossings, and the whole construct one.

is_cheaper_in_prolog(Goal, Steps, Why) :-
    \+ has_cut(Goal),
    member(either(_, First, _), Steps),
    once(nested_step(prolog(_, Why), First)),
    Why \= _-rare_case,
    \+ ( nested_step(Step, Steps), memberchk(Step, [post(_, _), closure(_, _, _)]) ).

%!  nested_step(?Step, +Steps:list) is nondet.
%
%   Step is one of Steps, at any depth.

nested_step(Step, Steps) :-
    member(Outer, Steps),
    (   Step = Outer
    ;   Outer = either(_, First, Second),
        ( nested_step(Step, First) ; nested_step(Step, Second) )
    ).
