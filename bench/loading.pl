% How long a program takes to load, with the library itself:
%
%     scripts/run bench/loading.pl

:- use_module(measure).

main :-
    header(['Rules', 'library(chr)', chr_agg, 'Ratio']),
    forall(member(Count, [0, 500]),
           ( maplist(load_time(Count), [chr, chr_agg], [Stock, Ours]), ratio_row(Count, Stock, Ours, _) )).

%   The answer is the store after a query.

load_time(Count, Library, Best) :-
    with_output_to(string(Text), program(Library, Count)),
    with_file(Text, File,
              findall(result(Seconds, Store),
                      ( between(1, 3, _),
                        in_process([],
                                   ( statistics(process_cputime, Start), load_files(File, []),
                                     statistics(process_cputime, End), Seconds is End - Start,
                                     answer(Store)
                                   ),
                                   Seconds-Store)
                      ),
                      Results)),
    min_member(Best, Results).

program(Library, Count) :-
    format(":- use_module(library(~w)). :- chr_option(debug, off). :- chr_option(optimize, full).~n", [Library]),
    Last is Count // 5,
    forall(between(0, Last, I), format(":- chr_constraint c~d(+int, +int), d~d(+int, +int).~n", [I, I])),
    forall(between(1, Last, I), five_rules(I)),
    format("answer(Store) :- c~d(1, 2), c~d(2, 3), c~d(1, 5), findall(C, find_chr_constraint(C), Cs), msort(Cs, Store).~n",
           [Last, Last, Last]).

%   The groups do not call each other. With one long chain of calls, the analysis of library(chr) runs out of 8 GB.

five_rules(I) :-
    format("c~d(X, Y) \\ c~d(X, Y) <=> true.~n", [I, I]),
    format("c~d(X, X) <=> X > ~d | d~d(X, 0).~n", [I, I, I]),
    format("c~d(X, A) \\ c~d(X, B) <=> A < B | D is B - A, d~d(X, D).~n", [I, I, I]),
    format("c~d(X, Y), c~d(Y, Z) ==> X < Z | d~d(X, Z).~n", [I, I, I]),
    format("c~d(X, Y), d~d(Y, _), d~d(_, X) <=> X + Y > ~d | d~d(Y, X).~n", [I, I, I, I, I]).
