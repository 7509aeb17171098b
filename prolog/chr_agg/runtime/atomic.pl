:- module(chr_agg_atomic,
          [ chr_atomically/1            % :Goal
          ]).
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
    state(Before),
    (   engine_open_scope(Before)
    ->  call(Goal),
        state(After),
        engine_finish_scope(After, Request),
        serve(Request)
    ;   call(Goal)
    ).
