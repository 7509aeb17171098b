:- module(chr_agg_channel_tables,
          [ named_channel/3,            % +Name, +New, -Found
            keyed_queue/3,              % +Name, ?Key, -Queue
            listen_by_key/3             % +Name, ?Key, +Agent
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [include/3, maplist/2, maplist/3]).
:- use_module('../../chr_agg').
:- use_module('../runtime/foreign', [engine_list_constraints/5]).
:- use_module('../runtime/programs', [program/4]).
:- use_module(agents).

:- set_prolog_flag(optimise, true).

/** <module> Channels by name and by key, in the engine's tables

The engine's indexes follow backtracking, and take in the binding of a variable in
a key before any agent wakes. So two keys that have become equal just have two
entries. No rule looks at a queue, and so the engine never walks one.

Entries with no agents left are dropped each time that the table has doubled.
*/

:- chr_option(toplevel_show_store, off).

%!  named_channel(+Name, +New, -Found) is det.
%
%   Found is what the table has, or else New, which is added.

:- chr_constraint
    entry(+, ?, ?), open_entry(+, ?, ?, -), drop_entries/0,
    named(+, ?), named_channel(+, ?, -).

entry(Name, Key, Known) # passive \ open_entry(Name, Key, _, Found) <=> Found = Known.
open_entry(Name, Key, New, Found) <=> entry(Name, Key, New), Found = new.

drop_entries \ entry(_, _, _) # passive <=> true.
drop_entries <=> true.

named(Name, Known) # passive \ named_channel(Name, _, Found) <=> Found = Known.
named_channel(Name, New, Found) <=> named(Name, New), Found = New.

%!  keyed_queue(+Name, ?Key, -Queue) is semidet.

keyed_queue(Name, Key, Queue) :-
    entries([1-Name, 2-Key], Entries),
    (   Entries = [_-(_:entry(_, _, Only))]
    ->  Queue = Only
    ;   Entries \== [],
        maplist(queue_of, Entries, Queues),
        merge_queues(Queues, Queue)
    ).

queue_of(_-(_:entry(_, _, Queue)), Queue).

%   entry/3 is the first of the program's tables.

entries(Keys, Entries) :-
    program(Program, chr_agg_channel_tables, _, _),
    !,
    b_getval('$chr_agg_state', State),
    engine_list_constraints(State, Program, 0, Keys, Entries).

%!  listen_by_key(+Name, ?Key, +Agent) is det.

listen_by_key(Name, Key, Agent) :-
    new_queue([Agent], New),
    open_entry(Name, Key, New, Found),
    (   Found == new
    ->  count_entry
    ;   enqueue(Found, Agent)
    ).

count_entry :-
    (   nb_current('$chr_agg_room', Room0)
    ->  Room is Room0 - 1
    ;   Room = 1000
    ),
    (   Room > 0
    ->  nb_setval('$chr_agg_room', Room)
    ;   sweep
    ).

sweep :-
    entries([], Entries),
    include(is_heard, Entries, Heard),
    length(Entries, Before),
    length(Heard, After),
    (   After * 4 < Before * 3
    ->  drop_entries,
        maplist(put_back, Heard),
        Room is After + 1000
    ;   Room is Before + 1000
    ),
    nb_setval('$chr_agg_room', Room).

is_heard(Entry) :-
    queue_of(Entry, Queue),
    live_agents(Queue, [_|_]).

put_back(_-(_:entry(Name, Key, Queue))) :-
    entry(Name, Key, Queue).

:- multifile chr_agg_programs:is_internal/1.

chr_agg_programs:is_internal(chr_agg_channel_tables).
