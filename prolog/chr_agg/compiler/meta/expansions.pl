:- module(chr_agg_expansions,
          [ read_expansions/3,          % +Items, +Symbols, -Expansions
            expand_macros/2,            % +Program0, -Program
            expand_heads/4              % +Program, +Origin, +Heads0, -Heads
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [convlist/3, foldl/4, include/3, maplist/3]).
:- use_module(library(lists), [append/3, member/2, reverse/2]).
:- use_module('../../operators').
:- use_module('../../terms').
:- use_module('../read/declarations', [declared/3]).
:- use_module('../read/heads', [read_heads/4]).
:- use_module('../report/problems').

/** <module> `chr_expansion`: macros for the conjuncts of a head

The first expansion that matches applies, unless the conjunct is a declared
constraint. Its annotations go to all that replaces it.
*/

%   A macro may call itself on a smaller argument, so a cycle is told by depth.

deepest(500).

%!  read_expansions(+Items:list, +Symbols:list, -Expansions:list) is det.
%
%   Each is expansion(Head, Body, Origin). Those in a cycle are reported.

read_expansions(Items, Symbols, Expansions) :-
    convlist(read_expansion, Items, All),
    include(ends(_{symbols:Symbols, expansions:All}), All, Expansions).

read_expansion(item((:- chr_expansion Definition), Location, Names), expansion(Head, Body, Origin)) :-
    Origin = origin(declaration, Location, Names),
    demand(( subsumes_term((_ ---> _), Definition), Definition = (Head ---> Body), callable(Head), nonvar(Body) ),
           Origin, bad_expansion(Definition)).

%   An argument may stand for conjuncts, so here it is an unknown one.

ends(Program, expansion(Head, _, Origin)) :-
    \+ \+ ( copy_term(Head, Sample),
            numbervars(Sample, 0, _),
            expand_heads(Program, Origin, [head(_, Sample, kept, [])], _)
          ).

%!  expand_macros(+Program0:dict, -Program:dict) is det.
%
%   Expands the positive and negated heads. The goals of aggregates are
%   expanded when those are read.

expand_macros(Program0, Program) :-
    (   Program0.expansions == []
    ->  Program = Program0
    ;   convlist(expand_rule(Program0), Program0.'rules', Rules),
        Program = Program0.put(rules, Rules)
    ).

expand_rule(Program, Rule0, Rule) :-
    _{origin:Origin, heads:Heads0, negated:Negated0} :< Rule0,
    expand_heads(Program, Origin, Heads0, Heads),
    maplist(expand_negated(Program, Origin), Negated0, Negated),
    Rule = Rule0.put(_{heads:Heads, negated:Negated}).

expand_negated(Program, Origin, negated(Heads0, Guard), negated(Heads, Guard)) :-
    expand_heads(Program, Origin, Heads0, Heads).

%!  expand_heads(+Program:dict, +Origin, +Heads0:list, -Heads:list) is semidet.

expand_heads(Program, Origin, Heads0, Heads) :-
    foldl(expand(Program, Origin, []), Heads0, Heads, []).

%   Path holds the macros that led here, the latest first.

expand(Program, Origin, Path, Head) -->
    { Head = head(Id, Term, Fate, Notes) },
    (   { \+ declared(Program.symbols, Term, _),
          member(expansion(Pattern0, Body0, _), Program.expansions),
          subsumes_term(Pattern0, Term)
        }
    ->  { copy_term(Pattern0-Body0, Term-Body),
          functor(Term, Name, Arity),
          check_depth([Name/Arity|Path], Origin),
          read_heads(Origin, Fate, Body, Parts0),
          maplist(inherit(Notes), Parts0, Parts),
          ignore(Parts = [head(Id, _, _, _)|_])
        },
        foldl(expand(Program, Origin, [Name/Arity|Path]), Parts)
    ;   [Head]
    ).

inherit(Outer, head(Id, Term, Fate, Own), head(Id, Term, Fate, Notes)) :-
    (   subsumes_term(?(_), Term)
    ->  Notes = Own
    ;   append(Own, Outer, Notes)
    ).

check_depth([Latest|Path], Origin) :-
    length(Path, Depth),
    deepest(Deepest),
    (   Depth < Deepest
    ->  true
    ;   once(( append(Loop, [Latest|_], Path) ; Loop = [] )),
        reverse([Latest|Loop], Rest),
        demand(fail, Origin, expansion_cycle([Latest|Rest]))
    ).
