% The engine's arithmetic gives what is/2 gives, errors included.
:- use_module(library(chr_agg)).
:- use_module(support).

binary([+, -, *, /, //, div, mod, rem, min, max, gcd, /\, \/, xor, <<, >>, **, ^, atan2, atan, lcm, getbit, copysign,
        rdiv]).
unary([-, +, abs, float, truncate, round, floor, ceiling, sqrt, sign, \, sin, cos, tan, atan, exp, log,
       eval, integer, ceil, msb, lsb, popcount, float_integer_part, float_fractional_part, asin, acos, sinh, cosh, tanh,
       asinh, acosh, atanh, log10, erf, erfc, numerator, denominator]).
comparisons([<, =<, >, >=, =:=, =\=, @<, @=<, @>, @>=]).

operand(N) :-
    member(E, [ 0, 1, -1, 2, -7, 61, 62, 64, 2**31, 2**53 + 1, 2**62 - 1, -(2**62), 2**62, 2**70, 1 rdiv 3,
                -5 rdiv 2, 7 rdiv 6, (2**63 - 1) rdiv 2, 1 rdiv (1 - 2**63), 2**63 rdiv 3,
                -(2**63), -(2**63) - 1, 2**64 - 1, 2**64, -(2**64), 1 - 3**100, 2**127 - 1, 1 - 2**128,
                2**1024 - 1, 7**400, -(2**70) rdiv 3**50, -3.0, 1.0e100, -1.0e-200, -inf,
                0.0, -0.0, 1.0, -2.5, 0.5, 2.0**53, 2.0** -255, 2.0**256, 1.0e308, 1.0e-320, inf, nan
              ]),
    N is E.
operand(1 + 2).
operand(foo).
operand(_).

%   The engine has its own copy of a number that has been a key.

rule_text(Text) :-
    binary(Binary), unary(Unary), comparisons(Comparisons),
    (   member(F, Binary), format(string(Text), "apply((~q), X, Y, R) <=> R is ~q(X, Y).", [F, F])
    ;   member(F, Binary), format(string(Text), "on_keys((~q), X, Y, R) <=> R is +(~q(X, Y)).", [F, F])
    ;   member(F, Unary), format(string(Text), "on_keys((~q), X, R) <=> R is +(~q(X)).", [F, F])
    ;   member(C, Comparisons),
        format(string(Text), "on_keys((~q), X, Y, R) <=> ( ~q(X, Y) -> R = true ; R = false ).", [C, C])
    ;   member(F, Unary), format(string(Text), "apply((~q), X, R) <=> R is ~q(X).", [F, F])
    ;   member(C, Comparisons),
        format(string(Text), "apply((~q), X, Y, R) <=> ( ~q(X, Y) -> R = true ; R = false ).", [C, C])
    ).

:- dynamic calculator/1.

load_calculator :-
    findall(Text, rule_text(Text), Rules),
    Common = ":- chr_constraint apply/3, apply/4, on_keys/3, on_keys/4, value/2, key/1, mixed/2, dice/1.
              value(E, R) <=> R is E.
              mixed(X, R) <=> R is (X * 2 + 1) * (X - 4) rdiv 3.
              dice(R) <=> R is random(2**70) - random(1000) * 1000 + random(1000) / random_float.
              key(K) \\ key(K) <=> true.
              on_keys(_, X, Y, _) ==> key(X), key(Y).
              on_keys(_, X, _) ==> key(X).",
    atomic_list_concat([Common|Rules], ' ', Program),
    load_text(Program, Module, []),
    assertz(calculator(Module)).

outcome(Goal, Result, Outcome) :-
    catch(( Goal, Outcome = Result ), error(Formal, _), functor(Formal, Outcome, _)).

%   Which of two faulty operands is met first is not defined.

pair(X, Y) :-
    operand(X), operand(Y),
    \+ ( \+ number(X), \+ number(Y), X \== Y ).

disagreement(Goal, Result, Engine, Goal-Expected-Found) :-
    calculator(Module),
    findall(O, outcome(Goal, Result, O), [Expected]),
    findall(O, outcome(Module:Engine, Result, O), [Found]),
    Found \== Expected.

binary_disagreement(Disagreement) :-
    binary(Functions), member(F, Functions), pair(X, Y),
    \+ ( memberchk(F, [<<, >>, **, ^]), number(Y), abs(Y) > 100 ),
    % SWI-Prolog 9.0.4 dies of this one.
    \+ ( X == -0x8000000000000000, Y == -1 ),
    Expression =.. [F, X, Y],
    member(Engine, [apply(F, X, Y, R), value(Expression, R), on_keys(F, X, Y, R)]),
    disagreement(R is Expression, R, Engine, Disagreement).

%   Of all lengths around those that the engine computes with.

