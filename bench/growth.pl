% How time and memory grow with ten times the size, and what a stored constraint takes:
%
%     scripts/run bench/growth.pl
%
% Memory is measured on Linux only.

:- use_module(measure).

%   job(Workload, SmallSize, N, Steps): a run of size N takes about Steps. Those of `queens` are exponential.

job(closure, 60, N, N ** 2).
job(gcd, 2000000, N, N).
job(hosted, 20000, N, N * log(N)).
job(machine, 30000, N, N).
job(memo, 40, N, N ** 3).
job(mergesort, 8192, N, N * log(N)).
job(order, 8, N, N ** 3).
job(sieve, 2400, N, N ** 2 / log(N)).
job(unionfind, 30000, N, N).
job(bank, 50000, N, N).
job(dijkstra, 10000, N, N * log(N)).
job(euler, 30000, N, N).
job(sweep, 30000, N, N).

main :-
    header(['Workload', 'Sizes', 'Steps', 'Time of library(chr)', 'Time', 'Memory']),
    forall(job(Name, Small, N, Steps), growth(Name, Small, N-Steps)),
    header(['10,000,000 constraints', 'Bytes each']),
    maplist(footprint, ['keys 1, 2, 3, ...'-1, 'scattered keys'-7919]).

growth(Name, Small, Job) :-
    Large is 10 * Small,
    maplist(sample(Name, Job), [Small, Large], [Before, After]),
    maplist([A, B, "~1f"-Ratio]>>( Ratio is B / max(A, epsilon) ), Before, After, Cells),
    format(atom(Sizes), "~D to ~D", [Small, Large]),
    row([Name, Sizes|Cells]).

%   Memory counts as 1 MB at least: less than that is mostly there beforehand.

sample(Name, Job, Size, [Steps, StockSeconds, Seconds, Memory]) :-
    copy_term(Job, Size-Expression),
    Steps is Expression,
    measure(workloads/Name, chr_agg, [size(Size)], Ours),
    baseline(workloads/Name, Baseline),
    measure(Baseline, chr, [size(Size), runs(1)], Stock),
    same_answer(Name, Ours, Stock),
    Ours = result(Seconds, _, Bytes),
    Memory is max(Bytes, 1 << 20),
    arg(1, Stock, StockSeconds).

footprint(Title-Stride) :-
    Count = 10000000,
    format(atom(Fact), "stride(~d).", [Stride]),
    measure(scaling/store, chr_agg, [size(Count), runs(1), replace("stride(1).", Fact)], Result),
    Half is Count // 2,
    same_answer(Title, Result, result(_, Half)),
    arg(3, Result, Bytes),
    Each is Bytes / Count,
    row([Title, "~0f"-Each]).
