% Lasting stores beside what users would otherwise build, with the answers checked. These are elapsed times.
%
%     scripts/run bench/stores.pl [UPDATES]
%
% UPDATES is for the last table, and 10,000,000 unless given. That takes some minutes.

:- use_module(measure).

main :-
    current_prolog_flag(argv, Arguments),
    ( Arguments = [Text] -> atom_number(Text, Updates) ; Updates = 10000000 ),
    header(['Job', 'The other way', chr_agg, 'Ratio']),
    forall(pair(Title, Other, Own), ( maplist(timed, [Other, Own], [Theirs, Ours]), ratio_row(Title, Theirs, Ours, _) )),
    header(['Updates of 100 keys', 'Peak of memory', 'File and log']),
    Few is Updates // 100,
    maplist(footprint, [Few, Updates]).

pair('100,000 transactions in memory, or round trips to a thread with library(chr)', run(in_thread, chr, []), run(in_memory, chr_agg, [defaults])).
pair('3,000 durable commits, or those of bare SQLite', run(bare_sqlite, chr_agg, [size(3000)]),
     run(in_memory, chr_agg, [size(3000), defaults, Edit])) :-
    with_a_file(true, Edit).
pair('100,000 with sync(false), or likewise', run(bare_sqlite, chr_agg, [replace("FULL", "NORMAL")]), run(in_memory, chr_agg, [defaults, Edit])) :-
    with_a_file(false, Edit).
pair('Opening 1,000,000 constraints, or consulting them', run(opening, chr_agg, [defaults, runs(1), replace("way(store)", "way(facts)")]),
     run(opening, chr_agg, [defaults, runs(1)])).

with_a_file(Syncs, replace("options([]).", Clause)) :-
    format(string(Clause), "options([file(File), sync(~w)]) :- tmp_file(bank, File).", [Syncs]).

timed(run(Name, Library, Options), Result) :-
    measure(stores/Name, Library, [elapsed|Options], Result).

footprint(Updates) :-
    maplist(bench_file, [timed, stores/in_memory], [pl, pl], Files),
    Goal = ( tmp_file(flat, File),
             chr_open(bank, [file(File), sync(false)]),
             forall(between(0, 99, A), chr_call(bank, account(A, 0))),
             forall(between(1, Updates, I), ( A is I mod 100, chr_call(bank, deposit(A, 1)) )),
             chr_call(bank, aggregate_all(sum(B), find_chr_constraint(account(_, B)), Total)),
             timed:peak_memory(Memory),
             aggregate_all(sum(Size), ( member(Suffix, ['', '-wal']), atom_concat(File, Suffix, Path), size_file(Path, Size) ), Disk)
           ),
    in_process(Files, Goal, Total-Memory-Disk),
    same_answer(footprint, result(_, Total), result(_, Updates)),
    row(["~D"-Updates, "~1f MB"-(Memory / 1e6), "~2f MB"-(Disk / 1e6)]).
