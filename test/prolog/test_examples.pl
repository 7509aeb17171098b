% The examples, each against an independent answer.
:- use_module(library(chr_agg)).
:- use_module(library(process)).
:- use_module(support).
:- use_module('../../examples/dpkg_status').

example(Name, Module) :-
    format(atom(Relative), "examples/~w.pl", [Name]),
    project_file(Relative, File),
    atom_concat(example_, Name, Module),
    load_files(Module:File, [if(not_loaded)]).

run_example(Name, Arguments, Output, Status) :-
    format(atom(Relative), "examples/~w.pl", [Name]),
    maplist(project_file, [Relative, 'scripts/run_main.pl'], [File, Runner]),
    swipl(['-g', 'run_main:run', Runner, '--', File|Arguments], "", Output, Status).

status_file(File) :-
    project_file('test/data/status', File).
status_file('/var/lib/dpkg/status') :-
    exists_file('/var/lib/dpkg/status').

expected_figures(Packages, Section, Figures) :-
    findall(Size, ( member(P, Packages), _{section:Section, size:Size} :< P ), Sizes),
    (   max_list(Sizes, Largest)
    ->  length(Sizes, Count),
        sum_list(Sizes, Total),
        Figures = figures(Count, Total, Largest)
    ;   Figures = empty
    ).

remove_each([], _).
remove_each([Package|Packages], Module) :-
    _{name:Name, section:Section} :< Package,
    Module:uninstall(Name),
    exclude({Name}/[P]>>get_dict(name, P, Name), Packages, Left),
    expected_figures(Left, Section, Expected),
    Module:figures(Section, Figures),
    assertion(Figures == Expected),
    remove_each(Left, Module).

dpkg_query(Lines) :-
    process_create(path('dpkg-query'), ['-W', '-f', '${db:Status-Status} ${Package} ${Section} ${Installed-Size}\n'],
                   [stdout(pipe(Out))]),
    call_cleanup(read_string(Out, _, Text), close(Out)),
    split_string(Text, "\n", "", Lines).

queried_package(Lines, Name-Section-Size) :-
    member(Line, Lines),
    split_string(Line, " ", "", [State, NameText, SectionText, SizeText]),
    \+ memberchk(State, ["not-installed", "config-files"]),
    atom_string(Name, NameText),
    ( SectionText == "" -> Section = unknown ; atom_string(Section, SectionText) ),
    ( number_string(Size, SizeText) -> true ; Size = 0 ).

:- begin_tests(bank).

test(output, Output == "ann: 21,000 in 2 account(s), the largest with 12,000\n\c
                        bob: 20,000 in 1 account(s), the largest with 20,000\n\c
                        ann becomes a premium client with 25,500\n\c
                        ann: 25,500 in 2 account(s), the largest with 13,500\n\c
                        bob has no account\n") :-
    run_example(bank, [], Output, exit(0)).

:- end_tests(bank).

:- begin_tests(packages).

test(figures_after_each_removal, [forall(status_file(File)), Store == []]) :-
    example(packages, Module),
    read_status(File, Packages),
    assertion(Packages \== []),
    maplist(Module:install, Packages),
    set_random(seed(1)),
    random_permutation(Packages, Shuffled),
    remove_each(Shuffled, Module),
    store(Store).
test(reads_what_dpkg_reads, [condition(exists_file('/usr/bin/dpkg-query')), Read == Expected]) :-
    dpkg_query(Lines),
    findall(Package, queried_package(Lines, Package), Queried),
    msort(Queried, Expected),
    read_status('/var/lib/dpkg/status', Packages),
    findall(Name-Section-Size, ( member(P, Packages), _{name:Name, section:Section, size:Size} :< P ), Found),
    msort(Found, Read).
test(output, Output == Expected) :-
    maplist(project_file, ['test/data/status', 'test/data/status.out'], [Status, File]),
    read_file_to_string(File, Expected, []),
    run_example(packages, [Status, editor, libtext], Output, exit(0)).
test(unknown_package, true(sub_string(Output, _, _, _, "nonesuch"))) :-
    project_file('test/data/status', Status),
    run_example(packages, [Status, nonesuch], Output, exit(1)).
test(byte_order_mark_and_crlf, Name-Size == a-7) :-
    with_file("\uFEFFpackage: a\r\nInstalled-Size:  7 \r\n\r\n", File, read_status(File, [Package])),
    _{name:Name, size:Size} :< Package.
test(malformed, [ forall(member(Text, ["Package: a\nInstalled-Size: 1,200\n", "Package: a\nPackage: b\n",
                                       "Package: a\nnonsense\n", "\nSection: libs\n"])),
                  error(syntax_error(_), file(_, 2, _, _))
                ]) :-
    with_file(Text, File, read_status(File, _)).

:- end_tests(packages).
