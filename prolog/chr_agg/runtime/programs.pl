:- module(chr_agg_programs,
          [ code_format/1,              % -Format
            check_format/2,             % +Format, +File
            program/4,                  % ?Id, ?Module, ?Visible, ?Symbols
            constraint_table/5,         % ?Skeleton, ?Module, ?Visible, ?Id, ?Number
            has_faulty_program/1,       % ?Module
            program_file/2,             % ?Id, ?File
            is_internal/1,              % ?Module
            observable_program/2,       % ?Id, ?Module
            program_generation/2,       % +Id, -Generation
            note_load/1,                % +File
            has_had_program/1,          % +File
            seal/2,                     % +Code, -Sealed
            program_code/3,             % +Id, +Tools, -Code
            tool_bit/2,                 % ?Tool, ?Bit
            program_stages/2,           % +Id, -Stages
            goal_program/2,             % @Request, ?Id
            forget_destroyed_modules/0
          ]).
:- set_module(base(system)).
:- use_module(library(error), [existence_error/2]).
:- autoload('../tools/editions', [edition_code/3]).
:- use_module(library(lists), [nth0/3]).
:- use_module(foreign, [engine_note_load/0]).
:- use_module(levels, [use_levels_if_any/0]).
:- use_module(redefined, [honour_redefinitions/2]).
:- use_module(wakeup, [see_all_bindings/0]).

/** <module> The programs that are loaded

Each compiled file adds its own facts here, and loses them when it is loaded
again.
*/

%!  program(?Id:atom, ?Module:atom, ?Visible:boolean, ?Symbols:list) is nondet.
%
%   In the order of loading. Symbols are Name/Arity, in the order of their
%   declaration. There are none if the program does not run on the engine.

%!  constraint_table(?Skeleton:callable, ?Module:atom, ?Visible:boolean, ?Id:atom, ?Number:nonneg) is nondet.
%
%   The same, with a fact for each of Symbols, so that a call finds its own by indexing.
%   The arguments of Skeleton are distinct variables.

:- multifile
    program/4,
    constraint_table/5,
    code/4,                             % Id, File, Format, Sealed
    stages/3.                           % Id, Format, Text

%!  code_format(-Format:positive_integer) is det.
%
%   Raise this with every change to the code term or to the clauses of
%   clauses.pl, as `.qlf` files hold both. check_format/2 must stay as it is.

code_format(9).

%!  check_format(+Format:positive_integer, +File:atom) is det.
%
%   @error chr_agg_format(File, Format, Wanted) if File was compiled by
%   another version.

check_format(Format, File) :-
    code_format(Wanted),
    (   Format == Wanted
    ->  true
    ;   throw(error(chr_agg_format(File, Format, Wanted), _))
    ).

%!  has_faulty_program(?Module:atom) is nondet.
%
%   A file of Module had errors in its rules or declarations when it was last loaded.

:- multifile has_faulty_program/1.

%!  is_internal(?Module:atom) is nondet.
%
%   Module has rules of the library's own, which users are not to see.

:- multifile is_internal/1.

%!  observable_program(?Id:atom, ?Module:atom) is nondet.
%
%   A user's program that runs on the engine.

observable_program(Id, Module) :-
    program(Id, Module, _, _),
    \+ is_internal(Module),
    once(program_file(Id, _)).

%!  program_file(?Id:atom, ?File:atom) is nondet.

program_file(Id, File) :-
    code(Id, File, _, _).

%!  program_generation(+Id:atom, -Generation:nonneg) is semidet.
%
%   Generation changes when the program's file is loaded again. Fails if the
%   program is gone.

program_generation(Id, Generation) :-
    once(program_file(Id, File)),
    loads_key(File, Key),
    get_flag(Key, Generation).

%!  program_place(+Id:atom, -Place:nonneg) is semidet.
%
%   So many programs were loaded before this one.

:- public program_place/2.

program_place(Id, Place) :-
    findall(Other, program(Other, _, _, _), Ids),
    once(nth0(Place, Ids, Id)).

%!  note_load(+File:atom) is det.
%
%   File is being loaded, and its program starts with an empty store.

note_load(File) :-
    loads_key(File, Key),
    flag(Key, Count, Count + 1),
    engine_note_load.

%!  has_had_program(+File:atom) is semidet.

has_had_program(File) :-
    loads_key(File, Key),
    current_flag(Key).

loads_key(File, Key) :-
    atom_concat('chr_agg loads of ', File, Key).

%!  seal(+Code, -Sealed) is det.
%
%   The engine runs code without checking what its registers hold, so it gets
%   only code that is as the compiler left it.

seal(Code, sealed(Bytes, Hash)) :-
    fast_term_serialized(Code, Bytes),
    variant_sha1(Bytes, Hash).

%!  tool_bit(?Tool:atom, ?Bit:integer) is nondet.
%
%   As Tools in cpp/runtime/machine/code.hpp.

tool_bit(events, 1).
tool_bit(profile, 2).
tool_bit(new_rules, 4).

%!  program_code(+Id:atom, +Tools:integer, -Code) is det.
%
%   For the first time that an engine runs the program with this
%   set of tools. The library's own rules are never observed.
%
%   @error chr_agg_damaged(File) if its seal is broken.

program_code(Id, Bits, Code) :-
    see_all_bindings,
    use_levels_if_any,
    compiled_code(Id, Bits, Compiled),
    honour_redefinitions(Compiled, Code).

compiled_code(Id, Bits, Code) :-
    (   Bits \== 0,
        observable_program(Id, _)
    ->  findall(Tool, ( tool_bit(Tool, Bit), Bits /\ Bit =\= 0 ), Tools),
        edition_code(Id, Tools, Code)
    ;   code(Id, File, Format, Sealed)
    ->  check_format(Format, File),
        (   unseal(Sealed, Code)
        ->  true
        ;   throw(error(chr_agg_damaged(File), _))
        )
    ;   existence_error(chr_program, Id)
    ).

unseal(sealed(Bytes, Hash), Code) :-
    atom(Hash),
    string(Bytes),
    variant_sha1(Bytes, Hash),
    fast_term_serialized(Code, Bytes).

%!  program_stages(+Id:atom, -Stages:list) is semidet.
%
%   The early stages of a program: see compiler.pl.

program_stages(Id, Stages) :-
    code_format(Format),
    once(stages(Id, Format, Text)),
    term_string(Stages, Text, [module(system)]).

%!  goal_program(@Request, +Id:atom) is semidet.
%
%   Request is for one of the program's Prolog goals: see compiler/core/steps.pl.

goal_program(Request, Id) :-
    compound(Request),
    compound_name_arity(Request, Name, _),
    sub_atom(Name, _, _, 0, Id).

%!  forget_destroyed_modules is det.
%
%   A temporary module takes only its own clauses with it.

forget_destroyed_modules :-
    forall(( program(Id, Module, _, _),
             \+ current_module(Module),
             program_file(Id, File),
             \+ prolog_load_context(source, File)
           ),
           unload_file(File)).
