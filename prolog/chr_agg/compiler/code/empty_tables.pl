:- module(chr_agg_empty_tables,
          [ test_for_empty_tables/2     % +Program0, -Program
          ]).
:- set_module(base(system)).
:- use_module(library(lists), [append/3, member/2]).
:- use_module('../../terms').
:- use_module('../plan/joins', [map_attempts/3]).
:- use_module('../read/options', [optimizes/2]).

/** <module> Start no join that an empty table would end

Many constraints are commands, which rules remove as soon as they come:

    op(Line, add(From, To)), cell(From, A) \ cell(To, B), run(Line) <=> ...

A new cell finds the operations on it and their other cells, only to find no run/1. So a join first
tests whether there is any constraint at all for each later head that the rule removes.
*/

%!  test_for_empty_tables(+Program0:dict, -Program:dict) is det.

test_for_empty_tables(Program0, Program) :-
    (   optimizes(Program0, early_guards)
    ->  map_attempts(add_test, Program0, Program)
    ;   Program = Program0
    ).

add_test(_-Active, Steps0, Steps) :-
    (   once(append(_, [partner(_, First, _, _)|Later], Steps0))
    ->  findall(has_any(Symbol), ( removed_partner(Later, Symbol), \+ symbol_of(Active, Symbol), \+ symbol_of(First, Symbol) ), Found),
        sort(Found, Tests),
        append(Tests, Steps0, Steps)
    ;   Steps = Steps0
    ).

removed_partner(Steps, Symbol) :-
    member(partner(Id, Pattern, _, _), Steps),
    once(( member(remove(Removed), Steps), Removed == Id )),
    symbol_of(Pattern, Symbol).
