% The well-founded model of a random ground logic program: propagate, and then falsify what is unfounded.
:- use_module(library(chr_agg)).
:- chr_constraint
    rule(+int, +int, +int),             % its number, its head, and how many of its literals are open
    positive(+int, +int), negative(+int, +int),
    support(+int, +int),                % an open atom, and how many rules it has left
    value(+int, +), lose(+int), lose_all(+int),
    phase(+), next(+), blocked(+int, +int), retry(+int), founded(+int), suspect(+int), changed/0, was_changed/1.
size(3000).

support(A, 0) <=> value(A, false).
rule(_, A, 0), support(A, _) <=> value(A, true).
value(A, true) \ positive(R, A), rule(R, H, N) <=> M is N - 1, rule(R, H, M).
value(A, false) \ negative(R, A), rule(R, H, N) <=> M is N - 1, rule(R, H, M).
value(A, false) \ positive(R, A), rule(R, H, _) <=> lose(H).
value(A, true) \ negative(R, A), rule(R, H, _) <=> lose(H).
lose(A), support(A, N) <=> M is N - 1, support(A, M).
lose(_) <=> true.

next(P), phase(_) <=> phase(P).
phase(block), positive(R, A) ==> blocked(R, A).
phase(spread), rule(R, _, _) ==> retry(R).
founded(A) \ founded(A) <=> true.
founded(A) \ blocked(R, A) <=> retry(R).
blocked(R, _) \ retry(R) <=> true.
rule(R, H, _) \ retry(R) <=> founded(H).
retry(_) <=> true.
phase(sift), support(A, _) ==> suspect(A).
founded(A) \ suspect(A) <=> true.
phase(clear) \ founded(_) <=> true.
phase(clear) \ blocked(_, _) <=> true.
phase(settle) \ suspect(A) <=> lose_all(A).

changed \ changed <=> true.
changed, was_changed(Answer) <=> Answer = true.
was_changed(Answer) <=> Answer = false.

lose_all(A), support(A, _) <=> changed, value(A, false).
lose_all(_) <=> true.

solve :-
    maplist(next, [block, spread, sift, clear, settle, rest]),
    was_changed(Changed),
    ( Changed == true -> solve ; true ).

%   Each atom has one or two rules, with up to two literals on atoms near it.

add_atom(Count, A) :-
    drawn(A, 2, Extra),
    numlist(0, Extra, Rules),
    maplist(add_rule(Count, A), Rules),
    length(Rules, Support),
    support(A, Support).

add_rule(Count, A, Which) :-
    R is 2 * A + Which,
    drawn(R + 2 * Count, 12, Kind),
    Length is min(2, (Kind + 5) // 6),
    findall(Literal, between(1, Length, Literal), Literals),
    maplist(add_literal(Count, R), Literals),
    rule(R, A, Length).

add_literal(Count, R, Which) :-
    drawn(2 * R + Which + 5 * Count, 18, Choice),
    B is (R // 2 + Choice mod 6 - 3) mod Count + 1,
    ( Choice < 6 -> negative(R, B) ; positive(R, B) ).

drawn(Seed, Bound, Number) :-
    Number is powm(Seed + 12345, 65537, 4294967291) mod Bound.

run(Count, True-False) :-
    numlist(1, Count, Atoms),
    phase(rest),
    maplist(add_atom(Count), Atoms),
    solve,
    aggregate_all(sum(A), find_chr_constraint(value(A, true)), True),
    aggregate_all(sum(A), find_chr_constraint(value(A, false)), False).
