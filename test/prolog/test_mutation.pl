% setarg/3 and its kin do what they do on library(chr), unless a rule inspects the changed argument.
:- use_module(support).

program("go <=> T = box(1), keep(T), setarg(1, T, 2), show.").
program("go <=> T = box(1), keep(T), ( setarg(1, T, 2), fail ; show ).").
program("go <=> T = box(1), keep(T), ( nb_setarg(1, T, 2), fail ; show ).").
program("go <=> T = box(1), keep(T), nb_linkarg(1, T, new), show.").
program("go <=> T = box(1), keep(pair(T, T)), setarg(1, T, 2), show.").
program("go <=> keep(box(box(1))), bump, bump, show.
         keep(T) \\ bump <=> arg(1, T, Inner), arg(1, Inner, N), M is N + 1, setarg(1, Inner, M).").
program("go <=> A = box(1), B = box(1), keep(A-B), setarg(1, A, 2), show.").
program("go <=> fresh(A), fresh(B), change(A), keep(A-B), show.  fresh(box(1)).  change(T) :- setarg(1, T, 2).").
program("go <=> keep([box(1), box(2)]), bump, show.
         keep(Boxes) \\ bump <=> maplist(setarg(1), Boxes, [a, b]).").
program("go <=> T = box(1), change(T), T = box(N), M is N + 1, keep(M), show.  change(T) :- G = setarg(1, T, 5), G.").
program("go <=> keep(box(0)), forall(between(1, 3, _), bump), show.
         keep(T) \\ bump <=> T = box(N), M is N + 1, nb_setarg(1, T, M).").
program("go <=> D = counts{n:0}, keep(D), nb_set_dict(n, D, 1), show.").
program("go <=> empty_nb_set(S), keep(S), forall(member(X, [b, a, b]), add_nb_set(X, S)), bump.
         keep(S) \\ bump <=> nb_set_to_list(S, L), print(L).").

output_on(Library, Rules, Output) :-
    format(string(Text),
           ":- use_module(library(~w)). :- chr_option(debug, off).
            :- chr_constraint go/0, keep/1, bump/0, show/0.
            keep(T) \\ show <=> print(T).
            ~w~n", [Library, Rules]),
    with_file(Text, File, swipl(['-g', go, '-t', halt, File], "", Output, exit(0))).

:- begin_tests(mutation).

test(as_on_library_chr, [forall(program(Rules)), Found == Expected]) :-
    output_on(chr, Rules, Expected),
    assertion(Expected \== ""),
    output_on(chr_agg, Rules, Found).

:- end_tests(mutation).
