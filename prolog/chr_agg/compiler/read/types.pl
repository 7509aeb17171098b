:- module(chr_agg_read_types,
          [ read_types/2                % +Items, -Types
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [convlist/3, exclude/3, foldl/4]).
:- use_module(library(lists), [append/3, member/2]).
:- use_module('../../operators').
:- use_module('../report/problems').
:- use_module('../../runtime/types', [is_built_in_type/1]).

/** <module> Read the `chr_type` definitions

Each becomes type(Head, Definition, Origin), where Definition is
constructors(List) or alias(Type). No alias that is left leads back to itself.
*/

%!  read_types(+Items:list, -Types:list) is det.

read_types(Items, Types) :-
    convlist(read_type, Items, All),
    foldl(add_type, All, [], Distinct),
    exclude(is_cyclic(Distinct), Distinct, Types).

read_type(item((:- Directive), Location, Names), type(Head, Definition, Origin)) :-
    Origin = origin(declaration, Location, Names),
    (   Directive = (chr_type Written)
    ->  true
    ;   subsumes_term(chr_option(type_definition, _), Directive),
        arg(2, Directive, Written)
    ),
    demand(( nonvar(Written), once(definition(Directive, Head, Definition)), is_sound(Head, Definition) ),
           Origin, bad_type(Written)),
    (   Directive = (chr_type Head)
    ->  warn(Origin, empty_type(Head))
    ;   true
    ).

definition(chr_option(_, type(Head, Constructors)), Head, constructors(Constructors)).
definition((chr_type Head ---> Alternatives), Head, constructors(Constructors)) :-
    phrase(alternatives(Alternatives), Constructors).
definition((chr_type Head == Type), Head, alias(Type)).
definition((chr_type Head), Head, constructors([])).

alternatives(Term) -->
    (   { subsumes_term((_ ; _), Term), Term = (Left ; Right) }
    ->  alternatives(Left),
        alternatives(Right)
    ;   [Term]
    ).

is_sound(Head, alias(Type)) :-
    callable(Head),
    nonvar(Type).
is_sound(Head, constructors(Constructors)) :-
    callable(Head),
    is_list(Constructors),
    \+ ( member(Constructor, Constructors), var(Constructor) ).

%   Aliases of one name may stand side by side if no type matches two of them.

add_type(Type, Types0, Types) :-
    Type = type(Head, Definition, Origin),
    functor(Head, Name, Arity),
    (   member(type(Other, OtherDefinition, _), Types0),
        functor(Other, Name, Arity),
        \+ ( Definition = alias(_), OtherDefinition = alias(_), Head \= Other )
    ->  complain(Origin, type_defined_twice(Name/Arity)),
        Types = Types0
    ;   is_built_in_type(Head)
    ->  Types = Types0
    ;   append(Types0, [Type], Types)
    ).

is_cyclic(Types, type(Head, alias(Type), Origin)) :-
    leads_back(Type, Head, Types, []),
    complain(Origin, cyclic_alias(Head)).

leads_back(Type, Head, Types, Seen) :-
    (   subsumes_term(Head, Type)
    ->  true
    ;   member(type(Alias, alias(Next), _), Types),
        subsumes_term(Alias, Type),
        \+ ( member(Earlier, Seen), Earlier == Alias )
    ->  copy_term(Alias-Next, Type-Instance),
        leads_back(Instance, Head, Types, [Alias|Seen])
    ).
