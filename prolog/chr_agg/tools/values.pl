:- module(chr_agg_values,
          [ aggregate_value/4           % +Kind, +Module, +Matches, -Value
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [foldl/4, maplist/2, maplist/3, maplist/4]).
:- use_module(library(lists), [member/2, sum_list/2]).
:- use_module(library(pairs), [pairs_keys_values/3]).
:- use_module('../runtime/folds', [fold/6]).

/** <module> The value of an aggregate, from a list of its matches */

%!  aggregate_value(+Kind, +Module:atom, +Matches:list, -Value) is det.
%
%   Value is value(Results), with Results as its query gives them, or
%   undefined(Why). Why is `empty`, unbound(Match) or `callback`.
%
%   @error as is/2, for an element that is no number.

aggregate_value(count, _, Matches, Value) =>
    length(Matches, Count),
    Value = value([Count]).
aggregate_value(collect, _, Matches, Value) =>
    maplist(arg(2), Matches, Elements),
    Value = value([Elements]).
aggregate_value(user(Init, Inc, _, Final), Module, Matches, Value) =>
    maplist(arg(2), Matches, Elements),
    (   fold(Module, Init, Inc, never, Elements, Working),
        call(Module:Final, Working, Result)
    ->  Value = value([Result])
    ;   Value = undefined(callback)
    ).
aggregate_value(Kind, _, Matches, Value) =>
    maplist(arg(2), Matches, Elements),
    maplist(evaluated, Elements, Numbers),
    (   member(Match, Matches),
        arg(2, Match, Element),
        \+ ground(Element)
    ->  Value = undefined(unbound(Match))
    ;   Matches == [],
        \+ memberchk(Kind, [sum, prod])
    ->  Value = undefined(empty)
    ;   arithmetic(Kind, Numbers, Matches, Results),
        Value = value(Results)
    ).

evaluated(Element, Number) :-
    (   ground(Element)
    ->  Number is Element
    ;   true
    ).

arithmetic(Kind, Numbers, Matches, Results) :-
    (   memberchk(Kind-Order, [min-(<), argmin-(<), max-(>), argmax-(>)])
    ->  pairs_keys_values([First|Others], Numbers, Matches),
        foldl(better(Kind, Order), Others, First, Number-match(_, _, Payload, _)),
        (   memberchk(Kind, [min, max])
        ->  Results = [Number]
        ;   Results = Payload
        )
    ;   total(Kind, Numbers, Result),
        Results = [Result]
    ).

%   NaN beats every number. Between 1 and 1.0, `min` and `max` go by the standard order.

better(Kind, Order, Number-Match, Best0, Best) :-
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
