% The job of in_memory.pl as users of library(chr) do it: a thread holds the store, and answers messages.
:- use_module(library(chr_agg)).
:- chr_constraint account(+int, +int), deposit(+int, +int), balance(+int, ?int).

deposit(A, X), account(A, B) <=> N is B + X, account(A, N).
account(A, B) \ balance(A, Answer) <=> Answer = B.

size(100000).

serve :-
    thread_get_message(request(Caller, Goal)),
    ( catch(Goal, Error, true) -> Answer = done(Goal, Error) ; Answer = failed ),
    thread_send_message(Caller, Answer),
    serve.

in_store(Goal) :-
    thread_self(Me),
    thread_send_message(bank, request(Me, Goal)),
    thread_get_message(Answer),
    Answer = done(Goal, Error),
    ( var(Error) -> true ; throw(Error) ).

setup(_) :-
    thread_create(serve, _, [alias(bank), detached(true)]),
    forall(between(0, 99, A), in_store(account(A, 0))).

run(Count, Sum) :-
    aggregate_all(sum(Balance), ( between(1, Count, I), A is I mod 100, in_store(( deposit(A, I), balance(A, Balance) )) ), Sum).
