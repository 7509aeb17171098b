% The library under the user's flags, in saved states and in editors, and what it says where it cannot run.
:- use_module(library(prolog_xref)).
:- use_module(support).

tour(Before, Output-Status) :-
    project_file('test/data/tour.pl', Tour),
    format(atom(Goal), "~q", [use_module(Tour)]),
    swipl(['--on-error=status', '--on-warning=status', '-g', Before, '-g', Goal, '-g', main, '-t', halt], "", Output, Status).

:- table plain_tour/1.

plain_tour(Result) :-
    tour(true, Result).

flag_value(iso, true).
flag_value(protect_static_code, true).
flag_value(autoload, false).
flag_value(double_quotes, codes).
flag_value(double_quotes, atom).
flag_value(back_quotes, string).
flag_value(var_prefix, true).
flag_value(character_escapes, false).
flag_value(rational_syntax, natural).
flag_value(prefer_rationals, true).
flag_value(occurs_check, true).
flag_value(optimise, true).
flag_value(generate_debug_info, false).

coins(":- use_module(library(chr_agg)). :- chr_constraint coin/1.
       coin(A), coin(B) <=> plus(A, B, S), coin(S).
       main :- coin(1), coin(2), chr_show_store(user).").

%   Runs Goal in a folder with the program coins.pl, and with these parts of the pack under pack/.

with_pack(Parts, Goal) :-
    coins(Text),
    with_folder(['coins.pl'-Text], _, ( make_directory(pack), maplist(copy_part, Parts), Goal )).

copy_part(Part) :-
    project_file(Part, From),
    directory_file_path(pack, Part, To),
    copy_directory(From, To).

with_copied_pack(Goal, Output) :-
    current_prolog_flag(executable, Swipl),
    process_create(Swipl, ['-q', '--no-packs', '-f', none, '-p', 'library=pack/prolog', '-g', Goal, '-t', halt, 'coins.pl'],
                   [stdin(null), stdout(pipe(Out)), stderr(pipe(Out)), process(Process)]),
    read_string(Out, _, Output),
    close(Out),
    process_wait(Process, _).

damage_module :-
    expand_file_name('pack/lib/*/chr_agg.*', [File]),
    setup_call_cleanup(open(File, write, Stream), write(Stream, rubbish), close(Stream)).

is_short_and_has(Output, Phrases) :-
    forall(member(Phrase, Phrases), sub_string(Output, _, _, _, Phrase)),
    split_string(Output, "\n", "", Lines),
    length(Lines, Count),
    Count < 12.

run_file(Text, Output, Status) :-
    project_file('scripts/run_main.pl', Runner),
    with_file(Text, File, swipl(['-g', 'run_main:run', Runner, '--', File], "", Output, Status)).

:- begin_tests(flags).

test(tour, true(sub_string(Output, _, _, _, "total(green-6)"))) :-
    plain_tour(Output-exit(0)).
test(same_tour, [forall(flag_value(Flag, Value)), Found == Expected]) :-
    plain_tour(Expected),
    format(atom(Before), "set_prolog_flag(verbose, silent), set_prolog_flag(~q, ~q)", [Flag, Value]),
    tour(Before, Found).
test(both_libraries_under_protection, Output == "[a,b]") :-
    in_folder([ 'ours.pl'-":- module(ours, [a/0]). :- use_module(library(chr_agg)). :- chr_constraint a/0.",
                'theirs.pl'-":- module(theirs, [b/0]). :- use_module(library(chr)). :- chr_constraint b/0."
              ],
              [ '-g', 'set_prolog_flag(protect_static_code, true), use_module(theirs), use_module(ours)',
                '-g', 'a, b, findall(C, chr_agg:find_chr_constraint(C), Cs), msort(Cs, Sorted), print(Sorted)', '-t', halt
              ],
              "", Output).

:- end_tests(flags).

:- begin_tests(unusable).

test(not_built, true(is_short_and_has(Output, ["has not been built", "cmake --build build", "pack_rebuild(chr_agg)"]))) :-
    with_pack([prolog], with_copied_pack(true, Output)).
test(not_loadable, true(is_short_and_has(Output, ["cannot be loaded", "cmake --build build"]))) :-
    with_pack([prolog, lib], ( damage_module, with_copied_pack(true, Output) )).
test(other_version, true(sub_string(Text, _, _, _, "built for SWI-Prolog 8.4.3, and this is"))) :-
    messages_of(print_message(error, error(chr_agg_unusable(version(80403), pack), _)), [message(error, _, Text)]).
test(saved_state_without_the_pack, Output == "coin(3)\n") :-
    with_pack([prolog, lib],
              ( with_copied_pack('qsave_program(state, [goal(main), toplevel(halt), foreign(save)])', _),
                delete_directory_and_contents(pack),
                current_prolog_flag(executable, Swipl),
                process_create(Swipl, ['-x', state], [stdout(pipe(Out))]),
                read_string(Out, _, Output),
                close(Out)
              )).

:- end_tests(unusable).

:- begin_tests(odd_files).

test(cause_is_named, [ forall(member(Text-Cause, [""-"is empty", "% a\rmain.\r"-"carriage return", "ma\0\in.\n"-"NUL", "other.\n"-"no main/0"])),
                       true(sub_string(Output, _, _, _, Cause))
                     ]) :-
    run_file(Text, Output, exit(1)).
test(comment_that_never_ends, true(sub_string(Output, _, _, _, "carriage return"))) :-
    with_file(":- use_module(library(chr_agg)).\r% Coins\r:- chr_constraint coin/1.\r", File,
              swipl(['-g', halt, File], "", Output, _)).

:- end_tests(odd_files).

:- begin_tests(cross_referencer).

test(examples_are_clean, [forall(member(Name, [bank, dijkstra, hopcroft, own_aggregates, packages, sudoku])), Messages-Undefined == []-[]]) :-
    format(atom(Relative), "examples/~w.pl", [Name]),
    project_file(Relative, File),
    messages_of(xref_source(File), Messages),
    findall(Goal,
            ( xref_called(File, Goal, _), Goal \= chr_constraint(_), % It treats the directive of library(chr) alike.
              \+ xref_defined(File, Goal, _), \+ predicate_property(system:Goal, defined)
            ),
            Undefined).

:- end_tests(cross_referencer).
