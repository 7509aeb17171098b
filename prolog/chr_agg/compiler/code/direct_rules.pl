:- module(chr_agg_direct_rules,
          [ with_direct_rules/5         % +Program, +Symbol, +Clause0, -Clause, -Parts
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [foldl/5, include/3, maplist/2]).
:- use_module(library(lists), [append/3, member/2]).
:- use_module(library(occurs), [sub_term/2]).
:- use_module('../../terms').
:- use_module('../core/builtins', [simple_test/2]).
:- use_module('../core/steps', [is_repeatable/1, sub_step/2]).
:- use_module('../read/options', [optimizes/2]).
:- use_module(matching).

/** <module> Fire the simplest rules without entering the engine

To enter the engine costs more than all of a rule such as the first here:

    leq(X, X) <=> true.
    leq(X, Y), leq(Y, X) <=> X = Y.

A _direct_ rule has one head, which it removes, and only tests, calculates and unifies. If the
first rules of a constraint are such, the clause that Prolog calls tries them itself:

    leq(A, B) :- ( B == A, may_skip_engine -> true ; ...enter the engine... ).

The engine still has those rules, for calls from bodies and for wake-ups. A call that comes to it has
made their tests already, so these must give the same answer each time.
*/

%!  with_direct_rules(+Program:dict, +Symbol, +Clause0, -Clause, -Parts:list(pair)) is det.
%
%   Clause0 enters the engine. Arithmetic may raise an error, which is to name its rule, so it
%   gets predicates of its own. Parts has Origin-part(Arguments, Goal, Call) for each, and the
%   caller is to bind Call to the head of that predicate.

with_direct_rules(Program, Symbol, (Head :- Entry), (Head :- Body), Parts) :-
    (   optimizes(Program, direct_rules),
        \+ has_other_events(Program, Symbol)
    ->  include(concerns(Symbol), Program.rules, Rules)
    ;   Rules = []
    ),
    phrase(alternatives(Rules, Head, Entry, Body), Parts).

%   Its coming or going matters to an aggregate, a negated head or an event head.

has_other_events(Program, Symbol) :-
    member(procedure(Event, Symbol, [_|_]), Program.procedures),
    Event \== wake.

concerns(Symbol, Rule) :-
    _{heads:Heads, triggers:Triggers} :< Rule,
    ( member(head(_, Term, _, _), Heads) ; member(trigger(_, head(_, Term, _, _), _), Triggers) ),
    symbol_of(Term, Symbol),
    !.

alternatives([Rule|Rules], Head, Entry, (Condition -> Action ; Others)) -->
    { copy_term(Rule, Copy), is_direct(Copy) },
    firing(Copy, Head, Condition, Action),
    !,
    alternatives(Rules, Head, Entry, Others).
alternatives(_, _, Entry, Entry) -->
    [].

is_direct(Rule) :-
    _{heads:[head(_, _, removed, [])], event:wake, conditions:[], absences:[], triggers:[], effects:[], flags:[],
      guard:Guard} :< Rule,
    is_repeatable(Guard).

%   In an atomic scope a rule must wait, and so must the errors of its guard.

firing(Rule, Head, Condition, Action) -->
    { _{origin:Origin, heads:[head(_, Pattern, _, _)], guard:Guard, body:Body} :< Rule,
      phrase(skeleton(Pattern, Head, [], Matched), Matching)
    },
    part(Origin, Guard, Body, Matched, Tested, Test),
    part(Origin, Body, [], Tested, _, Action),
    { (   has_arithmetic(Guard)
      ->  append(Matching, [chr_agg_driver:may_skip_engine, Test], Goals)
      ;   append(Matching, [Test, chr_agg_driver:may_skip_engine], Goals)
      ),
      conjunction(Goals, Condition)
    }.

part(Origin, Steps, Later, Known0, Known, Call) -->
    { goal(Steps, Goal, Known0, Known) },
    (   { has_arithmetic(Steps) }
    ->  { term_variables(Known0-Later, Outside), split_variables(Outside, Goal, Arguments, _) },
        [Origin-part(Arguments, Goal, Call)]
    ;   { Call = Goal }
    ).

has_arithmetic(Steps) :-
    sub_step(Step, Steps),
    memberchk(Step, [compare(_, _, _), evaluate(_, _)]),
    !.

%   Fails for steps that need the engine.

goal(Steps, Goal, Known0, Known) :-
    foldl(step_goal, Steps, Goals, Known0, Known),
    conjunction(Goals, Goal).

step_goal(if(Test, Then, Else), (TestGoal -> ThenGoal ; ElseGoal), Known0, Known) :-
    !,
    goal(Test, TestGoal, Known0, Known1),
    goal(Then, ThenGoal, Known1, KnownThen),
    goal(Else, ElseGoal, Known0, KnownElse),
    add_variables(KnownThen, KnownElse, Known).
step_goal(match(Pattern, Term), (Subject = Term, Goal), Known0, Known) :-
    !,
    add_variables(Known0, Subject-Term, Known1),
    phrase(match_goals(Pattern, Subject, Known1, Known), Goals),
    conjunction(Goals, Goal).
step_goal(unify(A, B), A = B, Known0, Known) :-
    !,
    add_variables(Known0, A-B, Known).
step_goal(evaluate(Result, Expression), Result is Expression, Known0, [Result|Known0]) :-
    !,
    compiles_quietly(Known0, Expression).
step_goal(Step, Goal, Known, Known) :-
    once(simple_test(Goal, Step)),
    (   Step = compare(_, A, B)
    ->  maplist(compiles_quietly(Known), [A, B])
    ;   all_known(Known, Step),
        \+ is_decided(Step)
    ).

%   Under -O, Prolog refuses a clause with an expression that cannot have a value.

compiles_quietly(Known, Expression) :-
    all_known(Known, Expression),
    forall(( sub_term(Part, Expression), nonvar(Part), \+ number(Part) ),
           ( callable(Part), Part \= roundtoward(_, _), current_arithmetic_function(Part) )).

%   Prolog would warn that the test has no effect.

is_decided(type(_, Term)) :-
    nonvar(Term).
is_decided(Step) :-
    memberchk(Step, [same(A, B), differ(A, B)]),
    ?=(A, B).
