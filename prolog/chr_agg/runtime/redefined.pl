:- module(chr_agg_redefined,
          [ is_redefined/2,             % +Module, +Goal
            honour_redefinitions/2      % +Code0, -Code
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [maplist/3]).

/** <module> Built-in predicates that a program defines for itself

A module may have its own memberchk/2, say, or import or inherit one. The engine's
version is then not the one that is meant.
*/

%!  is_redefined(+Module:atom, +Goal:callable) is semidet.
%
%   Goal has the name and arity of a built-in, and calls something else in Module.

is_redefined(Module, Goal) :-
    functor(Goal, Name, Arity, _),
    current_predicate(system:Name/Arity),
    predicate_property(system:Goal, implementation_module(Builtin)),
    predicate_property(Module:Goal, implementation_module(Home)),
    Home \== Builtin.

%!  honour_redefinitions(+Code0, -Code) is det.
%
%   The compiler sees the definitions that are there when a file ends. Of what the
%   engine runs itself, Prolog lets a later file change only memberchk/2. A guard
%   leaves that to Prolog when its list is long, so all lists are now taken for long.

honour_redefinitions(Code0, Code) :-
    (   Code0 =.. [code, Module, Tables, Instructions0|Rest],
        is_redefined(Module, memberchk(_, _))
    ->  maplist(no_list_is_short, Instructions0, Instructions),
        Code =.. [code, Module, Tables, Instructions|Rest]
    ;   Code = Code0
    ).

no_list_is_short(Instruction0, Instruction) :-
    (   Instruction0 = unless_short_list(_, Address)
    ->  Instruction = jump(Address)
    ;   Instruction = Instruction0
    ).
