:- module(chr_agg_variables,
          [ list_without_attributes/0
          ]).
:- set_module(base(system)).
:- use_module(library(assoc), [empty_assoc/1, get_assoc/3, put_assoc/4]).
:- use_module(foreign).
:- use_module(driver).
:- use_module(globals).
:- use_module(locks).
:- use_module(programs, [is_internal/1]).
:- use_module(wakeup, []).

/** <module> The attribute of variables that constraints watch

Its value is the variable's slot in the engine's table. A copy of the
variable has the same attribute, but the engine looks at the variable in the
slot, so binding the copy changes nothing.
*/

attr_unify_hook(Slot, Value) :-
    b_getval('$chr_agg_state', State),
    (   State = state(_, _, _, [])
    ->  true
    ;   check_locks(Value)
    ),
    engine_wake(State, Slot, Request),
    (   var(Request)
    ->  true
    ;   go_on(Request, [])
    ).

%   copy_term/3 asks each variable in turn, and backtracks afterwards. A
%   constraint is given with the first of its variables, unless it is of one of the
%   library's own modules.

attribute_goals(Variable) -->
    { listed(Listed0) },
    (   { Listed0 == all }
    ->  []
    ;   { state(State),
          engine_list_watchers(State, Variable, Pairs)
        },
        unlisted(Pairs, Listed0, Listed),
        { b_setval('$chr_agg_listed', Listed) }
    ).

listed(Listed) :-
    empty_assoc(Empty),
    global_value('$chr_agg_listed', Empty, Listed).

unlisted([], Listed, Listed) -->
    [].
unlisted([Id-Constraint|Pairs], Listed0, Listed) -->
    (   { get_assoc(Id, Listed0, _) ; Constraint = Module:_, is_internal(Module) }
    ->  { Listed1 = Listed0 }
    ;   [Constraint],
        { put_assoc(Id, Listed0, true, Listed1) }
    ),
    unlisted(Pairs, Listed1, Listed).

%!  list_without_attributes is det.
%
%   Until backtracking, variables give no goals: the caller shows the whole
%   store in their place.

list_without_attributes :-
    b_setval('$chr_agg_listed', all).
