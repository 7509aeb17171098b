% The pack installs from its archive and from a git repository, with no network, and then runs by itself.
:- use_module(support).

command(Program, Arguments, Output) :-
    process_create(Program, Arguments, [stdout(pipe(Out))]),
    read_string(Out, _, Text),
    close(Out),
    split_string(Text, "", "\n", [Line]),
    atom_string(Output, Line).

archive(Archive) :-
    project_file('scripts/dist', Script),
    command(Script, ['.'], Archive).

source(archive, Archive, []) :-
    archive(Archive).
source(git, chr_agg, [url(Repository), git(true), pack(chr_agg), build_type('Debug')]) :-
    archive(Archive),
    make_directory('chr_agg.git'),
    command(path(tar), ['-xzf', Archive, '-C', 'chr_agg.git', '--strip-components=1'], _),
    forall(member(Arguments, [[init, '-q'], [add, '.'], [commit, '-qm', 'The pack']]),
           command(path(git), ['-C', 'chr_agg.git', '-c', 'user.name=Test', '-c', 'user.email=test@localhost'|Arguments], _)),
    absolute_file_name('chr_agg.git', Repository).

%   In a process that does not see the checkout.

outside(Goal, Output) :-
    current_prolog_flag(executable, Swipl),
    format(atom(Text), "~q", [Goal]),
    command(Swipl, ['-q', '--no-packs', '-f', none, '-g', Text, '-t', halt], Output).

%   The names of two options differ between versions, so both are given.

install_and_run(Kind, Folder, Output) :-
    source(Kind, Spec, Options),
    directory_file_path(Folder, packs, Packs),
    make_directory(Packs),
    outside(( use_module(library(prolog_pack)),
              set_setting(prolog_pack:server, ''),
              pack_install(Spec, [ package_directory(Packs), pack_directory(Packs), interactive(false), inquiry(false),
                                   register(false)
                                 | Options
                                 ])
            ),
            _),
    outside(( attach_packs(Packs), consult(program), main ), Output).

:- begin_tests(install).

test(runs, [forall(member(Kind, [archive, git])), Output == '3']) :-
    with_folder(['program.pl'-":- use_module(library(chr_agg)). :- chr_constraint n/1, go/0.
                               go, sum(X, n(X), S) <=> write(S).
                               main :- n(1), n(2), go."],
                Folder, install_and_run(Kind, Folder, Output)).

:- end_tests(install).
