:- module(chr_agg_program,
          [ read_program/4              % +Items, +Module, +File, -Program
          ]).
:- use_module(library(apply), [convlist/3, foldl/5, partition/4]).
:- use_module('../operators').
:- use_module(declarations, [read_declarations/2]).
:- use_module(options, [read_options/2]).
:- use_module(rules, [read_rule/3]).
:- use_module('../meta/expansions', [read_expansions/3]).
:- use_module('../meta/rewrite', [read_meta_rule/4]).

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
  - expansions, meta_rules
    See the folder `meta`.
  - names
    How many unique names have been made.
*/

%!  read_program(+Items:list, +Module:atom, +File:atom, -Program:dict) is det.

read_program(Items, Module, File, Program) :-
    partition(is_declaration, Items, Declarations, RuleItems),
    read_declarations(Declarations, Symbols),
    read_options(Declarations, Options),
    read_expansions(Declarations, Symbols, Expansions),
    convlist(meta_rule(Module), Declarations, MetaRules),
    foldl(number_item, RuleItems, Numbered, 1, _),
    convlist(object_rule, Numbered, Rules),
    variant_sha1(Module-File-Items, Hash),
    sub_atom(Hash, 0, 16, _, Id),
    Program = program{module:Module, file:File, id:Id, symbols:Symbols, options:Options, rules:Rules,
                      expansions:Expansions, meta_rules:MetaRules, names:0}.

meta_rule(Module, item((:- chr_meta(Term)), Location, Names), MetaRule) :-
    read_meta_rule(Module, Term, origin(meta_rule, Location, Names), MetaRule).

object_rule(Number-item(Term, Location, Names), Rule) :-
    read_rule(Term, origin(rule_number(Number), Location, Names), Rule).

is_declaration(item((:- _), _, _)).
is_declaration(item((chr_type _), _, _)).

number_item(Item, Number-Item, Number, Next) :-
    Next is Number + 1.
