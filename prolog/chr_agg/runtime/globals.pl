:- module(chr_agg_globals,
          [ global_value/3,             % +Key, +Default, -Value
            enter_other_store/0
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

%!  enter_other_store is det.
%
%   For the start of a transaction. What the tools have noted is about the caller's store, so each of them
%   adds a goal to on_entering/1.

:- multifile on_entering/1.

enter_other_store :-
    b_setval('$chr_agg_scope', transaction),
    ( on_entering(_) -> findall(Goal, on_entering(Goal), Goals), call_each(Goals) ; true ).

call_each([]).
call_each([Goal|Goals]) :-
    call(Goal),
    call_each(Goals).
