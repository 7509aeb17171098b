:- module(chr_agg_views,
          [ share_views/2               % +Program0, -Program
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [foldl/5, maplist/3]).
:- use_module(library(assoc), [assoc_to_values/2, empty_assoc/1, get_assoc/3, put_assoc/4]).

/** <module> Give equivalent aggregates one view

Each condition aggregate(...) of query.pl becomes

    query(Number, Owner, Arguments, Results)

and the program gets:

  - views
    Each with a `number`, which is higher than those of the views nested in
    it, and with its `upkeep`: `forced` if some occurrence asks for it to be
    maintained, `automatic`, or `none`.
  - queries
    query(Number, View, Strategy, Stop), with the number of the view.
*/

%!  share_views(+Program0:dict, -Program:dict) is det.

share_views(Program0, Program) :-
    empty_assoc(Empty),
    foldl(number_conditions, Program0.rules, Rules, tables(0-Empty, 0-Empty), tables(_-ViewTable, _-QueryTable)),
    in_order(QueryTable, NumberedQueries),
    maplist(query_term, NumberedQueries, Queries),
    in_order(ViewTable, NumberedViews),
    maplist(view_dict(Queries), NumberedViews, Views),
    Program = Program0.put(_{rules:Rules, views:Views, queries:Queries}).

%   For a rule or a view.

number_conditions(Holder0, Holder, Tables0, Tables) :-
    foldl(number_condition, Holder0.conditions, Conditions, Tables0, Tables),
    Holder = Holder0.put(conditions, Conditions).

number_condition(Condition0, Condition, Tables0, Tables) :-
    (   Condition0 = aggregate(View0, Strategy, Stop, Owner, Arguments, Results)
    ->  number_conditions(View0, View, Tables0, tables(Views0, Queries0)),
        number_of(View.put(origin, none), View, ViewNumber, Views0, Views),
        Query = query(ViewNumber, Strategy, Stop),
        number_of(Query, Query, Number, Queries0, Queries),
        Condition = query(Number, Owner, Arguments, Results),
        Tables = tables(Views, Queries)
    ;   Condition-Tables = Condition0-Tables0
    ).

%   Items whose keys are variants get one number.

number_of(Key, Item, Number, Count0-Table0, Count-Table) :-
    variant_sha1(Key, Hash),
    (   get_assoc(Hash, Table0, Number-_)
    ->  Count-Table = Count0-Table0
    ;   Count is Count0 + 1,
        Number = Count,
        put_assoc(Hash, Table0, Number-Item, Table)
    ).

in_order(Table, Pairs) :-
    assoc_to_values(Table, Unordered),
    keysort(Unordered, Pairs).

query_term(Number-query(View, Strategy, Stop), query(Number, View, Strategy, Stop)).

view_dict(Queries, Number-View0, View) :-
    (   memberchk(query(_, Number, maintain, _), Queries)
    ->  Upkeep = forced
    ;   memberchk(query(_, Number, automatic, _), Queries)
    ->  Upkeep = automatic
    ;   Upkeep = none
    ),
    View = View0.put(_{number:Number, upkeep:Upkeep}).
