:- module(extended_generator,
          [ extended_case/3,            % +Family, +Seed, -Case
            extended_source/4,          % +Case, +Strategy, +Preamble, -Text
            % The parts that levels_generator.pl uses:
            symbols/1, derived_symbols/1, empty_rule/1, constraint/2, one_of/2, test/2, goal_guard/2, aggregate/4,
            negated/2, body_goal/2
          ]).
:- use_module('../../prolog/chr_agg/operators').
:- use_module('../../prolog/chr_agg/terms', [conjunction/2]).
:- use_module(choices).

/** <module> Seeded random programs with aggregates and negated heads

A case is case(Options, Rules, Queries). A rule is a dict, in the form that
reference.pl runs:

  - kept, removed
    Lists of Constraint-Activity, where Activity is `active` or `passive`.
  - aggregates
    agg(Kind, Element, Constraints, Rest, Result, Activity). Rest holds guards
    as ?(Goal), and nested aggregates.
  - occasions
    Event-Constraints, for `# active` and `# removal`.
  - given
    The variables that the guard and body take from the only occasion.
  - negated
    Constraints-Guard.
  - guard, body, pragmas

All ground terms are arithmetic expressions, so no aggregate raises an error.
The families are `aggregates` and `negation`; the second has everything. So has
`joins`, with three or four ordinary heads in each rule, and `order`, which adds the aggregates of order,
comparisons with shared variables in goals, patterns for lists, and chr_remove/1.
*/

symbols([a/1, b/2, c/1, d/2, e/0]).
derived_symbols([p/1, q/2, r/1, s/2]).

extended_case(Family, Seed, case(Options, Rules, Queries)) :-
    set_random(seed(Seed)),
    b_setval(family, Family),
    (   Family \== aggregates
    ->  pick([4-fire_many, 1-fire_once], Firing),
        pick([4-matching, 1-rule], Triggers),
        Options = [negation-Firing, negation_triggers-Triggers]
    ;   Options = []
    ),
    random_between(1, 4, Count),
    numlist(1, Count, Numbers),
    maplist(rule(Family), Numbers, Random),
    symbols(Symbols),
    maplist(drop_rule, Symbols, Drops),
    append(Drops, Random, Rules),
    several(4, 4, query(Family), Queries).

is_order :-
    b_getval(family, order).

empty_rule(rule{kept:[], removed:[], aggregates:[], occasions:[], given:[], negated:[], guard:true, body:true, pragmas:[]}).

drop_rule(Name/Arity, Rule) :-
    functor(Constraint, Name, Arity),
    empty_rule(Empty),
    Rule = Empty.put(removed, [drop(Constraint)-active, Constraint-passive]).

constant(Constant) :-
    pick([6-0, 6-1, 5-2, 2-3, 1-(-1), 1-0.5, 1-1.0], Constant).

term(Variables, Term) :-
    pick([24-variable, 4-constant, 1-compound], Kind),
    (   Kind == variable, Variables \== []
    ->  random_member(Term, Variables)
    ;   Kind == compound
    ->  term(Variables, A), Term = A + 1
    ;   constant(Term)
    ).

constraint(Variables, Constraint) :-
    symbols(Symbols),
    random_member(Name/Arity, Symbols),
    several(Arity, Arity, term(Variables), Arguments),
    Constraint =.. [Name|Arguments].

one_of(Variables, Term) :-
    (   Variables == []
    ->  random_between(0, 2, Term)
    ;   random_member(Term, Variables)
    ).

%   Raises no error, whatever is unbound.

test(Variables, Test) :-
    one_of(Variables, X), one_of(Variables, Y), random_between(0, 3, C),
    random_member(Test, [ X == Y, X \== Y, X \== C, nonvar(X), var(X), is_small(X), (number(X), X > C),
                          (number(X), X < C), (number(X), number(Y), X < Y), (number(X), number(Y), X >= Y)
                        ]).

