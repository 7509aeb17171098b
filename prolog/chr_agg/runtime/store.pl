:- module(chr_agg_store,
          [ find_chr_constraint/1,      % ?Constraint
            current_chr_constraint/1,   % :Constraint
            chr_show_store/1            % +Module
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [foldl/4]).
:- use_module(library(error), [must_be/2]).
:- use_module(library(lists), [append/3, member/2]).
:- use_module(library(pairs), [pairs_values/2]).
:- use_module(bridge).
:- use_module(foreign).
:- use_module(driver).
:- use_module(programs).
:- use_module(variables).

/** <module> Look at the store

Constraints come by program in the order of loading, then in the order of
their declaration, and newest first. Those of action rules and of
library(chr) come last.
*/

:- meta_predicate current_chr_constraint(:).

%!  find_chr_constraint(?Constraint) is nondet.
%
%   Constraint unifies with a constraint in the store of any module. The
%   unification is with the stored term, so it may bind its variables and
%   wake rules.

find_chr_constraint(Constraint) :-
    stored(_, true, Constraint).

%!  current_chr_constraint(:Constraint) is nondet.
%
%   As find_chr_constraint/1, for one module. With `Module:Constraint` and
%   Module unbound, it enumerates the modules.

current_chr_constraint(Module:Constraint) :-
    stored(Module, true, Constraint).

%!  chr_show_store(+Module:atom) is det.
%
%   Prints the constraints of Module with print/1, one on a line.

chr_show_store(Module) :-
    must_be(atom, Module),
    forall(stored(Module, _, Constraint), ( print(Constraint), nl )).

stored(Module, Visible, Constraint) :-
    (   ( has_stock_stores ; agent_store(_, _, _) )
    ->  (   own_constraint(Module, Visible, _, Constraint)
        ;   agent_store(Module, Visible, Lister),
            call(Lister, Constraint, Constraints),
            member(Constraint, Constraints)
        ;   stock_constraint(Module, Constraint)
        )
    ;   own_constraint(Module, Visible, _, Constraint)
    ).

                /*******************************
                *         THE TOP LEVEL        *
                *******************************/

:- create_prolog_flag(chr_toplevel_show_store, true, [type(boolean), keep(true)]).

:- residual_goals(store_goals).

:- public store_goals//0.

%   Without findall/3, which would cut the constraints off from the variables
%   of the query.

store_goals -->
    { list_without_attributes },
    (   { current_prolog_flag(chr_toplevel_show_store, true) }
    ->  { findall(Id-Number, constraint_table(_, _, true, Id, Number), Tables) },
        foldl(table_goals, Tables),
        { findall(Module-Lister, agent_store(Module, true, Lister), Stores) },
        foldl(agent_goals, Stores)
    ;   []
    ).

table_goals(Id-Number, Goals, Rest) :-
    state(State),
    engine_list_constraints(State, Id, Number, [], Pairs),
    pairs_values(Pairs, Constraints),
    append(Constraints, Rest, Goals).

agent_goals(Module-Lister) -->
    { call(Lister, _, Constraints) },
    foldl(qualified(Module), Constraints).

qualified(Module, Constraint) -->
    [Module:Constraint].
