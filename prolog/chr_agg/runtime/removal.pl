:- module(chr_agg_removal,
          [ chr_remove/1                % :Constraint
          ]).
:- set_module(base(system)).
:- use_module(library(error), [must_be/2]).
:- use_module(bridge, [agent_store/3, has_stock_stores/0, stock_constraint/2]).
:- use_module(driver).
:- use_module(foreign).
:- use_module(levels, [as_one_step/1, derived/2]).
:- use_module(programs, [constraint_table/5]).

/** <module> Remove a constraint from Prolog */

:- meta_predicate chr_remove(:).

%!  chr_remove(:Constraint) is nondet.
%
%   Removes a stored constraint of the module that unifies with Constraint, newest first. On backtracking it
%   puts that back and takes the next. Rules are retried as after a removal by a rule, and inside an atomic
%   scope they wait for its end. The constraint may be one that the module imports.
%
%   The unification comes first, and may wake rules, as that of current_chr_constraint/1 does.
%
%   @error permission_error(remove, chr_constraint, Constraint) if it does not run on the engine.
%   @error permission_error(remove, chr_derived, Constraint) if it is derived. An unbound Constraint skips those.

chr_remove(Caller:Constraint) :-
    home(Caller, Constraint, Module),
    (   nonvar(Constraint),
        \+ \+ derived(Constraint, Module)
    ->  throw(error(permission_error(remove, chr_derived, Constraint),
                    context(chr_remove/1, 'a derived constraint goes when its definitions no longer support it')))
    ;   \+ \+ constraint_table(Constraint, Module, _, _, _)
    ->  as_one_step(remove_one(Module, Constraint))
    ;   stored_elsewhere(Module, Constraint, Reason),
        throw(error(permission_error(remove, chr_constraint, Constraint), context(chr_remove/1, Reason)))
    ).

remove_one(Module, Constraint) :-
    ( var(Constraint) -> true ; Found = Constraint ),
    constraint_table(Found, Module, _, Program, Number),
    \+ derived(Found, Module),
    state(Before),
    engine_next_constraint(Before, Program, Number, Found, Record),
    Constraint = Found,
    state(State),
    engine_dismiss(State, Program, Record, Request),
    finish(Request).

home(Caller, Constraint, Module) :-
    ( var(Constraint) -> true ; must_be(callable, Constraint) ),
    (   nonvar(Constraint),
        atom(Caller),
        \+ constraint_table(Constraint, Caller, _, _, _),
        predicate_property(Caller:Constraint, implementation_module(Home))
    ->  Module = Home
    ;   Module = Caller
    ).

stored_elsewhere(Module, Constraint, 'it was compiled with chr_option(backend, action_rules)') :-
    agent_store(Module, _, Lister),
    call(Lister, Constraint, Constraints),
    memberchk(Constraint, Constraints).
stored_elsewhere(Module, Constraint, 'it belongs to library(chr)') :-
    has_stock_stores,
    stock_constraint(Module, Constraint).
