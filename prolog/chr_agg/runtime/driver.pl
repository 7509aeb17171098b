:- module(chr_agg_driver,
          [ state/1,                    % -State
            constraint_clause/3,        % +Table, +Symbol, -Clause
            go_on/2                     % +Request, +Choices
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
             ( Request == true -> true ; chr_agg_driver:go_on(Request, []) )
           ).

%!  go_on(+Request, +Choices:list) is nondet.
%
%   Serves the requests of a run until it ends. One without a stamp is the last
%   thing to do, and is a last call here too.
%
%   A helper's cut may have to prune Prolog's choice points. So Choices has an entry
%   for each that the run has left here, newest first: the choice point before it.

go_on(true, _).
go_on(last_call(Goal), _) :-
    serve(Goal).
go_on(last_ask(Goal), _) :-
    chr_agg_requests:Goal.
go_on(call_prolog(Goal, Stamp), Choices) :-
    prolog_current_choice(Before),
    serve(Goal),
    prolog_current_choice(After),
    resume(Before, After, Stamp, Goal, Choices).
go_on(ask_prolog(Goal, Stamp), Choices) :-
    prolog_current_choice(Before),
    chr_agg_requests:Goal,
    prolog_current_choice(After),
    resume(Before, After, Stamp, Goal, Choices).
go_on(test_in_prolog(Goal, Stamp), Choices) :-
    (   serve(Goal)
    ->  resume(Stamp, Goal, Choices)
    ;   resume(Stamp, false, Choices)
    ).
go_on(choice(Stamp, Mark, Next), Choices) :-
    prolog_current_choice(Before),
    (   Mark = [],
        go_on(Next, [Before|Choices])
    ;   resume(Stamp, false, Choices)
    ).
go_on(again(Stamp), Choices) :-
    resume(Stamp, [], Choices).
go_on(cut(newest(Count), Stamp), Choices) :-
    cut(Count, Choices, Older),
    resume(Stamp, newest(Count), Older).

resume(Stamp, Answer, Choices) :-
    b_getval('$chr_agg_state', State),
    engine_resume(State, Stamp, Answer, Request),
    go_on(Request, Choices).

resume(Before, After, Stamp, Goal, Choices) :-
    b_getval('$chr_agg_state', State),
    (   Before == After
    ->  engine_resume(State, Stamp, Goal, Request),
        go_on(Request, Choices)
    ;   engine_resume_with_choices(State, Stamp, Goal, Request),
        go_on(Request, [Before|Choices])
    ).

%   After shift/1, a continuation no longer has the choice points that it was made with.

cut(Count, [Before|Choices], Older) :-
    (   Count > 1
    ->  Fewer is Count - 1,
        cut(Fewer, Choices, Older)
    ;   Older = Choices,
        (   catch(prolog_choice_attribute(Before, type, _), error(_, _), fail)
        ->  prolog_cut_to(Before)
        ;   true
        )
    ).

%!  serve(+Goal) is nondet.
%
%   Compiled programs add a clause for each of their Prolog goals.

:- multifile serve/1.

serve(A = B) :-
    A = B.

%!  keeps_goals_in_prolog(?Program:atom) is nondet.
%
%   Program has switched `native_helpers` off.

:- multifile keeps_goals_in_prolog/1.

%   A clause of this module cannot refer to a temporary one.

:- public serve_in/2.

serve_in(Module, Goal) :-
    call(Module:Goal).
