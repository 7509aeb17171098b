:- module(chr_agg_indexes,
          [ plan_indexes/2              % +Program0, -Program
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [foldl/5, maplist/3]).
:- use_module(library(lists), [member/2, nth1/3]).
:- use_module(library(ordsets), [ord_memberchk/2]).
:- use_module('../../terms').
:- use_module('../core/steps', [map_sequences/3, sub_step/2]).
:- use_module(joins, [map_attempts/3]).

/** <module> Give each constraint the indexes that look-ups need

Each symbol gets `indexes`, a list of lists of keys, and its inspection
becomes `key` for each argument that is a whole key in one of them. A hidden
constraint also has an index for each of its owners.

Where an argument is interned anyway, a constant in a pattern is used as a
whole key too, so that both look-ups can share one index.
*/

%!  plan_indexes(+Program0:dict, -Program:dict) is det.

plan_indexes(Program0, Program) :-
    look_ups(Program0, LookUps0),
    findall(Symbol-Position, ( member(Symbol-Keys, LookUps0), member(whole(Position), Keys) ), Interned0),
    sort(Interned0, Interned),
    map_attempts(widen_attempt(Interned), Program0, Program1),
    look_ups(Program1, LookUps),
    maplist(add_indexes(LookUps, Interned), Program1.symbols, Symbols),
    Program = Program1.put(symbols, Symbols).

look_ups(Program, LookUps) :-
    findall(Symbol-Keys, look_up(Program, Symbol, Keys), All),
    sort(All, LookUps).

look_up(Program, Symbol, Keys) :-
    member(procedure(_, _, Attempts), Program.procedures),
    member(attempt(_, _, _, Steps), Attempts),
    (   sub_step(partner(_, Pattern, Keys, _), Steps),
        Keys \== [],
        symbol_of(Pattern, Symbol)
    ;   sub_step(sort_rows(Symbol, _), Steps),
        Keys = [whole(1)]
    ).

widen_attempt(Interned, _, Steps0, Steps) :-
    widen_steps(Interned, Steps0, Steps).

widen_steps(Interned, Steps0, Steps) :-
    maplist(widen_step(Interned), Steps0, Steps).

widen_step(Interned, Step0, Step) :-
    (   Step0 = partner(Id, Pattern, Keys0, Distinct)
    ->  maplist(widen_key(Interned, Pattern), Keys0, Keys),
        Step = partner(Id, Pattern, Keys, Distinct)
    ;   map_sequences(widen_steps(Interned), Step0, Step)
    ).

widen_key(Interned, Pattern, Key0, Key) :-
    (   Key0 = shape(Position),
        arg(Position, Pattern, Argument),
        ground(Argument),
        symbol_of(Pattern, Symbol),
        ord_memberchk(Symbol-Position, Interned)
    ->  Key = whole(Position)
    ;   Key = Key0
    ).

add_indexes(LookUps, Interned, Symbol-Info0, Symbol-Info) :-
    findall(Keys, ( member(Symbol-Keys, LookUps) ; owned_index(Info0, Keys) ), Found),
    sort(Found, Indexes),
    foldl(inspection(Interned, Symbol), Info0.inspections, Inspections, 1, _),
    Info = Info0.put(_{indexes:Indexes, inspections:Inspections}).

owned_index(Info, [whole(Position)]) :-
    get_dict(owners, Info, Owners),
    nth1(Position, Owners, Owner),
    Owner \== none.

inspection(Interned, Symbol, Inspection0, Inspection, Position, Next) :-
    (   ord_memberchk(Symbol-Position, Interned)
    ->  Inspection = key
    ;   Inspection = Inspection0
    ),
    Next is Position + 1.
