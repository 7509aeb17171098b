:- module(chr_agg_model,
          [ read_model_in_views/2,      % +Program0, -Program
            in_model/3,                 % +Symbols, +Term0, -Term
            node_term/3,                % ?Constraint, ?State, ?Node
            head_in_model/3,            % +Symbols, +Head0, -Head
            node_state/2,               % +Node, -State
            new_support//5,             % +Stratum, +Conclusion, +Ranks, +Row, +Link
            changed_support//4,         % +Change, +Symbol, +Row, +Link
            node_lanes//4               % +Phase, +Stratum, +Supports, +Symbol
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [foldl/4, include/3, maplist/3]).
:- use_module(library(lists), [append/3]).
:- use_module('../../terms').
:- use_module(check, [is_derived/2]).
:- use_module(tasks).

/** <module> The model: which derived constraints hold, and why

Rules see a derived constraint as of the last level 2, so that level works on a copy. Each derived constraint
has a hidden _node_, and each match of a definition has a _support_, which its heads own:

    '$model_live'(b, Count, Rank, Published)        the node of live(b)
    '$support_3_1'(Node, Weight, LiveId, LinkId)    live(a), link(a, b) ==> live(b)

Count adds up the weights of the node's supports, and Published is its constraint in the store, or `none`.
Without recursion each weight is 1, and a node goes when its count is 0 at the end of its stratum.

With recursion, supports may run in a circle. So a node gets a Rank when its consequences are drawn,
greater than all before. A support weighs 1 only if its heads have lower ranks than its node. With the ranks
in brackets:

    root(a) --1--> live(a) [1] --1--> live(b) [2] --1--> live(c) [3]
                                         ^-------0---------'

While its count is above 0, a node is well founded, and losing a support costs nothing more. Otherwise:

  1. It is _suspect_, and all supports that have it as a head weigh 0. That may make more nodes suspect.
  2. A suspect node with a support whose heads all have a rank is founded after all. It gets a new rank, and that support
     weighs 1. This may clear more nodes.
  3. The others are _lost_, and all supports that have them as a head go. A node with no support at all is lost at once.
  4. A new node, or a lost one with a new support, _waits_ for a rank and for its consequences to be drawn. Nodes take
     their turns in the order in which they came, which keeps chains of supports short.
  5. Those that are still lost go.

So Rank is an integer, `suspect`, `lost` or `waiting`, and only a node with an integer takes part in a match. From step 4
on, all such matches are matches of the finished model.

Stratum is a dict with its `number`, its `symbols`, which are those of nodes, whether it is `recursive`, and
an `origin` for listings.
*/

%!  node_term(?Constraint:callable, ?State, ?Node:callable) is semidet.
%
%   State is state(Count, Rank, Published). Fails if Node is given and is none of a derived constraint.

node_term(Constraint, state(Count, Rank, Published), Node) :-
    (   var(Node)
    ->  Constraint =.. [Name|Arguments],
        atom_concat('$model_', Name, NodeName),
        append(Arguments, [Count, Rank, Published], All),
        Node =.. [NodeName|All]
    ;   Node =.. [NodeName|All],
        atom_concat('$model_', Name, NodeName),
        once(append(Arguments, [Count, Rank, Published], All)),
        Constraint =.. [Name|Arguments]
    ).

%!  node_state(+Node:callable, -State) is det.
%
%   Node may also be that of a projection: see parts.pl.

node_state(Node, state(Count, Rank, Published)) :-
    Node =.. [_|All],
    once(append(_, [Count, Rank, Published], All)).

%!  in_model(+Symbols:list(pair), +Term0, -Term) is det.
%!  head_in_model(+Symbols:list(pair), +Head0, -Head) is det.
%
%   Term is the pattern Term0, or that of its node if it is derived.

in_model(Symbols, Term0, Term) :-
    ( is_derived(Symbols, Term0) -> node_term(Term0, _, Term) ; Term = Term0 ).

head_in_model(Symbols, head(Id, Term0, Fate, Notes), head(Id, Term, Fate, Notes)) :-
    in_model(Symbols, Term0, Term).

%!  read_model_in_views(+Program0:dict, -Program:dict) is det.
%
%   The aggregates of definitions read nodes. This comes before equivalent aggregates get one view.

read_model_in_views(Program0, Program) :-
    maplist(rule_in_model(Program0.symbols), Program0.'rules', Rules),
    Program = Program0.put(rules, Rules).

rule_in_model(Symbols, Rule0, Rule) :-
    (   get_dict(defines, Rule0, _)
    ->  maplist(condition_in_model(Symbols), Rule0.conditions, Conditions),
        Rule = Rule0.put(conditions, Conditions)
    ;   Rule = Rule0
    ).

condition_in_model(Symbols, Condition0, Condition) :-
    (   Condition0 = aggregate(View0, Strategy, Stop, Owner, Arguments, Results)
    ->  maplist(head_in_model(Symbols), View0.heads, Heads),
        maplist(in_model(Symbols), View0.inner, Inner),
        maplist(condition_in_model(Symbols), View0.conditions, Conditions),
        Condition = aggregate(View0.put(_{heads:Heads, inner:Inner, conditions:Conditions}), Strategy, Stop, Owner,
                              Arguments, Results)
    ;   Condition = Condition0
    ).

                /*******************************
                *           SUPPORTS           *
                *******************************/

task(Kind, Symbol, Node, Task) :-
    hidden_term([Kind, Symbol], [Node], Task).

queue(Kind, Symbol, Node) -->
    { task(Kind, Symbol, Node, Task) },
    [insert(_, Task)].

set(Field, _/Arity, Node, Value) -->
    { memberchk(Field-Back, [count-2, rank-1, published-0]),
      Position is Arity - Back
    },
    [assign(Node, Position, Value)].

%   Conditions are a list of steps, and the other two are grammar bodies.

if(Conditions, Then, Else) -->
    { phrase(Then, ThenSteps),
      phrase(Else, ElseSteps)
    },
    [if(Conditions, ThenSteps, ElseSteps)].

load(Symbol, Node, State) -->
    { any_of(Symbol, Pattern),
      node_state(Pattern, State)
    },
    [join([head(Node, Pattern, kept, [])], [], [])].

%!  new_support(+Stratum:dict, +Conclusion, +Ranks:list, +Row, +Link:pair)// is det.
%
%   Steps that add the support Row, in which Link is Node-Weight, for the node that matches Conclusion. Ranks
%   are those of its heads in this stratum.

new_support(Stratum, Conclusion, Ranks, Row, Node-Weight) -->
    { symbol_of(Conclusion, Symbol),
      Conclusion =.. [Name|All],
      once(append(Arguments, [Count, Rank, _], All)),
      append(Arguments, [1, waiting, none], Initial),
      New =.. [Name|Initial]
    },
    if([join([head(Node, Conclusion, kept, [])], [], [])],
       ( weigh(Ranks, Rank, Weight),
         [insert(_, Row), evaluate(Total, Count + Weight)],
         set(count, Symbol, Node, Total),
         if_recursive(Stratum, if([same(Rank, lost)], wait(Symbol, Node), []))
       ),
       ( [insert(Node, New), match(Weight, 1), insert(_, Row)],
         if_recursive(Stratum, queue(waiting, Symbol, Node)),
         if_published(Symbol, queue(unpublished, Symbol, Node)),
         [announce(refresh, Node, Symbol)]
       )).

weigh([], _, Weight) -->
    [match(Weight, 1)].
weigh([First|Others], Rank, Weight) -->
    { maplist(is_below(Rank), [First|Others], Tests) },
    [if([if([type(integer, Rank)], Tests, [])], [match(Weight, 1)], [match(Weight, 0)])].

is_below(Rank, Other, compare(<, Other, Rank)).

wait(Symbol, Node) -->
    set(rank, Symbol, Node, waiting),
    queue(waiting, Symbol, Node).

if_recursive(Stratum, Steps) -->
    ( { Stratum.recursive == true } -> Steps ; [] ).

if_published(Symbol, Steps) -->
    ( { published_symbol(Symbol, _) } -> Steps ; [] ).

published_symbol(Symbol, Published) :-
    any_of(Symbol, Node),
    node_term(Constraint, _, Node),
    symbol_of(Constraint, Published).

%!  changed_support(+Change:atom, +Symbol, +Row, +Link:pair)// is det.
%
%   Steps for the support with the identifier Row, whose node has this Symbol. Change is `gone`, or says what has become
%   of one of its heads: `suspect` or `cleared`.

changed_support(gone, Symbol, Row, Link) -->
    [remove(Row)],
    discount(Symbol, Link, []).
changed_support(suspect, Symbol, Row, Link) -->
    discount(Symbol, Link, [assign(Row, 2, 0)]).
changed_support(cleared, Symbol, _, Node-_) -->
    load(Symbol, Node, state(_, Rank, _)),
    if([same(Rank, suspect)], queue(suspect, Symbol, Node), []).

discount(Symbol, Node-Weight, Also) -->
    if([same(Weight, 1)],
       ( Also,
         load(Symbol, Node, state(Count, _, _)),
         [evaluate(Left, Count - 1)],
         set(count, Symbol, Node, Left),
         if([same(Left, 0)], queue(doubted, Symbol, Node), [])
       ),
       []).

                /*******************************
                *             LANES            *
                *******************************/

%!  node_lanes(+Phase:atom, +Stratum:dict, +Supports:list, +Symbol)// is det.
%
%   The phases `doubt`, `rescue`, `lose`, `draw` and `drop` are the five steps above, and `publish` brings the
%   store up to date. Supports has support(Symbol, Row, Founders) for each table of supports. Founders are its heads in
%   this stratum.

node_lanes(Phase, Stratum, Supports, Symbol) -->
    { Rule = rule{origin:Stratum.origin, number:0},
      include(subsumes_term(support(Symbol, _, _)), Supports, Own)
    },
    (   lanes(Phase, Stratum.recursive, Rule, Stratum.number-Own, Symbol)
    ->  []
    ;   []
    ).

lanes(doubt, true, Rule, _-Supports, Symbol) -->
    node_lane(Rule, doubted, Symbol, Node, state(Count, Rank, _),
              if([same(Count, 0), type(integer, Rank)],
                 if_supported(Supports, Node,
                              ( set(rank, Symbol, Node, suspect), queue(suspect, Symbol, Node), [announce(suspect, Node, Symbol)] ),
                              lose(Symbol, Node)),
                 [])).
lanes(rescue, true, Rule, _-Supports, Symbol) -->
    node_lane(Rule, suspect, Symbol, Node, state(_, Rank, _),
              if([same(Rank, suspect)],
                 ( count_founded(Supports, Node, Found),
                   if([same(Found, 0)],
                      queue(unfounded, Symbol, Node),
                      ( set(count, Symbol, Node, Found), new_rank(Symbol, Node), [announce(cleared, Node, Symbol)] ))
                 ),
                 [])).
lanes(lose, true, Rule, _, Symbol) -->
    node_lane(Rule, unfounded, Symbol, Node, state(_, Rank, _), if([same(Rank, suspect)], lose(Symbol, Node), [])).
lanes(draw, true, Rule, Number-Supports, Symbol) -->
    % A revised support may have made the node before step 1, and lost its weight since.
    { Recount = ( count_founded(Supports, Node, Found), set(count, Symbol, Node, Found) ),
      Draw = ( new_rank(Symbol, Node), [announce(new(Number), Node, Symbol)] )
    },
    node_lane(Rule, waiting, Symbol, Node, state(Count, Rank, _),
              if([same(Rank, waiting)],
                 ( if([same(Count, 0)], Recount, [match(Found, Count)]),
                   if([same(Found, 0)], lose(Symbol, Node), Draw)
                 ),
                 [])).
lanes(drop, true, Rule, _, Symbol) -->
    node_lane(Rule, lost, Symbol, Node, state(_, Rank, Published),
              if([same(Rank, lost)], drop(Symbol, Node, Published), [])).
lanes(drop, false, Rule, _, Symbol) -->
    node_lane(Rule, doubted, Symbol, Node, state(Count, _, Published),
              if([same(Count, 0)], drop(Symbol, Node, Published), [])).
lanes(publish, Recursive, Rule, _, Symbol) -->
    { published_symbol(Symbol, Published) },
    publication(Rule, Symbol, Published),
    restoration(Rule, Recursive, Symbol).

node_lane(Rule, Kind, Symbol, Node, State, Body) -->
    { task(Kind, Symbol, Node, Task),
      phrase(( load(Symbol, Node, State), Body ), Steps)
    },
    drained_lane(Rule, Task, [Symbol], derive, Steps).

new_rank(Symbol, Node) -->
    [read_clock(Now)],
    set(rank, Symbol, Node, Now).

lose(Symbol, Node) -->
    set(rank, Symbol, Node, lost),
    queue(lost, Symbol, Node),
    [announce(lost, Node, Symbol)].

if_supported(Supports, Node, Then, Else) -->
    { foldl(unless_found(Node), Supports, [fail], Tests) },
    if(Tests, Then, Else).

unless_found(Node, support(_, Sample, _), Otherwise, [if([join([head(_, Row, kept, [])], [], [])], [], Otherwise)]) :-
    copy_term(Sample, Row),
    arg(1, Row, Node).

count_founded(Supports, Node, Found) -->
    [counter(Found, 0)],
    foldl(weigh_founded(Node, Found), Supports).

weigh_founded(Node, Found, Support) -->
    { copy_term(Support, support(_, Row, Founders)),
      arg(1, Row, Node),
      phrase(( [join([head(Id, Row, kept, [])], [], [])], foldl(has_rank, Founders), [assign(Id, 2, 1), count(Found)] ), Steps)
    },
    [for_all(Steps)].

has_rank(Symbol-Node) -->
    load(Symbol, Node, state(_, Rank, _)),
    [type(integer, Rank)].

drop(Symbol, Node, Published) -->
    if_published(Symbol, if([differ(Published, none)], queue(withdrawn, Symbol, Published), [])),
    [announce(losing, Node, Symbol), remove(Node), announce(removed, Node, Symbol)].

%   An atomic scope is open, so a constraint that is posted is then the newest of its table.

publication(Rule, Symbol, Published) -->
    { task(withdrawn, Symbol, Old, Withdrawn),
      task(unpublished, Symbol, Node, Unpublished),
      any_of(Symbol, Pattern),
      node_term(Constraint, _, Pattern),
      any_of(Published, Any),
      phrase(( [join([head(Node, Pattern, kept, [])], [], []), post(Constraint)],
               if([join([head(New, Any, kept, [])], [], [])], set(published, Symbol, Node, New), [])
             ),
             Steps)
    },
    drained_lane(Rule, Withdrawn, [Published], withdraw, [dismiss(Old, Published)]),
    drained_lane(Rule, Unpublished, [Symbol], publish, Steps).

%   A lasting store restores its derived constraints before the model. Each gets a node with no support, so it stays
%   the same constraint if it is derived again, and otherwise goes.

restoration(Rule, Recursive, Symbol) -->
    { ( Recursive == true -> Rank-Lane = lost-lost ; Rank-Lane = waiting-doubted ),
      any_of(Symbol, Pattern),
      node_term(Constraint, state(0, Rank, Id), Pattern),
      phrase(( [insert(Node, Pattern)], queue(Lane, Symbol, Node), [announce(refresh, Node, Symbol)] ), Steps)
    },
    on(Rule, revisit, [head(Id, Constraint, kept, [])], _{effects:Steps}).