random_number(Number) :-
    random_member(Bits, [8, 30, 54, 63, 66, 130, 520, 1100]),
    random_member(Sign, [1, -1]),
    Integer is Sign * random(2 << random(Bits)),
    random_member(Expression, [Integer, Integer, Integer rdiv (1 + random(2 << random(Bits))), Sign * random_float]),
    Number is Expression.

random_disagreement(Disagreement) :-
    maplist(random_number, [X, Y, Z]),
    random_member(F, [+, -, *, /, //, div, mod, rem, min, max, gcd, /\, \/, xor, rdiv]),
    random_member(G, [+, -, *, /]),
    random_member(H, [+, -, abs, float, round, floor, ceiling, truncate, numerator]),
    Inner =.. [F, X, Y],
    Middle =.. [G, Inner, Z],
    Outer =.. [H, Middle],
    member(Expression-Engine, [Inner-apply(F, X, Y, R), Outer-apply(H, Middle, R), Outer-value(Outer, R)]),
    disagreement(R is Expression, R, Engine, Disagreement).

inferences_of(Goal, Each) :-
    call_time(forall(between(1, 100, _), Goal), Time),
    get_dict(inferences, Time, Inferences),
    Each is round(Inferences / 100).

:- begin_tests(arithmetic, [setup(load_calculator)]).

test(binary, All == []) :-
    findall(D, binary_disagreement(D), All).
test(unary, All == []) :-
    unary(Functions),
    findall(D, ( member(F, Functions), operand(X), E =.. [F, X], member(Engine, [apply(F, X, R), on_keys(F, X, R)]),
                 disagreement(R is E, R, Engine, D) ),
            All).
test(comparisons, All == []) :-
    comparisons(Comparisons),
    findall(D, ( member(C, Comparisons), pair(X, Y), nonvar(X), member(Engine, [apply(C, X, Y, R), on_keys(C, X, Y, R)]),
                 disagreement(( call(C, X, Y) -> R = true ; R = false ), R, Engine, D) ),
            All).
test(flags, [forall(member(Flag-Expected, [prefer_rationals-[1r2, 2], iso-[0.5, 2.0]])), [A, B] == Expected]) :-
    calculator(Module),
    setup_call_cleanup(set_prolog_flag(Flag, true),
                       ( Module:apply(/, 1, 2, A), Module:apply(/, 4, 2, B) ),
                       set_prolog_flag(Flag, false)).
test(an_expression_crosses_once, Whole == Single) :-
    calculator(Module),
    X is 7**400 rdiv 2,
    Module:mixed(X, R),
    assertion(R =:= (X * 2 + 1) * (X - 4) rdiv 3),
    inferences_of(Module:mixed(X, _), Whole),
    inferences_of(Module:apply(*, X, 2, _), Single).
test(random_operands, All == []) :-
    set_random(seed(1)),
    seeds(20000, Count),
    findall(D, ( between(1, Count, _), random_disagreement(D) ), All).
test(random_numbers_are_drawn_in_the_order_of_is, Found == Expected) :-
    calculator(Module),
    set_random(seed(1)),
    Module:dice(Found),
    set_random(seed(1)),
    Expected is random(2**70) - random(1000) * 1000 + random(1000) / random_float.
test(keys_come_back_unchanged, Found == Keys) :-
    calculator(Module),
    findall(Key, ( between(60, 1200, Bits), member(Sign, [1, -1]), member(Divisor, [1, 7, 3**(Bits // 4)]),
                   Key is Sign * (2**Bits + Bits) rdiv Divisor ),
            Numbers),
    sort(Numbers, Keys),
    findall(Key, ( maplist(Module:key, Keys), find_chr_constraint(key(Key)) ), Stored),
    msort(Stored, Found).
test(limit_on_rationals, R == 0.5) :-
    calculator(Module),
    thread_self(Me),
    thread_create(( set_prolog_flag(max_rational_size, 8), set_prolog_flag(max_rational_size_action, float),
                    Module:apply(+, 1r4, 1r4, Sum), thread_send_message(Me, sum(Sum)) ),
                  Thread),
    thread_join(Thread),
    thread_get_message(sum(R)).
test(power_modulo, All == []) :-
    Operands = [0, 1, 2, -1, 7, 1000003, 0x3fffffffffffffff, 0x10000000000000001],
    findall(D, ( member(B, Operands), member(E, Operands), member(M, Operands),
                 disagreement(R is powm(B, E, M), R, value(powm(B, E, M), R), D) ),
            All).
test(long_expression, R == 100000) :-
    calculator(Module),
    length(Ones, 100000),
    foldl([_, E, E + 1]>>true, Ones, 0, Expression),
    Module:value(Expression, R).

:- end_tests(arithmetic).