goal_guard(Variables, ?(Guard)) :-
    one_of(Variables, X), one_of(Variables, Y), random_between(0, 3, C),
    (   maybe
    ->  test(Variables, Guard)
    ;   random_member(Guard, [X < Y, X + Y >= C, X > C, X =< C, X =\= Y])
    ).

                /*******************************
                *             RULES            *
                *******************************/

rule(Family, Number, Rule) :-
    length(Pool, 3),
    ( Family == joins -> pick([3-3, 1-4], Count) ; pick([5-1, 2-2], Count) ),
    several(Count, Count, constraint(Pool), Constraints),
    maplist(with_activity(10), Constraints, Heads),
    term_variables(Constraints, Variables),
    pick([3-Count, 1-0, 1-1], KeptCount),
    length(Kept, KeptCount),
    append(Kept, Removed, Heads),
    (   Family == aggregates
    ->  pick([1-0, 8-1, 2-2], AggregateCount), NegatedCount = 0
    ;   Family == order
    ->  pick([1-0, 8-1, 1-2], AggregateCount), pick([4-0, 1-1], NegatedCount)
    ;   pick([3-0, 1-1], AggregateCount), pick([1-0, 5-1, 2-2], NegatedCount)
    ),
    length(Aggregates, AggregateCount),
    foldl(aggregate(0), Aggregates, Variables, Bound),
    pick([7-0, 1-1], OccasionCount),
    several(OccasionCount, OccasionCount, occasion(Variables), Occasions),
    several(NegatedCount, NegatedCount, negated(Bound), Negated),
    term_variables(Variables-Occasions, WithEvent),
    append(Variables, OfEvent, WithEvent),
    pick([1-[], 1-OfEvent], Given),
    append(Bound, Given, Usable),
    pick([2-true, 1-Test], Guard),
    test(Usable, Test),
    pick([3-0, 2-1, 1-2], GoalCount),
    several(GoalCount, GoalCount, body_goal([_|Usable]), Goals),
    % Sometimes no result is used, which allows an early success.
    convlist(collected, Aggregates, Lists),
    pick([4-(Bound-Lists), 1-Variables], Logged),
    conjunction([log(Number-(Logged-Given))|Goals], Body),
    Rule0 = rule{kept:Kept, removed:Removed, aggregates:Aggregates, occasions:Occasions, given:Given,
                 negated:Negated, guard:Guard, body:Body},
    pragmas(Family, Rule0, Pragmas),
    Rule = Rule0.put(pragmas, Pragmas).

collected(agg(Kind, Element, _, _, List, _), List) :-
    ( gives_list(Kind) -> true ; subsumes_term(term(_), Element), \+ is_selection(Kind) ),
    \+ subsumes_term([_|_], List).

gives_list(Kind) :-
    memberchk(Kind, [collect, set, top(_), bottom(_)]).

with_activity(Odds, Term, Term-Activity) :-
    pick([Odds-active, 1-passive], Activity).

aggregate(Depth, agg(Kind, Element, Constraints, Rest, Result, Activity), Shared, Bound) :-
    pick([ 4-count, 3-sum, 2-min, 2-max, 1-prod, 1-avg, 1-var, 2-exists, 2-no, 2-argmin, 1-argmax, 1-collect,
           1-takemin, 1-takemax, 2-user
         ],
         Usual),
    ( is_order, maybe(0.4) -> kind_of_order(Kind0) ; Kind0 = Usual ),
    (   Depth > 0, ( memberchk(Kind0, [takemin, takemax]) ; gives_list(Kind0) )
    ->  Kind = argmin
    ;   Kind = Kind0
    ),
    append([_, _, _], Shared, Pool),
    pick([7-1, 2-2], Count),
    several(Count, Count, constraint(Pool), Constraints),
    term_variables(Shared-Constraints, Matched),
    rest(Depth, Unlimited, Matched, Inner),
    ( is_order -> limits(Shared, Inner, Limits) ; Limits = [] ),
    append(Unlimited, Limits, Rest),
    element(Kind, Inner, Element),
    pick([5-active, 1-passive], Activity),
    (   memberchk(Kind, [argmin, argmax, takemin, takemax])
    ->  Bound = Inner
    ;   memberchk(Kind, [exists, no])
    ->  Bound = Shared
    ;   gives_list(Kind)
    ->  Bound = Shared,
        ( is_order -> pick([6-_, 1-[], 1-[_], 1-[_, _|_], 1-[1|_], 1-[0, 1]], Result) ; true )
    ;   subsumes_term(term(_), Element)
    ->  Bound = Shared,
        pick([3-_, 1-1, 1-(1-1)], Result)
    ;   pick([8-_, 1-Old], Result),
        one_of(Shared, Old),
        term_variables(Shared-Result, Bound)
    ).

