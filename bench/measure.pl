:- module(measure,
          [ bench_file/3,               % +Path, +Extension, -File
            baseline/2,                 % +Path, -Baseline
            measure/4,                  % +Path, +Library, +Options, -Result
            with_file/3,                % +Text, -File, :Goal
            in_process/3,               % +Files, +Goal, ?Result
            header/1,                   % +Titles
            row/1,                      % +Cells
            ratio_row/4,                % +Name, +Slower, +Faster, -Ratio
            ratio_cells/5,              % +Name, +Slower, +Faster, -Ratio, -Cells
            same_answer/3,              % +Name, +Result, +Expected
            geometric_mean/2            % +Numbers, -Mean
          ]).
:- use_module(library(aggregate), [aggregate_all/3]).
:- use_module(library(apply), [foldl/4, maplist/2, maplist/3]).
:- use_module(library(debug), [assertion/1]).
:- use_module(library(lists), [member/2, min_member/2]).
:- use_module(library(option), [option/3]).
:- use_module(library(process), [process_create/3]).
:- use_module(library(readutil), [read_file_to_string/3]).

/** <module> Time one workload in a process of its own, and print tables

A workload is a program that loads library(chr_agg) and defines size/1 and
run(Size, Answer). It may define setup(Size), which is not timed, and may
include files as project(Path).
*/

:- meta_predicate with_program(+, +, +, -, 0), with_file(+, -, 0).

:- multifile user:file_search_path/2.

user:file_search_path(project, Root) :-
    module_property(measure, file(File)),
    file_directory_name(File, Bench),
    file_directory_name(Bench, Root).

%!  bench_file(+Path, +Extension:atom, -File:atom) is semidet.

bench_file(Path, Extension, File) :-
    format(atom(Relative), "bench/~w.~w", [Path, Extension]),
    absolute_file_name(project(Relative), File, [access(read), file_errors(fail)]).

%!  baseline(+Path, -Baseline) is det.
%
%   What library(chr) runs for the workload: its hand-written twin, if it has one.

baseline(Folder/Name, Folder/Baseline) :-
    atom_concat(Name, '.by_hand', Twin),
    (   bench_file(Folder/Twin, pl, _)
    ->  Baseline = Twin
    ;   Baseline = Name
    ).

%!  measure(+Path, +Library, +Options:list, -Result) is det.
%
%   Result is result(Seconds, Answer, Bytes): the least CPU time of run/2 in three
%   processes, and by how much it raised the peak of resident memory. Library is
%   `chr` or `chr_agg`. The options are size(Size), runs(Count), backend(Name),
%   disable(Optimisation), replace(Old, New) to change the workload's text, `elapsed` for that time, and `defaults`
%   to leave out `debug off` and `optimize full`.

measure(Path, Library, Options, Best) :-
    option(size(Size), Options, _),
    option(runs(Count), Options, 3),
    ( memberchk(elapsed, Options) -> Clock = elapsed ; Clock = cpu ),
    length(Results, Count),
    with_program(Path, Library, Options, Program, maplist(run_once(Program, Clock, Size), Results)),
    min_member(Best, Results).

%   Calls Goal while Program is a file with the workload as measure/4 runs it.

with_program(Path, Library, Options, Program, Goal) :-
    (   bench_file(Path, pl, File)
    ->  read_file_to_string(File, Original, [])
    ;   throw(error(existence_error(workload, Path), _))
    ),
    with_output_to(string(Load),
                   ( format(":- use_module(library(~w)).", [Library]),
                     (   memberchk(defaults, Options)
                     ->  true
                     ;   format(" :- chr_option(debug, off). :- chr_option(optimize, full).")
                     ),
                     forall(( member(Option, Options), Option =.. [Name, Value], memberchk(Name, [backend, disable]) ),
                            format(" :- chr_option(~w, ~w).", [Name, Value]))
                   )),
    foldl(edit, [replace(":- use_module(library(chr_agg)).", Load)|Options], Original, Text),
    with_file(Text, Program, Goal).

edit(Option, Text0, Text) :-
    (   Option = replace(Old, New)
    ->  atomic_list_concat(Parts, Old, Text0),
        assertion(Parts = [_, _|_]),
        atomic_list_concat(Parts, New, Text)
    ;   Text = Text0
    ).

%!  with_file(+Text, -File:atom, :Goal) is det.

with_file(Text, File, Goal) :-
    setup_call_cleanup(tmp_file_stream(File, Stream, [extension(pl)]),
                       ( write(Stream, Text), close(Stream), once(Goal) ),
                       delete_file(File)).

run_once(Program, Clock, Size, Result) :-
    bench_file(timed, pl, Timed),
    in_process([Timed, Program], timed:timed_run(Clock, Size, Result), Result).

%!  in_process(+Files:list, +Goal, ?Result) is det.
%
%   Result is as Goal leaves it in a new process that has loaded Files.

in_process(Files, Goal, Result) :-
    format(atom(Text), "~k", [( Goal, format("~q.~n", [Result]) )]),
    once(user:file_search_path(project, Root)),
    maplist(format_atom(Root), ["library=~w/prolog", "project=~w"], [Library, Project]),
    current_prolog_flag(executable, Swipl),
    setup_call_cleanup(
        process_create(Swipl, ['-O', '-q', '--stack-limit=8g', '--on-error=status', '-p', Library, '-p', Project,
                               '-g', Text, '-t', halt|Files],
                       [stdin(null), stdout(pipe(Out))]),
        read(Out, Result),
        close(Out)).

format_atom(Argument, Format, Atom) :-
    format(atom(Atom), Format, [Argument]).

%!  header(+Titles:list) is det.
%!  row(+Cells:list) is det.
%
%   Of a Markdown table. A cell is atomic, or Format-Argument.

header([First|Titles]) :-
    nl,
    row([First|Titles]),
    write('|---|'),
    forall(member(_, Titles), write('--:|')),
    nl.

row(Cells) :-
    forall(member(Cell, Cells),
           (   Cell = Format-Argument
           ->  write('| '), format(Format, [Argument]), write(' ')
           ;   format("| ~w ", [Cell])
           )),
    format("|~n"),
    flush_output.

%!  ratio_row(+Name, +First, +Second, -Ratio:float) is det.
%
%   Prints the times of two results that must have the same answer, and the
%   first as a multiple of the second.

ratio_row(Name, First, Second, Ratio) :-
    ratio_cells(Name, First, Second, Ratio, Cells),
    row([Name|Cells]).

%!  ratio_cells(+Name, +First, +Second, -Ratio:float, -Cells:list) is det.

ratio_cells(Name, First, Second, Ratio, ["~3f s"-A, "~3f s"-B, Format-Ratio]) :-
    same_answer(Name, First, Second),
    maplist(arg(1), [First, Second], [A, B]),
    Ratio is A / B,
    (   Ratio < 10
    ->  Format = "~2f"
    ;   Format = "~0f"
    ).

%!  same_answer(+Name, +Result, +Expected) is det.
%
%   Stops the process unless both results have the same answer.

same_answer(Name, Result, Other) :-
    maplist(arg(2), [Result, Other], [Answer, Expected]),
    (   Answer == Expected
    ->  true
    ;   format(user_error, "~w: the answer is ~q, not ~q~n", [Name, Answer, Expected]),
        halt(1)
    ).

%!  geometric_mean(+Numbers:list(number), -Mean:float) is det.

geometric_mean(Numbers, Mean) :-
    aggregate_all(sum(log(Number)), member(Number, Numbers), Sum),
    length(Numbers, Count),
    Mean is exp(Sum / Count).
