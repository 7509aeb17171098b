:- module(chr_agg_atomic,
          [ chr_atomically/1,           % :Goal
            must_be_outside_scope/1     % +Option
          ]).
:- set_module(base(system)).
:- use_module(foreign).
:- use_module(driver).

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
    ->  b_setval('$chr_agg_scope', open),
        call(Goal),
        b_setval('$chr_agg_scope', closed),
        state(After),
        engine_finish_scope(After, Request),
        finish(Request)
    ;   call(Goal)
    ).

%!  must_be_outside_scope(+Option:atom) is det.
%
%   For a constraint that cannot wait, because it was compiled with Option.
%
%   @error permission_error(call, chr_constraint, atomically) inside chr_atomically/1.

must_be_outside_scope(Option) :-
    (   nb_current('$chr_agg_scope', open)
    ->  format(string(Reason), "it was compiled with ~w", [Option]),
        throw(error(permission_error(call, chr_constraint, atomically), context(chr_atomically/1, Reason)))
    ;   true
    ).
