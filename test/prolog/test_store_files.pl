% The file of a lasting store: nothing is lost, and what is no proper file is left alone.
:- use_module(library(chr_agg)).
:- use_module(library(chr_agg/stores)).
:- use_module(library(process)).
:- use_module(support).
:- use_module('../released/stores/shop').

:- chr_constraint item/1, left/1, right/1, step/0.

step, left(L), right(R) <=> M is L - 1, S is R + 1, left(M), right(S), item(S).

in_new_folder(Goal) :-
    with_folder([], _, Goal).

in_file(Goal) :-
    setup_call_cleanup(chr_open(s, [file('s.db'), sync(false)]), chr_call(s, Goal), chr_close(s)).

items(Items) :-
    findall(Item, find_chr_constraint(item(Item)), Newest),
    reverse(Newest, Items).

sqlite(Statement, Output) :-
    process_create(path(sqlite3), ['s.db', Statement], [stdout(pipe(Out)), process(Process)]),
    call_cleanup(read_string(Out, _, Output), close(Out)),
    process_wait(Process, exit(0)).

bytes(File, Bytes) :-
    read_file_to_codes(File, Bytes, [type(binary)]).

set_bytes(File, Bytes) :-
    setup_call_cleanup(open(File, write, Out, [type(binary)]), maplist(put_byte(Out), Bytes), close(Out)).

%   This file again, in a process of its own, after the shell has run Prelude.

child(Prelude, Goal, In-Out, Process) :-
    current_prolog_flag(executable, Swipl),
    maplist(project_file, [prolog, 'test/prolog/test_store_files.pl'], [Library, Self]),
    atom_concat('library=', Library, Path),
    format(atom(Script), '~w exec "$@"', [Prelude]),
    process_create(path(sh), ['-c', Script, sh, Swipl, '-q', '--no-signals', '-p', Path, '-g', Goal, '-t', halt, Self],
                   [stdin(pipe(In)), stdout(pipe(Out)), process(Process)]).

write_for_ever(Syncs) :-
    chr_open(s, [file('s.db'), sync(Syncs)]),
    repeat,
    chr_call(s, ( step, find_chr_constraint(right(Count)) )),
    format("~d.~n", [Count]),
    flush_output,
    fail.

last_told(Out, Last0, Last) :-
    catch(read(Out, Term), error(syntax_error(_), _), Term = end_of_file),
    ( Term == end_of_file -> Last = Last0 ; last_told(Out, Term, Last) ).

kill_a_writer(Syncs) :-
    format(atom(Goal), "write_for_ever(~w)", [Syncs]),
    child('', Goal, In-Out, Process),
    read(Out, First),
    Delay is random_float / 10,
    sleep(Delay),
    process_kill(Process, kill),
    last_told(Out, First, Last),
    process_wait(Process, _),
    maplist(close, [In, Out]),
    in_file(( findall(L-R, ( find_chr_constraint(left(L)), find_chr_constraint(right(R)) ), [Left-Right]), items(Items) )),
    assertion(( Left =:= -Right, Right - Last =< 1, Right >= Last, numlist(1, Right, Items) )).

fill_the_disk :-
    chr_open(s, [file('s.db')]),
    format(string(Large), "~`xt~*|", [20000]),
    once(( between(1, 1000, Count), catch(( chr_call(s, item(Count-Large)), fail ), error(Formal, _), true) )),
    chr_call(s, aggregate_all(count, find_chr_constraint(item(_)), Held)),
    format("~q.~n", [failed(Count, Formal, Held)]).

hold_it :-
    chr_open(s, [file('s.db')]),
    format("holding.~n"),
    flush_output,
    read(_).

spoil(truncated(Keep), "damaged") :-
    member(Keep, [half, all_but_one, header]).
spoil(sql("PRAGMA user_version = 2"), "a newer release").
spoil(sql("PRAGMA application_id = 7"), "another program").
spoil(sql("PRAGMA application_id = 0; PRAGMA user_version = 0"), "another program").
spoil(sql("DROP TABLE firings"), "damaged").
spoil(sql(Update), "damaged") :-
    member(Text, ["item(1", "item(X)", "item(1) ", "item(1+2)", "item(1r0)", "item([1|2|3])", "item(''a)", "", "item(t{a: 1,a: 2})"]),
    format(string(Update), "UPDATE constraints SET term = '~w' WHERE id = (SELECT max(id) FROM constraints)", [Text]).
