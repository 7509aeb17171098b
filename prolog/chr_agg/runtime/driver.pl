:- module(chr_agg_driver,
          [ state/1,                    % -State
            constraint_clause/3,        % +Table, +Symbol, -Clause
            serve/1                     % +Request
          ]).
:- set_module(base(system)).
:- use_module(foreign).

/** <module> Run the goals that the engine asks for

The engine never calls a user's goal. It returns a request, which serve/1
runs before it enters the engine again. So no C stack grows, choice points
survive, and exceptions are Prolog's own.

Each thread and each Prolog engine has a state term in a global variable.
The engine notes in it how far it has come, by binding arguments. When
Prolog backtracks they are unbound, and the engine sees on its next entry
how much to undo: see cpp/checkpoint_log.hpp.
*/

:- multifile user:exception/3.

user:exception(undefined_global_variable, '$chr_agg_state', retry) :-
    new_state,
    (   thread_self(main)
    ->  true
    ;   prolog_listen(this_thread_exit, close_state, [as(last)])
    ).

%   Between the end of a thread's goal and its exit hooks, atom garbage collection
%   does not see its stacks. So a clause holds the blob too.

:- thread_local session/1.

new_state :-
    engine_new_session(Session, Slots),
    assertz(session(Session)),
    nb_setval('$chr_agg_state', state(Session, 0, Slots)).

%   Atom garbage collection would free the store too, but maybe much later.
%   The new state is for exit hooks that come after this one.

close_state :-
    state(State),
    engine_close_session(State),
    new_state.

%!  state(-State) is det.
%
%   The state is fetched anew for each entry, and never kept: tabling would
%   copy it with the continuation.

state(State) :-
    b_getval('$chr_agg_state', State).

%!  constraint_clause(+Table:pair, +Symbol, -Clause) is det.
%
%   Clause calls the constraint Symbol. Table is Program-Number.

constraint_clause(Program-Number, Name/Arity, (Head :- Body)) :-
    functor(Head, Name, Arity),
    Body = ( b_getval('$chr_agg_state', State),
             chr_agg_foreign:engine_call(State, Program, Number, Head, Request),
             ( Request == true -> true ; chr_agg_driver:serve(Request) )
           ).

%!  serve(+Request) is nondet.
%
%   Compiled programs add a clause for each of their Prolog goals. A request
%   without a stamp is the last thing to do, and is a last call here too.

:- multifile serve/1.

serve(true).
serve(A = B) :-
    A = B.
serve(call_prolog(Goal, Stamp)) :-
    serve(Goal),
    b_getval('$chr_agg_state', State),
    engine_resume(State, Stamp, Goal, Request),
    serve(Request).
serve(test_in_prolog(Goal, Stamp)) :-
    (   serve(Goal)
    ->  Outcome = Goal
    ;   Outcome = false
    ),
    b_getval('$chr_agg_state', State),
    engine_resume(State, Stamp, Outcome, Request),
    serve(Request).
serve(choice(Stamp, Mark, Next)) :-
    (   Mark = [],
        serve(Next)
    ;   b_getval('$chr_agg_state', State),
        engine_resume(State, Stamp, false, Request),
        serve(Request)
    ).
serve(again(Stamp)) :-
    b_getval('$chr_agg_state', State),
    engine_resume(State, Stamp, [], Request),
    serve(Request).

%   A clause of this module cannot refer to a temporary one.

:- public serve_in/2.

serve_in(Module, Goal) :-
    call(Module:Goal).
