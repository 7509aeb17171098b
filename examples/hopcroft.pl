% Hopcroft's minimisation of a deterministic automaton. Its n log n bound needs the size of each block at
% once, and count/2 gives that.
%
%     scripts/run examples/hopcroft.pl

:- use_module(library(chr_agg)).

:- chr_constraint
    move(+int, +any, +int),             % From, Symbol, To
    symbol(+any),
    belongs(+int, +int),                % State, Block
    blocks(+int),                       % The highest block number
    pending(+int, +any),                % Block, Symbol: still to split others by
    refine, mark(+int, +any), hit(+int), leaving(+int, +int), split, split_off(+int, +int, +int),
    fill(+int, +int, +int).

next   @ refine, pending(B, A) # passive <=> mark(B, A), split, refine.
done   @ refine <=> true.

% The states that lead into the block leave their own.
mark   @ mark(B, A), belongs(T, B) # passive, move(S, A, T) # passive ==> hit(S).
marked @ mark(_, _) <=> true.
leave  @ split \ hit(S) # passive, belongs(S, B) # passive <=> leaving(S, B).

divide @ split, leaving(_, B) # passive, count(belongs(_, B), Staying) # passive, count(leaving(_, B), Leaving) # passive
         ==> split_off(B, Staying, Leaving).
split  @ split <=> true.

return @ split_off(B, 0, _) \ leaving(S, B) # passive <=> belongs(S, B).
whole  @ split_off(_, 0, _) <=> true.
number @ split_off(B, Staying, Leaving), blocks(Last) # passive <=>
    New is Last + 1,
    blocks(New),
    ( Leaving =< Staying -> Smaller = New ; Smaller = B ),
    fill(B, New, Smaller).

settle @ fill(B, New, _) \ leaving(S, B) # passive <=> belongs(S, New).
queue  @ fill(B, New, Smaller), symbol(A) # passive, count(pending(B, A), Queued) # passive ==>
    ( Queued > 0 -> pending(New, A) ; pending(Smaller, A) ).
filled @ fill(_, _, _) <=> true.

%!  minimise(+Automaton, -Blocks:list(list)) is det.
%
%   Automaton is automaton(States, Accepting, Symbols, Moves), and has a move
%   for each state and symbol. Blocks are its classes of equivalent states.

minimise(automaton(States, Accepting, Symbols, Moves), Blocks) :-
    findall(Block-State,
            ( maplist(symbol, Symbols), maplist(call, Moves), maplist(in_first_block, States), blocks(1),
              maplist(hit, Accepting), split, refine,
              find_chr_constraint(belongs(State, Block))
            ),
            Pairs),
    msort(Pairs, Sorted),
    group_pairs_by_key(Sorted, Groups),
    pairs_values(Groups, Unordered),
    sort(Unordered, Blocks).

in_first_block(State) :-
    belongs(State, 1).

% Binary numbers by their remainder modulo 6, accepting the multiples of 3.
main :-
    numlist(0, 5, States),
    findall(move(S, Bit, T), ( member(S, States), member(Bit, [0, 1]), T is (2 * S + Bit) mod 6 ), Moves),
    minimise(automaton(States, [0, 3], [0, 1], Moves), Blocks),
    format("Equivalent states: ~w~n", [Blocks]).
