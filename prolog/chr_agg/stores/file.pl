:- module(chr_agg_store_file,
          [ open_file/3,                % +Path, +Syncs, -File
            close_file/2,               % +File, +IsAccepted
            writing/2,                  % +File, :Goal
            file_modules/2,             % +File, -Modules
            file_rules/2,               % +File, -Rules
            file_constraints/3,         % +File, +After, -Rows
            file_firings/2,             % +File, -Firings
            add_rule/3,                 % +File, +Rule, -Row
            set_remembers/3,            % +File, +Row, +Remembers
            delete_rule/2,              % +File, +Row
            add_constraint/2,           % +File, +Row
            delete_constraint/3,        % +File, +Id, +MayHaveFired
            add_firing/4,               % +File, +Rule, +Heads, +Results
            delete_firing/3,            % +File, +Rule, +Heads
            refuse/3                    % +File, +Problem, +Detail
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [maplist/3]).
:- use_module(library(lists), [last/2, member/2]).
:- use_module(foreign, [sqlite_close/2, sqlite_open/2, sqlite_run/4]).

/** <module> The file of a lasting store

docs/stores.md describes its format, which every later release must open. A File is file(Path, Database).
*/

:- meta_predicate writing(+, 0).

format_version(1).

application_id(0x43485261).             % "CHRa"

schema('CREATE TABLE constraints (id INTEGER PRIMARY KEY, module TEXT NOT NULL, derived INTEGER NOT NULL, term TEXT NOT NULL)').
schema('CREATE TABLE rules (id INTEGER PRIMARY KEY, module TEXT NOT NULL, identity TEXT NOT NULL, remembers INTEGER NOT NULL)').
schema('CREATE TABLE firings (head INTEGER NOT NULL, rule INTEGER NOT NULL, heads TEXT NOT NULL, results TEXT NOT NULL, \c
        PRIMARY KEY (head, rule, heads)) WITHOUT ROWID').

                /*******************************
                *            OPENING           *
                *******************************/

%!  open_file(+Path:atom, +Syncs:boolean, -File) is det.
%!  close_file(+File, +IsAccepted:boolean) is det.
%
%   A file that is missing or empty becomes a new store.

open_file(Path, Syncs, File) :-
    File = file(Path, Database),
    must_have_its_start(File),
    catch(sqlite_open(Path, Database), error(sqlite(Problem, Message), _), refuse(File, Problem, Message)),
    catch(prepare(File, Syncs), Error, ( close_file(File, false), throw(Error) )).

close_file(file(_, Database), IsAccepted) :-
    sqlite_close(Database, IsAccepted).

%   SQLite would delete the log.

must_have_its_start(File) :-
    arg(1, File, Path),
    atom_concat(Path, '-wal', Log),
    (   has_content(Log),
        \+ has_content(Path)
    ->  refuse(File, damaged, "it is missing or empty, but its log is there")
    ;   true
    ).

has_content(Path) :-
    exists_file(Path),
    \+ size_file(Path, 0).

prepare(File, Syncs) :-
    sql(File, 'PRAGMA busy_timeout = 1000', [], _),
    sql(File, 'PRAGMA application_id', [], [row(Id)]),
    sql(File, 'PRAGMA user_version', [], [row(Version)]),
    sql(File, 'SELECT count(*) FROM sqlite_master', [], [row(Tables)]),
    (   application_id(Id)
    ->  must_be_whole(File, Version)
    ;   Id-Version-Tables == 0-0-0,
        has_whole_pages(File)
    ->  create(File)
    ;   refuse(File, foreign, "")
    ),
    sql(File, 'PRAGMA journal_mode = WAL', [], _),
    ( Syncs == true -> sql(File, 'PRAGMA synchronous = FULL', []) ; sql(File, 'PRAGMA synchronous = NORMAL', []) ),
    % So that a file that cannot be written is refused now.
    writing(File, true).

must_be_whole(File, Version) :-
    format_version(Latest),
    (   Version > Latest
    ->  format(string(Detail), "its format has version ~d, and this release reads up to ~d", [Version, Latest]),
        refuse(File, newer, Detail)
    ;   Version < 1
    ->  refuse(File, damaged, "it has no format version")
    ;   \+ has_whole_pages(File)
    ->  refuse(File, damaged, "it ends in the middle of a page")
    ;   sql(File, 'PRAGMA quick_check(1)', [], [row(Verdict)|_]),
        Verdict \== "ok"
    ->  refuse(File, damaged, Verdict)
    ;   sql(File, 'SELECT id FROM constraints WHERE id < 1 OR derived NOT IN (0, 1) LIMIT 1', [], [row(Id)])
    ->  format(string(Detail), "the constraint ~d has a wrong id or kind", [Id]),
        refuse(File, damaged, Detail)
    ;   true
    ).

has_whole_pages(File) :-
    sql(File, 'PRAGMA page_size', [], [row(Page)]),
    arg(1, File, Path),
    size_file(Path, Size),
    Size mod Page =:= 0.

create(File) :-
    application_id(Id),
    format_version(Version),
    format(atom(SetId), "PRAGMA application_id = ~d", [Id]),
    format(atom(SetVersion), "PRAGMA user_version = ~d", [Version]),
    writing(File, forall(( schema(Statement) ; member(Statement, [SetId, SetVersion]) ), sql(File, Statement, []))).

%!  refuse(+File, +Problem:atom, +Detail:text) is det.
%
%   Raises the error for this problem.

refuse(file(Path, _), Problem, Detail) :-
    problem(Problem, Path, Formal, Words),
    ( Detail == "" -> Message = Words ; format(string(Message), "~w: ~w", [Words, Detail]) ),
    throw(error(Formal, context(_, Message))).

problem(not_built, _, existence_error(library, sqlite3),
        "chr_agg was built without SQLite. Install it (on Debian, libsqlite3-dev), and run pack_rebuild(chr_agg)").
problem(locked, Path, permission_error(lock, chr_store_file, Path), "another process or store has it open").
problem(no_folder, Path, existence_error(chr_store_file, Path), "its folder is not there").
problem(read_only, Path, permission_error(write, chr_store_file, Path), "the file and its folder must be writable").
problem(no_database, Path, domain_error(chr_store_file, Path), "it is no SQLite database, or its start is damaged").
problem(foreign, Path, domain_error(chr_store_file, Path), "it is the file of another program").
problem(newer, Path, domain_error(chr_store_file, Path), "a newer release of chr_agg has written it").
problem(damaged, Path, domain_error(chr_store_file, Path), "it is damaged, so restore it from a backup").
problem(io, Path, io_error(write, Path), "the store is as it was before this transaction").

                /*******************************
                *          STATEMENTS          *
                *******************************/

sql(File, Statement, Parameters) :-
    sql(File, Statement, Parameters, _).

sql(File, Statement, Parameters, Rows) :-
    arg(2, File, Database),
    catch(sqlite_run(Database, Statement, Parameters, Rows), error(sqlite(Problem, Message), _), refuse(File, Problem, Message)).

%!  writing(+File, :Goal) is det.
%
%   All that Goal writes is in the file afterwards, or else there is an exception, and none of it is.

writing(File, Goal) :-
    sql(File, 'BEGIN IMMEDIATE', []),
    (   catch(( Goal, sql(File, 'COMMIT', []) ), Error, true)
    ->  ( var(Error) -> true ; roll_back(File), throw(Error) )
    ;   roll_back(File),
        throw(error(determinism_error(writing/2, det, fail, guard), _))
    ).

%   After some errors SQLite has done it already.

roll_back(File) :-
    catch(sql(File, 'ROLLBACK', []), error(_, _), true).

%!  file_modules(+File, -Modules:list(atom)) is det.
%!  file_rules(+File, -Rules:list) is det.
%!  file_constraints(+File, +After:integer, -Rows:list) is det.
%!  file_firings(+File, -Firings:list) is multi.
%
%   Rules are row(Row, Module, Identity, Remembers). Rows are the next few after that identifier, as store_restore/4 takes them.
%   Firings are firing(RuleRow, Heads, Results), a few at a time.

file_modules(File, Modules) :-
    sql(File, 'SELECT DISTINCT module FROM constraints UNION SELECT module FROM rules', [], Rows),
    maplist(arg(1), Rows, Modules).

file_rules(File, Rules) :-
    sql(File, 'SELECT id, module, identity, remembers FROM rules', [], Rules).

file_constraints(File, After, Rows) :-
    sql(File, 'SELECT id, module, derived, term FROM constraints WHERE id > ? ORDER BY id LIMIT 10000', [After], Rows).

file_firings(File, Firings) :-
    firings_after(File, row(-1, 0, "", _), Firings).

firings_after(File, row(Head, Rule, Heads, _), Firings) :-
    sql(File, 'SELECT head, rule, heads, results FROM firings WHERE (head, rule, heads) > (?, ?, ?) ORDER BY 1, 2, 3 LIMIT 10000',
        [Head, Rule, Heads], Rows),
    (   findall(Firing, ( member(Row, Rows), firing_in(File, Row, Firing) ), Firings)
    ;   last(Rows, Last),
        firings_after(File, Last, Firings)
    ).

firing_in(File, row(Head, Rule, Text, Results), firing(Rule, Heads, Results)) :-
    text_heads(File, Text, Heads),
    row_keys(Heads, [Head|_]).

%!  add_rule(+File, +Rule, -Row:integer) is det.
%!  set_remembers(+File, +Row:integer, +Remembers:integer) is det.
%!  delete_rule(+File, +Row:integer) is det.
%
%   Rule is rule(Module, Identity, Remembers).

add_rule(File, rule(Module, Identity, Remembers), Row) :-
    sql(File, 'INSERT INTO rules (module, identity, remembers) VALUES (?, ?, ?)', [Module, Identity, Remembers]),
    sql(File, 'SELECT last_insert_rowid()', [], [row(Row)]).

set_remembers(File, Row, Remembers) :-
    sql(File, 'UPDATE rules SET remembers = ? WHERE id = ?', [Remembers, Row]),
    sql(File, 'DELETE FROM firings WHERE rule = ?', [Row]).

delete_rule(File, Row) :-
    sql(File, 'DELETE FROM rules WHERE id = ?', [Row]),
    sql(File, 'DELETE FROM firings WHERE rule = ?', [Row]).

%!  add_constraint(+File, +Row) is det.
%!  delete_constraint(+File, +Id:integer, +MayHaveFired:boolean) is det.

add_constraint(File, row(Id, Module, IsDerived, Text)) :-
    sql(File, 'INSERT INTO constraints VALUES (?, ?, ?, ?)', [Id, Module, IsDerived, Text]).

delete_constraint(File, Id, MayHaveFired) :-
    sql(File, 'DELETE FROM constraints WHERE id = ?', [Id]),
    (   MayHaveFired == true
    ->  sql(File, 'SELECT rule, heads FROM firings WHERE head = ?', [Id], Rows),
        forall(member(row(Rule, Text), Rows), ( text_heads(File, Text, Heads), delete_firing(File, Rule, Heads) ))
    ;   true
    ).

%!  add_firing(+File, +Rule:integer, +Heads:list(integer), +Results:string) is det.
%!  delete_firing(+File, +Rule:integer, +Heads:list(integer)) is det.
%
%   A firing has a row for each head, so that it is found when any goes. It is not added if one is gone already.

add_firing(File, Rule, Heads, Results) :-
    (   forall(member(Head, Heads), sql(File, 'SELECT 1 FROM constraints WHERE id = ?', [Head], [_]))
    ->  for_each_row(Heads, Key, Text, sql(File, 'INSERT OR REPLACE INTO firings VALUES (?, ?, ?, ?)', [Key, Rule, Text, Results]))
    ;   true
    ).

delete_firing(File, Rule, Heads) :-
    for_each_row(Heads, Key, Text, sql(File, 'DELETE FROM firings WHERE head = ? AND rule = ? AND heads = ?', [Key, Rule, Text])).

for_each_row(Heads, Key, Text, Goal) :-
    atomic_list_concat(Heads, ' ', Text),
    row_keys(Heads, Keys),
    forall(member(Key, Keys), Goal).

row_keys(Heads, Keys) :-
    ( Heads == [] -> Keys = [0] ; Keys = Heads ).

text_heads(File, Text, Heads) :-
    (   Text == ""
    ->  Heads = []
    ;   string(Text),
        split_string(Text, " ", "", Words),
        maplist(identifier, Words, Heads)
    ->  true
    ;   refuse(File, damaged, "a firing has no proper heads")
    ).

identifier(Word, Id) :-
    atom_number(Word, Id),
    integer(Id).
