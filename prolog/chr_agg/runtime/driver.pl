:- module(chr_agg_driver,
          [ state/1,                    % -State
            constraint_clause/3,        % +Table, +Symbol, -Clause
            is_constraint_body/1,       % @Body
            allow_skipping_engine/0,
            engine_must_see_all/0,
            finish/1,                   % ?Request
            go_on/2                     % +Request, ?End
          ]).
:- set_module(base(system)).
:- use_module(foreign).

/** <module> Run the goals that the engine asks for

The engine never calls a user's goal. It returns a request, which go_on/2
serves before it enters the engine again. So no C stack grows, choice points
survive, and exceptions are Prolog's own.

Each thread and each Prolog engine has a state term in a global variable.
The engine notes in it how far it has come, by binding arguments. When
Prolog backtracks they are unbound, and the engine sees on its next entry
how much to undo: see cpp/checkpoint_log.hpp.
*/

:- multifile user:exception/3.

user:exception(undefined_global_variable, '$chr_agg_state', retry) :-
    engine_new_slots(Slots),
    new_state(Slots, Session),
    (   thread_self(main)
    ->  true
    ;   prolog_listen(this_thread_exit, close_state(Session), [as(last)])
    ).

%   No part of the term is there by a binding, so it needs no copy.

new_state(Slots, Session) :-
    engine_new_session(Session),
    nb_linkval('$chr_agg_state', state(Session, 0, Slots, [])).

%   Atom garbage collection would free the store too, but maybe much later. Nor must
%   it come sooner: between the end of a thread's goal and its exit hooks it does not
%   see the stacks, so a hook holds the blob too. The new state is for later hooks.

close_state(_Session) :-
    state(State),
    engine_close_session(State),
    State = state(_, _, Slots, _),
    new_state(Slots, Session),
    prolog_listen(this_thread_exit, hold(Session), [as(last)]).

hold(_Session).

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
             ( var(Request) -> true ; chr_agg_driver:go_on(Request, []) )
           ).

%!  is_constraint_body(@Body) is semidet.
%
%   It is that of such a clause, perhaps behind direct rules.

is_constraint_body(Body) :-
    (   subsumes_term((_ -> _ ; _), Body)
    ->  Body = (_ ; Later),
        is_constraint_body(Later)
    ;   subsumes_term((b_getval('$chr_agg_state', _), _), Body)
    ).

%!  allow_skipping_engine is det.
%!  engine_must_see_all is det.
%
%   Direct rules (compiler/code/direct_rules.pl) fire without the engine while may_skip_engine/0 holds. A
%   test for atomic scopes and tools would cost each call what it saves. So the first use of either, in any
%   thread, ends that for good.

:- dynamic may_skip_engine/0, must_see_all/0.
:- volatile may_skip_engine/0.

allow_skipping_engine :-
    with_mutex(chr_agg_driver, ( must_see_all -> true ; assertz(may_skip_engine) )).

engine_must_see_all :-
    (   must_see_all
    ->  true
    ;   with_mutex(chr_agg_driver, ( retractall(may_skip_engine), assertz(must_see_all) ))
    ).

%!  finish(?Request) is nondet.
%
%   For what a call of the engine has given. It leaves Request unbound if the run has ended.

finish(Request) :-
    ( var(Request) -> true ; go_on(Request, []) ).

%!  go_on(+Request, ?End) is nondet.
%
%   Serves the requests of a run until it ends, and End is then `[]`. One without a stamp is the last
%   thing to do. When Prolog's stack is deep it is a tail call, so that a loop through rules and Prolog
%   runs in bounded space.
%
%   errors.pl reads a rule's Place from the frame of its clause here. It must be the first variable, and
%   stay in use while the goal runs.
%
%   A helper's cut may have to prune Prolog's choice points. Each is made by a clause here, which stays
%   until it is gone. So the request cut(newest(Count), Stamp) is returned as End through Count such
%   clauses, and the last of them cuts and goes on. That frees their frames too.

go_on(bind(Variable, Value, Request), End) :-
    % No other solver or guard must hear of this, and the engine has woken the constraints.
    del_attrs(Variable),
    Variable = Value,
    ( Request == [] -> End = [] ; go_on(Request, End) ).
go_on(last_call(Place, Goal), []) :-
    serve(Goal),
    nonvar(Place).
go_on(last_ask(Place, Goal), []) :-
    serve_helper(Goal),
    nonvar(Place).
go_on(tail_call(Goal), []) :-
    serve(Goal).
go_on(tail_ask(Goal), []) :-
    serve_helper(Goal).
go_on(call_prolog(Place, Goal, Stamp), End) :-
    prolog_current_choice(Before),
    serve(Goal),
    nonvar(Place),
    prolog_current_choice(After),
    (   Before == After
    ->  resume(Stamp, Goal, End)
    ;   resume_with_choices(Stamp, Goal, Inner),
        ( Inner = cut(newest(1), Next) -> !, resume(Next, newest(1), End) ; passed_on(Inner, End) )
    ).
go_on(ask_prolog(Place, Goal, Stamp), End) :-
    prolog_current_choice(Before),
    chr_agg_requests:Goal,
    nonvar(Place),
    prolog_current_choice(After),
    (   Before == After
    ->  resume(Stamp, Goal, End)
    ;   resume_with_choices(Stamp, Goal, Inner),
        ( Inner = cut(newest(1), Next) -> !, resume(Next, newest(1), End) ; passed_on(Inner, End) )
    ).
go_on(test_in_prolog(Place, Goal, Stamp), End) :-
    (   serve(Goal),
        nonvar(Place)
    ->  resume(Stamp, Goal, End)
    ;   resume(Stamp, false, End)
    ).
% Two clauses, as the left of a disjunction has no last call.
go_on(choice(_, [], Request), End) :-
    go_on(Request, Inner),
    ( Inner = cut(newest(1), Next) -> !, resume(Next, newest(1), End) ; passed_on(Inner, End) ).
go_on(choice(Stamp, _, _), End) :-
    resume(Stamp, false, End).
go_on(again(Stamp), End) :-
    resume(Stamp, [], End).
go_on(cut(Newest, Stamp), cut(Newest, Stamp)).

resume(Stamp, Answer, End) :-
    b_getval('$chr_agg_state', State),
    engine_resume(State, Stamp, Answer, Request),
    ( var(Request) -> End = [] ; go_on(Request, End) ).

resume_with_choices(Stamp, Goal, End) :-
    b_getval('$chr_agg_state', State),
    engine_resume_with_choices(State, Stamp, Goal, Request),
    ( var(Request) -> End = [] ; go_on(Request, End) ).

passed_on([], []).
passed_on(cut(newest(Count), Stamp), cut(newest(Fewer), Stamp)) :-
    Fewer is Count - 1.

%!  serve(+Goal) is nondet.
%
%   Compiled programs add a clause for each of their Prolog goals.

:- multifile serve/1.

serve(A = B) :-
    A = B.

%!  serve_helper(+Goal) is nondet.
%
%   linker.pl adds a clause for each predicate of `chr_agg_requests`. A meta-call would be no last call.

:- dynamic serve_helper/1.

%!  keeps_goals_in_prolog(?Program:atom) is nondet.
%
%   Program has switched `native_helpers` off.

:- multifile keeps_goals_in_prolog/1.

%   A clause of this module cannot refer to a temporary one.

:- public serve_in/2.

serve_in(Module, Goal) :-
    call(Module:Goal).
