% Seeded random programs with aggregates, negation, definitions and priorities do what the reference interpreter does, firing by firing,
% under each strategy, interpreted and as machine code.
:- use_module(support).
:- use_module('../random/against_reference').

settings(Seed, Settings) :-
    (   Seed mod 15 =:= 0
    ->  Extra = [mixed-[eager], mixed-[eager, attributed], mixed-[attributed, conversion_removal]]
    ;   Seed mod 3 =:= 0
    ->  Extra = [mixed-[observed, attributed]]
    ;   Extra = []
    ),
    foldl(in_turn,
          [ on_demand-[], maintain-[], automatic-[attributed],
            mixed-[late_storage, indexes, dense_keys, history_by_age, native_goals, passive_heads, early_guards, tallies,
                   windows, prefixes]
          | Extra
          ],
          Settings, Seed, _).

in_turn(Strategy-Extras0, Strategy-Extras, Turn, Next) :-
    ( Turn mod 2 =:= 0 -> Extras = [translated|Extras0] ; Extras = Extras0 ),
    Next is Turn + 1.

%   In a thread of its own: each collection, and each level 2, looks at all programs that its engine has run.

disagreements(Family, Seed, Disagreements) :-
    settings(Seed, Settings),
    first_solution(Disagreements, [findall(Found, disagreement(Family, Seed, Settings, Found), Disagreements)], []).

:- begin_tests(against_reference).

test(same_firings, [forall(member(Family-Usual, [aggregates-70, negation-70, joins-70, order-70, derived-30, priorities-30])),
                    Disagreements == []]) :-
    seeds(Usual, Last),
    findall(Seed, between(1, Last, Seed), Seeds),
    maplist(disagreements(Family), Seeds, Lists),
    append(Lists, Disagreements).

:- end_tests(against_reference).
