% CHR compiled to action rules, beside library(chr) and the engine, with the answers checked:
%
%     scripts/run bench/agents.pl [PROGRAM...]

:- use_module(measure).

program(fibonacci, agents/fibonacci, 2000).
program(adder, workloads/adder, 8).
program(leq, workloads/order, 40).
program(primes, workloads/sieve, 6000).
program(well_founded, agents/well_founded, 300).
program(zebra, agents/zebra, 100).

optimisation(Name) :-
    member(Name, [ indexes, late_storage, early_guards, passive_heads, history_by_age,
                   combined_agents, merged_rules, never_triggering, relays, silent_removal
                 ]).

main :-
    current_prolog_flag(argv, Wanted),
    header(['Program', 'Size', 'Basic schema', 'Optimised schema', 'library(chr)', 'Engine', 'Optimised / library(chr)']),
    findall(Ratio, ( program(Name, Path, Size), is_wanted(Wanted, Name), compare_one(Name, Path, Size, Ratio) ), Ratios),
    geometric_mean(Ratios, Mean),
    row(['geometric mean', '', '', '', '', '', "~2f"-Mean]).

is_wanted(Wanted, Name) :-
    ( Wanted == [] -> true ; memberchk(Name, Wanted) ).

compare_one(Name, Path, Size, Ratio) :-
    Agents = [size(Size), backend(action_rules)],
    findall(disable(Optimisation), optimisation(Optimisation), Disabled),
    append([runs(1)|Agents], Disabled, Basic),
    maplist(measure(Path), [chr_agg, chr_agg, chr, chr_agg], [Basic, Agents, [size(Size)], [size(Size)]], Results),
    Results = [_, Optimised, Stock, _],
    maplist(same_answer(Name, Stock), Results),
    maplist(arg(1), [Optimised, Stock], [Ours, Theirs]),
    Ratio is Ours / Theirs,
    findall("~3f s"-Seconds, member(result(Seconds, _, _), Results), Times),
    append([Name, "~D"-Size|Times], ["~2f"-Ratio], Cells),
    row(Cells).
