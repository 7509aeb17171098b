% What aggregates cost: each case study beside its hand-written twin, both on chr_agg.
%
%     scripts/run bench/twins.pl

:- use_module(measure).

main :-
    header(['Program', 'With aggregates', 'By hand', 'Ratio']),
    maplist(compare_one, [bank, hopcroft, dijkstra, euler, sudoku]).

compare_one(Name) :-
    atom_concat(Name, '.by_hand', Twin),
    measure(workloads/Name, chr_agg, [], Aggregates),
    measure(workloads/Twin, chr_agg, [], ByHand),
    ratio_row(Name, Aggregates, ByHand, _).
