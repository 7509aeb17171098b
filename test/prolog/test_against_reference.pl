% Seeded random programs with aggregates and negation do what the reference interpreter does, firing by firing,
% under each strategy.
:- use_module(support).
:- use_module('../random/against_reference').

settings(Seed, Settings) :-
    Always = [ on_demand-[], maintain-[], automatic-[attributed],
               mixed-[late_storage, indexes, dense_keys, history_by_age, native_goals, passive_heads, early_guards]
             ],
    (   Seed mod 15 =:= 0
    ->  Settings = [mixed-[eager], mixed-[eager, attributed], mixed-[attributed, conversion_removal]|Always]
    ;   Seed mod 3 =:= 0
    ->  Settings = [mixed-[observed, attributed]|Always]
    ;   Settings = Always
    ).

:- begin_tests(against_reference).

test(same_firings, [forall(member(Family, [aggregates, negation, joins])), Disagreements == []]) :-
    seeds(90, Last),
    findall(Disagreement,
            ( between(1, Last, Seed), settings(Seed, Settings), disagreement(Family, Seed, Settings, Disagreement) ),
            Disagreements).

:- end_tests(against_reference).
