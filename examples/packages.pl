% The count, total and largest installed size of each section of a Debian system, while packages go.
%
%     scripts/run examples/packages.pl [STATUS_FILE [PACKAGE...]]
%
% Removes the named packages, or else the five largest, from the store. The system is only read.

:- use_module(library(chr_agg)).
:- use_module(dpkg_status).

:- chr_constraint
    package(+any, +any, +int),          % Name, Section, KiB
    section(+any),
    uninstall(+any),
    figures(+any, ?any).

one_section  @ section(S) \ section(S) <=> true.
new_section  @ package(_, S, _) ==> section(S).
last_package @ section(S), count(package(_, S, _), 0) <=> true.

% A package may be installed for several architectures.
uninstall    @ uninstall(P) \ package(P, _, _) <=> true.
uninstalled  @ uninstall(_) <=> true.

figures      @ figures(S, Figures),
               count(package(_, S, _), Count),
               sum(KiB, package(_, S, KiB), Total),
               max(KiB, package(_, S, KiB), Largest)
               <=> Figures = figures(Count, Total, Largest).
no_figures   @ figures(_, Figures) <=> Figures = empty.

main :-
    current_prolog_flag(argv, Arguments),
    (   Arguments = [File|Named]
    ->  true
    ;   File = '/var/lib/dpkg/status',
        Named = []
    ),
    read_status(File, Packages),
    maplist(install, Packages),
    (   Named == []
    ->  largest(5, Names)
    ;   maplist(must_be_installed, Named),
        Names = Named
    ),
    print_sections,
    maplist(remove_and_report, Names),
    nl,
    print_sections.

install(Package) :-
    _{name:Name, section:Section, size:Size} :< Package,
    package(Name, Section, Size).

must_be_installed(Name) :-
    (   find_chr_constraint(package(Name, _, _))
    ->  true
    ;   existence_error(installed_package, Name)
    ).

largest(Count, Names) :-
    findall(Name, limit(Count, order_by([desc(Size), asc(Name)], find_chr_constraint(package(Name, _, Size)))),
            Names).

remove_and_report(Name) :-
    (   find_chr_constraint(package(Name, Section, _))
    ->  uninstall(Name),
        format("~nWithout ~w:~n", [Name]),
        print_section(Section)
    ;   format("~n~w is gone already.~n", [Name])
    ).

print_sections :-
    print_row(section, packages, 'total KiB', 'largest KiB'),
    findall(Section, find_chr_constraint(section(Section)), Sections),
    sort(Sections, Sorted),
    maplist(print_section, Sorted).

print_section(Section) :-
    figures(Section, Figures),
    (   Figures = figures(Count, Total, Largest)
    ->  print_row(Section, Count, Total, Largest)
    ;   print_row(Section, 0, 0, -)
    ).

print_row(Section, Count, Total, Largest) :-
    format("~w ~t~24|~t~w~9+ ~t~w~12+ ~t~w~13+~n", [Section, Count, Total, Largest]).