spoil(sql("UPDATE constraints SET derived = 'x'"), "damaged").
spoil(sql("UPDATE constraints SET id = -id"), "damaged").
spoil(text("item(1).\n"), "no SQLite database").
spoil(text("x"), "another program").

spoil(truncated(Keep)) :-
    bytes('s.db', Bytes),
    length(Bytes, Size),
    memberchk(Keep-Count, [half-(Size // 8192 * 4096), all_but_one-(Size - 1), header-100]),
    Length is Count,
    length(Front, Length),
    append(Front, _, Bytes),
    set_bytes('s.db', Front).
spoil(sql(Statement)) :-
    sqlite(Statement, _).
spoil(text(Text)) :-
    string_codes(Text, Bytes),
    set_bytes('s.db', Bytes).

odd_terms(Terms) :-
    maplist([Expression, Number]>>(Number is Expression), [-inf, nan, 10 ** 30, -(7 ** 99) rdiv 3, 2 ** 62, 5.0e-324, 1.0e22, 1 / 3.0], Numbers),
    compound_name_arguments(Empty, f, []),
    compound_name_arguments(OfNil, [], [1]),
    atom_codes(Controls, [0, 1, 10, 127, 128, 255, 0'\\, 0'', 0'", 0x10FFFF]),
    atom_string(Controls, String),
    append(Numbers, [ Empty, OfNil, Controls, String, '', "", [], '[]', {}, {a, b}, '$VAR'(1), - 1, -(1), -(-(1)), 1 - 2, (a :- b), 'A', '\xe9\', '|',
                      [a|b], [[], [[]]], '[|]'(a), t{b: -1, a:u{}, 1:"x"}, dict(a), end_of_file, 'x); DROP TABLE constraints; --'
                    ],
           Terms).

:- begin_tests(store_files).

test(terms_come_back, true(Found == Terms)) :-
    odd_terms(Terms),
    in_new_folder(( in_file(maplist(item, Terms)), in_file(items(Found)) )).

test(prolog_reads_the_rows, true(Found == Terms)) :-
    odd_terms(Terms),
    in_new_folder(( in_file(maplist(item, Terms)), sqlite("SELECT hex(term) FROM constraints ORDER BY id", Output) )),
    split_string(Output, "\n", "", Lines),
    findall(Term, ( member(Line, Lines), Line \== "", from_hex(Line, Text), term_string(item(Term), Text) ), Found).

test(flags_do_not_matter, Output == "item([1r3,0.123456789,\"s\",'a b'])\n") :-
    Goal = ( maplist(set_prolog_flag, [rational_syntax, float_format, character_escapes], [natural, '~2f', false]),
             in_file(item([1r3, 0.123456789, "s", 'a b']))
           ),
    in_new_folder(( thread_create(Goal, Thread), thread_join(Thread), sqlite("SELECT term FROM constraints", Output) )),
    maplist(set_prolog_flag, [rational_syntax, float_format, character_escapes], [compatibility, '', true]).

test(deep_and_long_terms) :-
    numlist(1, 200000, List),
    foldl([Number, Inner, f(Inner, Number)]>>true, List, a, Deep),
    in_new_folder(( in_file(( item(List), item(Deep) )), in_file(items(Found)) )),
    Found == [List, Deep].

test(no_text, [forall(member(Kind, [cyclic, blob])), Items == [1]]) :-
    ( Kind == cyclic -> Term = f(Term) ; current_output(Stream), Term = g(Stream) ),
    in_new_folder(( in_file(item(1)),
                catch(in_file(( item(2), item(Term) )), error(type_error(_, item(_)), context(_, Message)), true),
                sub_string(Message, _, _, _, "item("),
                in_file(items(Items))
              )).

test(a_reading_writes_nothing, Sizes == [0, 0]) :-
    in_new_folder(( in_file(item(1)),
                bytes('s.db', Before),
                chr_open(s, [file('s.db')]),
                findall(Size, ( member(Goal, [items(_), ( item(2), chr_remove(item(2)) )]), chr_call(s, Goal), size_file('s.db-wal', Size) ), Sizes),
                chr_close(s),
                bytes('s.db', Before)
              )).

test(firings_go_with_their_heads, Output == "0\n") :-
    load_text(":- chr_constraint a/1, b/1. a(X), b(X), count(a(_), _) ==> true. a(X), b(X) \\\\ a(0) ==> true.", M, []),
    in_new_folder(( in_file(M:( a(1), b(1), a(2), b(2), a(3), b(3), chr_remove(a(3)) )),
                sqlite("SELECT count(*) FROM firings", "8\n"),
                in_file(M:( chr_remove(a(1)), chr_remove(b(2)) )),
                sqlite("SELECT count(*) FROM firings", Output)
              )).

test(killed_at_random_moments, forall(member(Syncs, [true, false]))) :-
    set_random(seed(1)),
    seeds(6, Rounds),
    in_new_folder(( in_file(( left(0), right(0) )), forall(between(1, Rounds, _), kill_a_writer(Syncs)) )).

test(writes_fail, Held-Stored == Before-Before) :-
    in_new_folder(( child('trap "" XFSZ; ulimit -f 400;', fill_the_disk, In-Out, Process),
                read(Out, failed(Count, io_error(write, _), Held)),
                process_wait(Process, _),
                maplist(close, [In, Out]),
                in_file(aggregate_all(count, find_chr_constraint(item(_)), Stored))
              )),
    Before is Count - 1,
    assertion(Before > 0).

test(refused_and_left, [forall(spoil(How, Words)), After-Open == Before-[]]) :-
    numlist(1, 2000, Items),
    in_new_folder(( in_file(maplist(item, Items)),
                spoil(How),
                bytes('s.db', Before),
                catch(( in_file(true), Message = "opened" ), error(domain_error(chr_store_file, _), context(_, Message)), true),
                bytes('s.db', After)
              )),
    assertion(sub_string(Message, _, _, _, Words)),
    findall(Name, current_chr_store(Name), Open).

test(log_without_its_file, error(domain_error(chr_store_file, _))) :-
    with_folder(['s.db-wal'-"frames"], _, in_file(true)).

test(held_by_another_process, Items == []) :-
    in_new_folder(( child('', hold_it, In-Out, Process),
                read(Out, holding),
                catch(( in_file(true), fail ), error(permission_error(lock, chr_store_file, _), _), true),
                maplist(close, [In, Out]),
                process_wait(Process, exit(0)),
                % Halting has closed it.
                \+ exists_file('s.db-wal'),
                in_file(items(Items))
              )).

test(held_under_another_name, error(permission_error(lock, chr_store_file, _))) :-
    in_new_folder(setup_call_cleanup(chr_open(t, [file('./s.db')]), in_file(true), chr_close(t))).

test(no_folder, error(existence_error(chr_store_file, _))) :-
    in_new_folder(chr_open(s, [file('nowhere/s.db')])).

% The superuser may write anywhere, unless it gives that up.
test(read_only_folder, [forall(member(Exists, [true, false])), Formal = permission_error(write, chr_store_file, _)]) :-
    Prelude = 'if [ "$(id -u)" = 0 ]; then set -- setpriv --bounding-set=-dac_override "$@"; fi;',
    in_new_folder(( ( Exists == true -> in_file(item(1)) ; true ),
                setup_call_cleanup(chmod('.', -w),
                                   ( child(Prelude, 'catch(in_file(true), error(E, _), true), format("~q.~n", [E])', In-Out, Process),
                                     read(Out, Formal),
                                     process_wait(Process, _),
                                     maplist(close, [In, Out])
                                   ),
                                   chmod('.', +uw))
              )),
    nonvar(Formal).

test(backup_while_it_is_open, Items == [1]) :-
    in_new_folder(( chr_open(t, [file('s.db')]),
                chr_call(t, item(1)),
                sqlite(".backup copy.db", _),
                chr_call(t, item(2)),
                chr_close(t),
                rename_file('copy.db', 's.db'),
                in_file(items(Items))
              )).

test(version_1, Output-Found == "loyal(bo)\nlargest(bo,99)\ngift(bo)\n"-Notes) :-
    project_file('test/released/stores/version_1.db', Fixture),
    shop:notes(Notes),
    in_new_folder(( copy_file(Fixture, 's.db'),
                with_output_to(string(Output),
                               in_file(shop:( order(al, 0), order(bo, 99), findall(Note, find_chr_constraint(note(Note)), Newest) )))
              )),
    reverse(Newest, Found).

:- end_tests(store_files).

from_hex(Hex, Text) :-
    string_codes(Hex, Digits),
    phrase(hex_bytes(Bytes), Digits),
    string_bytes(Text, Bytes, utf8).

hex_bytes([Byte|Bytes]) -->
    [High, Low],
    !,
    { code_type(High, xdigit(H)), code_type(Low, xdigit(L)), Byte is 16 * H + L },
    hex_bytes(Bytes).
hex_bytes([]) -->
    [].
