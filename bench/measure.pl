:- module(measure,
          [ bench_file/3,               % +Path, +Extension, -File
            measure/4,                  % +Path, +Library, +Options, -Result
            header/1,                   % +Titles
            row/1,                      % +Cells
            ratio_row/4,                % +Name, +Slower, +Faster, -Ratio
            same_answer/3,              % +Name, +Result, +Expected
            geometric_mean/2            % +Numbers, -Mean
          ]).
:- use_module(library(aggregate), [aggregate_all/3]).
:- use_module(library(apply), [maplist/2, maplist/3]).
:- use_module(library(lists), [member/2, min_member/2]).
:- use_module(library(option), [option/2, option/3]).
:- use_module(library(process), [process_create/3]).
:- use_module(library(readutil), [read_file_to_string/3]).

/** <module> Time one workload in a process of its own, and print tables

A workload is a program that loads library(chr_agg) and defines size/1 and
run(Size, Answer). It may define setup(Size), which is not timed, and may
include files as project(Path).
*/

:- multifile user:file_search_path/2.

user:file_search_path(project, Root) :-
    module_property(measure, file(File)),
    file_directory_name(File, Bench),
    file_directory_name(Bench, Root).

%!  bench_file(+Path, +Extension:atom, -File:atom) is semidet.

bench_file(Path, Extension, File) :-
    format(atom(Relative), "bench/~w.~w", [Path, Extension]),
    absolute_file_name(project(Relative), File, [access(read), file_errors(fail)]).

%!  measure(+Path, +Library, +Options:list, -Result) is det.
%
%   Result is result(Seconds, Answer): the least CPU time of run/2 in three
%   processes. Library is `chr` or `chr_agg`. The options are size(Size), and
%   replace(Old, New) to change the workload's text.

measure(Path, Library, Options, Best) :-
    (   bench_file(Path, pl, File)
    ->  read_file_to_string(File, Original, [])
    ;   throw(error(existence_error(workload, Path), _))
    ),
    format(atom(Load), ":- use_module(library(~w)). :- chr_option(debug, off). :- chr_option(optimize, full).", [Library]),
    replace(":- use_module(library(chr_agg)).", Load, Original, Loading),
    (   option(replace(Old, New), Options)
    ->  replace(Old, New, Loading, Text)
    ;   Text = Loading
    ),
    option(size(Size), Options, _),
    setup_call_cleanup(tmp_file_stream(Program, Stream, [extension(pl)]),
                       ( write(Stream, Text), close(Stream), maplist(run_once(Program, Size), [A, B, C]) ),
                       delete_file(Program)),
    min_member(Best, [A, B, C]).

replace(Old, New, Text0, Text) :-
    atomic_list_concat(Parts, Old, Text0),
    atomic_list_concat(Parts, New, Text).

run_once(Program, Size, Result) :-
    format(atom(Goal), "~k",
           [ ( ( var(Size) -> size(Size) ; true ),
               ( current_predicate(setup/1) -> setup(Size) ; true ),
               statistics(process_cputime, Start), once(run(Size, Answer)), statistics(process_cputime, End),
               Seconds is End - Start,
               format("~q.~n", [result(Seconds, Answer)])
             )
           ]),
    once(user:file_search_path(project, Root)),
    maplist(format_atom(Root), ["library=~w/prolog", "project=~w"], [Library, Project]),
    current_prolog_flag(executable, Swipl),
    setup_call_cleanup(
        process_create(Swipl, ['-O', '-q', '--stack-limit=8g', '--on-error=status', '-p', Library, '-p', Project,
                               '-g', Goal, '-t', halt, Program],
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
    same_answer(Name, First, Second),
    maplist(arg(1), [First, Second], [A, B]),
    Ratio is A / B,
    (   Ratio < 10
    ->  Format = "~2f"
    ;   Format = "~0f"
    ),
    row([Name, "~3f s"-A, "~3f s"-B, Format-Ratio]).

%!  same_answer(+Name, +Result, +Expected) is det.
%
%   Stops the process unless both results have the same answer.

same_answer(Name, result(_, Answer), result(_, Expected)) :-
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
