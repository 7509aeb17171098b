% chr_agg with no option beside optimised library(chr), on the same work and with the answers checked:
%
%     scripts/run bench/compare.pl [SET_OR_WORKLOAD...] [PLOT.svg]
%
% Where a workload has a twin NAME.by_hand.pl, library(chr) runs that. The set `cliffs` runs only if it is named.

:- use_module(measure).
:- use_module(plot).
:- use_module(sets).

main :-
    current_prolog_flag(argv, Arguments),
    partition([Argument]>>file_name_extension(_, svg, Argument), Arguments, Plots, Given),
    ( Given == [] -> Names = [real, plain, unmoded, extended, ranges] ; Names = Given ),
    maplist(compare_all, Names, Lists),
    append(Lists, Bars),
    forall(member(Plot, Plots), plot_ratios(Plot, 'Times as fast as optimised library(chr)', Bars)).

compare_all(Name, Bars) :-
    workloads(Name, Folder, Workloads),
    header(['Workload', 'library(chr)', chr_agg, 'Ratio', 'Without machine code']),
    maplist(compare_one(Folder), Workloads, Ratios, Interpreted),
    maplist(geometric_mean, [Ratios, Interpreted], [Mean, InterpretedMean]),
    row(['geometric mean', '', '', "~1f"-Mean, "~1f"-InterpretedMean]),
    pairs_keys_values(Bars, Workloads, Ratios).

workloads(Name, Folder, Workloads) :-
    (   set(Name, Folder, Workloads)
    ->  true
    ;   ( set(_, Folder, All), memberchk(Name, All) -> true ; Folder = workloads ),
        Workloads = [Name]
    ).

compare_one(Folder, Name, Ratio, InterpretedRatio) :-
    baseline(Folder/Name, Baseline),
    measure(Folder/Name, chr_agg, [defaults], Ours),
    measure(Folder/Name, chr_agg, [defaults, disable(machine_code)], Interpreted),
    measure(Baseline, chr, [], Stock),
    ratio_cells(Name, Stock, Ours, Ratio, Cells),
    ratio_cells(Name, Stock, Interpreted, InterpretedRatio, [_, _, Last]),
    append([Name|Cells], [Last], Row),
    row(Row).
