% chr_agg with no option beside optimised library(chr), on the same work and with the answers checked:
%
%     scripts/run bench/compare.pl [SET_OR_WORKLOAD...] [PLOT.svg]
%
% Where a workload has a twin NAME.by_hand.pl, library(chr) runs that. The set `cliffs` runs only if it is named.

:- use_module(measure).
:- use_module(plot).

set(real, real, [chart_parser, dungeon, factoring, futoshiki, gate_chain, infer_types, manual_pages]).
set(plain, workloads, [closure, gcd, hosted, machine, memo, mergesort, order, queens, sieve, unionfind]).
set(unmoded, workloads, [adder, derive, pendulums, walks]).
set(extended, workloads, [bank, dijkstra, euler, sweep]).
set(cliffs, cliffs,
    [ bigint_arithmetic, bigint_equal, bigint_key, body_call, find_one, forall_aggregate, guard_call, idle_freeze,
      join_order, large_key, list_walk, occurs_check, other_thread_heap, rare_functions, rebind, reexport,
      reexport_key, short_engines, short_threads, stream_key, string_equal, term_order
    ]).

main :-
    current_prolog_flag(argv, Arguments),
    partition([Argument]>>file_name_extension(_, svg, Argument), Arguments, Plots, Given),
    ( Given == [] -> Names = [real, plain, unmoded, extended] ; Names = Given ),
    maplist(compare_all, Names, Lists),
    append(Lists, Bars),
    forall(member(Plot, Plots), plot_ratios(Plot, 'Times as fast as optimised library(chr)', Bars)).

compare_all(Name, Bars) :-
    workloads(Name, Folder, Workloads),
    header(['Workload', 'library(chr)', chr_agg, 'Ratio']),
    maplist(compare_one(Folder), Workloads, Ratios),
    geometric_mean(Ratios, Mean),
    row(['geometric mean', '', '', "~1f"-Mean]),
    pairs_keys_values(Bars, Workloads, Ratios).

workloads(Name, Folder, Workloads) :-
    (   set(Name, Folder, Workloads)
    ->  true
    ;   ( set(_, Folder, All), memberchk(Name, All) -> true ; Folder = workloads ),
        Workloads = [Name]
    ).

compare_one(Folder, Name, Ratio) :-
    baseline(Folder/Name, Baseline),
    measure(Folder/Name, chr_agg, [defaults], Ours),
    measure(Baseline, chr, [], Stock),
    ratio_row(Name, Stock, Ours, Ratio).
