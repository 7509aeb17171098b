:- module(chr_agg_levels,
          [ chr_settle/0,
            as_one_step/1,              % :Goal
            derived/2,                  % ?Skeleton, ?Module
            has_levels/0,
            use_levels_if_any/0
          ]).
:- set_module(base(system)).
:- use_module(driver).
:- use_module(foreign).

/** <module> Derived constraints and priorities, as Prolog meets them

The engine runs levels 2 and 3 at the end of each outermost step: see cpp/runtime/machine/levels.hpp.
*/

:- meta_predicate as_one_step(0).

%!  derived(?Skeleton:callable, ?Module:atom) is nondet.
%
%   Compiled files add these facts. The arguments of Skeleton are distinct variables.

:- multifile
    derived/2,
    program_with_levels/1.              % Id

%!  has_levels is semidet.
%
%   Some loaded program has a definition or a priority.

has_levels :-
    program_with_levels(_),
    !.

:- public use_levels/0, refuse_call/1.

%   A rule that fires without the engine would hide from it that a body is running.

use_levels :-
    engine_must_see_all,
    engine_use_levels.

%!  use_levels_if_any is det.
%
%   A saved state does not run the directives of its files again.

use_levels_if_any :-
    ( has_levels -> engine_use_levels ; true ).

refuse_call(Constraint) :-
    throw(error(permission_error(call, chr_derived, Constraint), context(_, 'only its definitions add a derived constraint'))).

%!  chr_settle is nondet.
%
%   Brings the derived constraints up to date, and then fires the rules with a priority, as the end of an
%   outermost step does. In the body of such a rule it does only the first.
%
%   @error permission_error(settle, chr_store, Where) in a guard or an atomic scope.

chr_settle :-
    state(State),
    engine_settle(State, Request),
    finish(Request).

%!  as_one_step(:Goal) is nondet.
%
%   As call(Goal), which may enter the engine several times. Levels 2 and 3 wait for its end.

as_one_step(Goal) :-
    (   has_levels,
        state(Before),
        engine_hold_levels(Before)
    ->  call(Goal),
        state(After),
        engine_release_levels(After, Request),
        finish(Request)
    ;   call(Goal)
    ).
