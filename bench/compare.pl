% chr_agg beside library(chr), on the same work and with the answers checked:
%
%     scripts/run bench/compare.pl [WORKLOAD...] [PLOT.svg]
%
% Where a workload has a twin NAME.by_hand.pl, library(chr) runs that.

:- use_module(measure).
:- use_module(plot).

set([closure, gcd, hosted, machine, memo, mergesort, order, queens, sieve, unionfind]).
set([adder, derive, pendulums, walks]).
set([bank, dijkstra, euler, sweep]).

main :-
    current_prolog_flag(argv, Arguments),
    partition([Argument]>>file_name_extension(_, svg, Argument), Arguments, Plots, Names),
    (   Names == []
    ->  findall(Set, set(Set), Sets)
    ;   Sets = [Names]
    ),
    maplist(compare_all, Sets, Lists),
    append(Lists, Bars),
    forall(member(Plot, Plots), plot_ratios(Plot, 'Times as fast as optimised library(chr)', Bars)).

compare_all(Names, Bars) :-
    header(['Workload', 'library(chr)', chr_agg, 'Ratio']),
    maplist(compare_one, Names, Ratios),
    geometric_mean(Ratios, Mean),
    row(['geometric mean', '', '', "~1f"-Mean]),
    pairs_keys_values(Bars, Names, Ratios).

compare_one(Name, Ratio) :-
    baseline(Name, Baseline),
    measure(workloads/Name, chr_agg, [], Ours),
    measure(Baseline, chr, [], Stock),
    ratio_row(Name, Stock, Ours, Ratio).
