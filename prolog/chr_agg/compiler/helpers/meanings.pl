:- module(chr_agg_meanings,
          [ meaning/4,                  % +Program, +Module, +Goal, -Meaning
            home_of/3,                  % +Module, +Goal, -Home
            is_plain_library/1,         % ?Module
            is_users_module/1,          % +Module
            is_own_file/1               % +File
          ]).
:- set_module(base(system)).
:- use_module(library(lists), [member/2, nth0/3]).
:- use_module('../../runtime/levels', [derived/2]).
:- use_module('../../runtime/programs', [program/4]).
:- use_module(prelude, [built_in/2]).
:- use_module(source, [static_code_is_protected/0]).

/** <module> Who can run a goal: the engine, or only Prolog

A name is resolved as Prolog would resolve it in the caller's module, so a
user's own memberchk/2 is not the library's. Nothing is loaded to find out.
*/

%!  meaning(+Program:atom, +Module:atom, +Goal:callable, -Meaning) is det.
%
%   Meaning is one of
%
%     - constraint(Number)
%       A constraint of Program.
%     - clauses(Home, Generation)
%       The engine can run the clauses that the module Home has for it. Generation
%       changes when they do.
%     - built_in(Home)
%       prelude.pl defines it.
%     - autoload
%       Its first call will load it.
%     - prolog(Why)
%       Only Prolog can run it.

meaning(Program, Module, Goal, Meaning) :-
    home_of(Module, Goal, Home),
    functor(Goal, Name, Arity),
    (   current_predicate(Home:Name/Arity)
    ->  defined_meaning(Program, Home, Goal, Name/Arity, Meaning)
    ;   Home \== Module
    ->  Meaning = autoload
    ;   Meaning = prolog(undefined)
    ).

%!  home_of(+Module:atom, +Goal:callable, -Home:atom) is det.
%
%   Home defines, or would be loaded to define, what Module calls as Goal.

home_of(Module, Goal, Home) :-
    (   predicate_property(Module:Goal, implementation_module(Found))
    ->  Home = Found
    ;   Home = Module
    ).

defined_meaning(Program, Home, Goal, Symbol, Meaning) :-
    (   member(Why-Property, [tabled-tabled, wrapped-wrapped(_), spied_on-spying]),
        predicate_property(Home:Goal, Property)
    ->  Meaning = prolog(Why)
    ;   has_built_in(Home, Symbol)
    ->  Meaning = built_in(Home)
    ;   program(Owner, Home, _, Symbols),
        nth0(Number, Symbols, Symbol)
    ->  constraint_meaning(Program, Owner, Home:Goal, Number, Meaning)
    ;   obstacle(Home, Goal, Why)
    ->  Meaning = prolog(Why)
    ;   predicate_property(Home:Goal, last_modified_generation(Generation)),
        Meaning = clauses(Home, Generation)
    ).

has_built_in(Home, Name/Arity) :-
    functor(Head, Name, Arity),
    \+ \+ built_in(Home:Head, _).

constraint_meaning(Program, Owner, Head, Number, Meaning) :-
    (   Owner \== Program
    ->  Meaning = prolog(other_program)
    ;   Head = Home:Goal,
        \+ \+ derived(Goal, Home)
    ->  Meaning = prolog(derived)
    ;   member(Property, [dynamic, multifile]),
        predicate_property(Head, Property)
    ->  Meaning = prolog(Property)
    ;   predicate_property(Head, number_of_clauses(1))
    ->  Meaning = constraint(Number)
    ;   Meaning = prolog(plain_clauses)
    ).

obstacle(chr_agg_named_lambdas, _, _) :-
    !,
    fail.
obstacle(Home, Goal, Property) :-
    member(Property, [built_in, foreign, dynamic, multifile, det]),
    Home \== chr_agg_prelude,
    predicate_property(Home:Goal, Property).
obstacle(Home, _, temporary_module) :-
    module_property(Home, class(temporary)).
obstacle(Home, _, library) :-
    \+ is_users_module(Home),
    \+ is_plain_library(Home).
obstacle(Home, Goal, transparent) :-
    predicate_property(Home:Goal, transparent),
    \+ predicate_property(Home:Goal, meta_predicate(_)).
obstacle(_, _, protected) :-
    static_code_is_protected.
obstacle(Home, Goal, many_clauses) :-
    % The engine finds a clause by trying the keys of each, and Prolog by hashing.
    predicate_property(Home:Goal, number_of_clauses(Count)),
    Count > 200.

%!  is_users_module(+Module:atom) is semidet.

is_users_module(Module) :-
    module_property(Module, class(Class)),
    memberchk(Class, [user, test, temporary]),
    \+ ( module_property(Module, file(File)), is_own_file(File) ).

%!  is_own_file(+File:atom) is semidet.
%
%   It is part of this library.

is_own_file(File) :-
    module_property(chr_agg, file(Main)),
    file_name_extension(Folder, _, Main),
    (   File == Main
    ->  true
    ;   atom_concat(Folder, /, Prefix),
        sub_atom(File, 0, _, _, Prefix)
    ).

%!  is_plain_library(+Module:atom) is semidet.
%
%   The engine may run the clauses of this library. Others may change their terms in place: see mutation.pl.

is_plain_library(Module) :-
    memberchk(Module, [ apply, assoc, chr_agg_prelude, dcg_basics, heaps, lists, occurs, ordsets, pairs, rbtrees,
                        sort, ugraphs
                      ]).
