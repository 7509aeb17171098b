:- module(chr_agg_level_messages,
          [ level_problem//1            % +Problem
          ]).
:- set_module(base(system)).

/** <module> The words for what is wrong with a definition or a priority */

%!  level_problem(+Problem)// is semidet.

level_problem(removes_derived(Term)) -->
    [ '~p is derived, so no rule can remove it.'-[Term], nl,
      'Keep it, with ==> or on the left of \\, and remove what supports it.'
    ].
level_problem(derived_in_guard(Goal)) -->
    [ 'the guard calls ~p, which is derived.'-[Goal], nl, 'To test for it, put it in the head.' ].
level_problem(derived_by_removing(Term)) -->
    [ '~p is derived, so only a rule that removes nothing can add it.'-[Term], nl,
      'Add an ordinary constraint here, and derive from that one with ==>.'
    ].
level_problem(mixed_definition(Derived, Goal)) -->
    [ 'the body derives ~p, so it may have only derived constraints, is/2 and =/2, and not ~p.'-[Derived, Goal], nl,
      'Put a test or a calculation in the guard, and anything else in a rule of its own: ~p ==> ...'-[Derived]
    ].
level_problem(passive_in_definition(Part)) -->
    [ '~p is passive, but a definition follows every change.'-[Part], nl, 'Leave out the passive.' ].
level_problem(pragma_in_definition(Pragma)) -->
    [ 'a definition does not fire, so it cannot have the pragma ~p.'-[Pragma], nl,
      'Leave it out, or put it on a rule that has the derived constraint in its head.'
    ].
level_problem(event_in_definition) -->
    [ 'a definition holds of the store as it is, so it cannot take variables from an active or removal head.', nl,
      'Make that an ordinary head.'
    ].
level_problem(never_ground(Variable, Term)) -->
    [ 'nothing gives ~p a value, so ~p is never ground, and never derived.'-[Variable, Term] ].
level_problem(unstratified(Cycle)) -->
    { Cycle = [need(Symbol, _, How, _)|_] },
    [ '~q depends on itself through '-[Symbol] ], way(How), [ ':' ],
    needs(Cycle),
    [ nl, 'That has no least model. Break the cycle, or make one of these an ordinary constraint.' ].
level_problem(two_priorities) -->
    [ 'it has two priorities.', nl, 'Keep one pragma priority.' ].
level_problem(passive_with_priority(Part)) -->
    [ '~p is passive, but a rule with a priority fires for any match that applies.'-[Part], nl,
      'Leave out the passive, or the priority.'
    ].
level_problem(event_with_priority(Head)) -->
    [ 'a rule with a priority waits for its turn, and cannot react to the event ~p.'-[Head], nl,
      'Have an ordinary rule add a constraint for the event, and match that here.'
    ].
level_problem(priority_variable(Variable)) -->
    [ 'the priority has the variable ~p, which is in no ordinary head.'-[Variable], nl,
      'Use only arguments of those. A derived constraint can make one of the result of an aggregate or a guard.'
    ].
level_problem(priority_not_arithmetic(Culprit)) -->
    [ 'the priority has ~p, which is no number and no arithmetic function.'-[Culprit], nl,
      'Write a number, as in priority(1), or an expression. The least goes first.'
    ].
level_problem(priority_without_value(Expression)) -->
    [ 'the priority ~p cannot be evaluated.'-[Expression], nl, 'Write a number, as in priority(1).' ].

way(negation) --> [ 'a negated head' ].
way(aggregate) --> [ 'an aggregate' ].

needs([]) -->
    [].
needs([need(Symbol, Read, How, origin(_, _:Line, _))|Needs]) -->
    { memberchk(How-Words, [head-'', negation-'the absence of ', aggregate-'an aggregate over ']) },
    [ nl, '    ~q needs ~w~q, on line ~d'-[Symbol, Words, Read, Line] ],
    needs(Needs).
