% examples/hopcroft.pl without aggregates: each rule that moves a state keeps the sizes.
:- use_module(library(chr_agg)).
:- chr_constraint
    move(+int, +any, +int), symbol(+any), belongs(+int, +int), size(+int, +int), left(+int, +int), blocks(+int),
    pending(+int, +any), refine, mark(+int, +any), hit(+int), leaving(+int, +int), one_left(+int), split,
    split_off(+int, +int, +int), fill(+int, +int, +int), queue(+int, +int, +int, +any).

refine, pending(B, A) # passive <=> mark(B, A), split, refine.
refine <=> true.
mark(B, A), belongs(T, B) # passive, move(S, A, T) # passive ==> hit(S).
mark(_, _) <=> true.
split \ hit(S) # passive, belongs(S, B) # passive <=> leaving(S, B), one_left(B).
one_left(B), left(B, N) # passive <=> M is N + 1, left(B, M).
one_left(B) <=> left(B, 1).
split \ left(B, Leaving) # passive, size(B, N) # passive <=> Staying is N - Leaving, split_off(B, Staying, Leaving).
split <=> true.
split_off(B, 0, _) \ leaving(S, B) # passive <=> belongs(S, B).
split_off(B, 0, Leaving) <=> size(B, Leaving).
split_off(B, Staying, Leaving), blocks(Last) # passive <=>
    New is Last + 1, blocks(New), size(B, Staying), size(New, Leaving),
    ( Leaving =< Staying -> Smaller = New ; Smaller = B ),
    fill(B, New, Smaller).
fill(B, New, _) \ leaving(S, B) # passive <=> belongs(S, New).
fill(B, New, Smaller), symbol(A) # passive ==> queue(B, New, Smaller, A).
fill(_, _, _) <=> true.
pending(B, A) # passive \ queue(B, New, _, A) <=> pending(New, A).
queue(_, _, Smaller, A) <=> pending(Smaller, A).

minimise(automaton(States, Accepting, Symbols, Moves), Blocks) :-
    length(States, Count),
    findall(Block-State,
            ( maplist(symbol, Symbols), maplist(call, Moves), maplist(in_first_block, States), size(1, Count), blocks(1),
              maplist(hit, Accepting), split, refine,
              find_chr_constraint(belongs(State, Block))
            ),
            Pairs),
    msort(Pairs, Sorted), group_pairs_by_key(Sorted, Groups), pairs_values(Groups, Unordered), sort(Unordered, Blocks).

in_first_block(State) :- belongs(State, 1).

:- include(project(bench/inputs/automaton)).
