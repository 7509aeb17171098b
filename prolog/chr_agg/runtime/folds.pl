:- module(chr_agg_folds,
          [ fold/6                      % +Module, +Init, +Inc, +Stops, +Elements, -Value
          ]).
:- set_module(base(system)).

/** <module> Compute a user's aggregate/7 from its elements */

%!  fold(+Module:atom, +Init, +Inc, +Stops, +Elements:list, -Value) is semidet.
%
%   Value is the working value. Each callback is tried once. Stops is `never`,
%   or stops(Final, Result, Test) to stop once Test holds of the Result.

fold(Module, Init, Inc, Stops, Elements, Value) :-
    once(call(Module:Init, Value0)),
    fold_from(Elements, Module, Inc, Stops, Value0, Value).

fold_from([], _, _, _, Value, Value).
fold_from([Element|Elements], Module, Inc, Stops, Value0, Value) :-
    (   Stops = stops(Final, Result, Test),
        \+ \+ ( call(Module:Final, Value0, Result), catch(Module:Test, error(instantiation_error, _), fail) )
    ->  Value = Value0
    ;   once(call(Module:Inc, Value0, Element, Value1)),
        fold_from(Elements, Module, Inc, Stops, Value1, Value)
    ).
