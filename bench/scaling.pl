% How the cost of aggregates grows, and how the automatic strategy compares with the two forced ones:
%
%     scripts/run bench/scaling.pl

:- use_module(measure).

main :-
    updates,
    dijkstra,
    strategies.

updates :-
    Sizes = [1000, 10000, 100000, 1000000],
    findall("~D"-Size, member(Size, Sizes), Titles),
    header(['ns for an update, by elements'|Titles]),
    forall(member(Name, [unaffected, total, least, join, nested]),
           ( maplist(update_cost(Name), Sizes, Cells), row([Name|Cells]) )).

update_cost(Name, Size, "~0f"-Nanoseconds) :-
    format(atom(Aggregate), "~w(R) # maintain", [Name]),
    measure(scaling/updates, chr_agg, [size(Size), replace("total(R) # maintain", Aggregate)], Result),
    last_reading(Name, Size, Expected),
    same_answer(Name, Result, result(_, Expected)),
    arg(1, Result, Seconds),
    Nanoseconds is Seconds * 1.0e9 / 200000.

%   What scaling/updates.pl must answer, by plain Prolog.

last_reading(Name, Size, Reading) :-
    functor(Values, values, Size),
    forall(between(1, Size, Place), ( V is (Place - 1) * 7919 mod 1000003, nb_setarg(Place, Values, V) )),
    forall(( member(Count, [1000, 200000]), between(1, Count, Step) ),
           ( K is Count + 1 - Step,
             Place is K * 104729 mod Size + 1,
             V is K * 48271 mod 1000003,
             nb_setarg(Place, Values, V)
           )),
    reading(Name, Values, Size, Reading).

reading(unaffected, _, Size, R) :- R is Size // 100.
reading(total, Values, _, R) :- aggregate_all(sum(V), arg(_, Values, V), R).
reading(least, Values, _, R) :- aggregate_all(min(V), arg(_, Values, V), R).
reading(join, Values, _, R) :- aggregate_all(sum(V * ((Place - 1) // 100)), arg(Place, Values, V), R).
reading(nested, Values, Size, R) :-
    Teams is Size // 100,
    aggregate_all(max(Sum), ( between(1, Teams, Team), team_sum(Values, Team, Sum) ), R).

team_sum(Values, Team, Sum) :-
    aggregate_all(sum(V), ( between(0, 99, I), Place is Team * 100 - I, arg(Place, Values, V) ), Sum).

dijkstra :-
    header(['Dijkstra, vertices', 'Time', 'ns / (n log2 n)']),
    forall(member(Size, [8192, 32768, 131072, 524288]),
           ( measure(workloads/dijkstra, chr_agg, [size(Size)], Result),
             measure(workloads/'dijkstra.by_hand', chr_agg, [size(Size), runs(1)], Twin),
             same_answer(dijkstra, Result, Twin),
             arg(1, Result, Seconds),
             Unit is Seconds * 1.0e9 / (Size * log(Size) / log(2)),
             row(["~D"-Size, "~3f s"-Seconds, "~0f"-Unit])
           )).

strategies :-
    header(['Updates for each reading', 'On demand', 'Maintained', 'Automatic', 'Automatic / better']),
    forall(member(Updates, [1, 100, 3000, 100000, 500000]),
           ( maplist(with_strategy(Updates), ["# on_demand", "# maintain", ""], Results),
             Results = [First|Others],
             maplist(same_answer(mix, First), Others),
             maplist(arg(1), Results, [Demand, Maintained, Automatic]),
             Ratio is Automatic / min(Demand, Maintained),
             row(["~D"-Updates, "~3f s"-Demand, "~3f s"-Maintained, "~3f s"-Automatic, "~2f"-Ratio])
           )).

with_strategy(Updates, Annotation, Result) :-
    measure(scaling/mix, chr_agg, [size(Updates), replace("# maintain", Annotation)], Result).
