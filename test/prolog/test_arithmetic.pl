% The engine's arithmetic gives what is/2 gives, errors included.
:- use_module(library(chr_agg)).
:- use_module(support).

binary([+, -, *, /, //, div, mod, rem, min, max, gcd, /\, \/, xor, <<, >>, **, ^, atan2]).
unary([-, +, abs, float, truncate, round, floor, ceiling, sqrt, sign, \, sin, cos, tan, atan, exp, log]).
comparisons([<, =<, >, >=, =:=, =\=, @<, @=<, @>, @>=]).

operand(N) :-
    member(E, [ 0, 1, -1, 2, -7, 61, 62, 64, 2**31, 2**53 + 1, 2**62 - 1, -(2**62), 2**62, 2**70, 1 rdiv 3,
                0.0, -0.0, 1.0, -2.5, 0.5, 2.0**53, 2.0** -255, 2.0**256, 1.0e308, 1.0e-320, inf, nan
              ]),
    N is E.
operand(1 + 2).
operand(foo).
operand(_).

rule_text(Text) :-
    binary(Binary), unary(Unary), comparisons(Comparisons),
    (   member(F, Binary), format(string(Text), "apply((~q), X, Y, R) <=> R is ~q(X, Y).", [F, F])
    ;   member(F, Unary), format(string(Text), "apply((~q), X, R) <=> R is ~q(X).", [F, F])
    ;   member(C, Comparisons),
        format(string(Text), "apply((~q), X, Y, R) <=> ( ~q(X, Y) -> R = true ; R = false ).", [C, C])
    ).

:- dynamic calculator/1.

load_calculator :-
    findall(Text, rule_text(Text), Rules),
    atomic_list_concat([":- chr_constraint apply/3, apply/4, value/2. value(E, R) <=> R is E."|Rules], ' ', Program),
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
    Expression =.. [F, X, Y],
    member(Engine, [apply(F, X, Y, R), value(Expression, R)]),
    disagreement(R is Expression, R, Engine, Disagreement).

:- begin_tests(arithmetic, [setup(load_calculator)]).

test(binary, All == []) :-
    findall(D, binary_disagreement(D), All).
test(unary, All == []) :-
    unary(Functions),
    findall(D, ( member(F, Functions), operand(X), E =.. [F, X], disagreement(R is E, R, apply(F, X, R), D) ), All).
test(comparisons, All == []) :-
    comparisons(Comparisons),
    findall(D, ( member(C, Comparisons), pair(X, Y), nonvar(X),
                 disagreement(( call(C, X, Y) -> R = true ; R = false ), R, apply(C, X, Y, R), D) ),
            All).
test(flags, [forall(member(Flag-Expected, [prefer_rationals-[1r2, 2], iso-[0.5, 2.0]])), [A, B] == Expected]) :-
    calculator(Module),
    setup_call_cleanup(set_prolog_flag(Flag, true),
                       ( Module:apply(/, 1, 2, A), Module:apply(/, 4, 2, B) ),
                       set_prolog_flag(Flag, false)).
test(long_expression, R == 100000) :-
    calculator(Module),
    length(Ones, 100000),
    foldl([_, E, E + 1]>>true, Ones, 0, Expression),
    Module:value(Expression, R).

:- end_tests(arithmetic).
