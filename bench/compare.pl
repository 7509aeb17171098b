% chr_agg beside library(chr), on the same work and with the answers checked:
%
%     scripts/run bench/compare.pl [WORKLOAD...]
%
% Where a workload has a twin NAME.by_hand.pl, library(chr) runs that.

:- use_module(measure).

set([closure, gcd, hosted, machine, memo, mergesort, order, queens, sieve, unionfind]).
set([bank, dijkstra, euler, sweep]).

main :-
    current_prolog_flag(argv, Names),
    (   Names == []
    ->  forall(set(Set), compare_all(Set))
    ;   compare_all(Names)
    ).

compare_all(Names) :-
    header(['Workload', 'library(chr)', chr_agg, 'Ratio']),
    maplist(compare_one, Names, Ratios),
    geometric_mean(Ratios, Mean),
    row(['geometric mean', '', '', "~1f"-Mean]).

compare_one(Name, Ratio) :-
    atom_concat(Name, '.by_hand', Twin),
    (   bench_file(workloads/Twin, pl, _)
    ->  Baseline = Twin
    ;   Baseline = Name
    ),
    measure(workloads/Name, chr_agg, [], Ours),
    measure(workloads/Baseline, chr, [], Stock),
    ratio_row(Name, Stock, Ours, Ratio).
