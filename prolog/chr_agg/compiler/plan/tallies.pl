:- module(chr_agg_tallies,
          [ find_tallies/2              % +Program0, -Program
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [include/3, maplist/3]).
:- use_module(library(lists), [nth1/3]).
:- use_module('../../terms').
:- use_module('../read/options', [optimizes/2]).

/** <module> Find the views that need no rows

All that the rows of sum(B, account(_, eur, C, B), S) would hold is in the accounts. So the engine adds
and subtracts those as they come and go: see cpp/runtime/store/tally.hpp. Each view gets a `tally`,
which is `none`, or here

    tally(account/4, [3], [2-eur], [4])

with the positions of the keys, of the constants, and of the element if there is one.
*/

%!  find_tallies(+Program0:dict, -Program:dict) is det.

find_tallies(Program0, Program) :-
    maplist(add_tally(Program0), Program0.views, Views),
    Program = Program0.put(views, Views).

add_tally(Program, View0, View) :-
    (   optimizes(Program, tallies),
        tally(View0, Found)
    ->  Tally = Found
    ;   Tally = none
    ),
    View = View0.put(tally, Tally).

tally(View, tally(Symbol, KeyPositions, Constants, ElementPositions)) :-
    _{heads:[head(_, Term, _, _)], conditions:[], kind:Kind, keys:Keys, element:Element, upkeep:Upkeep} :< View,
    Upkeep \== none,
    symbol_of(Term, Symbol),
    arguments_of(Term, Arguments),
    include(var, Arguments, Variables),
    term_variables(Arguments, Distinct),
    Distinct == Variables,
    \+ ( nth1(_, Arguments, Argument), compound(Argument) ),
    findall(Position-Constant, ( nth1(Position, Arguments, Constant), nonvar(Constant) ), Constants),
    maplist(position_in(Arguments), Keys, KeyPositions),
    (   Kind == count
    ->  ElementPositions = []
    ;   memberchk(Kind, [sum, avg, prod, var, stddev]),
        maplist(position_in(Arguments), [Element], ElementPositions)
    ).

position_in(Arguments, Variable, Position) :-
    var(Variable),
    nth1(Position, Arguments, Argument),
    Argument == Variable,
    !.
