% examples/packages.pl against independent answers, on a made-up database and on the one of this system.
:- use_module(library(chr_agg)).
:- use_module(library(process)).
:- use_module(support).
:- use_module('../../examples/dpkg_status').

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

%   The packages that the chosen ones lead to, without those that are Gone.

used_without(Needs, Gone, Used) :-
    exclude({Gone}/[_-Q]>>memberchk(Q, Gone), Needs, Edges),
    vertices_edges_to_ugraph([user(1)], Edges, Graph),
    reachable(user(1), Graph, Used).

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

:- begin_tests(packages).

test(figures_after_each_removal, [forall(status_file(File)), Store == []]) :-
    example(packages, Module),
    read_status(File, Packages),
    assertion(Packages \== []),
    Module:install_all(Packages),
    set_random(seed(1)),
    random_permutation(Packages, Shuffled),
    remove_each(Shuffled, Module),
    findall(C, ( member(C, [package(_, _, _), section(_), installed(_), used(_), unneeded(_)]), find_chr_constraint(C) ), Store).
test(cascade, [forall(status_file(File)), true(Longest >= 2)]) :-
    example(packages, Module),
    read_status(File, Packages),
    Module:install_all(Packages),
    Module:take_unneeded(_),
    findall(P-Q, ( find_chr_constraint(needs(P, Q)) ; P = user(1), find_chr_constraint(chosen(Q)) ), Needs),
    used_without(Needs, [], Before),
    findall(Length,
            ( limit(150, member(Package, Packages)),
              get_dict(name, Package, Name),
              Module:( uninstall(Name), take_unneeded(Found) ),
              msort(Found, Sorted),
              used_without(Needs, [Name], After),
              ord_subtract(Before, After, Expected),
              assertion(ord_del_element(Expected, Name, Sorted)),
              length(Found, Length)
            ),
            Lengths),
    max_list(Lengths, Longest).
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
test(circles, Lines == ["Needed only by each other: x y", "No longer needed: a b"]) :-
    Status = "Package: app\nDepends: a\n\nPackage: a\nDepends: b\n\nPackage: b\nDepends: a\n\n\c
              Package: x\nDepends: y\n\nPackage: y\nDepends: x\n",
    with_file(Status, File, run_example(packages, [File, app], Output, exit(0))),
    split_string(Output, "\n", "", All),
    include([Line]>>sub_string(Line, _, _, _, "eeded"), All, Lines).
test(unknown_package, true(sub_string(Output, _, _, _, "nonesuch"))) :-
    project_file('test/data/status', Status),
    run_example(packages, [Status, nonesuch], Output, exit(1)).
test(byte_order_mark_and_crlf, Name-Size == a-7) :-
    with_file("\uFEFFpackage: a\r\nInstalled-Size:  7 \r\n\r\n", File, read_status(File, [Package])),
    _{name:Name, size:Size} :< Package.
test(malformed, [ forall(member(Text, ["Package: a\nInstalled-Size: 1,200\n", "Package: a\nPackage: b\n",
                                       "Package: a\nnonsense\n", "\nSection: libs\n", "\nPackage: a\rSection: b\r"])),
                  error(syntax_error(_), file(_, 2, _, _))
                ]) :-
    with_file(Text, File, read_status(File, _)).
test(cause_is_named, [forall(member(Text-Cause, [""-empty, "\n\n"-empty, "Package: a\0\b\n"-'NUL', "Package: a\rSection: b"-carriage])),
                      true(sub_atom(Problem, _, _, _, Cause))]) :-
    with_file(Text, File, catch(read_status(File, _), error(syntax_error(Problem), _), true)).

:- end_tests(packages).
