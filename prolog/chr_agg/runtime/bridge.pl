:- module(chr_agg_bridge,
          [ enumerate/2,                % +Program, ?Constraint
            own_constraint/4,           % ?Module, ?Visible, ?Program, ?Constraint
            agent_store/3,              % ?Module, ?Visible, ?Lister
            has_stock_stores/0,
            stock_constraint/2          % ?Module, ?Constraint
          ]).
:- set_module(base(system)).
:- use_module(library(lists), [list_to_set/2, member/2]).
:- use_module(foreign).
:- use_module(driver).
:- use_module(programs).

/** <module> Let this library and library(chr) see each other's stores

library(chr) finds the modules that have a store through chr:'$chr_module'/1,
and their constraints through '$enumerate_constraints'/1 in each. Programs
call the latter too.
*/

%!  agent_store(?Module:atom, ?Visible:boolean, ?Lister) is nondet.
%
%   A program of Module runs as action rules. call(Lister, Pattern, Constraints)
%   gives a list of its constraints, with at least those that unify with Pattern.

:- multifile
    agent_store/3,
    chr:'$chr_module'/1.

chr:'$chr_module'(Module) :-
    \+ is_stock_top_level,
    findall(Module, ( program(_, Module, true, _) ; agent_store(Module, true, _) ), All),
    list_to_set(All, Modules),
    member(Module, Modules).

%   SWI-Prolog 10 does not autoload it.

:- multifile user:exception/3.

user:exception(undefined_predicate, chr:find_chr_constraint/1, retry) :-
    \+ module_property(chr, file(_)),
    use_module(library(chr), []).

%   store.pl has the top level print our constraints.

is_stock_top_level :-
    current_predicate(chr:chr_residuals/2),
    prolog_current_frame(Frame),
    chr:prolog_frame_attribute(Frame, parent_goal, findallv(_, _, _, _)).

%!  enumerate(+Program:atom, ?Constraint) is nondet.

enumerate(Program, Constraint) :-
    own_constraint(_, _, Program, Constraint).

%!  own_constraint(?Module:atom, ?Visible:boolean, ?Program:atom, ?Constraint) is nondet.
%
%   In the order of loading, then of declaration, and newest first.

own_constraint(Module, Visible, Program, Constraint) :-
    (   var(Constraint)
    ->  % A goal that waits for Constraint must not wake before its arguments are there.
        constraint_table(Found, Module, Visible, Program, Number),
        state(State),
        engine_next_constraint(State, Program, Number, Found),
        Constraint = Found
    ;   constraint_table(Constraint, Module, Visible, Program, Number),
        state(State),
        engine_next_constraint(State, Program, Number, Constraint)
    ).

%!  has_stock_stores is semidet.
%
%   The first test is far quicker than the second.

has_stock_stores :-
    current_module(chr_runtime),
    \+ \+ stock_module(_).

%!  stock_constraint(?Module:atom, ?Constraint) is nondet.
%
%   Constraint is in a store of library(chr).

stock_constraint(Module, Constraint) :-
    stock_module(Module),
    Module:'$enumerate_constraints'(Constraint).

stock_module(Module) :-
    chr:'$chr_module'(Module),
    % Not one of those that the clause above adds.
    current_predicate(Module:'$chr_initialization'/0).