is_selection(Kind) :-
    memberchk(Kind, [argmin, argmax, takemin, takemax]).

kind_of_order(Kind) :-
    random_between(0, 3, K),
    random_member(Q, [0, 0.25, 1r3, 0.5, 0.9, 1]),
    random_member(Kind, [count_distinct, set, top(K), bottom(K), median, quantile(Q), collect]).

%   Comparisons of one variable of the goal with shared ones, as in a window.

limits(Shared, Known, Limits) :-
    append(Shared, Own, Known),
    one_of(Own, Subject),
    (   maybe(0.2)
    ->  several(1, 2, term_limit(Shared, Subject), Limits)
    ;   several(0, 2, limit(Shared, Subject), Limits)
    ).

limit(Shared, Subject, ?(Limit)) :-
    one_of(Shared, X), one_of(Shared, Y), constant(C),
    random_member(Operator, [<, =<, >, >=, =:=]),
    pick([4-Subject, 1-(Subject + C), 1-(Subject - Y), 1-(Y - Subject), 1-abs(Subject - Y)], Side),
    pick([3-X, 1-(X + C)], Bound),
    random_permutation([Side, Bound], Sides),
    Limit =.. [Operator|Sides].

%   The order of two variables depends on where they are.

term_limit(Shared, Subject, ?((ground(Subject), Limit))) :-
    one_of(Shared, X),
    random_member(Operator, [@<, @=<, @>, @>=]),
    Limit =.. [Operator, Subject, X].

rest(Depth, Rest, Known0, Known) :-
    pick([5-none, 2-guard, 2-nested], Kind),
    (   Kind == guard
    ->  goal_guard(Known0, Guard),
        Rest = [Guard|Others],
        rest(Depth, Others, Known0, Known)
    ;   Kind == nested, Depth < 2
    ->  Deeper is Depth + 1,
        aggregate(Deeper, Nested, Known0, Known1),
        Rest = [Nested|Others],
        rest(Deeper, Others, Known1, Known)
    ;   Rest-Known = []-Known0
    ).

element(Kind, Variables, Element) :-
    one_of(Variables, X), one_of(Variables, Y),
    (   memberchk(Kind, [collect, set, count_distinct])
    ->  pick([1-X, 1-(X-Y)], Element)
    ;   is_order, ( is_selection(Kind) ; memberchk(Kind, [min, max, top(_), bottom(_)]) ), maybe(0.4)
    ->  pick([2-term(X), 1-term(X-Y)], Element)
    ;   pick([5-X, 1-(X + Y), 1-(2 * X)], Element)
    ).

occasion(Variables, Event-Constraints) :-
    random_member(Event, [active, removal]),
    pick([3-1, 1-2], Count),
    several(Count, Count, constraint([_, _|Variables]), Constraints).

negated(Shared, Constraints-Guard) :-
    pick([4-1, 1-2], Count),
    several(Count, Count, constraint([_, _|Shared]), Constraints),
    term_variables(Shared-Constraints, Known),
    test(Known, Test),
    pick([2-true, 1-Test], Guard).

pragmas(aggregates, _, []) :-
    !.
pragmas(_, Rule, Pragmas) :-
    findall(Pragma, pragma(Rule, Pragma), Pragmas).

pragma(_, atomic) :-
    maybe(0.25).
pragma(Rule, refire) :-
    _{removed:[], given:[], aggregates:[agg(Kind, _, _, _, _, _)]} :< Rule,
    \+ memberchk(Kind, [takemin, takemax]),
    maybe(0.6).
