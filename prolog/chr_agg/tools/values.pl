:- module(chr_agg_values,
          [ aggregate_value/4           % +View, +Module, +Matches, -Value
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [foldl/4, maplist/2, maplist/3, maplist/4]).
:- use_module(library(lists), [member/2, nth0/3, nth1/3, reverse/2, sum_list/2]).
:- use_module(library(pairs), [pairs_keys_values/3]).
:- use_module(library(solution_sequences), [limit/2]).
:- use_module('../compiler/aggregates/parameters', [has_parameter_bound/1]).
:- use_module('../runtime/folds', [fold/6]).

/** <module> The value of an aggregate, from a list of its matches */

%!  aggregate_value(+View:dict, +Module:atom, +Matches:list, -Value) is det.
%
%   Value is value(Results), with Results as its query gives them, or
%   undefined(Why). Why is `empty`, unbound(Match), `parameter` or `callback`.
%
%   @error as is/2, for an element that is no number.

aggregate_value(View, Module, Matches, Value) :-
    _{kind:Kind, scale:Scale} :< View,
    (   has_parameter_bound(Kind)
    ->  value(Kind, Scale, Module, Matches, Value)
    ;   Value = undefined(parameter)
    ).

value(count, _, _, Matches, Value) =>
    length(Matches, Count),
    Value = value([Count]).
value(collect, _, _, Matches, Value) =>
    maplist(arg(2), Matches, Elements),
    Value = value([Elements]).
value(user(Init, Inc, _, Final), _, Module, Matches, Value) =>
    maplist(arg(2), Matches, Elements),
    (   fold(Module, Init, Inc, never, Elements, Working),
        call(Module:Final, Working, Result)
    ->  Value = value([Result])
    ;   Value = undefined(callback)
    ).
value(Kind, Scale, _, Matches, Value) =>
    maplist(arg(2), Matches, Elements),
    ( Scale == numeric -> maplist(evaluated, Elements, Keys) ; Keys = Elements ),
    (   member(Match, Matches),
        arg(2, Match, Element),
        \+ ground(Element)
    ->  Value = undefined(unbound(Match))
    ;   results(Kind, Scale, Keys, Matches, Results)
    ->  Value = value(Results)
    ;   Value = undefined(empty)
    ).

evaluated(Element, Number) :-
    (   ground(Element)
    ->  Number is Element
    ;   true
    ).

%   Fails if there must be a match, and is none.

results(Kind, Scale, Keys, Matches, Results) :-
    (   memberchk(Kind-Order, [min-(<), argmin-(<), max-(>), argmax-(>)])
    ->  pairs_keys_values([First|Others], Keys, Matches),
        foldl(better(Scale-Kind, Order), Others, First, Key-match(_, _, Payload, _)),
        (   memberchk(Kind, [min, max])
        ->  Results = [Key]
        ;   Results = Payload
        )
    ;   memberchk(Kind, [sum, prod, avg, var, stddev])
    ->  ( Keys == [] -> memberchk(Kind, [sum, prod]) ; true ),
        total(Kind, Keys, Result),
        Results = [Result]
    ;   msort(Keys, Sorted),
        statistic(Kind, Sorted, Result),
        Results = [Result]
    ).

statistic(set, Sorted, Set) :-
    sort(Sorted, Set).
statistic(count_distinct, Sorted, Count) :-
    sort(Sorted, Set),
    length(Set, Count).
statistic(bottom(K), Sorted, Least) :-
    findall(Key, limit(K, member(Key, Sorted)), Least).
statistic(top(K), Sorted, Greatest) :-
    reverse(Sorted, Descending),
    statistic(bottom(K), Descending, Greatest).
statistic(median, Sorted, Median) :-
    length(Sorted, Count),
    Middle is Count // 2,
    nth0(Middle, Sorted, Upper),
    (   Count mod 2 =:= 1
    ->  Median = Upper
    ;   nth1(Middle, Sorted, Lower),
        Median is (Lower + Upper) / 2
    ).
statistic(quantile(Q), Sorted, Key) :-
    length(Sorted, Count),
    Rank is max(1, ceiling(rationalize(Q) * Count)),
    nth1(Rank, Sorted, Key).

%   NaN beats every number. Between 1 and 1.0, `min` and `max` go by the standard order.

better(standard-_, Order, Key-Match, Best0, Best) :-
    Best0 = Record-_,
    ( compare(Order, Key, Record) -> Best = Key-Match ; Best = Best0 ).
better(numeric-Kind, Order, Number-Match, Best0, Best) :-
    Best0 = Record-_,
    (   (   call(Order, Number, Record)
        ;   Number =\= Number, Record =:= Record
        ;   memberchk(Kind, [min, max]), Number =:= Record, compare(Order, Number, Record)
        )
    ->  Best = Number-Match
    ;   Best = Best0
    ).

%   Floats are added and multiplied exactly, and rounded once.

total(sum, Numbers, Sum) :-
    exactly(sum_list, Numbers, Sum).
total(prod, Numbers, Product) :-
    exactly(product, Numbers, Product).
total(avg, Numbers, Average) :-
    total(sum, Numbers, Sum),
    length(Numbers, Count),
    Average is Sum / Count.
total(var, Numbers, Variance) :-
    exactly(variance, Numbers, Exact),
    Variance is float(Exact).
total(stddev, Numbers, Deviation) :-
    total(var, Numbers, Variance),
    Deviation is sqrt(Variance).

exactly(Function, Numbers, Result) :-
    (   \+ maplist(rational, Numbers),
        catch(maplist(exact, Numbers, Exact), error(evaluation_error(_), _), fail)
    ->  call(Function, Exact, Rational),
        Result is float(Rational)
    ;   call(Function, Numbers, Result)
    ).

exact(Number, Rational) :-
    Rational is rational(Number).

product(Numbers, Product) :-
    foldl(times, Numbers, 1, Product).

times(Number, Product0, Product) :-
    Product is Product0 * Number.

variance(Numbers, Variance) :-
    maplist(times, Numbers, Numbers, Squares),
    maplist(sum_list, [Numbers, Squares], [Sum, SumOfSquares]),
    length(Numbers, Count),
    Variance is (Count * SumOfSquares - Sum * Sum) * (1 rdiv (Count * Count)).
