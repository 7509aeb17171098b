:- module(chr_agg_channel_tables,
          [ named_channel/3,            % +Name, +New, -Found
            open_entry/5,               % +Name, ?Key, +Id, +New, -Found
            find_entries/3,             % +Name, ?Key, -Entries
            close_entry/1               % +Id
          ]).
:- use_module('../../chr_agg').

/** <module> Channels by name and by key, in the engine's tables

The engine's indexes follow backtracking, and take in the binding of a variable in
a key before any agent wakes. So two keys that have become equal just have two
entries.
*/

:- chr_option(toplevel_show_store, off).

%!  named_channel(+Name, +New, -Found) is det.
%!  open_entry(+Name, ?Key, +Id:integer, +New, -Found) is det.
%
%   Found is what the table has, or else New, which is added.

%!  find_entries(+Name, ?Key, -Entries:list) is det.
%!  close_entry(+Id:integer) is det.

:- chr_constraint
    named(+, ?), named_channel(+, ?, -),
    entry(+, ?, +int, ?), open_entry(+, ?, +int, ?, -), find_entries(+, ?, -), close_entry(+int).

named(Name, Known) # passive \ named_channel(Name, _, Found) <=> Found = Known.
named_channel(Name, New, Found) <=> named(Name, New), Found = New.

entry(Name, Key, _, Known) # passive \ open_entry(Name, Key, _, _, Found) <=> Found = Known.
open_entry(Name, Key, Id, New, Found) <=> entry(Name, Key, Id, New), Found = New.

find_entries(Name, Key, Entries), collect(Entry, entry(Name, Key, _, Entry), All) # passive <=> Entries = All.

close_entry(Id), entry(_, _, Id, _) # passive <=> true.
