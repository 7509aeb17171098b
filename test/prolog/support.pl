:- module(support,
          [ store/1,                    % :Sorted
            load_text/3,                % +Text, -Module, -Messages
            reload_text/3,              % +Text, +Module, -Messages
            messages_of/2,              % :Goal, -Messages
            run/3,                      % +Text, +Goal, -Output
            project_file/2,             % +Relative, -Absolute
            swipl/4,                    % +Arguments, +Input, -Output, -Status
            with_file/3,                % +Text, -File, :Goal
            with_folder/3,              % +Files, -Folder, :Goal
            in_folder/4,                % +Files, +Arguments, +Input, -Output
            example/2,                  % +Name, -Module
            run_example/4,              % +Name, +Arguments, -Output, -Status
            seeds/2,                    % +Usual, -Count
            bytes_after/2,              % :Goal, -Bytes
            engine_bytes/1,             % -Bytes
            collecting_eagerly/1        % :Goal
          ]).
:- use_module(library(chr_agg)).
:- use_module(library(process)).
:- use_module(eager).

/** <module> Shared by the tests */

:- meta_predicate store(:), messages_of(0, -), with_file(+, -, 0), with_folder(+, -, 0), collecting_eagerly(0), bytes_after(0, -).

%   A sorted copy of the whole store, with numbered variables.

store(_:Sorted) :-
    findall(Copy, ( find_chr_constraint(Live), copy_term_nat(Live, Copy), numbervars(Copy) ), Constraints),
    msort(Constraints, Sorted).

%   Loads Text into a new module that imports the library, with Text starting
%   on line 1. Messages are message(Kind, Line, String).

:- thread_local captured/1.

capture(Message, Kind, Lines) :-
    memberchk(Kind, [error, warning]),
    ( Message = error(_, file(_, Line, _, _)) -> true ; Line = none ),
    with_output_to(string(Text), print_message_lines(current_output, '', Lines)),
    assertz(captured(message(Kind, Line, Text))).

load_text(Text, Module, Messages) :-
    gensym(program_, Module),
    reload_text(Text, Module, Messages).

reload_text(Text, Module, Messages) :-
    format(string(Source), ":- module(~q, []). :- use_module(library(chr_agg)). ~w", [Module, Text]),
    setup_call_cleanup(open_string(Source, Stream), messages_of(load_files(Module, [stream(Stream)]), Messages), close(Stream)).

messages_of(Goal, Messages) :-
    setup_call_cleanup(asserta((user:thread_message_hook(Term, Kind, Lines) :- capture(Term, Kind, Lines)), Hook),
                       once(Goal),
                       erase(Hook)),
    findall(Message, retract(captured(Message)), Messages).

%   Loads Text, which must be clean, and runs Goal in it.

run(Text, Goal, Output) :-
    load_text(Text, Module, Messages),
    assertion(Messages == []),
    with_output_to(string(Output), once(Module:Goal)).

project_file(Relative, Absolute) :-
    module_property(support, file(Here)),
    file_directory_name(Here, Folder),
    atomic_list_concat([Folder, '../..', Relative], /, Path),
    absolute_file_name(Path, Absolute).

%   Output is both standard output and standard error.

swipl(Arguments, Input, Output, Status) :-
    current_prolog_flag(executable, Swipl),
    project_file(prolog, Library),
    atom_concat('library=', Library, Path),
    process_create(Swipl, ['-q', '-f', none, '-p', Path|Arguments],
                   [stdin(pipe(In)), stdout(pipe(Out)), stderr(pipe(Out)), process(Process)]),
    write(In, Input),
    close(In),
    read_string(Out, _, Output),
    close(Out),
    process_wait(Process, Status).

with_file(Text, File, Goal) :-
    setup_call_cleanup(tmp_file_stream(File, Stream, [extension(pl), encoding(utf8)]),
                       ( write(Stream, Text), close(Stream), Goal ),
                       delete_file(File)).

%   Files are Name-Text or Name-Text-OpenOptions. Goal runs with Folder as the working directory.

with_folder(Files, Folder, Goal) :-
    tmp_file(chr_agg, Folder),
    setup_call_cleanup(( make_directory(Folder), working_directory(Before, Folder) ),
                       ( maplist(write_file, Files), once(Goal) ),
                       ( working_directory(_, Before), delete_directory_and_contents(Folder) )).

write_file(File) :-
    (   File = Name-Text-Options
    ->  true
    ;   File-Options = (Name-Text)-[encoding(utf8)]
    ),
    setup_call_cleanup(open(Name, write, Stream, Options), write(Stream, Text), close(Stream)).

%   What a new process prints there. It must exit cleanly, with no error or warning.

in_folder(Files, Arguments, Input, Output) :-
    with_folder(Files, _, swipl(['--on-error=status', '--on-warning=status'|Arguments], Input, Output, Status)),
    assertion(Status-Output = exit(0)-_).

example(Name, Module) :-
    format(atom(Relative), "examples/~w.pl", [Name]),
    project_file(Relative, File),
    atom_concat(example_, Name, Module),
    load_files(Module:File, [if(not_loaded)]).

run_example(Name, Arguments, Output, Status) :-
    format(atom(Relative), "examples/~w.pl", [Name]),
    maplist(project_file, [Relative, 'scripts/run_main.pl'], [File, Runner]),
    swipl(['-g', 'run_main:run', Runner, '--', File|Arguments], "", Output, Status).

%   How many seeds a random test runs. The environment variable CHR_AGG_SEEDS scales that.

seeds(Usual, Count) :-
    (   getenv('CHR_AGG_SEEDS', Text)
    ->  atom_number(Text, Factor),
        Count is ceiling(Usual * Factor)
    ;   Count = Usual
    ).

%   In a new engine, whose collectors have not adapted to earlier tests.

bytes_after(Goal, Bytes) :-
    thread_create(( Goal, engine_bytes(Size), thread_exit(Size) ), Thread),
    thread_join(Thread, exited(Bytes)).

engine_bytes(Bytes) :-
    chr_statistics(Statistics),
    Bytes = Statistics.bytes.

collecting_eagerly(Goal) :-
    setup_call_cleanup(collect_eagerly(1000000000), Goal, collect_eagerly(0)).
