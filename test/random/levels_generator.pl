:- module(levels_generator,
          [ levels_case/3               % +Family, +Seed, -Case
          ]).
:- use_module('../../prolog/chr_agg/terms', [conjunction/2]).
:- use_module(choices).
:- use_module(extended_generator).

/** <module> Seeded random programs with definitions and priorities

They are cases of extended_generator.pl, in which some constraints have been renamed to derived ones: a/1 and b/2 to p/1 and q/2
of the lower layer, or to r/1 and s/2 of the upper one. A definition has the key `defines`. It has heads up to its own
layer, and aggregates and negated heads below that.

The family `derived` has no priorities. In `priorities` the store is a set, and bodies make no variables, so that the
log can tell which match has fired.
*/

levels_case(Family, Seed, case(Options, Rules, Queries)) :-
    ( Seed mod 2 =:= 0 -> Base = order ; Base = negation ),
    extended_case(Base, Seed, case(Options, Plain, Unwatched)),
    maplist([Variables-Goal, Variables-(watching, Goal)]>>true, Unwatched, Queries),
    partition(is_drop_rule, Plain, Drops, Random),
    findall(Rule, reporter(Rule), Reporters),
    findall(Rule, ( Family == priorities, set_rule(Rule) ), Sets),
    ( Family == derived -> several(2, 6, definition, Definitions) ; several(0, 3, definition, Definitions) ),
    several(1, 3, simple_rule, Simple),
    append(Random, Simple, Unordered),
    random_permutation(Unordered, Ordered),
    foldl(reader(Family), Ordered, Readers, 1, _),
    append([Reporters, Sets, Drops, Definitions, Readers], Rules).

is_drop_rule(Rule) :-
    Rule.removed = [drop(_)-_|_].

%   They come first, and so tell the order in which level 2 has made its changes.

reporter(Rule) :-
    derived_symbols(Symbols),
    member(Name/Arity, Symbols),
    functor(Constraint, Name, Arity),
    term_variables(Constraint, Variables),
    empty_rule(Empty),
    (   Rule = Empty.put(_{kept:[Constraint-active], body:log_change(came(Constraint))})
    ;   Rule = Empty.put(_{kept:[watching-active], occasions:[removal-[Constraint]], given:Variables,
                           body:log_change(went(Constraint))})
    ).

set_rule(Rule) :-
    symbols(Symbols),
    member(Name/Arity, Symbols),
    functor(Constraint, Name, Arity),
    empty_rule(Empty),
    Rule = Empty.put(_{kept:[Constraint-active], removed:[Constraint-active]}).

layer(1, [p, q]).
layer(2, [r, s]).

in_layer(Layer, Constraint0, Constraint) :-
    (   Constraint0 =.. [_|Arguments],
        length(Arguments, Arity),
        layer(Layer, Names),
        nth1(Arity, Names, Name)
    ->  Constraint =.. [Name|Arguments]
    ;   Constraint = Constraint0
    ).

up_to_layer(Top, Constraint0, Constraint) :-
    ( maybe -> Layer = 0 ; random_between(0, Top, Any), random_member(Layer, [Any, Top]) ),
    in_layer(Layer, Constraint0, Constraint).

%   Of equal elements a selection takes the oldest, and the order of a model is open.

aggregate_up_to(_, _, ?(Guard), ?(Guard)).
aggregate_up_to(Top, Level, agg(Kind0, Element, Constraints0, Rest0, Result, Activity0),
                agg(Kind, Element, Constraints, Rest, Result, Activity)) :-
    ( Level == definition, memberchk(Kind0-Kept, [takemin-argmin, takemax-argmax]) -> Kind = Kept ; Kind = Kind0 ),
    (   ( memberchk(Kind, [takemin, takemax]) ; Level == definition, memberchk(Kind, [argmin, argmax, collect]) )
    ->  Own = 0
    ;   Own = Top
    ),
    maplist(up_to_layer(Own), Constraints0, Constraints),
    maplist(aggregate_up_to(Top, Level), Rest0, Rest),
    ( Level == ordinary -> Activity = Activity0 ; Activity = active ).

negated_up_to(Top, Constraints0-Guard, Constraints-Guard) :-
    maplist(up_to_layer(Top), Constraints0, Constraints).

                /*******************************
                *          DEFINITIONS         *
                *******************************/

