% Seeded random programs do in a lasting store what the reference interpreter does.
:- use_module(support).
:- use_module('../random/transactions').

:- begin_tests(against_transactions).

test(same_firings, [forall(member(Between-Seeds, [nothing-10, collect-1, reopen-6, reload-3])), Disagreements == []]) :-
    seeds(Seeds, Last),
    findall(Disagreement,
            ( member(Family, [negation, order, derived, priorities]),
              between(1, Last, Seed),
              store_disagreement(Family, Seed, Between, Disagreement)
            ),
            Disagreements).

:- end_tests(against_transactions).
