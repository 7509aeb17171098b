:- module(chr_agg_snapshots,
          [ note_stored/2,              % +Program, +Pair
            note_removed/2,             % +Program, +Pair
            snapshot_of/3,              % +Program, +Symbols, -Snapshot
            in_snapshot/2,              % +Snapshot, :Goal
            stored_pairs/4              % +Program, +Symbol, +Keys, -Pairs
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [foldl/4, maplist/3]).
:- use_module(library(assoc)).
:- use_module(library(lists), [reverse/2]).
:- use_module(library(pairs), [group_pairs_by_key/2, map_list_to_pairs/3, pairs_keys_values/3]).
:- use_module('../terms', [symbol_of/2]).
:- use_module('../runtime/driver', [state/1]).
:- use_module('../runtime/foreign', [engine_list_constraints/5]).
:- use_module('../runtime/globals').
:- use_module(written, [written_symbol/3]).

/** <module> Tables of the store as they were

To list the elements of a sum at each firing would make recording quadratic. So a firing only keeps a
_snapshot_ of the tables that its aggregates read, and the elements are found when someone asks.

A snapshot costs nothing to take, because those tables have a _mirror_: an assoc from identifiers to
constraints, which the events keep up to date. But a binding changes a constraint in all snapshots. So none is
taken of a table that has an _open_ constraint, one with a watched variable.
*/

:- meta_predicate in_snapshot(+, 0).

%   An assoc from Program-Symbol to mirror(All, Open). No events came while the flag was off, so
%   those from before are dropped.

mirrors(Mirrors) :-
    get_flag(chr_agg_provenance_switches, Switches),
    (   global_value('$chr_agg_mirrors', none, Switches-Known)
    ->  Mirrors = Known
    ;   empty_assoc(Mirrors)
    ).

set_mirror(Table, Mirror) :-
    mirrors(Mirrors0),
    put_assoc(Table, Mirrors0, Mirror, Mirrors),
    get_flag(chr_agg_provenance_switches, Switches),
    b_setval('$chr_agg_mirrors', Switches-Mirrors).

%!  note_stored(+Program:atom, +Pair:pair) is det.
%!  note_removed(+Program:atom, +Pair:pair) is det.

note_stored(Program, Pair) :-
    update(Program, with, Pair).

note_removed(Program, Pair) :-
    update(Program, without, Pair).

update(Program, Change, Id-Term) :-
    symbol_of(Term, Symbol),
    mirrors(Mirrors),
    (   get_assoc(Program-Symbol, Mirrors, Mirror0)
    ->  call(Change, Id-Term, Mirror0, Mirror),
        set_mirror(Program-Symbol, Mirror)
    ;   true
    ).

:- public with/3, without/3.

with(Id-Term, mirror(All0, Open0), mirror(All, Open)) :-
    put_assoc(Id, All0, Term, All),
    ( term_attvars(Term, []) -> Open = Open0 ; put_assoc(Id, Open0, Term, Open) ).

without(Id-_, mirror(All0, Open0), mirror(All, Open)) :-
    maplist(delete_key(Id), [All0, Open0], [All, Open]).

delete_key(Key, Assoc0, Assoc) :-
    ( del_assoc(Key, Assoc0, _, Smaller) -> Assoc = Smaller ; Assoc = Assoc0 ).

%!  snapshot_of(+Program:atom, +Symbols:list, -Snapshot) is det.
%
%   Snapshot is `none` if one of those tables has an open constraint.

snapshot_of(Program, Symbols, Snapshot) :-
    maplist(current_mirror(Program), Symbols, Mirrors),
    (   maplist(closed, Mirrors, Tables)
    ->  pairs_keys_values(Snapshot, Symbols, Tables)
    ;   Snapshot = none
    ).

closed(mirror(All, Open), All) :-
    empty_assoc(Open).

current_mirror(Program, Symbol, mirror(All, Open)) :-
    mirrors(Mirrors),
    (   get_assoc(Program-Symbol, Mirrors, mirror(All, Open0))
    ->  true
    ;   present_pairs(Program, Symbol, [], Pairs),
        empty_assoc(Empty),
        foldl(with, Pairs, mirror(Empty, Empty), mirror(All, Open0))
    ),
    still_open(Open0, Open),
    set_mirror(Program-Symbol, mirror(All, Open)).

still_open(Open0, Open) :-
    (   del_min_assoc(Open0, _, Term, Rest),
        term_attvars(Term, [])
    ->  still_open(Rest, Open)
    ;   Open = Open0
    ).

%!  in_snapshot(+Snapshot, :Goal) is semidet.
%
%   As once(Goal), in which stored_pairs/4 looks at Snapshot.

in_snapshot(Snapshot, Goal) :-
    empty_assoc(Indexes),
    b_setval('$chr_agg_snapshot', past(Snapshot, Indexes)),
    once(Goal),
    b_setval('$chr_agg_snapshot', []).

%!  stored_pairs(+Program:atom, +Symbol, +Keys:list(pair), -Pairs:list(pair)) is det.
%
%   Pairs are Identifier-Constraint, newest first. Keys are Position-Term, and Pairs include all that
%   have those arguments.

stored_pairs(Program, Symbol, Keys, Pairs) :-
    (   global_value('$chr_agg_snapshot', none, Past),
        Past = past(_, _)
    ->  pairs_keys_values(Keys, Positions, Arguments),
        index(Past, Symbol, Positions, Index),
        ( get_assoc(Arguments, Index, Found) -> Pairs = Found ; Pairs = [] )
    ;   present_pairs(Program, Symbol, Keys, Pairs)
    ).

present_pairs(Program, Symbol, Keys, Pairs) :-
    once(written_symbol(Program, Symbol, Number)),
    state(State),
    engine_list_constraints(State, Program, Number, Keys, Qualified),
    maplist(unqualified, Qualified, Pairs).

unqualified(Id-(_:Term), Id-Term).

index(Past, Symbol, Positions, Index) :-
    Past = past(Snapshot, Indexes0),
    (   get_assoc(Symbol-Positions, Indexes0, Index)
    ->  true
    ;   memberchk(Symbol-All, Snapshot),
        assoc_to_list(All, Oldest),
        reverse(Oldest, Newest),
        map_list_to_pairs(arguments_at(Positions), Newest, Keyed),
        keysort(Keyed, Sorted),
        group_pairs_by_key(Sorted, Groups),
        ord_list_to_assoc(Groups, Index),
        put_assoc(Symbol-Positions, Indexes0, Index, Indexes),
        setarg(2, Past, Indexes)
    ).

arguments_at(Positions, _-Term, Arguments) :-
    maplist(argument_of(Term), Positions, Arguments).

argument_of(Term, Position, Argument) :-
    arg(Position, Term, Argument).
