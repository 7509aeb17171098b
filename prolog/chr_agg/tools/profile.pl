:- module(chr_agg_profile,
          [ profile_goal/1              % :Goal
          ]).
:- set_module(base(system)).
:- use_module(library(aggregate), [aggregate_all/3]).
:- use_module(library(apply), [maplist/3, maplist/4]).
:- use_module(library(lists), [list_to_set/2, member/2, nth1/3]).
:- use_module(library(pairs), [group_pairs_by_key/2, pairs_values/2]).
:- use_module('../terms').
:- use_module('../compiler/report/problems', [name_variables/2]).
:- use_module('../runtime/driver', [engine_must_see_all/0, state/1]).
:- use_module('../runtime/foreign', [engine_counters/3, engine_switch_tool/4]).
:- use_module('../runtime/programs', [observable_program/2, tool_bit/2]).
:- use_module(accounts, [account_field/2]).
:- use_module(crossings, [crossing_rows/2, goal_counts/1]).
:- use_module(editions, [edition/3]).
:- use_module(words).
:- use_module(written).

/** <module> Print what the counters of accounts.pl have added up

A _ledger_ is ledger(Program, Legend, Before, After), with the counters at the
start and at the end of the goal.
*/

:- meta_predicate profile_goal(0).

%!  profile_goal(:Goal) is semidet.

profile_goal(Goal) :-
    setup_call_cleanup(start(WasOn, Before), once(Goal), report(WasOn, Before)).

start(WasOn, Before-Goals) :-
    switch(WasOn, true),
    goal_counts(Goals),
    findall(Program-Counters, counters(Program, Counters), Before).

switch(WasOn, IsOn) :-
    tool_bit(profile, Bit),
    engine_must_see_all,
    state(State),
    engine_switch_tool(State, Bit, WasOn, IsOn).

counters(Program, Counters) :-
    observable_program(Program, _),
    state(State),
    engine_counters(State, Program, Counters).

report(WasOn, Start-Goals) :-
    findall(Ledger, ledger(Start, Ledger), Ledgers),
    switch(_, WasOn),
    findall(Row, ( member(Ledger, Ledgers), account_row(Ledger, Row) ), Rows),
    (   Rows == []
    ->  format("No rule was tried.~n")
    ;   print_table([rule, tries, firings, partners, 'Prolog goals', ms], Rows),
        findall(Row, ( member(Ledger, Ledgers), scan_row(Ledger, Row) ), Scans),
        print_table(['look-up with no index', in, times, partners], Scans),
        findall(Row, ( member(Ledger, Ledgers), aggregate_row(Ledger, Row) ), Aggregates),
        print_table([aggregate, in, strategy, readings, maintained], Aggregates),
        crossing_rows(Goals, Crossings),
        print_table(['left to Prolog', in, times, why], Crossings)
    ).

ledger(Start, ledger(Program, Legend, Before, After)) :-
    counters(Program, After),
    ( memberchk(Program-Before, Start) -> true ; Before = counters() ),
    After \== Before,
    edition(Program, [profile], Edition),
    get_dict(legend, Edition, Legend).

amount(ledger(_, _, Before, After), Place, Offset, Amount) :-
    Position is Place + Offset + 1,
    arg(Position, After, End),
    ( arg(Position, Before, Start) -> true ; Start = 0 ),
    Amount is End - Start.

account_row(Ledger, [Title, Tries, Firings, Partners, Goals, Milliseconds]) :-
    Ledger = ledger(Program, Legend, _, _),
    keysort(Legend, Sorted),
    member(Account-Place, Sorted),
    memberchk(Account, [rule(_), view(_), model]),
    maplist(account_field, [tries, firings, partners, goals, time], Offsets),
    maplist(amount(Ledger, Place), Offsets, [Tries, Firings, Partners, Goals, Time]),
    ( Account == model -> Time > 0 ; Tries + Partners > 0 ),
    Milliseconds is Time / 1.0e6,
    title(Program, Account, Owner),
    (   Account = rule(_)
    ->  Title = Owner
    ;   string_concat("upkeep of ", Owner, Title)
    ).

title(_, model, "derived constraints").
title(Program, rule(Position), Title) :-
    once(written_rule(Program, Position, Rule)),
    rule_title(Rule, Title).
