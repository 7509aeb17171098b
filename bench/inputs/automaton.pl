% A pseudo-random automaton in which each state has a few equivalent ones.
size(30000).

run(N, Count-Check) :-
    Models is N // 3,
    Last is 3 * Models - 1,
    numlist(0, Last, States),
    findall(move(S, A, T),
            ( member(S, States), member(A, [0, 1]),
              Model is S mod Models,
              T is (Model * Model * 7919 + Model * 31 + A * 104729) mod 1000003 mod Models + S * 7 mod 3 * Models
            ),
            Moves),
    findall(S, ( member(S, States), S mod Models * 48271 mod 65537 < 20000 ), Accepting),
    minimise(automaton(States, Accepting, [0, 1], Moves), Blocks),
    length(Blocks, Count),
    term_hash(Blocks, Check).
