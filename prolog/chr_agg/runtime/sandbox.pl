:- module(chr_agg_sandbox,
          [ call_while_loading/1,       % :Goal
            admit_clauses/2             % +Clauses0, -Clauses
          ]).
:- set_module(base(system)).
:- autoload(library(apply), [maplist/2]).
:- autoload(library(lists), [member/2]).
:- autoload(library(sandbox), [safe_goal/1]).
:- use_module('../terms', [conjunction/2]).
:- use_module(driver, [is_constraint_body/1]).
:- use_module(programs, [goal_program/2, program/4]).

/** <module> What library(sandbox) needs to know

A constraint is safe if all the Prolog goals of its program are. The engine
itself only matches, unifies and calculates.
*/

:- meta_predicate call_while_loading(0).

:- multifile
    sandbox:safe_meta/2,
    prolog:sandbox_allowed_clause/1.

:- thread_local
    checking/1,                         % Program
    is_admitting/0.

sandbox:safe_meta(Module:Goal, Called) :-
    atom(Module),
    callable(Goal),
    (   library_calls(Module:Goal, Called)
    ->  true
    ;   check_constraint(Module, Goal),
        Called = []
    ).

library_calls(chr_agg_store:find_chr_constraint(_), []).
library_calls(chr_agg_store:current_chr_constraint(_), []).
library_calls(chr_agg_store:chr_show_store(_), [print(_), nl]).
library_calls(chr_agg_bridge:enumerate(_, _), []).
library_calls(chr_agg_statistics:chr_statistics(_), []).
library_calls(chr_agg_atomic:chr_atomically(Goal), [Goal]).
library_calls(chr_agg_removal:chr_remove(Constraint), [Constraint]). % It may retry any rule, as a call may.
library_calls(chr_agg_levels:chr_settle, []).
library_calls(chr_agg_levels:refuse_call(_), []).
library_calls(chr_agg_parameters:has_parameter_bound(_), []).
library_calls(chr_agg_locks:lock(_, _, _, _), []).
library_calls(chr_agg_locks:unlock(_), []).
library_calls(chr_agg_types:check_arguments(_, _, _), []).
library_calls(chr_agg_services:count(_, _, _), []).
library_calls(chr_agg_services:counts(_, _, _), []).
library_calls(chr_agg_services:subscribe(_, _), []).
library_calls(chr_agg_folds:fold(Module, Init, Inc, Stops, _, _), [Module:Calls]) :-
    nonvar(Stops),
    (   Stops = stops(Final, _, Test)
    ->  Calls = ( call(Init, _), call(Inc, _, _, _), call(Final, _, _), Test )
    ;   Calls = ( call(Init, _), call(Inc, _, _, _) )
    ).

%   The goals are checked here and not handed back, because they may call the
%   private predicates of their module.

check_constraint(Module, Goal) :-
    functor(Goal, Name, Arity),
    program(Program, Module, _, Symbols),
    memberchk(Name/Arity, Symbols),
    !,
    (   checking(Program)
    ->  true
    ;   findall(Body, prolog_body(Program, Body), Bodies),
        conjunction(Bodies, Conjunction),
        setup_call_cleanup(asserta(checking(Program), Reference), safe_goal(Module:Conjunction), erase(Reference))
    ).

prolog_body(Program, Goal) :-
    clause(chr_agg_driver:serve(Head), Body, Reference),
    goal_program(Head, Program),
    (   clause_property(Reference, module(chr_agg_driver))
    ->  strip_module(Body, _, serve_in(Module, Inner)),
        Goal = Module:Inner
    ;   Goal = Body
    ).
prolog_body(Program, Body) :-
    % A constraint may have plain clauses too.
    program(Program, Module, _, Symbols),
    member(Name/Arity, Symbols),
    functor(Head, Name, Arity),
    clause(Module:Head, Body),
    \+ is_constraint_body(Body).

%!  call_while_loading(:Goal) is nondet.
%
%   For a user's goal that the compiler calls. In a sandboxed load, it must be
%   safe.

call_while_loading(Goal) :-
    (   current_prolog_flag(sandboxed_load, true)
    ->  safe_goal(Goal)
    ;   true
    ),
    call(Goal).

%!  admit_clauses(+Clauses0:list, -Clauses:list) is det.
%
%   A sandboxed load refuses clauses for other modules. There, the compiler's
%   own are added at once, and Clauses is empty.

admit_clauses(Clauses0, Clauses) :-
    (   current_prolog_flag(sandboxed_load, true)
    ->  setup_call_cleanup(asserta(is_admitting), maplist(admit, Clauses0), retractall(is_admitting)),
        Clauses = []
    ;   Clauses = Clauses0
    ).

admit(Clause) :-
    (   Clause = (:- Goal)
    ->  prolog_load_context(module, Module),
        call(Module:Goal)
    ;   compile_aux_clauses([Clause])
    ).

prolog:sandbox_allowed_clause(_) :-
    is_admitting.