pragma(Rule, passive(Name/Arity)) :-
    _{negated:[[Constraint|_]-_|_]} :< Rule,
    functor(Constraint, Name, Arity),
    maybe(0.1).
pragma(Rule, no_remove_trigger) :-
    _{removed:[_|_]} :< Rule,
    maybe(0.15).

removal(remove_newest(Symbol)) :-
    symbols(Symbols),
    random_member(Symbol, Symbols).

body_goal(_, Goal) :-
    is_order,
    maybe(0.15),
    !,
    removal(Goal).
body_goal(Variables, Goal) :-
    pick([8-post, 3-drop, 2-bind, 1-choice, 3-helper], Kind),
    goal(Kind, Variables, Goal).

goal(post, Variables, Goal) :-
    constraint(Variables, Goal).
goal(drop, Variables, drop(Constraint)) :-
    constraint(Variables, Constraint).
goal(bind, Variables, Goal) :-
    one_of(Variables, X), one_of(Variables, Y), term(Variables, T), constant(A), constant(B),
    pick([3-(can_bind(X, A) -> X = A ; true), 3-(can_bind(X, T) -> X = T ; true), 1-(X-Y = A-B -> true ; true)], Goal).
goal(helper, Variables, run_goals(How, Goals)) :-
    pick([3-each, 1-any, 2-first, 1-undone], How),
    several(1, 2, helper_goal(Variables), Goals).
goal(choice, Variables, (A ; B)) :-
    constraint(Variables, A),
    body_goal(Variables, B).

helper_goal(Variables, Goal) :-
    one_of(Variables, X), constant(A),
    pick([4-post, 2-drop, 1-helper, 1-unify], Kind),
    ( Kind == unify -> Goal = (X = A) ; goal(Kind, Variables, Goal) ).

                /*******************************
                *            QUERIES           *
                *******************************/

query(Family, Variables-Query) :-
    pick([1-[], 2-[_, _, _]], Variables),
    length(Goals, 30),
    foldl(query_goal(Family, Variables), Goals, [], _),
    conjunction(Goals, Query).

%   Posted are the constraints so far, so that a drop often hits one.

query_goal(Family, Variables, Goal, Posted0, Posted) :-
    pick([30-post, 10-drop, 4-bind, 2-undone, 1-loop, 1-choice, 2-atomic], Kind),
    (   Kind == drop, is_order, maybe
    ->  removal(Goal), Posted = Posted0
    ;   Kind == drop, Posted0 \== []
    ->  random_select(Constraint, Posted0, Posted),
        Goal = drop(Constraint)
    ;   Kind == bind
    ->  goal(bind, Variables, Goal), Posted = Posted0
    ;   memberchk(Kind, [undone, loop, choice, atomic])
    ->  foldl(query_goal(Family, Variables), [A, B, C], Posted0, Posted),
        (   Kind == choice -> Goal = (A ; B)
        ;   Kind == loop -> Goal = ((true ; true ; true), A, B, C, fail ; true)
        ;   Kind == atomic, Family \== aggregates -> Goal = chr_atomically((A, B, C))
        ;   Goal = (A, B, C, fail ; true)
        )
    ;   pick([3-[], 1-Variables], Pool),
        constraint(Pool, Goal),
        Posted = [Goal|Posted0]
    ).

                /*******************************
                *          SOURCE TEXT         *
                *******************************/

%!  extended_source(+Case, +Strategy, +Preamble, -Text) is det.
%
%   Strategy is `maintain`, `on_demand`, `automatic` or `mixed`.
%
%   The first rules never fire. They make every argument one that rules
%   inspect, so that the reference need not work out which are.

