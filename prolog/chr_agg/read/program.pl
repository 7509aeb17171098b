:- module(chr_agg_program,
          [ read_program/4              % +Items, +Module, +File, -Program
          ]).
:- use_module(library(apply), [convlist/3, foldl/5, partition/4]).
:- use_module('../operators').
:- use_module(declarations, [read_declarations/2]).
:- use_module(options, [read_options/2]).
:- use_module(rules, [read_rule/2]).

/** <module> Turn the collected terms into a program

The program is a dict:

  - module, file
    Where it was loaded.
  - id
    An atom that is the same only for the same text in the same place.
  - symbols
    The declared constraints, in order: see declarations.pl.
  - options
    See options.pl.
  - rules
    See rules.pl. A rule with an error is left out.
*/

%!  read_program(+Items:list, +Module:atom, +File:atom, -Program:dict) is det.

read_program(Items, Module, File, Program) :-
    partition(is_declaration, Items, Declarations, RuleItems),
    read_declarations(Declarations, Symbols),
    read_options(Declarations, Options),
    foldl(number_item, RuleItems, Numbered, 1, _),
    convlist(read_rule, Numbered, Rules),
    variant_sha1(Module-File-Items, Hash),
    sub_atom(Hash, 0, 16, _, Id),
    Program = program{module:Module, file:File, id:Id, symbols:Symbols, options:Options, rules:Rules}.

is_declaration(item((:- _), _, _)).
is_declaration(item((chr_type _), _, _)).

number_item(Item, Number-Item, Number, Next) :-
    Next is Number + 1.
