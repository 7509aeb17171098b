% The count, total and largest installed size of each section of a Debian system, while packages go, and the
% packages that nothing needs any more.
%
%     scripts/run examples/packages.pl [STATUS_FILE [PACKAGE...]]
%
% Removes the named packages, or else the five largest, from the store. The system is only read.
%
% The status file does not say which packages were asked for, so "no longer needed" means needed by no other
% package. Packages that need each other in a cycle stay needed.

:- use_module(library(chr_agg)).
:- use_module(dpkg_status).

:- chr_constraint
    package(+any, +any, +int),          % Name, Section, KiB
    section(+any),
    uninstall(+any),
    figures(+any, ?any),
    wanted(+any), essential(+any), needs(+any, +any), unneeded(+any), take_unneeded(?any).

one_section  @ section(S) \ section(S) <=> true.
new_section  @ package(_, S, _) ==> section(S).
last_package @ section(S), count(package(_, S, _), 0) <=> true.

% A package may be installed for several architectures.
uninstall    @ uninstall(P) \ package(P, _, _) <=> true.
unwanted     @ uninstall(P) \ wanted(P) <=> true.
uninstalled  @ uninstall(_) <=> true.

% Only a removal tries these two, and each sets off the other.
no_needs     @ needs(P, _) # passive \\ wanted(P) <=> true.
orphan       @ wanted(P) # passive \\ needs(_, P) \\ essential(P) <=> unneeded(P).

take_one     @ take_unneeded(Names), unneeded(P) <=> Names = [P|Rest], take_unneeded(Rest).
take_none    @ take_unneeded(Names) <=> Names = [].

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
    ;   system_status(File),
        Named = []
    ),
    load_system(File),
    (   Named == []
    ->  largest(5, Names)
    ;   maplist(must_be_installed, Named),
        Names = Named
    ),
    print_sections,
    maplist(remove_and_report, Names),
    nl,
    print_sections.

system_status('/var/lib/dpkg/status').

%   For the top level.

load_system :-
    system_status(File),
    load_system(File).

load_system(File) :-
    read_status(File, Packages),
    install_all(Packages).

install_all(Packages) :-
    findall(package(Name, Section, Size),
            ( member(Package, Packages), _{name:Name, section:Section, size:Size} :< Package ),
            Installed),
    findall(Offered-Name, offers(Packages, Name, Offered), Offers),
    sort(Offers, Sorted),
    group_pairs_by_key(Sorted, Groups),
    list_to_assoc(Groups, Providers),
    findall(Fact, ( member(Package, Packages), fact(Providers, Package, Fact) ), Facts),
    sort(Facts, Distinct),
    maplist(call, Installed),
    maplist(call, Distinct).

offers(Packages, Name, Offered) :-
    member(Package, Packages),
    _{name:Name, provides:Provided} :< Package,
    member(Offered, [Name|Provided]).

fact(_, Package, wanted(Name)) :-
    _{name:Name} :< Package.
fact(_, Package, essential(Name)) :-
    _{name:Name, essential:true} :< Package.
fact(Providers, Package, needs(Name, Other)) :-
    _{name:Name, needs:Needs} :< Package,
    member(Needed, Needs),
    get_assoc(Needed, Providers, Others),
    member(Other, Others),
    Other \== Name.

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
        print_section(Section),
        print_unneeded
    ;   format("~n~w is gone already.~n", [Name])
    ).

print_unneeded :-
    take_unneeded(Found),
    sort(Found, Names),
    (   Names == []
    ->  true
    ;   atomic_list_concat(Names, ' ', Line),
        format("No longer needed: ~w~n", [Line])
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
