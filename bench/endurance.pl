% What a process that runs for months needs: flat memory, and loops that can be stopped.
%
%     scripts/run bench/endurance.pl

:- use_module(measure).

main :-
    header(['Loop', 'Peak after 300,000 updates', 'After 30,000,000', 'Ratio']),
    maplist(peaks, [replace, updates]),
    header(['Endless loop', 'Longest delay after the time limit']),
    bench_file(endurance/loops, pl, File),
    in_process([File], findall(Name-Delay, delay(Name, Delay), Delays), Delays),
    forall(member(Name-Delay, Delays), row([Name, "~1f ms"-(1000 * Delay)])).

peaks(Name) :-
    maplist(peak(Name), [300000, 30000000], [Few, Many]),
    same_answer(Name, Few, Many),
    maplist(arg(3), [Few, Many], [Low, High]),
    row([Name, "~1f MB"-(Low / 1e6), "~1f MB"-(High / 1e6), "~2f"-(High / Low)]).

%   Of the whole process.

peak(Name, Updates, result(_, Answer, Bytes)) :-
    maplist(bench_file, [timed, endurance/Name], [pl, pl], Files),
    in_process(Files, ( run(Updates, Answer), timed:peak_memory(Bytes) ), Answer-Bytes).
