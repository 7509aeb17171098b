:- module(chr_agg_wakeup,
          [ attribute/3                 % +Attributes, +Module, -Value
          ]).
:- set_module(base(system)).
:- use_module(library(prolog_wrap), [wrap_predicate/4, unwrap_predicate/2]).
:- use_module(foreign).
:- use_module(driver).
:- use_module(variables, []).

/** <module> See all bindings of a unification before any hook runs

SWI-Prolog calls attr_unify_hook/2 for one variable at a time, and another
solver's hook may come first and call a constraint. Indexes and aggregates
must be right by then. Only the system's own `'$wakeup'/1` has the whole
list, so it is wrapped.

This is the one use of an internal. It is tried at load time. If it does not
work, a warning says so, and each binding is taken in by its own hook.
*/

:- public wakeup/2.

%   call(Preparer, Pending) runs once the engine has taken in all bindings, and before
%   any hook. Action rules add one.

:- multifile preparer/1.

wakeup([], _).
wakeup(wakeup(Attributes, Value, Rest), Original) :-
    (   Rest == [],
        Attributes = att(chr_agg_variables, Slot, [])
    ->  chr_agg_variables:attr_unify_hook(Slot, Value)
    ;   Rest == [],
        (   Attributes = att(_, _, [])
        ;   \+ preparer(_),
            ( Attributes = att(chr_agg_variables, _, _) ; \+ attribute(Attributes, chr_agg_variables, _) )
        )
    ->  call(Original, wakeup(Attributes, Value, []))
    ;   Pending = wakeup(Attributes, Value, Rest),
        slots(Pending, Slots),
        take_bindings(Slots),
        ( preparer(Preparer) -> call(Preparer, Pending) ; true ),
        one_by_one(Pending, Original)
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
        serve(Request)
    ).

%   The original calls itself through the wrapper, which would scan the rest
%   of the list again at each step.

one_by_one([], _).
one_by_one(wakeup(Attributes, Value, Rest), Original) :-
    call(Original, wakeup(Attributes, Value, [])),
    one_by_one(Rest, Original).

install :-
    (   catch(( sees_all_bindings, wrap(wakeup) ), error(_, _), fail)
    ->  true
    ;   ignore(catch(unwrap_predicate('$attvar':'$wakeup'/1, chr_agg), error(_, _), true)),
        print_message(warning, chr_agg(no_wakeup_wrapper))
    ).

wrap(Name) :-
    current_predicate('$attvar':'$wakeup'/1),
    Body =.. [Name, Pending, Original],
    wrap_predicate('$attvar':'$wakeup'(Pending), chr_agg, Wrapped,
                   ( Wrapped = call(Call),
                     compound_name_arity(Call, Original, _),
                     chr_agg_wakeup:Body
                   )).

sees_all_bindings :-
    wrap(probe),
    \+ \+ ( put_attr(A, chr_agg_wakeup, a),
            put_attr(B, chr_agg_wakeup, b),
            b_setval('$chr_agg_probe', none),
            A-B = 1-2,
            b_getval('$chr_agg_probe', Seen),
            Seen == wakeup(att(chr_agg_wakeup, a, []), 1, wakeup(att(chr_agg_wakeup, b, []), 2, []))
          ).

:- public probe/2.

probe(Pending, Original) :-
    (   Pending = wakeup(_, _, Rest),
        Rest \== []
    ->  b_setval('$chr_agg_probe', Pending)
    ;   true
    ),
    call(Original, Pending).

attr_unify_hook(_, _).

:- initialization(install).
