% Fibonacci numbers from the top down, with a memo.
:- use_module(library(chr_agg)).
:- chr_constraint fib/2.
size(20000).

fib(N, Known) \ fib(N, Asked) <=> Asked = Known.
fib(N, F) ==> N < 2 | F = 1.
fib(N, F) ==> N >= 2 | M is N - 1, fib(M, A), L is N - 2, fib(L, B), F is (A + B) mod 1000000007.

run(N, F) :- fib(N, F).
