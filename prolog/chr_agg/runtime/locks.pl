:- module(chr_agg_locks,
          [ lock/4,                     % @Trusted, @Others, +Reaction, -Lock
            unlock/1,                   % +Lock
            check_locks/1               % @Value
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [include/3]).
:- use_module(library(lists), [member/2]).
:- use_module(driver, [state/1]).

/** <module> Keep a Prolog guard from binding the variables of the head

The heads are stored while the guard runs, so those variables are tracked
and their hook runs. It calls check_locks/1.

The locks of the guards that are running are in the state term, where the engine sees them too.
*/

%!  lock(@Trusted:list, @Others:pair, +Reaction, -Lock) is det.
%
%   Locks the variables in Others, and those that are elements of Trusted. Others is Watched-Unwatched.
%   The second come from a removed constraint, and need a hook of their own meanwhile.
%   Reaction is `on` if binding one should fail, or `error`.

lock(Trusted, Watched-Unwatched, Reaction, Lock) :-
    include(var, Trusted, Unbound),
    term_variables(Unbound-Watched, Variables),
    (   Variables == []
    ->  Lock = none
    ;   locks(Outer),
        set_locks([Reaction-Variables|Outer]),
        term_variables(Unwatched, Hooked),
        hook(Hooked),
        Lock = Outer-Hooked
    ).

%!  unlock(+Lock) is det.

unlock(Outer-Hooked) :-
    set_locks(Outer),
    unhook(Hooked).

hook([]).
hook([Variable|Variables]) :-
    put_attr(Variable, chr_agg_locks, locked),
    hook(Variables).

unhook([]).
unhook([Variable|Variables]) :-
    del_attr(Variable, chr_agg_locks),
    unhook(Variables).

attr_unify_hook(_, Value) :-
    check_locks(Value).

locks(Locks) :-
    state(state(_, _, _, Locks)).

set_locks(Locks) :-
    state(State),
    setarg(4, State, Locks).

%!  check_locks(@Value) is semidet.
%
%   A tracked variable has just been bound to Value. Fails or raises an error
%   if that has changed a locked variable.

check_locks(Value) :-
    (   locks(Locks),
        member(Reaction-Variables, Locks),
        member(Variable, Variables),
        ( nonvar(Variable) ; Variable == Value )
    ->  Reaction == error,
        % The spelling is that of library(chr), for programs that catch it.
        throw(error(instantation_error(Value), _))
    ;   true
    ).
