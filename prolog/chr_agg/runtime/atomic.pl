:- module(chr_agg_atomic,
          [ chr_atomically/1,           % :Goal
            must_be_outside_scope/1     % +Option
          ]).
:- set_module(base(system)).
:- use_module(foreign).
:- use_module(driver).
:- use_module(globals, [global_value/3]).

/** <module> Atomic scopes opened from Prolog */

:- meta_predicate chr_atomically(0).

%!  chr_atomically(:Goal) is nondet.
%
%   Calls Goal. The constraints that it adds are stored at once, but no rule
%   runs until it has succeeded. Then each activation and wake-up runs, in the
%   order in which they arose. Inside another atomic scope, it is just call/1.

chr_atomically(Goal) :-
    engine_must_see_all,
    state(Before),
    (   engine_open_scope(Before)
    ->  global_value('$chr_agg_scope', closed, Outer),
        b_setval('$chr_agg_scope', open),
        call(Goal),
        b_setval('$chr_agg_scope', Outer),
        state(After),
        engine_finish_scope(After, Request),
        finish(Request)
    ;   call(Goal)
    ).

%!  must_be_outside_scope(+Option:atom) is det.
%
%   For a constraint that cannot wait, because it was compiled with Option.
%
%   @error permission_error(call, chr_constraint, atomically) inside chr_atomically/1, and likewise inside chr_call/2.

must_be_outside_scope(Option) :-
    (   nb_current('$chr_agg_scope', Scope),
        refused_in(Scope, Place, Caller)
    ->  format(string(Reason), "it was compiled with ~w", [Option]),
        throw(error(permission_error(call, chr_constraint, Place), context(Caller, Reason)))
    ;   true
    ).

refused_in(open, atomically, chr_atomically/1).
refused_in(transaction, lasting_store, chr_call/2).
