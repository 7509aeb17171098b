% What a process that runs for months needs: flat memory, and loops that can be stopped.
%
%     scripts/run bench/endurance.pl

:- use_module(measure).

main :-
    header(['Updates', 'Rise of peak memory', 'Ratio']),
    maplist(updates, [200000, 2000000], [Few, Many]),
    same_answer(updates, Few, Many),
    maplist(arg(3), [Few, Many], [Low, High]),
    row(["~D"-200000, "~1f MB"-(Low / 1e6), '']),
    row(["~D"-2000000, "~1f MB"-(High / 1e6), "~2f"-(High / Low)]),
    header(['Endless loop', 'Longest delay after the time limit']),
    bench_file(endurance/loops, pl, File),
    in_process([File], findall(Name-Delay, delay(Name, Delay), Delays), Delays),
    forall(member(Name-Delay, Delays), row([Name, "~1f ms"-(1000 * Delay)])).

updates(Count, Result) :-
    measure(endurance/updates, chr_agg, [size(Count), runs(1)], Result).
