% The limit: four workloads beside the same algorithms written by hand in C++, compiled with -O2.
%
%     scripts/run bench/limit.pl

:- use_module(library(process)).
:- use_module(measure).

job(gcd, 100000000).
job(sieve, 24000).
job(queens, 11).
job(unionfind, 300000).

main :-
    bench_file(limit/by_hand, cpp, Source),
    tmp_file(by_hand, Program),
    process_create(path('c++'), ['-std=c++20', '-O2', '-o', Program, Source], []),
    header(['Workload', chr_agg, 'By hand in C++', 'Ratio']),
    call_cleanup(forall(job(Name, Size), compare_one(Program, Name, Size)), delete_file(Program)).

compare_one(Program, Name, Size) :-
    measure(workloads/Name, chr_agg, [defaults, size(Size)], Ours),
    findall(Result, ( between(1, 3, _), by_hand(Program, Name, Size, Result) ), Results),
    min_member(ByHand, Results),
    ratio_row(Name, Ours, ByHand, _).

by_hand(Program, Name, Size, Result) :-
    setup_call_cleanup(process_create(Program, [Name, Size], [stdout(pipe(Out))]), read(Out, Result), close(Out)).
