:- module(chr_agg_globals,
          [ global_value/3              % +Key, +Default, -Value
          ]).
:- set_module(base(system)).

/** <module> Global variables that only b_setval/2 sets */

%!  global_value(+Key:atom, +Default, -Value) is det.
%
%   Value is Default if Key has never been set, or backtracking has undone that,
%   which leaves `[]`.

global_value(Key, Default, Value) :-
    (   nb_current(Key, Current),
        Current \== []
    ->  Value = Current
    ;   Value = Default
    ).
