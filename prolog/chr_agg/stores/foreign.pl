:- module(chr_agg_store_foreign,
          [ store_new/1,                % -Session
            store_free/1,               % +Session
            store_begin/3,              % +Session, -State, -IsCurrent
            store_prepare/3,            % +State, +MayCommit, -Outcome
            store_commit/1,             % +State
            store_changes/4,            % +State, +IsWhole, +IsText, -Changes
            store_text/3,               % +State, +Ground, -Text
            store_restore/4,            % +State, +Tables, +Rows, -Left
            store_restore_firing/5,     % +State, +Program, +Place, +Heads, +Content
            store_revisit/4,            % +State, +Newest, +Refreshes, -Request
            store_settle_level_2/2,     % +State, -Request
            sqlite_open/2,              % +File, -Database
            sqlite_run/4,               % +Database, +Statement, +Parameters, -Rows
            sqlite_close/2              % +Database, +IsAccepted
          ]).
:- set_module(base(system)).
:- use_module('../runtime/foreign', []).

/** <module> The predicates of cpp/stores/predicates.cpp

A Session is a blob that owns a store. All but the first three take the State of a transaction, and are otherwise as those of
runtime/foreign.pl. cpp/runtime/machine/transaction.hpp says what a transaction is to the engine.
*/

%!  store_new(-Session:blob) is det.
%!  store_free(+Session:blob) is det.

%!  store_begin(+Session:blob, -State, -IsCurrent:boolean) is det.
%
%   Undoes what was not committed. The caller must keep other threads out. If a program of the store has been loaded again,
%   IsCurrent is `false`, and it may only be read by store_changes/4.

%!  store_prepare(+State, +MayCommit:boolean, -Outcome) is det.
%!  store_commit(+State) is det.
%
%   Outcome is open(Module:Constraint) if that is not ground, and otherwise `committed` or ready(Programs). Programs
%   are those that the store has run for the first time, and if there are any, it does not commit.

%!  store_changes(+State, +IsWhole:boolean, +IsText:boolean, -Changes:list) is det.
%
%   Changes are those of a prepared transaction, or all that the store holds. In this order, they are:
%
%     | went(Program, Symbol, Id, Constraint)    | As text, Constraint is unbound |
%     | lapsed(Program, Place, Heads, Results)   | |
%     | came(Program, Symbol, Id, Constraint)    | Oldest first |
%     | fired(Program, Place, Heads, Results)    | Heads are identifiers, and may be gone |
%
%   Place is as for engine_has_fired/4. A Constraint is Module:Term, or the text of Term. In place of one that has no
%   text there is unwritable(Kind, Module:Term), as cpp/stores/term_text.hpp has it.

%!  store_text(+State, +Ground, -Text:string) is det.

%!  store_restore(+State, +Tables:list, +Rows:list, -Left:list) is det.
%
%   Rows are row(Id, Module, IsDerived, Content), oldest first. IsDerived is 0 or 1, and Content is text or term(Term). Tables are
%   table(Program, Symbol, IsDerived). Left are the rows that belong in none, with terms for their Content.

%!  store_restore_firing(+State, +Program:atom, +Place, +Heads:list(integer), +Content) is det.
%
%   After all constraints, and before store_revisit/4.

%!  store_revisit(+State, +Newest:integer, +Refreshes:boolean, -Request) is semidet.
%
%   Has Machine::revisit go through the constraints up to that identifier.

%!  store_settle_level_2(+State, -Request) is semidet.

%!  sqlite_open(+File:atom, -Database:blob) is det.
%!  sqlite_run(+Database:blob, +Statement:atom, +Parameters:list, -Rows:list) is semidet.
%!  sqlite_close(+Database:blob, +IsAccepted:boolean) is det.
%
%   Rows are row(Column, ...), with integers and strings. A file that is not accepted is left as it is.
%
%   @error sqlite(Problem, Message)
