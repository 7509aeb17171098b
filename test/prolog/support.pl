:- module(support,
          [ store/1,                    % :Sorted
            load_text/3,                % +Text, -Module, -Messages
            run/3,                      % +Text, +Goal, -Output
            project_file/2,             % +Relative, -Absolute
            swipl/4,                    % +Arguments, +Input, -Output, -Status
            with_file/3,                % +Text, -File, :Goal
            example/2,                  % +Name, -Module
            run_example/4,              % +Name, +Arguments, -Output, -Status
            bytes_after/2,              % :Goal, -Bytes
            engine_bytes/1,             % -Bytes
            collecting_eagerly/1        % :Goal
          ]).
:- use_module(library(chr_agg)).
:- use_module(library(chr_agg/runtime/driver), [state/1]).
:- use_module(library(chr_agg/runtime/foreign)).
:- use_module(library(process)).

/** <module> Shared by the tests */

:- meta_predicate store(:), with_file(+, -, 0), collecting_eagerly(0), bytes_after(0, -).

%   A sorted copy of the whole store, with numbered variables.

store(_:Sorted) :-
    findall(Copy, ( find_chr_constraint(Live), copy_term_nat(Live, Copy), numbervars(Copy) ), Constraints),
    msort(Constraints, Sorted).

%   Loads Text into a new module that imports the library, with Text starting
%   on line 1. Messages are message(Kind, Line, String).

:- thread_local capturing/0, captured/1.
:- multifile user:message_hook/3.

user:message_hook(Message, Kind, Lines) :-
    capturing,
    memberchk(Kind, [error, warning]),
    ( Message = error(_, file(_, Line, _, _)) -> true ; Line = none ),
    with_output_to(string(Text), print_message_lines(current_output, '', Lines)),
    assertz(captured(message(Kind, Line, Text))).

load_text(Text, Module, Messages) :-
    gensym(program_, Module),
    format(string(Source), ":- module(~q, []). :- use_module(library(chr_agg)). ~w", [Module, Text]),
    setup_call_cleanup(( open_string(Source, Stream), assertz(capturing) ),
                       load_files(Module, [stream(Stream)]),
                       ( retractall(capturing), close(Stream) )),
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

example(Name, Module) :-
    format(atom(Relative), "examples/~w.pl", [Name]),
    project_file(Relative, File),
    atom_concat(example_, Name, Module),
    load_files(Module:File, [if(not_loaded)]).

run_example(Name, Arguments, Output, Status) :-
    format(atom(Relative), "examples/~w.pl", [Name]),
    maplist(project_file, [Relative, 'scripts/run_main.pl'], [File, Runner]),
    swipl(['-g', 'run_main:run', Runner, '--', File|Arguments], "", Output, Status).

%   In a new engine, whose collectors have not adapted to earlier tests.

bytes_after(Goal, Bytes) :-
    thread_create(( Goal, engine_bytes(Size), thread_exit(Size) ), Thread),
    thread_join(Thread, exited(Bytes)).

engine_bytes(Bytes) :-
    state(State),
    engine_memory(State, bytes(Store, Terms, Trail, Stack)),
    Bytes is Store + Terms + Trail + Stack.

collecting_eagerly(Goal) :-
    setup_call_cleanup(eager(true), Goal, eager(false)).

eager(Boolean) :-
    state(State),
    engine_collect_eagerly(State, Boolean).
