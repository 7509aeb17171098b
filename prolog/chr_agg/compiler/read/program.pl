:- module(chr_agg_program,
          [ read_program/5              % +Items, +Module, +File, -Program, -Clauses
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [convlist/3, foldl/5, partition/4]).
:- use_module(library(lists), [append/3, member/2]).
:- use_module('../../operators').
:- use_module(declarations, [read_declarations/2]).
:- use_module(options, [read_options/2]).
:- use_module(preprocess, [preprocess/4]).
:- use_module(rules, [read_rule/3]).
:- use_module(spellings, [respell/3]).
:- use_module(types, [read_types/2]).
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
  - options, types
    See options.pl and types.pl.
  - rules
    See rules.pl. A rule with an error is left out.
  - expansions, meta_rules
    See the folder `meta`.
  - names
    How many unique names have been made.
  - clauses
    Prolog clauses that passes have added.
*/

%!  read_program(+Items:list, +Module:atom, +File:atom, -Program:dict, -Clauses:list) is det.
%
%   Clauses are Prolog clauses that a preprocessor has made.

read_program(Collected, Module, File, Program, Clauses) :-
    preprocess(Module, Collected, Preprocessed, Clauses),
    convlist(respell(Module), Preprocessed, Items),
    partition(is_declaration, Items, Declarations, RuleItems),
    read_declarations(Declarations, Symbols),
    read_options(Declarations, Options),
    read_types(Declarations, Types),
    read_expansions(Declarations, Symbols, Expansions),
    convlist(meta_rule(Module), Declarations, MetaRules),
    foldl(number_item, RuleItems, Numbered, 1, _),
    convlist(object_rule, Numbered, Written),
    findall(Rule, default_rule(Options, Symbols, Rule), Defaults),
    append(Written, Defaults, Rules),
    variant_sha1(Module-File-Items, Hash),
    sub_atom(Hash, 0, 16, _, Id),
    Program = program{module:Module, file:File, id:Id, symbols:Symbols, options:Options, rules:Rules,
                      types:Types, expansions:Expansions, meta_rules:MetaRules, names:0, clauses:[]}.

meta_rule(Module, item((:- chr_meta(Term)), Location, Names), MetaRule) :-
    read_meta_rule(Module, Term, origin(meta_rule, Location, Names), MetaRule).

object_rule(Number-item(Term, Location, Names), Rule) :-
    read_rule(Term, origin(rule_number(Number), Location, Names), Rule).

default_rule(Options, Symbols, Rule) :-
    Options.declare_stored_constraints == on,
    member(Name/Arity-Info, Symbols),
    _{default:Goal, origin:Origin} :< Info,
    functor(Head, Name, Arity),
    read_rule((default(Name/Arity) @ Head <=> true | Goal), Origin, Rule).

is_declaration(item((:- _), _, _)).

number_item(Item, Number-Item, Number, Next) :-
    Next is Number + 1.
