:- module(measure,
          [ workload_file/2,            % +Name, -File
            measure/4,                  % +File, +Library, +Options, -Result
            same_answer/3,              % +Name, +Result, +Expected
            geometric_mean/2            % +Numbers, -Mean
          ]).
:- use_module(library(aggregate), [aggregate_all/3]).
:- use_module(library(apply), [maplist/2]).
:- use_module(library(lists), [member/2, min_member/2]).
:- use_module(library(option), [option/3]).
:- use_module(library(process), [process_create/3]).
:- use_module(library(readutil), [read_file_to_string/3]).

/** <module> Time one workload, in a process of its own

A workload is a program that loads library(chr_agg) and defines size/1 and
run(Size, Answer).
*/

bench_folder(Folder) :-
    module_property(measure, file(File)),
    file_directory_name(File, Folder).

%!  workload_file(+Name:atom, -File:atom) is det.

workload_file(Name, File) :-
    bench_folder(Folder),
    format(atom(File), "~w/workloads/~w.pl", [Folder, Name]).

%!  measure(+File, +Library, +Options:list, -Result) is det.
%
%   Result is result(Seconds, Answer): the least CPU time of run/2, without
%   loading. Library is `chr` or `chr_agg`. The options are runs(Count),
%   scale(Factor) for the size, and directives(Text) to put behind the
%   use_module/1.

measure(File, Library, Options, Best) :-
    option(runs(Runs), Options, 3),
    option(scale(Scale), Options, 1),
    option(directives(Directives), Options, ""),
    read_file_to_string(File, Text, []),
    atomic_list_concat([Before, After], ":- use_module(library(chr_agg)).", Text),
    file_directory_name(File, Folder),
    setup_call_cleanup(
        tmp_file_stream(Program, Stream, [extension(pl)]),
        ( format(Stream, "~w:- use_module(library(~w)). :- chr_option(debug, off). :- chr_option(optimize, full). ~w~w",
                 [Before, Library, Directives, After]),
          close(Stream),
          length(Results, Runs),
          maplist(run_once(Folder, Program, Scale), Results)
        ),
        delete_file(Program)),
    min_member(Best, Results).

run_once(Folder, Program, Scale, Result) :-
    format(atom(Goal),
           "size(S), N is round(S * ~q), statistics(process_cputime, A), once(run(N, R)), \c
            statistics(process_cputime, B), T is B - A, format('~~q.~~n', [result(T, R)])",
           [Scale]),
    bench_folder(Bench),
    format(atom(Path), "library=~w/../prolog", [Bench]),
    current_prolog_flag(executable, Swipl),
    setup_call_cleanup(
        process_create(Swipl, ['-O', '-q', '--stack-limit=8g', '--on-error=status', '-p', Path, '-g', Goal, '-t', halt, Program],
                       [stdin(null), stdout(pipe(Out)), cwd(Folder)]),
        read(Out, Result),
        close(Out)).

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
