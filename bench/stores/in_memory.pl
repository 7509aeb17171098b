% Deposits to a hundred accounts, each as a transaction that answers with the balance.
:- use_module(library(chr_agg)).
:- use_module(library(chr_agg/stores)).
:- chr_constraint account/2, deposit/2, balance/2.

deposit(A, X), account(A, B) <=> N is B + X, account(A, N).
account(A, B) \ balance(A, Answer) <=> Answer = B.

size(100000).
options([]).

setup(_) :-
    options(Options),
    chr_open(bank, Options),
    forall(between(0, 99, A), chr_call(bank, account(A, 0))).

run(Count, Sum) :-
    aggregate_all(sum(Balance), ( between(1, Count, I), A is I mod 100, chr_call(bank, ( deposit(A, I), balance(A, Balance) )) ), Sum).
