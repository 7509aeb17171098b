:- module(chr_agg_spellings,
          [ respell/3                   % +Module, +Item0, -Item
          ]).
:- set_module(base(system)).
:- use_module('../../operators').
:- use_module('../report/problems').

/** <module> Give each item its one spelling

That does away with old forms of declarations, and with the misreading of a
rule's name where `@` has another priority.
*/

%!  respell(+Module:atom, +Item0, -Item) is semidet.
%
%   Fails if the item means nothing.

respell(Module, item(Term0, Location, Names), item(Term, Location, Names)) :-
    Origin = origin(declaration, Location, Names),
    (   old_form(Term0, Term1)
    ->  warn(Origin, old_form(Term1)),
        Term = Term1
    ;   memberchk(Term0, [(handler _), (rules _)])
    ->  warn(Origin, ignored(Term0)),
        fail
    ;   Term0 = (chr_type _)
    ->  Term = (:- Term0)
    ;   Term0 \= (:- _),
        current_op(Priority, _, Module:(@)),
        Priority < 1000,
        take_name(Module, Term0, Name, Rule)
    ->  Term = (Name @ Rule)
    ;   Term = Term0
    ).

old_form((constraints Specs), (:- chr_constraint Specs)).
old_form((:- constraints Specs), (:- chr_constraint Specs)).
old_form(option(Name, Value), (:- chr_option(Name, Value))).

%   library(semweb/rdf11) makes `@` bind tightly, so the name ends up on the
%   leftmost operand of the rule. A string there is an RDF literal.

take_name(Module, Term0, Name, Term) :-
    compound(Term0),
    (   Term0 = (Name @ Term)
    ->  callable(Name)
    ;   compound_name_arguments(Term0, Operator, [Left0, Right]),
        once(( current_op(_, Type, Module:Operator), memberchk(Type, [xfx, xfy, yfx]) )),
        take_name(Module, Left0, Name, Left),
        compound_name_arguments(Term, Operator, [Left, Right])
    ).