definition(Rule) :-
    pick([3-1, 2-2], Layer),
    Below is Layer - 1,
    length(Pool, 3),
    pick([4-1, 4-2, 1-3], Count),
    several(Count, Count, constraint(Pool), Plain),
    maplist(up_to_layer(Layer), Plain, Constraints),
    maplist([Constraint, Constraint-active]>>true, Constraints, Heads),
    term_variables(Constraints, Variables),
    pick([4-0, 2-1], AggregateCount),
    length(PlainAggregates, AggregateCount),
    foldl(aggregate(0), PlainAggregates, Variables, Bound),
    maplist(aggregate_up_to(Below, definition), PlainAggregates, Aggregates),
    pick([6-0, 3-1, 1-2], NegatedCount),
    several(NegatedCount, NegatedCount, negated(Bound), PlainNegated),
    maplist(negated_up_to(Below), PlainNegated, Negated),
    goal_guard(Bound, ?(Test)),
    pick([3-true, 1-Test], Guard),
    % With recursion, the result of an aggregate could grow without end.
    layer(Layer, Names),
    ( member(Head, Constraints), functor(Head, Name, _), memberchk(Name, Names) -> Usable = Variables ; Usable = Bound ),
    conclusions(Layer, Usable, Body),
    empty_rule(Empty),
    Rule = Empty.put(_{defines:Layer, kept:Heads, aggregates:Aggregates, negated:Negated, guard:Guard, body:Body}).

conclusions(Layer, Variables, Body) :-
    one_of(Variables, X), one_of(Variables, Y),
    pick([8-([]-[]), 2-([Z is min(X + 1, 2)]-[Z]), 1-([X = Y]-[]), 1-([X = Z + 1]-[Z])], Calculations-Results),
    append(Results, Variables, Usable),
    pick([4-1, 1-2], Count),
    several(Count, Count, conclusion(Layer, Usable), Conclusions),
    append(Calculations, Conclusions, Goals),
    conjunction(Goals, Body).

conclusion(Layer, Variables, Conclusion) :-
    several(1, 2, one_of(Variables), Arguments),
    Plain =.. [any|Arguments],
    in_layer(Layer, Plain, Conclusion).

                /*******************************
                *          OTHER RULES         *
                *******************************/

%   Those of extended_generator.pl seldom have many matches at once.

simple_rule(Rule) :-
    length(Pool, 3),
    several(1, 3, constraint(Pool), Constraints),
    maplist([Constraint, Constraint-active]>>true, Constraints, Heads),
    findall(Count, nth0(Count, [_|Heads], _), Counts),
    random_member(KeptCount, Counts),
    length(Kept, KeptCount),
    append(Kept, Removed, Heads),
    term_variables(Constraints, Variables),
    test(Variables, Test),
    pick([3-true, 1-Test], Guard),
    several(0, 2, body_goal(Variables), Goals),
    conjunction([log(Variables)|Goals], Body),
    empty_rule(Empty),
    Rule = Empty.put(_{kept:Kept, removed:Removed, guard:Guard, body:Body}).

reader(Family, Rule0, Rule, Number, Next) :-
    ( Family == priorities, Rule0.given == [], maybe(0.75) -> Level = priority ; Level = ordinary ),
    maplist(head(Level, 2), Rule0.kept, Kept),
    maplist(head(Level, 0), Rule0.removed, Removed),
    maplist(aggregate_up_to(2, Level), Rule0.aggregates, Aggregates),
    maplist(negated_up_to(2), Rule0.negated, Negated),
    exclude(subsumes_term(passive(_)), Rule0.pragmas, Pragmas),
    Rule1 = Rule0.put(_{kept:Kept, removed:Removed, aggregates:Aggregates, negated:Negated, pragmas:Pragmas}),
    body(Level, Rule1, Body),
    (   Level == priority
    ->  append(Removed, Kept, Heads),
        pairs_keys(Heads, Constraints),
        priority(Constraints, Priority),
        Rule = Rule1.put(_{occasions:[], body:(log_choice(Number-Constraints), Body), pragmas:[priority(Priority)|Pragmas]})
    ;   Rule = Rule1.put(body, (log(Number), Body))
    ),
    Next is Number + 1.

head(Level, Top, Constraint0-Activity0, Constraint-Activity) :-
    ( maybe(0.6) -> up_to_layer(Top, Constraint0, Constraint) ; Constraint = Constraint0 ),
    ( Level == ordinary -> Activity = Activity0 ; Activity = active ).

%   An ordinary rule could fail before the log has told the choice that led to it.

body(Level, Rule, Body) :-
    copy_term(Rule.body, Shape),
    numbervars(Shape),
    (   Level == ordinary, sub_term(run_goals(_, Goals), Shape), memberchk(_ = _, Goals)
    ->  arg(1, Rule.body, Plain)
    ;   Plain = Rule.body
    ),
    ( Plain = (_, Rest) -> term_variables(Rest, Used) ; Used = [] ),
    term_variables(t(Rule.kept, Rule.removed, Rule.aggregates, Rule.given), Known),
    exclude(occurs_in(Known), Used, Fresh),
    maplist(=(0), Fresh),
    pick([8-Plain, 1-(Plain, chr_settle, log(settled))], Body).

occurs_in(Term, Variable) :-
    contains_var(Variable, Term).

priority(Constraints, Priority) :-
    term_variables(Constraints, Variables),
    one_of(Variables, X), one_of(Variables, Y), random_between(0, 2, C),
    pick([4-C, 3-X, 1-(X + Y), 1-(C - X)], Priority).
