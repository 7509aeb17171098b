% A client becomes premium when the sum of their accounts reaches 25,000. No rule keeps that sum.
%
%     scripts/run examples/bank.pl

:- use_module(library(chr_agg)).

:- chr_constraint
    client(+any),
    account(+int, +any, +number),       % Number, Client, Balance
    deposit(+int, +number),
    close_account(+int),
    premium(+any),
    statement(+any).

deposit @ deposit(A, Amount), account(A, C, Old) <=> New is Old + Amount, account(A, C, New).
closing @ close_account(A), account(A, _, _) <=> true.

promote @ client(C), sum(B, account(_, C, B), Total) ==>
    Total >= 25000 |
    format("~w becomes a premium client with ~D~n", [C, Total]),
    premium(C).

statement @ statement(C),
    count(account(_, C, _), Count), sum(B, account(_, C, B), Total), max(B, account(_, C, B), Largest) <=>
    format("~w: ~D in ~d account(s), the largest with ~D~n", [C, Total, Count, Largest]).
no_accounts @ statement(C) <=> format("~w has no account~n", [C]).

main :-
    client(ann), client(bob),
    account(1, ann, 12000), account(2, ann, 9000), account(3, bob, 20000),
    statement(ann), statement(bob),
    deposit(2, 4500),
    close_account(3),
    statement(ann), statement(bob).
