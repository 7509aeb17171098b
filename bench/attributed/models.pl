% Unit propagation in a propositional logic program, as in computing its well-founded model.
:- use_module(library(chr_agg)).
:- chr_constraint rule(+any attr_data, +any attr_data, +int), needs(+any attr_data, +any attr_data),
                  holds(+any attr_data), met(+any attr_data), program(+int, +int).
size(60000).

holds(A) \ holds(A) <=> true.
holds(A) \ needs(R, A) <=> met(R).
met(R), rule(R, Head, 1) <=> holds(Head).
met(R), rule(R, Head, K) <=> J is K - 1, rule(R, Head, J).
program(I, N) <=> I >= N | true.
program(I, N) <=>
    A is I // 2, B is I * 7919 mod 1000003 mod I, J is I + 1,
    rule(r(I), p(I), 2), needs(r(I), p(A)), needs(r(I), p(B)), program(J, N).

run(N, Count) :- program(1, N), holds(p(0)), aggregate_all(count, find_chr_constraint(holds(_)), Count).
