:- module(chr_agg_lower_aggregates,
          [ lower_aggregates/2          % +Program0, -Program
          ]).
:- use_module(library(apply), [convlist/3, foldl/4, foldl/5, maplist/2, maplist/3, partition/4]).
:- use_module(library(lists), [append/3, member/2, nth1/3]).
:- use_module('../terms').
:- use_module('../read/declarations', [declared/3]).
:- use_module('../report/problems').

/** <module> Turn rules with aggregates into core rules

Afterwards the heads of a rule are declared constraints, and it has two more
keys:

  - conditions
    The aggregates, left to right, to be tested before the guard. One that
    is maintained is read(View, Keys, Result). One that is computed on
    demand is fold(Kind, Element, Constraint, Result).
  - triggers
    Patterns of the constraints whose coming, waking and going retry the
    rule.

The program gets `views`, a list of view(Number, Kind, Pattern, Keys,
Element): the maintained aggregates, each once.

An aggregate is maintained unless that is impossible, because its element
depends on the rest of the head, or `# on_demand` forbids it.
*/

%!  lower_aggregates(+Program0:dict, -Program:dict) is det.

lower_aggregates(Program0, Program) :-
    convlist(lower_rule(Program0.symbols), Program0.rules, Rules0),
    foldl(number_views, Rules0, Rules, [], Views),
    Program = Program0.put(_{rules:Rules, views:Views}).

aggregate(count(Goal, Result), count, 1, Goal, Result).
aggregate(nb(Goal, Result), count, 1, Goal, Result).
aggregate(sum(Element, Goal, Result), sum, Element, Goal, Result).
aggregate(min(Element, Goal, Result), min, Element, Goal, Result).
aggregate(minimum(Element, Goal, Result), min, Element, Goal, Result).
aggregate(max(Element, Goal, Result), max, Element, Goal, Result).
aggregate(maximum(Element, Goal, Result), max, Element, Goal, Result).

lower_rule(Symbols, Rule0, Rule) :-
    _{origin:Origin, heads:Written, guard:Guard, body:Body} :< Rule0,
    partition(is_aggregate(Symbols), Written, Aggregates, Heads),
    maplist(check_head(Symbols, Origin), Heads),
    demand(Heads \== [], Origin, no_ordinary_head),
    term_variables(Heads, HeadVariables),
    foldl(lower_aggregate(Symbols, Origin, HeadVariables), Aggregates, Conditions,
          HeadVariables-Triggers, Shared-[]),
    maplist(check_locals(Origin, Shared, Guard-Body), Aggregates),
    Rule = Rule0.put(_{heads:Heads, conditions:Conditions, triggers:Triggers}).

is_aggregate(Symbols, head(_, Term, _, _)) :-
    \+ declared(Symbols, Term, _),
    aggregate(Term, _, _, _, _).

check_head(Symbols, Origin, head(_, Term, _, Notes)) :-
    check_declared(Symbols, Origin, Term),
    forall(member(Note, Notes), demand(Note == passive, Origin, misplaced_annotation(Note, Term))).

check_declared(Symbols, Origin, Term) :-
    demand(symbol_of(Term, Name/Arity), Origin, not_a_head(Term)),
    (   memberchk(Name/Declared-_, Symbols)
    ->  Problem = wrong_arity(Name/Arity, Name/Declared)
    ;   Problem = undeclared(Name/Arity)
    ),
    demand(declared(Symbols, Term, _), Origin, Problem).

lower_aggregate(Symbols, Origin, HeadVariables, head(_, Term, _, Notes), Condition,
                Shared0-Triggers0, Shared-Triggers) :-
    aggregate(Term, Kind, Element0, Goal0, Result),
    demand(( callable(Goal0), Goal0 \= (_, _) ), Origin, aggregate_goal(Goal0)),
    check_declared(Symbols, Origin, Goal0),
    copy_sharing(Shared0, Element0-Goal0, Element-Goal),
    term_variables(Goal, GoalVariables),
    (   \+ memberchk(on_demand, Notes),
        all_known(GoalVariables, Element)
    ->  split_variables(Shared0, Goal, Keys, _),
        Condition = read(view(Kind, Goal, Keys, Element), Keys, Result)
    ;   Condition = fold(Kind, Element, Goal, Result)
    ),
    (   memberchk(passive, Notes)
    ->  Triggers0 = Triggers
    ;   copy_sharing(HeadVariables, Goal, Trigger),
        Triggers0 = [Trigger|Triggers]
    ),
    add_variables(Shared0, Result, Shared).

check_locals(Origin, Shared, Rest, head(_, Aggregate, _, _)) :-
    split_variables(Shared, Aggregate, _, Locals),
    split_variables(Locals, Rest, Used, _),
    forall(member(Variable, Used), demand(fail, Origin, local_variable(Variable, Aggregate))).

number_views(Rule0, Rule, Views0, Views) :-
    foldl(number_view, Rule0.conditions, Conditions, Views0, Views),
    Rule = Rule0.put(conditions, Conditions).

number_view(Condition0, Condition, Views0, Views) :-
    (   Condition0 = read(view(Kind, Goal, Keys, Element), Keys, Result)
    ->  Condition = read(Number, Keys, Result),
        copy_term(view(_, Kind, Goal, Keys, Element), View),
        (   nth1(Number, Views0, Known),
            \+ \+ ( arg(1, View, Number), View =@= Known )
        ->  Views = Views0
        ;   append(Views0, [View], Views),
            length(Views, Number),
            arg(1, View, Number)
        )
    ;   Condition = Condition0,
        Views = Views0
    ).
