:- module(chr_agg_callees,
          [ check_guard/3,              % +Program, +Origin, +Goal
            check_callbacks/3,          % +Program, +Origin, +Kind
            is_pure/2                   % +Module, +Goal
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [foldl/4]).
:- use_module(library(lists), [append/3, member/2]).
:- use_module(library(occurs), [sub_term/2]).
:- use_module('../../runtime/redefined', [is_redefined/2]).
:- use_module('../check/slips', [head_slip/3]).
:- use_module('../core/builtins', [is_impure_function/1, simple_test/2]).
:- use_module('../read/declarations', [declared/3]).
:- use_module('../read/heads', [unknown_symbol/4]).
:- use_module('../read/rules', [control/2, plain_goal/2]).
:- use_module('../report/problems').

/** <module> The Prolog predicates that an aggregate calls

These run while the file is loading, when all of its own clauses are there.
*/

%!  check_guard(+Program:dict, +Origin, +Goal) is semidet.
%
%   Whatever in a goal is no declared constraint is a guard, so a misspelt
%   constraint would otherwise go unnoticed until it is called.

check_guard(Program, Origin, Goal) :-
    for_each(plain_goal(Goal, Part), check_callee(Program, Origin, Part)).

check_callee(Program, Origin, Goal) :-
    _{module:Module, symbols:Symbols} :< Program,
    demand(callable(Goal), Origin, not_a_goal(Goal)),
    demand(\+ declared(Symbols, Goal, _), Origin, constraint_in_goal_guard(Goal)),
    functor(Goal, Name, Arity, _),
    (   head_slip(Symbols, Goal, Slip)
    ->  Problem = Slip
    ;   unknown_symbol(Symbols, Name/Arity, undefined_in_goal(Name/Arity), Problem)
    ),
    demand(is_defined(Module, Goal), Origin, Problem).

is_defined(Module, Goal) :-
    strip_module(Module:Goal, Home, Plain),
    (   ( var(Plain) ; Plain = _:_ )
    ->  true
    ;   predicate_property(Home:Plain, visible)
    ).

%!  check_callbacks(+Program:dict, +Origin, +Kind) is semidet.

check_callbacks(Program, Origin, Kind) :-
    (   Kind = user(Init, Inc, Dec, Final)
    ->  for_each(member(Closure-Extra, [Init-1, Inc-3, Dec-3, Final-2]),
                 demand(is_callback(Program, Closure, Extra), Origin, undefined_callback(Closure, Extra)))
    ;   true
    ).

is_callback(Program, Closure, Extra) :-
    strip_module(Program.module:Closure, Module, Plain),
    (   ( var(Plain) ; Plain = _:_ )
    ->  true
    ;   callable(Plain),
        Plain =.. Front,
        length(Arguments, Extra),
        append(Front, Arguments, All),
        Goal =.. All,
        (   declared(Program.symbols, Goal, _)
        ->  true
        ;   is_defined(Module, Goal)
        )
    ).

%!  is_pure(+Module:atom, @Goal) is semidet.
%
%   Goal has no side effect, and its answer depends on its arguments alone. If
%   it is not, remembering the answer could change a result.

is_pure(Module, Goal) :-
    catch(pure(Module, Goal, [], _), error(_, _), fail),
    !.

%   Seen are the predicates that have been or are being looked at.

pure(Context, Qualified, Seen0, Seen) :-
    strip_module(Context:Qualified, Module, Goal),
    callable(Goal),
    functor(Goal, Name, Arity),
    (   ( control(Goal, Parts) ; memberchk(Goal-Parts, [once(A)-[A], ignore(A)-[A], forall(A, B)-[A, B]]) ),
        \+ is_redefined(Module, Goal)
    ->  foldl(pure(Module), Parts, Seen0, Seen)
    ;   ( simple_test(Goal, _) ; is_pure_builtin(Name/Arity) ),
        \+ is_redefined(Module, Goal)
    ->  \+ ( sub_term(Term, Goal), is_impure_function(Term) ),
        Seen = Seen0
    ;   predicate_property(Module:Goal, implementation_module(Home)),
        (   memberchk(Home:Name/Arity, Seen0)
        ->  Seen = Seen0
        ;   length(Seen0, Count),
            Count < 100,
            has_fixed_clauses(Module:Goal),
            functor(Head, Name, Arity),
            findall(Body, ( rule(Home:Head, Clause), clause_body(Clause, Body) ), Bodies),
            foldl(pure(Home), Bodies, [Home:Name/Arity|Seen0], Seen)
        )
    ).

has_fixed_clauses(Goal) :-
    predicate_property(Goal, number_of_clauses(_)),
    \+ ( member(Property, [dynamic, multifile, tabled, transparent, system]), predicate_property(Goal, Property) ).

clause_body(Clause, Body) :-
    (   Clause = (_ :- Body0)
    ->  Body = Body0
    ;   Clause = (Head => Body0)
    ->  (   Head = (_, Guard)
        ->  Body = (Guard, Body0)
        ;   Body = Body0
        )
    ;   Body = true
    ).

is_pure_builtin(Predicate) :-
    memberchk(Predicate,
              [ true/0, !/0, (=)/2, (\=)/2, (is)/2, (=..)/2, (=@=)/2, compare/3, callable/1, is_list/1, functor/3, arg/3,
                length/2, between/3, succ/2, plus/3, memberchk/2, msort/2, sort/2, sort/4, keysort/2, throw/1,
                atom_length/2, atom_chars/2, atom_codes/2, atom_concat/3, atom_number/2, atom_string/2, char_code/2,
                number_codes/2, sub_atom/5, atomic_list_concat/2, atomic_list_concat/3, upcase_atom/2,
                downcase_atom/2, string_length/2, string_chars/2, string_codes/2, string_code/3, string_concat/3,
                sub_string/5, split_string/4, get_dict/3, is_dict/1
              ]).
