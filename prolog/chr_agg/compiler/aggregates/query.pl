:- module(chr_agg_query,
          [ read_aggregate/5            % +Program, +Rule, +Term, +Notes, -Aggregate
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [include/3, maplist/2, maplist/3, partition/4]).
:- use_module(library(lists), [append/3, member/2]).
:- use_module('../../operators').
:- use_module('../../terms').
:- use_module('../meta/expansions', [expand_heads/4]).
:- use_module('../check/slips').
:- use_module('../read/declarations', [declared/3]).
:- use_module('../read/dicts', [lift_dicts/5]).
:- use_module('../read/expand_goals', [expand_goal_after/4]).
:- use_module('../read/heads').
:- use_module('../report/problems').
:- use_module(callees, [check_guard/3, check_callbacks/3, is_pure/2]).
:- use_module(early_exit, [early_exit/7]).
:- use_module(parameters, [check_parameter/4]).
:- use_module(predefined).
:- use_module(strategy, [strategy/5]).

/** <module> Work out the scope and the parts of one aggregate

An aggregate becomes the condition

    aggregate(View, Strategy, Stop, Owner, Arguments, Results)

Arguments are the shared variables, and then those that Stop needs: see
early_exit.pl. Results are matched against what it gives. Owner is `[]` in a
rule, and the `owner` of the enclosing view otherwise.

View is a dict with variables of its own, so equivalent aggregates have
views that are variants:

  - kind, element, scale
    As in predefined.pl, less `exists` and take(_).
  - keys
    The shared variables.
  - heads, conditions
    The goal's constraints, and then its guards, as soft(Goal, Owner), and
    its nested aggregates.
  - payload
    What a selection gives: the identifiers and variables of its match.
  - inner
    Patterns of the constraints in nested goals.
  - owner
    A variable for the group that is being kept up to date, if any.
  - pure
    Whether its value depends on the store alone.
*/

%!  read_aggregate(+Program:dict, +Rule:dict, +Term, +Notes:list, -Aggregate:dict) is semidet.
%
%   Rule no longer has Term among its heads. Aggregate has what translation.pl
%   adds to the rule, and:
%
%     - goal
%       Its constraints, and its nested goals as '$goal'(Goal).
%     - taken
%       The heads that it removes.
%     - pure
%       Whether its value depends on the store alone.

read_aggregate(Program, Rule, Term, Notes, Aggregate) :-
    _{origin:Origin, heads:Heads, results:Results, guard:Guard} :< Rule,
    include(is_ordinary(Program.symbols), Heads, Ordinary),
    maplist(arg(2), Ordinary, Terms),
    term_variables(Terms-Results, Shared),
    conjuncts(Guard, Tests),
    % Under refire, the exact result counts even if nothing else uses it.
    (   memberchk(refire, Rule.flags)
    ->  Remembered = Term
    ;   Remembered = []
    ),
    Scope = scope{program:Program, origin:Origin, owner:[], depth:0, shared:Shared, tests:Tests,
                  outside:t(Heads, Rule.negated, Guard, Rule.body, Remembered)},
    aggregate(Scope, Term, Notes, Aggregate).

is_ordinary(Symbols, Head) :-
    is_constraint(Symbols, Head),
    \+ is_occasion(Head).

is_constraint(Symbols, head(_, Term, _, _)) :-
    declared(Symbols, Term, _).

%   In the scope, `tests` are the guards that follow, and `outside` is all
%   else that may use the result.

aggregate(Scope, Term, Notes, Aggregate) :-
    _{program:Program, origin:Origin, shared:Shared, owner:Enclosing} :< Scope,
    aggregate_form(Program.symbols, Term, Written, WrittenElement, Goal, Result),
    check_form(Scope, Written, Term, Notes),
    check_aggregate(Program, Origin, Term),
    view_kind(Written, Kind),
    element_scale(Kind, WrittenElement, Scale, Element),
    check_parameter(Origin, Term, Kind, Shared),
    split_variables(Shared, Goal-Element-Kind, Keys, Unshared),
    read_goal(Scope.put(_{owner:Owner, outside:t(Scope.outside, Element)}), Keys, Goal, Parts),
    _{heads:Heads, conditions:Inside, results:Bound, reads:Inner} :< Parts,
    ( is_misordered(Program.symbols, Term) -> true ; check_element(Origin, Term, Kind, Element, Bound) ),
    (   is_selection(Kind)
    ->  maplist(arg(1), Heads, Ids),
        split_variables(Keys, Bound, _, Given),
        append(Ids, Given, Payload),
        Results = Payload
    ;   Payload-Results = []-[Value],
        term_variables(Result, Given)
    ),
    (   Kind = user(_, _, _, _)
    ->  Pure = false
    ;   Pure = Parts.pure
    ),
    copy_term(view{origin:Origin, kind:Kind, element:Element, scale:Scale, keys:Keys, heads:Heads,
                   conditions:Inside, payload:Payload, inner:Inner, owner:Owner, pure:Pure},
              View),
    early_exit(Scope.put(term, Term), Written, Notes, Result, Value, Stop0, Afterwards),
    arg(1, Stop0, Extras),
    append(Keys, Extras, Arguments),
    copy_term(Stop0, Stop),
    strategy(Notes, View, Pure, Stop, Strategy),
    maplist(arg(2), Heads, Own),
    append(Own, Inner, Patterns),
    copy_sharing(Keys, Patterns-Parts.goal, Reads-Triggers),
    (   Written = take(_)
    ->  Taken = Heads
    ;   Taken = []
    ),
    maplist(pair_with(Term), Unshared, Locals),
    Aggregate = aggregate{conditions:[aggregate(View, Strategy, Stop, Enclosing, Arguments, Results)|Afterwards],
                          results:Given, reads:Reads, locals:Locals, goal:Triggers, taken:Taken, pure:Pure}.

pair_with(Value, Key, Key-Value).

view_kind(exists, count) :- !.
view_kind(take(Kind), Kind) :- !.
view_kind(Kind, Kind).

check_form(Scope, Kind, Term, Notes) :-
    _{program:Program, origin:Origin, owner:Enclosing} :< Scope,
    demand(( Kind \= take(_) ; Enclosing == [] ), Origin, nested_take(Term)),
    check_notes(Origin, Term, Notes, [passive, maintain, on_demand, early_fail(_), early_succ(_), no_remove_trigger]),
    demand(\+ ( memberchk(maintain, Notes), memberchk(on_demand, Notes) ), Origin, two_strategies(Term)),
    check_callbacks(Program, Origin, Kind).

                /*******************************
                *           THE GOAL           *
                *******************************/

%   Parts has the view's `heads`, and what its guards and nested aggregates
%   add up to. Its `results` are all variables that are bound in a match.

read_goal(Scope, Keys, Goal, Parts) :-
    _{program:Program, origin:Origin} :< Scope,
    Symbols = Program.symbols,
    read_heads(Origin, kept, Goal, Written),
    expand_heads(Program, Origin, Written, Conjuncts),
    partition(is_constraint(Symbols), Conjuncts, Heads0, Others0),
    maplist(check_constraint(Symbols, Origin, [passive]), Heads0),
    lift_dicts(Symbols, Heads0, Heads1, true, Matches),
    (   Matches == true
    ->  Others = Others0
    ;   Others = [head(_, ?(Matches), kept, [])|Others0]
    ),
    maplist(without_notes, Heads1, Heads),
    maplist(arg(2), Heads, Terms),
    term_variables(Keys-Terms, Bound),
    maplist(write_head, Heads1, Triggers),
    conjunction(Triggers, TriggerGoal),
    read_rest(Others, Scope, _{heads:Heads, conditions:[], results:Bound, reads:[], goal:TriggerGoal, pure:true}, Parts).

without_notes(head(Id, Term, Fate, _), head(Id, Term, Fate, [])).

read_rest([], _, Parts, Parts).
read_rest([First|Others0], Scope, Parts0, Parts) :-
    Inner = Scope.put(shared, Parts0.results),
    leading_guards([First|Others0], Scope.program, Guards, Rest),
    (   Guards == []
    ->  Others = Others0,
        nested(Inner, First, Others, Part)
    ;   Others = Rest,
        guards(Inner, Guards, Part)
    ),
    add_part(Part, Parts0, Parts1),
    read_rest(Others, Scope, Parts1, Parts).

add_part(Part, Parts0, Parts) :-
    append(Parts0.conditions, Part.conditions, Conditions),
    add_variables(Parts0.results, Part.results, Results),
    append(Parts0.reads, Part.reads, Reads),
    (   Parts0.pure == true
    ->  Pure = Part.pure
    ;   Pure = false
    ),
    Parts = Parts0.put(_{conditions:Conditions, results:Results, reads:Reads, goal:(Parts0.goal, Part.goal), pure:Pure}).

nested(Scope, head(_, Term, _, Notes), Following, Part) :-
    leading_guards(Following, Scope.program, Guards, _),
    maplist(bare_guard, Guards, Tests),
    Depth is Scope.depth + 1,
    demand(Depth < 200, Scope.origin, endless_nesting),
    aggregate(Scope.put(_{depth:Depth, tests:Tests, outside:t(Scope.outside, Following)}), Term, Notes, Aggregate),
    include(==(passive), Notes, Passive),
    Part = Aggregate.put(goal, '$goal'(Aggregate.goal) # Passive).

guards(Scope, Heads, part{conditions:[soft(Guard, Owner)], results:Guard, reads:[], goal:true, pure:Pure}) :-
    _{program:Program, origin:Origin, shared:Shared, owner:Owner} :< Scope,
    for_each(member(head(_, Term, _, Notes), Heads), check_notes(Origin, Term, Notes, [passive])),
    maplist(bare_guard, Heads, Goals),
    conjunction(Goals, Written),
    expand_goal_after(Origin, Shared, Written, Guard),
    check_guard(Program, Origin, Guard),
    check_tests(Program, Origin, Shared, Goals),
    (   is_pure(Program.module, Guard)
    ->  Pure = true
    ;   Pure = false
    ).

leading_guards(Conjuncts, Program, Guards, Rest) :-
    (   Conjuncts = [First|Others],
        arg(2, First, Term),
        \+ is_nested_aggregate(Program, Term)
    ->  Guards = [First|Guards1],
        leading_guards(Others, Program, Guards1, Rest)
    ;   Guards = [],
        Rest = Conjuncts
    ).

is_nested_aggregate(Program, Term) :-
    _{symbols:Symbols, module:Module} :< Program,
    aggregate_form(Symbols, Term, _, _, _, _),
    \+ ( is_of_order(Term), predicate_property(Module:Term, visible) ).

bare_guard(head(_, Term, _, _), Goal) :-
    (   subsumes_term(?(_), Term)
    ->  arg(1, Term, Goal)
    ;   Goal = Term
    ).
