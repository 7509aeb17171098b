% Opening a store of many constraints, or consulting them as facts.
:- use_module(library(chr_agg)).
:- use_module(library(chr_agg/stores)).
:- chr_constraint account/3, close_account/1.
:- dynamic file/1.

close_account(A), account(A, _, _) <=> true.

size(1000000).
way(store).

entry(Count, account(I, Name, Balance)) :-
    between(1, Count, I),
    Number is I mod 1000,
    atom_concat(client, Number, Name),
    Balance is I * 7919 mod 100003.

setup(Count) :-
    tmp_file(opening, File),
    assertz(file(File)),
    (   way(How), How == store
    ->  chr_open(bank, [file(File), sync(false)]),
        findall(Account, entry(Count, Account), Accounts),
        chr_call(bank, maplist(call, Accounts)),
        chr_close(bank)
    ;   setup_call_cleanup(open(File, write, Out), forall(entry(Count, Account), format(Out, "~q.~n", [Account])), close(Out))
    ).

run(_, Sum) :-
    file(File),
    (   way(How), How == store
    ->  chr_open(bank, [file(File)]),
        chr_call(bank, aggregate_all(sum(B), find_chr_constraint(account(_, _, B)), Sum))
    ;   Facts = facts,
        load_files(Facts:File, []),
        aggregate_all(sum(B), Facts:account(_, _, B), Sum)
    ).
