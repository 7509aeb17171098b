% chr_agg beside library(chr), on the same work and with the answers checked:
%
%     scripts/run bench/compare.pl [WORKLOAD...]
%
% Where a workload has a twin NAME.by_hand.pl, library(chr) runs that.

:- use_module(measure).

set(plain, [closure, gcd, hosted, machine, memo, mergesort, order, queens, sieve, unionfind]).
set(extended, [bank]).

main :-
    current_prolog_flag(argv, Names),
    (   Names == []
    ->  forall(set(_, Set), compare_all(Set))
    ;   compare_all(Names)
    ).

compare_all(Names) :-
    format("| Workload | library(chr) | chr_agg | Ratio |~n|---|--:|--:|--:|~n"),
    maplist(compare_one, Names, Ratios),
    geometric_mean(Ratios, Mean),
    format("| geometric mean | | | ~1f |~n~n", [Mean]).

compare_one(Name, Ratio) :-
    workload_file(Name, File),
    atom_concat(Name, '.by_hand', TwinName),
    workload_file(TwinName, Twin),
    (   exists_file(Twin)
    ->  Baseline = Twin
    ;   Baseline = File
    ),
    measure(File, chr_agg, [], Ours),
    measure(Baseline, chr, [], Stock),
    same_answer(Name, Ours, Stock),
    maplist(arg(1), [Ours, Stock], [OurTime, StockTime]),
    Ratio is StockTime / OurTime,
    format("| ~w | ~3f s | ~3f s | ~1f |~n", [Name, StockTime, OurTime, Ratio]),
    flush_output.