title(Program, view(Number), Title) :-
    once(( written_query(Program, Query, _, View), get_dict(number, View, Number) )),
    (   written_rule(Program, _, Rule),
        aggregate_text(Rule, Query, Text)
    ->  Title = Text
    ;   view_text(View, Title)
    ).

aggregate_text(Rule, Query, Text) :-
    member(aggregate(head(_, Term, _, _), query(Query, _, _, _), _, _), Rule.aggregates),
    with_names(Rule, [], Term, Named),
    term_text(Named, Text).

%   For an aggregate inside another, which the compiler has taken apart.

view_text(View, Text) :-
    maplist(arg(2), View.heads, Terms),
    with_names(View, [], Terms, Named),
    terms_text(Named, Goal),
    functor(View.kind, Kind, _),
    format(string(Text), "~w of ~w", [Kind, Goal]).

scan_row(Ledger, [Text, Title, Starts, Partners]) :-
    Ledger = ledger(Program, Legend, _, _),
    findall((Account-Text)-Place, scan(Program, Legend, Account, Text, Place), Pairs),
    keysort(Pairs, Sorted),
    group_pairs_by_key(Sorted, Groups),
    member((Account-Text)-Places, Groups),
    maplist(total(Ledger, Places), [0, 1], [Starts, Partners]),
    Partners > 0,
    title(Program, Account, Title).

scan(Program, Legend, Account, Text, Place) :-
    member(scan(Account, Pattern-Names)-Place, Legend),
    Account \== model,
    symbol_of(Pattern, Symbol),
    written_symbol(Program, Symbol, _),
    name_variables(Names, Pattern),
    term_text(Pattern, Text).

total(Ledger, Places, Offset, Total) :-
    aggregate_all(sum(Amount), ( member(Place, Places), amount(Ledger, Place, Offset, Amount) ), Total).

%   Equal aggregates of several rules are one query.

aggregate_row(Ledger, [Text, Owners, Strategy, Readings, Maintained]) :-
    Ledger = ledger(Program, Legend, _, _),
    findall(Query-(Text-Title), reader(Program, Query, Text, Title), Pairs),
    keysort(Pairs, Sorted),
    group_pairs_by_key(Sorted, Groups),
    member(Query-Readers, Groups),
    memberchk(query(Query)-Place, Legend),
    maplist(amount(Ledger, Place), [0, 1], [Readings, Maintained]),
    Readings > 0,
    Readers = [Text-_|_],
    pairs_values(Readers, Titles),
    list_to_set(Titles, Distinct),
    atomic_list_concat(Distinct, ', ', Owners),
    once(written_query(Program, Query, Name, _)),
    atomic_list_concat(Words, '_', Name),
    atomic_list_concat(Words, ' ', Strategy).

reader(Program, Query, Text, Title) :-
    written_rule(Program, Position, Rule),
    title(Program, rule(Position), Title),
    aggregate_text(Rule, Outer, OuterText),
    (   Query-Text = Outer-OuterText
    ;   nested_query(Program, Outer, Query, View),
        view_text(View, Text)
    ).

nested_query(Program, Outer, Query, View) :-
    once(written_query(Program, Outer, _, OuterView)),
    member(query(Inner, _, _, _), OuterView.conditions),
    (   Query = Inner,
        once(written_query(Program, Query, _, View))
    ;   nested_query(Program, Inner, Query, View)
    ).

%   Numbers are flush right, and text is flush left.

print_table(_, []) :-
    !.
print_table(Titles, [First|Rows]) :-
    maplist(maplist(cell), [Titles, First|Rows], Lines),
    findall(Width-Sample, ( nth1(Column, First, Sample), width(Lines, Column, Width) ), Columns),
    nl,
    forall(member(Line, Lines),
           ( maplist(padded, Columns, Line, Cells),
             atomic_list_concat(Cells, '  ', Padded),
             split_string(Padded, "", " ", [Text]),
             format("~w~n", [Text])
           )).

cell(Value, Text) :-
    ( integer(Value) -> Format = "~D" ; float(Value) -> Format = "~2f" ; Format = "~w" ),
    format(string(Text), Format, [Value]).

width(Lines, Column, Width) :-
    aggregate_all(max(Length), ( member(Line, Lines), nth1(Column, Line, Text), string_length(Text, Length) ), Width).

padded(Width-Sample, Text, Cell) :-
    ( number(Sample) -> Format = "~t~w~*|" ; Format = "~w~t~*|" ),
    format(string(Cell), Format, [Text, Width]).
