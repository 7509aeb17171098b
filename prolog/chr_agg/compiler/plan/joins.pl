:- module(chr_agg_joins,
          [ plan_joins/2,               % +Program0, -Program
            map_attempts/3,             % :Goal, +Program0, -Program
            may_scout/3,                % +Program, +Options, +Heads
            is_hidden/2,                % +Program, +Pattern
            best_order/3,               % +Known, +Heads, -Ordered
            best_head/4                 % +Known, +Heads, -Head, -Rest
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [convlist/3, foldl/4, include/3, maplist/3]).
:- use_module(library(lists), [append/3, max_member/2, member/2, nth1/3, nth1/4]).
:- use_module('../../terms').
:- use_module('../read/options', [optimizes/2]).
:- use_module('../core/steps', [map_sequences/3]).

/** <module> Turn each join into nested loops

A step join(Heads, Apart, Options) becomes one step for each head:

    partner(Id, Pattern, Keys, Distinct)

It loops over the constraints that match Pattern and are none of the list
Distinct. Keys say what is known of them beforehand: whole(Position) for an
argument, or shape(Position) for just its constant or principal functor.

Heads are joined in the order given, which programs can observe. Under
`optimize full` or `debug off`, or with the option `free`, the one with the
most keys comes next: that is the _best order_. The option `fixed` says that
the heads are in their final order. The option each(Step) puts Step
in each loop.

A loop that the best order would put later comes after the step

    scout(Number, Unwatched, Steps)

and skips the constraints that Steps do not find: see
cpp/runtime/machine/scout.hpp. Steps are the loops of the best order up to that
head, with variables of their own. For ship(O) in

    customer(C), product(P), order(O, C, P) \ ship(O) <=> ...

the scout of the first loop has the steps

    partner(_, order(O, C1, _), [whole(1)], []),
    partner(Id, customer(C1), [whole(1)], []),
    shortlist(Id)

If the other heads give the loop no more keys, the scout can only tell whether
they have a match at all. It then ends in `stop_scouting`, without that loop.
Only matches that would never be completed are skipped, so a guard cannot tell.

Unwatched are the variables that Steps take from no head, but from a trigger.
Its constraint may be gone, and then no binding in them is noticed.

A head whose identifier is known already needs no loop, and becomes
load(Id, Pattern, Distinct).
*/

:- meta_predicate map_attempts(3, +, -).

%!  plan_joins(+Program0:dict, -Program:dict) is det.

plan_joins(Program0, Program) :-
    map_attempts(plan_attempt(Program0), Program0, Program),
    foldl(number_scouts, Program.procedures, 0, _).

number_scouts(procedure(_, _, Attempts)) -->
    foldl(number_scouts, Attempts).
number_scouts(attempt(_, _, _, Steps)) -->
    foldl(number_scout, Steps).

number_scout(Step, Number, Next) :-
    (   Step = scout(Number, _, _)
    ->  Next is Number + 1
    ;   Next = Number
    ).

%!  map_attempts(:Goal, +Program0:dict, -Program:dict) is det.
%
%   Rewrites the steps of each attempt by call(Goal, Id-Pattern, Steps0, Steps).

map_attempts(Goal, Program0, Program) :-
    maplist(map_procedure(Goal), Program0.procedures, Procedures),
    Program = Program0.put(procedures, Procedures).

map_procedure(Goal, procedure(Event, Symbol, Attempts0), procedure(Event, Symbol, Attempts)) :-
    maplist(map_attempt(Goal), Attempts0, Attempts).

map_attempt(Goal, attempt(Origin, Id, Pattern, Steps0), attempt(Origin, Id, Pattern, Steps)) :-
    call(Goal, Id-Pattern, Steps0, Steps).

plan_attempt(Program, Active, Steps0, Steps) :-
    term_variables(Active, Known),
    plan_steps(Program, Known, Steps0, Steps).

plan_steps(Program, Known0, Steps0, Steps) :-
    plan_steps(Steps0, Program, Known0, _, Steps, []).

%   What the inside of a loop or a branch binds and keeps to itself occurs
%   nowhere else, so it does no harm to count it as known afterwards.

plan_steps([], _, Known, Known) -->
    [].
plan_steps([Step|Steps], Program, Known0, Known) -->
    plan_step(Step, Program, Known0),
    { add_variables(Known0, Step, Known1) },
    plan_steps(Steps, Program, Known1, Known).

plan_step(join(Heads, Apart, Options), Program, Known) -->
    !,
    loops(Heads, Apart, Options, Program, Known).
plan_step(if(Test0, Then0, Else0), Program, Known0) -->
    !,
    { plan_steps(Test0, Program, Known0, Known, Test, []),
      plan_steps(Program, Known, Then0, Then),
      plan_steps(Program, Known0, Else0, Else)
    },
    [if(Test, Then, Else)].
plan_step(Step0, Program, Known) -->
    { map_sequences(plan_steps(Program, Known), Step0, Step) },
    [Step].

loops([], _, _, _, _) -->
    !.
loops(Heads, Apart, Options, Program, Known0) -->
    { next_head(Program, Options, Known0, Heads, Head, Rest),
      Head = head(Id, Pattern, _, _),
      convlist(rival(Pattern), Apart, Distinct),
      add_variables(Known0, Id-Pattern, Known)
    },
    (   { has_variable(Known0, Id) }
    ->  [load(Id, Pattern, Distinct)]
    ;   { uses_indexes(Program, Pattern) }
    ->  { keys(Known0, Pattern, Keys) },
        scout(Heads, Apart, Options, Program, Known0),
        [partner(Id, Pattern, Keys, Distinct)]
    ;   [partner(Id, Pattern, [], Distinct)]
    ),
    (   { memberchk(each(Step), Options) }
    ->  [Step]
    ;   []
    ),
    loops(Rest, [Head|Apart], Options, Program, Known).

scout(Heads, Apart, Options, Program, Known) -->
    (   { may_scout(Program, Options, Heads),
          copy_sharing(Known, Heads, Copies),
          Copies = [Own|_],
          best_before(Own, Copies, Known, Before),
          Before \== []
        }
    ->  { scouting(Before, Own, Known, Scouted, Last),
          phrase(( loops(Scouted, Apart, [free], Program, Known), [Last] ), Steps),
          split_variables(Known, Scouted, Inputs, _),
          term_variables(Apart, Watched),
          split_variables(Watched, Inputs, _, Unwatched)
        },
        [scout(_, Unwatched, Steps)]
    ;   []
    ).

%!  may_scout(+Program:dict, +Options:list, +Heads:list) is semidet.
%
%   The join must keep its order, and may use the best one to get there sooner.

may_scout(Program, Options, Heads) :-
    \+ is_free(Program, Options),
    optimizes(Program, scouts),
    optimizes(Program, indexes),
    \+ ( member(head(_, Pattern, _, _), Heads), is_hidden(Program, Pattern) ).

%   Before are the heads that the best order puts before Own.

best_before(Own, Heads, Known0, Before) :-
    best_head(Known0, Heads, Head, Rest),
    (   Head == Own
    ->  Before = []
    ;   Before = [Head|Others],
        add_variables(Known0, Head, Known),
        best_before(Own, Rest, Known, Others)
    ).

scouting(Before, Own, Known0, Scouted, Last) :-
    Own = head(Id, Pattern, _, _),
    add_variables(Known0, Before, Known),
    (   keys(Known0, Pattern, Keys),
        keys(Known, Pattern, Keys)
    ->  Scouted-Last = Before-stop_scouting
    ;   append(Before, [Own], Scouted),
        Last = shortlist(Id)
    ).

%   A group whose key has been bound is stale, and only its index tells it from
%   a fresh one.

uses_indexes(Program, Pattern) :-
    (   optimizes(Program, indexes)
    ->  true
    ;   is_hidden(Program, Pattern)
    ).

%!  is_hidden(+Program:dict, +Pattern:callable) is semidet.
%
%   The node of a derived constraint does not count: it is ground, and is joined as the constraint would be.

is_hidden(Program, Pattern) :-
    symbol_of(Pattern, Symbol),
    memberchk(Symbol-Info, Program.symbols),
    get_dict(hidden, Info, true),
    \+ get_dict(node, Info, model).

%   One constraint could match both patterns.

rival(Pattern, head(Id, Other, _, _), Id) :-
    \+ \+ Pattern = Other.

next_head(Program, Options, Known, Heads, Head, Rest) :-
    (   is_free(Program, Options)
    ->  best_head(Known, Heads, Head, Rest)
    ;   Heads = [Head|Rest]
    ).

is_free(Program, Options) :-
    (   Program.options.free_joins == true
    ->  \+ memberchk(fixed, Options)
    ;   memberchk(free, Options)
    ).

%!  best_order(+Known:list, +Heads:list, -Ordered:list) is det.

best_order(Known0, Heads, Ordered) :-
    (   Heads == []
    ->  Ordered = []
    ;   best_head(Known0, Heads, Head, Rest),
        Ordered = [Head|Others],
        add_variables(Known0, Head, Known),
        best_order(Known, Rest, Others)
    ).

%!  best_head(+Known:list, +Heads:list, -Head, -Rest:list) is det.
%
%   Of those that are equally good, Head is the first.

best_head(Known, Heads, Head, Rest) :-
    maplist(selectivity(Known), Heads, Scores),
    max_member(Best, Scores),
    once(nth1(Place, Scores, Best)),
    nth1(Place, Heads, Head, Rest).

%   A head that binds nothing is a mere test, and comes first.

selectivity(Known, head(Id, Pattern, _, _), score(IsTest, Wholes, Count)) :-
    (   has_variable(Known, Id)
    ->  IsTest = 2
    ;   all_known(Known, Pattern)
    ->  IsTest = 1
    ;   IsTest = 0
    ),
    keys(Known, Pattern, Keys),
    include(subsumes_term(whole(_)), Keys, WholeKeys),
    length(WholeKeys, Wholes),
    length(Keys, Count).

keys(Known, Pattern, Keys) :-
    arguments_of(Pattern, Arguments),
    findall(Key, ( nth1(Position, Arguments, Argument), key(Known, Argument, Position, Key) ), Keys).

%   A whole key is interned, at a cost that grows with its size. A constant
%   in the pattern is no reason for that.

key(Known, Argument, Position, Key) :-
    (   \+ ground(Argument),
        all_known(Known, Argument)
    ->  Key = whole(Position)
    ;   nonvar(Argument),
        Key = shape(Position)
    ).
