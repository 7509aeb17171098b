:- module(chr_agg_definitions,
          [ translate_definitions/2     % +Program0, -Program
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [convlist/3, exclude/3, foldl/4, foldl/5, include/3, maplist/3, partition/4]).
:- use_module(library(lists), [append/2, append/3, list_to_set/2, member/2, nth1/3]).
:- use_module('../../terms').
:- use_module('../read/declarations', [hidden_symbol/3]).
:- use_module(causes, [cause_keys/3, joined_conditions/2]).
:- use_module(model).
:- use_module(parts).
:- use_module(strata, [strata/3]).
:- use_module(tasks).

/** <module> Turn definitions into the upkeep of the model

model.pl says what the model is, and parts.pl what a part is. At level 1 no definition is tried. A change only
leaves a task for each stratum that reads it:

  | A head comes                      | '$new'(Id)                              |
  | A head goes                       | Its supports go at once                 |
  | A head is bound                   | Both of these                           |
  | A cause may have stopped matches  | '$revise'(Keys): test their supports    |
  | A cause may have allowed matches  | '$retry'(Keys): test those without one  |

Level 2 takes the strata in order. The nodes of one are to the later ones what ordinary constraints are.

A new match is found once, by the last of its heads to have its turn: the others skip a partner that still has a task.
*/

%!  translate_definitions(+Program0:dict, -Program:dict) is det.

translate_definitions(Program0, Program) :-
    partition(is_definition, Program0.'rules', Definitions, Rules),
    (   Definitions == []
    ->  Program = Program0
    ;   foldl(definition_parts(Program0.symbols), Definitions, Parts, []),
        part_strata(Parts, Strata),
        phrase(( node_tables(Program0.symbols, Parts), foldl(stratum(Program0.symbols, Parts), Strata) ), Made),
        add_made(Made, Rules, Program0, Program)
    ).

is_definition(Rule) :-
    get_dict(defines, Rule, _).

concluded(Part, Symbol) :-
    symbol_of(Part.conclusion, Symbol).

%   A derived constraint with no definition has an empty table.

node_tables(Symbols, Parts) -->
    { findall(Symbol-model, ( member(Derived-Info, Symbols), get_dict(derived, Info, true), node_symbol(Derived, Symbol) ), Nodes),
      findall(Symbol-key, ( member(Part, Parts), concluded(Part, Symbol), \+ memberchk(Symbol-_, Nodes) ), Keys),
      append(Nodes, Keys, All)
    },
    foldl(node_table, All).

node_symbol(Derived, Symbol) :-
    any_of(Derived, Constraint),
    node_term(Constraint, _, Node),
    symbol_of(Node, Symbol).

node_table(Symbol-Kind) -->
    { any_of(Symbol, Node),
      hidden_symbol(Node, [], _-Info)
    },
    [Symbol-Info.put(node, Kind)].

part_strata(Parts, Strata) :-
    maplist(concluded, Parts, Concluded),
    list_to_set(Concluded, Symbols),
    findall(Symbol-Read, ( member(Part, Parts), concluded(Part, Symbol), reads(Part, Read), memberchk(Read, Symbols) ), Needs),
    strata(Symbols, Needs, Groups),
    foldl(describe(Parts, Needs), Groups, Strata, 1, _).

reads(Part, Symbol) :-
    ( member(head(_, Term, _, _), Part.heads) ; member(cause(_, Term, _, _), Part.causes) ),
    symbol_of(Term, Symbol).

describe(Parts, Needs, Symbols, stratum{number:Number, symbols:Symbols, recursive:Recursive, origin:Origin}, Number, Next) :-
    Symbols = [First|_],
    ( member(First-Read, Needs), memberchk(Read, Symbols) -> Recursive = true ; Recursive = false ),
    once(( member(Part, Parts), concluded(Part, First) )),
    get_dict(rule, Part, Rule),
    get_dict(origin, Rule, origin(_, Location, _)),
    Origin = origin(stratum(Number), Location, []),
    Next is Number + 1.

is_in(Stratum, Symbol) :-
    memberchk(Symbol, Stratum.symbols).

concludes_in(Stratum, Part) :-
    concluded(Part, Symbol),
    is_in(Stratum, Symbol).

stratum(Declared, AllParts, Stratum) -->
    { include(concludes_in(Stratum), AllParts, Parts),
      maplist(support_table(Stratum), Parts, Supports),
      findall(Symbol, ( member(Part, Parts), member(Head, Part.heads), head_symbol(Head, Symbol) ), All),
      list_to_set(All, Read),
      exclude(is_in(Stratum), Read, Outer)
    },
    foldl(supports(Declared, Stratum), Parts),
    foldl(causes(revise, Stratum), Parts),
    foldl(phase(Stratum, Supports), [doubt, rescue, lose]),
    foldl(causes(retry, Stratum), Parts),
    foldl(arrivals(Stratum), Outer),
    foldl(new_matches(Stratum), Parts),
    foldl(phase(Stratum, Supports), [draw, drop, publish]).

phase(Stratum, Supports, Phase) -->
    foldl(node_lanes(Phase, Stratum, Supports), Stratum.symbols).

                /*******************************
                *           SUPPORTS           *
                *******************************/

support(Part, Node-Weight, Row) :-
    maplist(arg(1), Part.heads, Ids),
    hidden_term([support|Part.name], [Node, Weight|Ids], Row).

support_table(Stratum, Part, support(Symbol, Row, Founders)) :-
    concluded(Part, Symbol),
    support(Part, _, Row),
    convlist(founder(Stratum), Part.heads, Founders).

founder(Stratum, Head, Symbol-Id) :-
    head_symbol(Head, Symbol),
    is_in(Stratum, Symbol),
    arg(1, Head, Id).

supports(Declared, Stratum, Part) -->
    { support(Part, _, Row),
      concluded(Part, Symbol),
      ( Stratum.recursive == true -> Node = Symbol ; Node = none ),
      maplist(head_symbol, Part.heads, Owners)
    },
    records(Row, [Node, none|Owners]),
    foldl(releases(Declared, Stratum, Part), Part.heads).

%   What each event of a head does to its supports.

releases(Declared, Stratum, Part, Head) -->
    { head_symbol(Head, Symbol),
      (   is_in(Stratum, Symbol)
      ->  Events = [suspect-suspect, cleared-cleared, lost-gone]
      ;   memberchk(Symbol-_, Declared)
      ->  Events = [losing-gone, refresh-gone]
      ;   Events = [losing-gone]
      )
    },
    foldl(release(Part, Head), Events).

release(Part, Head, Event-Change) -->
    { Head = head(Id, _, _, _),
      head_symbol(Head, Symbol),
      any_of(Symbol, Any),
      support(Part, Link, Row),
      concluded(Part, Concluded),
      phrase(changed_support(Change, Concluded, RowId, Link), Effects)
    },
    on(Part.rule, Event, [head(Id, Any, kept, []), head(RowId, Row, kept, [])], _{effects:Effects}).

%   The fields of a rule that adds a support for a match that passes the tests. A guard may have removed heads.

deriving(Stratum, Part, Before, _{conditions:Conditions, effects:Effects, flags:[upkeep, derives]}) :-
    append(Before, Part.tests, Conditions),
    convlist(rank(Stratum), Part.heads, Ranks),
    maplist(is_alive, Part.heads, Checks),
    support(Part, Link, Row),
    phrase(( list(Checks), new_support(Stratum, Part.conclusion, Ranks, Row, Link) ), Effects).

is_alive(head(Id, _, _, _), alive(Id)).

rank(Stratum, Head, Rank) :-
    head_symbol(Head, Symbol),
    is_in(Stratum, Symbol),
    arg(2, Head, Node),
    node_state(Node, state(_, Rank, _)).

                /*******************************
                *           NEW HEADS          *
                *******************************/

arrival(Stratum, Symbol, Id, Task) :-
    hidden_term([new, Stratum.number, Symbol], [Id], Task).

arrivals(Stratum, Symbol) -->
    { Rule = rule{origin:Stratum.origin, number:0},
      arrival(Stratum, Symbol, Id, Task),
      any_of(Symbol, Any),
      unless_stored(Task, [insert(_, Task)], Queue)
    },
    on(Rule, refresh, [head(Id, Any, kept, [])], _{effects:[Queue]}),
    drained_lane(Rule, Task, [Symbol], derive, [announce(new(Stratum.number), Id, Symbol)]).

has_had_turn(Stratum, Head, Test) :-
    (   rank(Stratum, Head, Rank)
    ->  Test = type(integer, Rank)
    ;   head_symbol(Head, Symbol),
        arg(1, Head, Id),
        arrival(Stratum, Symbol, Id, Task),
        absent(Task, Test)
    ).

new_matches(Stratum, Part) -->
    foldl(new_match(Stratum, Part), Part.heads).

new_match(Stratum, Original, Head) -->
    { copy_term(Original-Head, Part-Active),
      Part.owner = [],
      exclude(==(Active), Part.heads, Partners),
      maplist(has_had_turn(Stratum), Partners, Turns),
      after_comparisons(Part, Turns, Before),
      deriving(Stratum, Part, Before, Fields)
    },
    on(Part.rule, new(Stratum.number), [Active|Partners], Fields).

%   An ordered index serves only the comparisons that come first.

after_comparisons(Part, Steps, Conditions) :-
    (   Steps \== [],
        Part.tests = [soft(Guard, _)|_]
    ->  Conditions = [maybe(Guard)|Steps]
    ;   Conditions = Steps
    ).

                /*******************************
                *            CAUSES            *
                *******************************/

causes(Kind, Stratum, Part) -->
    { findall(Number, nth1(Number, Part.causes, _), Numbers) },
    foldl(cause(Kind, Stratum, Part), Numbers).

mark(Kind, Part, Number, Cause, Task) :-
    nth1(Number, Part.causes, Cause),
    cause_keys(Part.heads, Cause, Keys),
    append([[Kind], Part.name, [Number]], Words),
    hidden_term(Words, Keys, Task).

%   In a recursive stratum, a support that is revised may rest on nodes that are about to be lost. So
%   an error only drops it, and is raised when the match is retried.

cause(revise, Stratum, Original, Number) -->
    { copy_term(Original, Part),
      mark(revise, Part, Number, Cause, Task),
      mark(retry, Part, Number, Cause, Retry),
      Cause = cause(Kind, _, _, Filter),
      ( Stratum.recursive == true -> Part.owner = RowId ; Part.owner = [] ),
      support(Part, Link, Row),
      concluded(Part, Symbol),
      phrase(( supported(Part.heads, head(RowId, Row, kept, []), Filter), changed_support(gone, Symbol, RowId, Link) ), Before),
      deriving(Stratum, Part, Before, Fields),
      (   Kind == arrival_bars, Stratum.recursive == false
      ->  Afterwards = []
      ;   unless_stored(Retry, [insert(_, Retry)], Queue),
          Afterwards = [Queue]
      ),
      ( Kind == either -> Events = [refresh, losing] ; Events = [refresh] )
    },
    note_change(Part.rule, Cause, Task, Events),
    on(Part.rule, turn, [head(_, Task, kept, [])], Fields),
    drained_lane(Part.rule, Task, [], derive, Afterwards).
cause(retry, Stratum, Original, Number) -->
    { copy_term(Original, Part),
      mark(retry, Part, Number, Cause, Task),
      Cause = cause(Kind, _, _, Filter),
      Part.owner = [],
      maplist(has_had_turn(Stratum), Part.heads, Turns),
      support(Part, _, Row),
      absent(Row, Unsupported),
      append([[maybe(Filter)], Turns, [Unsupported]], Before),
      deriving(Stratum, Part, Before, Fields)
    },
    ( { Kind == arrival_bars } -> note_change(Part.rule, Cause, Task, [losing]) ; [] ),
    on(Part.rule, turn, [head(_, Task, kept, [])|Part.heads], Fields),
    drained_lane(Part.rule, Task, [], derive, []).

%   The supports come first, unless an ordered index can find the heads that the change concerns.

supported(Heads, Row, Filter) -->
    (   { Filter == true }
    ->  [join([Row|Heads], [], [free])]
    ;   [join(Heads, [], [free]), join([Row], [], []), maybe(Filter)]
    ).

note_change(Rule, Cause, Task, Events) -->
    { Cause = cause(_, Pattern, _, _),
      joined_conditions(Cause, Joins),
      unless_stored(Task, [insert(_, Task)], Queue),
      append(Joins, [Queue], Conditions)
    },
    on_each(Rule, Events, head(_, Pattern, kept, []), Conditions).
