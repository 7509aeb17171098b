% What was written against release ac52895 keeps working.
%
% test/released/files.sha1 has the hash of each of that release's cases and examples. Before you change one,
% copy it to the same path under test/released/changed/, where it is then run from.
:- use_module(library(chr_agg)).
:- use_module(library(chr_agg/action_rules), []).
:- use_module(library(sha)).
:- use_module(support).
:- use_module('../released/interface').

released_file(Path, Hash) :-
    project_file('test/released/files.sha1', File),
    read_file_to_string(File, Text, []),
    split_string(Text, "\n", "", Lines),
    member(Line, Lines),
    atomic_list_concat([Hash, Path], '  ', Line).

as_released(Path, Hash, File) :-
    member(Folder, ['', 'test/released/changed/']),
    atom_concat(Folder, Path, Relative),
    project_file(Relative, File),
    exists_file(File),
    read_file_to_codes(File, Bytes, [type(binary)]),
    sha_hash(Bytes, Digest, [encoding(octet)]),
    hash_atom(Digest, Hash),
    !.

in_released_tree(Goal) :-
    with_folder([], _, ( forall(released_file(Path, Hash), restore(Path, Hash)), Goal )).

restore(Path, Hash) :-
    (   as_released(Path, Hash, File)
    ->  file_directory_name(Path, Folder),
        make_directory_path(Folder),
        copy_file(File, Path)
    ;   existence_error(released_file, Path)
    ).

%   run(Arguments, File): swipl with these arguments prints what File holds.

released_run(run(['--on-error=status', '-g', main, '-t', halt, Path, 'test/cases/show.pl'], Expected)) :-
    released_file(Expected, _),
    sub_atom(Expected, 0, _, _, 'test/cases/'),
    file_name_extension(Base, out, Expected),
    file_name_extension(Base, pl, Path).
released_run(run(['-g', 'run_main:run', Runner, '--', Path|Arguments], Expected)) :-
    example_arguments(Name, Arguments),
    format(atom(Path), "examples/~w.pl", [Name]),
    format(atom(Output), "test/released/output/~w.out", [Name]),
    maplist(project_file, ['scripts/run_main.pl', Output], [Runner, Expected]).

goes_as_released(run(Arguments, File)) :-
    read_file_to_string(File, Expected, []),
    swipl(Arguments, "", Expected, exit(0)).

errors_of(Text, Errors) :-
    string_concat(":- chr_constraint a/1, b/0. ", Text, Program),
    load_text(Program, _, Messages),
    include(subsumes_term(message(error, _, _)), Messages, Errors).

:- begin_tests(released).

test(programs, Count-Broken == 49-[]) :-
    findall(Run, released_run(Run), Runs),
    length(Runs, Count),
    in_released_tree(exclude(goes_as_released, Runs, Broken)).
test(exports, [forall(exported(Library, Promised)), Gone == []]) :-
    absolute_file_name(library(Library), File, [file_type(prolog), access(read)]),
    module_property(Module, file(File)),
    module_property(Module, exports(Exports)),
    subtract(Promised, Exports, Gone).
test(operators, [forall(operator(Operator)), true(memberchk(Operator, Operators))]) :-
    module_property(chr_agg, exported_operators(Operators)).
test(options, [forall(option(Name, Value)), Errors == []]) :-
    format(string(Text), ":- chr_option(~q, ~k).", [Name, Value]),
    errors_of(Text, Errors).
test(pragmas, [forall(rule_with_pragma(Text)), Errors == []]) :-
    errors_of(Text, Errors).
test(flags, forall(flag(Flag))) :-
    current_prolog_flag(Flag, _).
test(stages, [forall(stage(Stage)), true(Output \== "")]) :-
    load_text(":- chr_constraint a/1. a(X) \\ a(X) <=> true.", Module, []),
    with_output_to(string(Output), chr_listing(Module:Stage)).

:- end_tests(released).
