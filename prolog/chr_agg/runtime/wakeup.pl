:- module(chr_agg_wakeup,
          [ see_all_bindings/0,
            attribute/3                 % +Attributes, +Module, -Value
          ]).
:- set_module(base(system)).
:- use_module(library(prolog_wrap), [wrap_predicate/4]).
:- use_module(foreign).
:- use_module(driver).
:- use_module(levels, [as_one_step/1, has_levels/0]).
:- use_module(variables, []).

/** <module> See all bindings of a unification before any hook runs

SWI-Prolog calls attr_unify_hook/2 for one variable at a time, and another
solver's hook may come first and call a constraint. Indexes and aggregates
must be right by then. Only the system's own `'$wakeup'/1` has the whole
list, so it is wrapped. For `X-Y = 1-2`, with X frozen and Y in the store, it gets

    wakeup(att(freeze, Goal, []), 1, wakeup(att(chr_agg_variables, Slot, []), 2, []))

The wrapper goes on only when rules first run, so a process that runs none pays
nothing. It takes the place of the original, and calls the system's hooks itself.

These are internals, so they are tried first. If they do not work, a warning says so,
and each binding is taken in by its own hook.
*/

:- public wakeup/1.

%   call(Preparer, Pending) runs once the engine has taken in all bindings, and before
%   any hook. Action rules add one.

:- multifile preparer/1.

wakeup([]).
wakeup(wakeup(Attributes, Value, Rest)) :-
    (   Rest == [],
        Attributes = att(_, _, [])
    ->  '$attvar':call_all_attr_uhooks(Attributes, Value)
    ;   none_is_ours(Attributes, Rest)
    ->  call_hooks(Rest, Attributes, Value)
    ;   has_levels
    ->  as_one_step(wake_all(Rest, Attributes, Value))
    ;   wake_all(Rest, Attributes, Value)
    ).

wake_all(Rest, Attributes, Value) :-
    (   Rest == [],
        Attributes = att(chr_agg_variables, _, _),
        \+ preparer(_)
    ->  true
    ;   prepare(wakeup(Attributes, Value, Rest))
    ),
    call_hooks(Rest, Attributes, Value).

none_is_ours(att(Module, _, More), Rest) :-
    Module \== chr_agg_variables,
    Module \== chr_agg_watchers,
    (   More \== []
    ->  none_is_ours(More, Rest)
    ;   Rest == []
    ->  true
    ;   Rest = wakeup(Attributes, _, Later),
        none_is_ours(Attributes, Later)
    ).

call_hooks([], Attributes, Value) :-
    '$attvar':call_all_attr_uhooks(Attributes, Value).
call_hooks(wakeup(Next, NextValue, Rest), Attributes, Value) :-
    '$attvar':call_all_attr_uhooks(Attributes, Value),
    call_hooks(Rest, Next, NextValue).

prepare(Pending) :-
    slots(Pending, Slots),
    take_bindings(Slots),
    (   preparer(Preparer)
    ->  call(Preparer, Pending)
    ;   true
    ).

slots([], []).
slots(wakeup(Attributes, _, Rest), Slots) :-
    (   attribute(Attributes, chr_agg_variables, Slot)
    ->  Slots = [Slot|Slots1]
    ;   Slots = Slots1
    ),
    slots(Rest, Slots1).

%!  attribute(+Attributes, +Module:atom, -Value) is semidet.
%
%   As get_attr/3, on the attributes that a variable had when it was bound.

attribute(att(First, Own, Rest), Module, Value) :-
    (   First == Module
    ->  Value = Own
    ;   attribute(Rest, Module, Value)
    ).

take_bindings(Slots) :-
    (   Slots == []
    ->  true
    ;   state(State),
        engine_take_bindings(State, Slots, Request),
        finish(Request)
    ).

%!  see_all_bindings is det.
%
%   From now on, in all threads. A saved state starts without the wrapper.

:- dynamic has_tried/0.
:- volatile has_tried/0.

see_all_bindings :-
    (   has_tried
    ->  true
    ;   with_mutex(chr_agg_wakeup, ( has_tried -> true ; install, assertz(has_tried) ))
    ).

install :-
    (   catch(internals_work, error(_, _), fail)
    ->  wrap(Pending, _, (   Pending = wakeup(att(chr_agg_variables, Slot, []), Value, [])
                         ->  chr_agg_variables:attr_unify_hook(Slot, Value)
                         ;   chr_agg_wakeup:wakeup(Pending)
                         ))
    ;   print_message(warning, chr_agg(no_wakeup_wrapper))
    ).

wrap(Pending, Original, Body) :-
    wrap_predicate('$attvar':'$wakeup'(Pending), chr_agg, Original, Body).

%   The probe changes nothing for other threads, nor for this one if it must stay.

internals_work :-
    current_predicate('$attvar':'$wakeup'/1),
    wrap(Pending, Original, ( chr_agg_wakeup:probe(Pending), Original )),
    \+ \+ ( put_attr(A, chr_agg_wakeup, seen(Seen)),
            put_attr(B, chr_agg_wakeup, b),
            A-B = 1-2,
            Seen == wakeup(att(chr_agg_wakeup, b, []), 2, []),
            '$attvar':call_all_attr_uhooks(att(chr_agg_wakeup, given(Given), []), 3),
            Given == 3
          ).

:- public probe/1.

probe(Pending) :-
    ignore(Pending = wakeup(att(chr_agg_wakeup, seen(Rest), []), _, Rest)).

attr_unify_hook(Attribute, Value) :-
    ignore(Attribute = given(Value)).
