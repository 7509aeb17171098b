% What `debug off` and `optimize full` are worth to chr_agg:
%
%     scripts/run bench/options.pl

:- use_module(measure).
:- use_module(sets).

main :-
    header(['Set', 'Without options / with them', 'Highest', 'On']),
    maplist(compare_set, [real, plain, extended]).

compare_set(Set) :-
    set(Set, Folder, Workloads),
    maplist(gain(Folder), Workloads, Ratios),
    geometric_mean(Ratios, Mean),
    pairs_keys_values(Pairs, Ratios, Workloads),
    max_member(Highest-Name, Pairs),
    row([Set, "~2f"-Mean, "~2f"-Highest, Name]).

gain(Folder, Name, Ratio) :-
    measure(Folder/Name, chr_agg, [defaults, runs(5)], Without),
    measure(Folder/Name, chr_agg, [runs(5)], With),
    ratio_cells(Name, Without, With, Ratio, _).
