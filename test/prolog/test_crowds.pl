% Seeded random comparisons over large stores do the same with and without the indexes of order.
:- use_module(support).
:- use_module(eager).
:- use_module('../random/crowds').

events(Case, Disabled, Events) :-
    Case = case(_, Steps),
    crowd_source(Case, Disabled, Text),
    load_text(Text, Module, Messages),
    assertion(\+ memberchk(message(error, _, _), Messages)),
    collect_as_asked,
    crowd_events(Module, Steps, Events).

differs(Seed) :-
    crowd_case(Seed, Case),
    events(Case, [guard_keys, ordered_indexes, windows, search_indexes, prefixes], Expected),
    assertion(Expected = [_, _|_]),
    \+ events(Case, [], Expected).

:- begin_tests(crowds).

test(same_events, Seeds == []) :-
    seeds(60, Last),
    findall(Seed, ( between(1, Last, Seed), differs(Seed) ), Seeds).

:- end_tests(crowds).