extended_source(case(Options, Rules, _), Strategy, Preamble, Text) :-
    symbols(Symbols),
    conjunction([drop/1|Symbols], Specs),
    findall((:- chr_option(Name, Value)), member(Name-Value, Options), Directives),
    findall((Head <=> Head == never | fail), ( member(Name/Arity, [drop/1|Symbols]), functor(Head, Name, Arity) ), Idle),
    maplist(rule_term(Strategy), Rules, Terms),
    Remover = (remove_newest(Name/Arity) :- functor(Constraint, Name, Arity), ( chr_remove(Constraint) -> true ; true )),
    derived_part(Rules, Derived),
    append([Preamble, Directives, [(:- chr_constraint Specs)|Derived], Idle, Terms, [(drop(_) <=> true), Remover]], All),
    source_text(All, Text).

derived_part(Rules, Terms) :-
    (   Rules = [First|_],
        get_dict(body, First, log_change(_))
    ->  derived_symbols(Symbols),
        conjunction(Symbols, Specs),
        Find = ( member(Name/Arity, Symbols), functor(Constraint, Name, Arity), current_chr_constraint(Constraint) ),
        Terms = [ (:- chr_constraint watching/0), (:- chr_derived Specs),
                  (log_change(Change) :- findall(Constraint, Find, Model), log(changed(Change, Model)))
                ]
    ;   Terms = []
    ).

rule_term(Strategy, Rule, Term) :-
    maplist(head_term, Rule.kept, Kept0),
    maplist(head_term, Rule.removed, Removed0),
    maplist(aggregate_term(Strategy), Rule.aggregates, Aggregates),
    maplist(occasion_term, Rule.occasions, Occasions),
    (   selectchk(no_remove_trigger, Rule.pragmas, Others)
    ->  Removed0 = [First|Rest],
        Removed1 = [First # Id|Rest],
        Pragmas = [no_remove_trigger(Id)|Others]
    ;   Removed1-Pragmas = Removed0-Rule.pragmas
    ),
    append([Removed1, Aggregates, Occasions], Last0),
    (   Removed1 == []
    ->  append(Kept0, Last0, All), conjunction(All, Positive), Arrow = (==>)
    ;   Kept0 == []
    ->  conjunction(Last0, Positive), Arrow = (<=>)
    ;   conjunction(Kept0, Kept), conjunction(Last0, Last), Positive = (Kept \ Last), Arrow = (<=>)
    ),
    maplist(negated_term, Rule.negated, Negated),
    left_side([Positive|Negated], Left),
    Plain =.. [Arrow, Left, (Rule.guard | Rule.body)],
    (   Pragmas == []
    ->  Term = Plain
    ;   conjunction(Pragmas, Conjunction),
        Term = (Plain pragma Conjunction)
    ).

left_side([Last], Last) :- !.
left_side([First|Rest], First \\ Others) :- left_side(Rest, Others).

head_term(Term-active, Term).
head_term(Term-passive, Term # passive).

occasion_term(Event-Constraints, Conjunction # Event) :-
    conjunction(Constraints, Conjunction).

negated_term(Constraints-Guard, (Conjunction | Guard)) :-
    conjunction(Constraints, Conjunction).

aggregate_term(_, ?(Guard), ?(Guard)).
aggregate_term(Strategy, agg(Kind, Element, Constraints, Rest, Result, Activity), Annotated) :-
    maplist(aggregate_term(Strategy), Rest, Terms),
    append(Constraints, Terms, Parts),
    conjunction(Parts, Goal),
    (   Kind == user
    ->  Plain = aggregate(=(0-0), tally, untally, tallied, Element, Goal, Result)
    ;   memberchk(Kind, [exists, no])
    ->  Plain =.. [Kind, Goal]
    ;   memberchk(Kind, [argmin, argmax, takemin, takemax])
    ->  Plain =.. [Kind, Element, Goal]
    ;   Kind == count
    ->  Plain = count(Goal, Result)
    ;   Kind =.. Front,
        append(Front, [Element, Goal, Result], Whole),
        Plain =.. Whole
    ),
    (   Strategy == mixed
    ->  random_member(Chosen, [maintain, on_demand, automatic])
    ;   Chosen = Strategy
    ),
    (   Chosen == automatic
    ->  head_term(Plain-Activity, Annotated)
    ;   head_term((Plain # Chosen)-Activity, Annotated)
    ).
