% The rows that in_memory.pl writes when it has a file, with the same settings, and no rules. Besides SQLite's own work,
% a commit takes four foreign calls.
:- use_module(library(chr_agg)).
:- use_module(library(chr_agg/stores/foreign)).

:- dynamic database/1.

size(100000).
syncs('FULL').

sql(Statement, Parameters) :-
    database(Database),
    sqlite_run(Database, Statement, Parameters, _).

setup(_) :-
    tmp_file(bare, File),
    sqlite_open(File, Database),
    assertz(database(Database)),
    at_halt(sqlite_close(Database, true)),
    syncs(Level),
    atom_concat('PRAGMA synchronous = ', Level, Pragma),
    forall(member(Statement, [ 'PRAGMA journal_mode = WAL', Pragma,
                               'CREATE TABLE constraints (id INTEGER PRIMARY KEY, module TEXT, derived INTEGER, term TEXT)'
                             ]),
           sql(Statement, [])),
    forall(between(1, 100, Id), sql('INSERT INTO constraints VALUES (?, ?, ?, ?)', [Id, user, 0, 'account(0,0)'])).

run(Count, Sum) :-
    aggregate_all(sum(Balance), ( between(1, Count, I), commit(I, Balance) ), Sum).

commit(I, Balance) :-
    A is I mod 100,
    Times is (I + 99) // 100,
    Balance is Times * I - 50 * Times * (Times - 1),
    atomic_list_concat(['account(', A, ',', Balance, ')'], Text),
    New is I + 100,
    sql('BEGIN IMMEDIATE', []),
    sql('DELETE FROM constraints WHERE id = ?', [I]),
    sql('INSERT INTO constraints VALUES (?, ?, ?, ?)', [New, user, 0, Text]),
    sql('COMMIT', []).
