:- module(chr_agg_editions,
          [ edition_code/3,             % +Id, +Tools, -Code
            edition/3,                  % +Id, +Tools, -Program
            instrument/2                % +Program0, -Program
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [foldl/4, maplist/3]).
:- use_module(library(lists), [nth1/3, select/4]).
:- use_module(library(pairs), [pairs_keys/2]).
:- use_module('../compiler/code/assemble', [assemble/2]).
:- use_module('../compiler', [compile_to/3]).
:- use_module('../runtime/programs', [program_stages/2]).
:- use_module('../stores/new_rules', [add_new_rules/2]).
:- use_module(accounts, [add_accounts/2]).
:- use_module(events, []).
:- use_module(ports, [add_ports/2]).
:- use_module(written, [written_rules/2]).

/** <module> Compile a loaded program again, for the tools

The code that a file holds spends nothing on the tools. When one is switched on,
the passes are run again from the stages that the file has kept, and steps are
added once tables and indexes have been chosen. So the new _edition_ works on
the store as it is.
*/

%!  edition_code(+Id:atom, +Tools:list(atom), -Code) is det.

edition_code(Id, Tools, code(Module, Tables, Instructions, Counters)) :-
    edition(Id, Tools, Program),
    assemble(Program, code(Module, Tables, Instructions)),
    Counters = Program.counters.

%!  edition(+Id:atom, +Tools:list(atom), -Program:dict) is det.
%
%   Program is at the stage `code`. It has the keys `tools`, `declared` for the
%   user's symbols, and those that accounts.pl adds. Each rule that comes from a
%   written one has that as `written`.

edition(Id, Tools, Program) :-
    program_stages(Id, Kept0),
    written_rules(Kept0, Written),
    memberchk(meta-Meta, Kept0),
    pairs_keys(Meta.symbols, Declared),
    once(select(identifiers-Plain, Kept0, identifiers-Marked, Kept)),
    maplist(add_written(Written), Plain.rules, Rules),
    Marked = Plain.put(_{rules:Rules, tools:Tools, declared:Declared, counters:0}),
    compile_to(code, Kept, Program).

add_written(Written, Rule0, Rule) :-
    (   get_dict(position, Rule0, Position)
    ->  nth1(Position, Written, Own),
        Rule = Rule0.put(written, Own)
    ;   Rule = Rule0
    ).

%!  instrument(+Program0:dict, -Program:dict) is det.
%
%   The profile comes before the events, so that it does not count the steps of those.

instrument(Program0, Program) :-
    foldl(if_wanted, [new_rules-add_new_rules, profile-add_accounts, events-add_ports], Program0, Program).

if_wanted(Tool-Pass, Program0, Program) :-
    (   memberchk(Tool, Program0.tools)
    ->  call(Pass, Program0, Program)
    ;   Program = Program0
    ).
