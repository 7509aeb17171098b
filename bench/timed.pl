:- module(timed,
          [ timed_run/3,                % +Clock, ?Size, -Result
            peak_memory/1               % -Bytes
          ]).
:- use_module(library(lists), [member/2]).
:- use_module(library(readutil), [read_file_to_string/3]).

/** <module> What measure/4 runs in a workload's process */

%!  timed_run(+Clock:oneof([cpu, elapsed]), ?Size:integer, -Result) is det.

timed_run(Clock, Size, result(Seconds, Answer, Bytes)) :-
    (   var(Size)
    ->  in_workload(size(Size))
    ;   true
    ),
    (   current_predicate(user:setup/1)
    ->  in_workload(setup(Size))
    ;   true
    ),
    peak_memory(Before),
    seconds(Clock, Start),
    in_workload(run(Size, Answer)),
    seconds(Clock, End),
    peak_memory(After),
    Seconds is End - Start,
    Bytes is After - Before.

seconds(cpu, Seconds) :- statistics(process_cputime, Seconds).
seconds(elapsed, Seconds) :- get_time(Seconds).

in_workload(Goal) :-
    Module = user,
    once(Module:Goal).

%!  peak_memory(-Bytes:integer) is det.
%
%   Only Linux tells it. Elsewhere it is 0.

peak_memory(Bytes) :-
    (   exists_file('/proc/self/status'),
        read_file_to_string('/proc/self/status', Text, []),
        split_string(Text, "\n", "", Lines),
        member(Line, Lines),
        split_string(Line, ":", " \tkB", ["VmHWM", Number])
    ->  number_string(KiB, Number),
        Bytes is KiB * 1024
    ;   Bytes = 0
    ).
