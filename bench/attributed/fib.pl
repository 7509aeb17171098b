% Memoised Fibonacci numbers modulo a prime. Each new constraint makes one look-up.
:- use_module(library(chr_agg)).
:- chr_constraint fib(+int attr_data, ?int).
size(200000).

fib(N, Known) \ fib(N, Asked) <=> Asked = Known.
fib(N, F) ==> var(F), N < 2 | F = N.
fib(N, F) ==> var(F), N >= 2 | A is N - 1, fib(A, X), B is N - 2, fib(B, Y), F is (X + Y) mod 1000003.

run(N, F) :- fib(N, F).
