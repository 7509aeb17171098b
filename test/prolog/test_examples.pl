% The examples, each against an independent answer on seeded random input.
:- use_module(library(chr_agg)).
:- use_module(library(clpfd)).
:- use_module(library(ugraphs)).
:- use_module(support).

seeded(Count) :-
    between(1, Count, Seed),
    set_random(seed(Seed)).

random_pairs(Nodes, Count, Pairs) :-
    findall(A-B, ( between(1, Count, _), random_between(1, Nodes, A), random_between(1, Nodes, B) ), Pairs).

:- begin_tests(bank).

test(output, Output == "ann: 21,000 in 2 account(s), the largest with 12,000\n\c
                        bob: 20,000 in 1 account(s), the largest with 20,000\n\c
                        ann becomes a premium client with 25,500\n\c
                        ann: 25,500 in 2 account(s), the largest with 13,500\n\c
                        bob has no account\n") :-
    run_example(bank, [], Output, exit(0)).
test(premium_clients, [forall(seeded(20)), Found == Expected]) :-
    example(bank, Module),
    findall(A-Amount, ( between(1, 300, _), random_between(0, 39, A), random_between(0, 650, Amount) ), Deposits),
    findall(client(C), between(0, 3, C), Clients),
    findall(account(A, C, 0), ( between(0, 39, A), C is A mod 4 ), Accounts),
    findall(deposit(A, Amount), member(A-Amount, Deposits), Goals),
    with_output_to(string(_), maplist(maplist(Module:call), [Clients, Accounts, Goals])),
    findall(C, ( between(0, 3, C), find_chr_constraint(premium(C)) ), Found),
    findall(C, ( between(0, 3, C), aggregate_all(sum(X), ( member(A-X, Deposits), A mod 4 =:= C ), Sum), Sum >= 25000 ),
            Expected).

:- end_tests(bank).

bellman_ford(Roads, Distances0, Distances) :-
    findall(Q-E, ( member(Q-E, Distances0) ; member(road(P, Q, L), Roads), memberchk(P-D, Distances0), E is D + L ), All),
    msort(All, Sorted),
    sort(1, @<, Sorted, Distances1),
    (   Distances1 == Distances0
    ->  Distances = Distances0
    ;   bellman_ford(Roads, Distances1, Distances)
    ).

%   Moore's algorithm. Classes are State-Class pairs.

moore(Moves, Classes0, Blocks) :-
    findall((Class-Next)-S,
            ( member(S-Class, Classes0), findall(C, ( member(move(S, _, T), Moves), memberchk(T-C, Classes0) ), Next) ),
            Pairs),
    msort(Pairs, Sorted),
    group_pairs_by_key(Sorted, Groups),
    pairs_values(Groups, Found),
    findall(S-First, ( member([First|Others], Found), member(S, [First|Others]) ), Classes1),
    msort(Classes1, Classes),
    (   Classes == Classes0
    ->  sort(Found, Blocks)
    ;   moore(Moves, Classes, Blocks)
    ).

sudoku_by_clpfd(Puzzle, Solution) :-
    atom_chars(Puzzle, Characters),
    maplist([C, D]>>( atom_number(C, D) -> true ; true ), Characters, Digits),
    Digits ins 1..9,
    findall(Cells, ( member(Key, [P // 9, P mod 9, P // 27 * 3 + P mod 9 // 3]), between(0, 8, Unit),
                     findall(P, ( between(0, 80, P), Key =:= Unit ), Cells) ),
            Units),
    maplist(distinct_cells(Digits), Units),
    labeling([ff], Digits),
    atomic_list_concat(Digits, Atom),
    atom_string(Atom, Solution).

distinct_cells(Digits, Cells) :-
    maplist(digit_at(Digits), Cells, Unit),
    all_different(Unit).

digit_at(Digits, Cell, Digit) :-
    nth0(Cell, Digits, Digit).

puzzle('.6...7.4....1.2.39......5...4......6..9...8..2.8....548.3.........9....8.5.6...2.').
puzzle('.6...7.4....1.2.39......5...4......6..9...8..2.8....548.3.........9....8.5.6.....').
puzzle(Clash) :- format(atom(Clash), "11~`.t~81|", []).

change_edges([], _, _).
change_edges([A-B|Changes], Module, Edges0) :-
    (   selectchk(A-B, Edges0, Edges)
    ->  Module:cut(A, B)
    ;   Edges = [A-B|Edges0],
        Module:edge(A, B)
    ),
    vertices_edges_to_ugraph([1], Edges, Graph),
    reachable(1, Graph, Expected),
    Module:reachable(Found),
    assertion(Found == Expected),
    change_edges(Changes, Module, Edges).

:- begin_tests(case_studies).

test(dijkstra, [forall(seeded(20)), Found == Expected]) :-
    example(dijkstra, Module),
    random_pairs(60, 200, Pairs),
    findall(road(A, B, L), ( member(A-B, Pairs), random_between(0, 20, L) ), Roads),
    Module:distances(Roads, 1, Found),
    bellman_ford(Roads, [1-0], Expected).
test(euler, Answers == [no, yes]) :-
    example(euler, Module),
    findall(Answer,
            ( seeded(60),
              random_pairs(3, 4, Pairs),
              pairs_keys_values(Pairs, Froms, Tos),
              maplist(Module:arc, Froms, Tos),
              Module:has_tour(Answer),
              ( msort(Froms, Sorted), msort(Tos, Sorted) -> assertion(Answer == yes) ; assertion(Answer == no) )
            ),
            All),
    sort(All, Answers).
test(hopcroft, [forall(seeded(30)), Found == Expected]) :-
    example(hopcroft, Module),
    numlist(0, 59, States),
    % Each state copies one of twenty, so that many are equivalent.
    findall(move(S, A, T), ( between(0, 19, Model), member(A, [a, b]), random_between(0, 19, Next),
                             member(Copy, [0, 20, 40]), S is Model + Copy, T is Next + 20 * random(3) ),
            Moves),
    findall(S, ( between(0, 19, Model), maybe(0.2), member(Copy, [0, 20, 40]), S is Model + Copy ), Accepting),
    Module:minimise(automaton(States, Accepting, [a, b], Moves), Found),
    findall(S-Class, ( member(S, States), ( memberchk(S, Accepting) -> Class = yes ; Class = no ) ), Classes),
    moore(Moves, Classes, Expected).
test(sudoku, [forall(puzzle(Puzzle)), Found == Expected]) :-
    example(sudoku, Module),
    findall(Solution, Module:sudoku(Puzzle, Solution), Ours),
    findall(Solution, sudoku_by_clpfd(Puzzle, Solution), Theirs),
    maplist(msort, [Ours, Theirs], [Found, Expected]).
test(reachability, [forall(seeded(20))]) :-
    example(reachability, Module),
    random_pairs(12, 22, Pool),
    findall(Edge, ( between(1, 150, _), random_member(Edge, Pool) ), Changes),
    Module:source(1),
    change_edges(Changes, Module, []).
test(runs, [forall(member(Name, [dijkstra, euler, hopcroft, reachability, sudoku])), Status == exit(0)]) :-
    run_example(Name, [], _, Status).

:- end_tests(case_studies).

:- begin_tests(domains).

test(output, Output == "9567 + 1085 = 10652\n6 queens can stand in 4 ways.\n") :-
    run_example(domains, ['6'], Output, exit(0)).
test(linear_equations, [forall(seeded(30)), Found == Expected]) :-
    example(domains, Module),
    length(Coefficients, 4),
    maplist([C]>>( random_between(1, 5, Size), random_member(Sign, [1, -1]), C is Sign * Size ), Coefficients),
    numlist(0, 6, Values),
    same_length(Coefficients, Unknowns),
    maplist(Module:unknown(Values), Unknowns),
    maplist([C, U, C*U]>>true, Coefficients, Unknowns, Terms),
    findall(Xs, Module:( all_different(Unknowns), linear(Terms), maplist(label, Unknowns, Xs) ), Found),
    findall(Xs, ( length(Xs, 4), Xs ins 0..6, all_different(Xs), scalar_product(Coefficients, Xs, #=, 0), label(Xs) ), Expected).

:- end_tests(domains).

%   The program of the example with built-in aggregates.

built_in_twin(":- chr_constraint order/2, cancel/2, customer/1, summary/2, has_few/1, has_many/1.
               cancel(C, P), order(C, P) <=> true.
               summary(C, S), count(order(C, _), N), sum(P, order(C, P), T), collect(Q, order(C, Q), Qs) <=>
                   max_list([0|Qs], L), S = orders(N, T, L).
               customer(C), sum(P, order(C, P), T) ==> T >= 100 | format('~w has ordered for ~d~n', [C, T]).
               has_few(C), count(order(C, _), N) <=> N < 3 | true.
               has_few(_) <=> fail.
               has_many(C), count(order(C, _), N) <=> N >= 3 | true.
               has_many(_) <=> fail.").

random_orders(0, _, []) :- !.
random_orders(Count, Open0, [Step, Question|Steps]) :-
    (   maybe(0.45),
        random_select(Customer-Price, Open0, Open)
    ->  Step = cancel(Customer, Price)
    ;   random_member(Customer, [ann, bob, cy]),
        random_member(Price, [10, 20, 35, 60]),
        Step-Open = order(Customer, Price)-[Customer-Price|Open0]
    ),
    random_member(Asked, [ann, bob, cy]),
    random_member(Question, [summary(Asked, _), has_few(Asked), has_many(Asked), customer(Asked), true]),
    Rest is Count - 1,
    random_orders(Rest, Open, Steps).

transcript(Module, Steps, Text) :-
    with_output_to(string(Text), \+ \+ maplist(print_outcome(Module), Steps)).

print_outcome(Module, Step) :-
    ( Module:Step -> print(Step) ; write(no) ),
    nl.

:- begin_tests(own_aggregates).

test(output, Output == "ann: 2 orders for 80, the largest for 50\nann has ordered for 105\nann: 2 orders for 55, the largest for 30\n") :-
    run_example(own_aggregates, [], Output, exit(0)).
test(as_the_built_in_ones, [forall(seeded(20)), Found == Expected]) :-
    example(own_aggregates, Own),
    built_in_twin(Text),
    load_text(Text, Twin, []),
    random_orders(80, [], Steps),
    transcript(Twin, Steps, Expected),
    transcript(Own, Steps, Found).

:- end_tests(own_aggregates).
