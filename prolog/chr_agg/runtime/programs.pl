:- module(chr_agg_programs,
          [ code_format/1,              % -Format
            check_format/2,             % +Format, +File
            program/4,                  % ?Id, ?Module, ?Visible, ?Symbols
            program_code/2,             % +Id, -Code
            program_stages/2            % ?Module, -Stages
          ]).
:- use_module(library(error), [existence_error/2]).

/** <module> The programs that are loaded

Each compiled file adds its own facts here, and loses them when it is loaded
again.
*/

%!  program(?Id:atom, ?Module:atom, ?Visible:boolean, ?Symbols:list) is nondet.
%
%   In the order of loading. Symbols are Name/Arity, in the order of their
%   declaration.

:- multifile
    program/4,
    code/4,                             % Id, File, Format, Bytes
    stages/3.                           % Module, Format, Text

%!  code_format(-Format:positive_integer) is det.
%
%   Raise this with every change to the code term or to the clauses of
%   clauses.pl, as `.qlf` files hold both. check_format/2 must stay as it is.

code_format(1).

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

%!  program_code(+Id:atom, -Code) is det.
%
%   Each engine asks for this the first time that it runs the program.

program_code(Id, Code) :-
    (   code(Id, File, Format, Bytes)
    ->  check_format(Format, File),
        fast_term_serialized(Code, Bytes)
    ;   existence_error(chr_program, Id)
    ).

%!  program_stages(?Module:atom, -Stages:list) is nondet.
%
%   The early stages of a program, for chr_listing/1.

program_stages(Module, Stages) :-
    code_format(Format),
    stages(Module, Format, Text),
    term_string(Stages, Text, [module(system)]).
