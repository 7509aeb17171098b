% Derived constraints beside incremental tabling, and a priority beside takemin, with the answers checked:
%
%     scripts/run bench/levels.pl
%
% bench/clips.pl has the first two beside CLIPS.

:- use_module(measure).

main :-
    header(['Reachability under edge changes', 'Incremental tabling', chr_agg, 'Ratio']),
    forall(member(Name, [from_root, all_pairs]),
           ( atom_concat(Name, '.tabled', Twin),
             measure(levels/Twin, chr_agg, [runs(1)], Tabled),
             measure(levels/Name, chr_agg, [defaults], Derived),
             ratio_row(Name, Tabled, Derived, _)
           )),
    header(['Job', 'By priority', 'By takemin', 'Ratio']),
    measure(levels/shortest, chr_agg, [defaults, runs(7)], ByPriority),
    measure(workloads/dijkstra, chr_agg, [defaults, runs(7)], ByTakemin),
    ratio_row(dijkstra, ByPriority, ByTakemin, _).
