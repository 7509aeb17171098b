% Table 1 of "Attributed Data for CHR Indexing" for this engine, on programs of the same kinds:
%
%     scripts/run bench/attributed.pl
%
% The last column is the program without its attr_data declarations, so with the compiler's own choice.

:- use_module(measure).

%   program(Name, Path, Edits)

program(grammar, attributed/grammar, []).
program(machine, workloads/machine,
        [replace("reg(+int, +int), op(+int, +any), pc(+int)",
                 "reg(+int attr_data, +int), op(+int attr_data, +any), pc(+int attr_data)")]).
program(mergesort, workloads/mergesort,
        [replace("next(+int, +int), chain(+int, +int)",
                 "next(+int attr_data, +int attr_data), chain(+int, +int attr_data)")]).
program(reverse, attributed/reverse, []).
program(unionfind, workloads/unionfind,
        [ replace("root(+int,", "root(+int attr_data,"), replace("find(+int,", "find(+int attr_data,"),
          replace("(+int, +int)", "(+int attr_data, +int attr_data)")
        ]).
program(turing, attributed/turing, []).
program(models, attributed/models, []).
program(fib, attributed/fib, []).
program(fib2, attributed/fib,
        [replace("fib(N, Known) \\ fib(N, Asked) <=> Asked = Known.",
                 "fib(N, Asked), fib(N, Known) <=> Asked = Known, fib(N, Known).")]).
program(paths, attributed/paths, []).
program(paths2, attributed/paths,
        [replace("arc(V, K, W, Cost) # passive \\ relax(V, K, D) <=> L is D + Cost, label(W, L), J is K + 1, relax(V, J, D).",
                 "arc(V, _, W, Cost) # passive, relax(V, _, D) ==> L is D + Cost, label(W, L).")]).

setting([disable(attributed_data), disable(dense_keys)]).
setting([disable(attributed_data)]).
setting([disable(conversion_removal)]).
setting([]).
setting([replace(" attr_data", "")]).

main :-
    header(['Program', 'Hash tables', 'With arrays', 'Attributed', 'Rewritten', 'Automatic']),
    forall(program(Name, Path, Edits), compare_settings(Name, Path, Edits)).

compare_settings(Name, Path, Edits) :-
    findall(Result, ( setting(Setting), append(Edits, Setting, Options), measure(Path, chr_agg, Options, Result) ),
            [Hashed|Others]),
    maplist(same_answer(Name, Hashed), Others),
    arg(1, Hashed, Seconds),
    findall("~0f%"-Share, ( member(result(Time, _, _), Others), Share is 100 * Time / Seconds ), Cells),
    row([Name, "~3f s"-Seconds|Cells]).
