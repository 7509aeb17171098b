:- module(chr_agg_check_types,
          [ check_types/2               % +Program, -Program
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [foldl/4, foldl/5, maplist/2, maplist/3]).
:- use_module(library(lists), [append/3, member/2]).
:- use_module(library(pairs), [pairs_keys_values/3]).
:- use_module('../../terms').
:- use_module('../report/problems').
:- use_module('../../runtime/types', [argument_types/3, has_built_in_type/2, is_built_in_type/1]).

/** <module> Check the rules against the declared types

It looks at the constraints of the heads, and at those that a body calls
outside any control construct. Where library(chr) lets a program through, this
gives a warning at most.
*/

%!  check_types(+Program:dict, -Program:dict) is det.

check_types(Program, Program) :-
    _{types:Types, symbols:Symbols, rules:Rules} :< Program,
    findall(Symbol-Declared, typed_symbol(Types, Symbols, Symbol, Declared), Typed),
    forall(( member(type(_, constructors(Constructors), Origin), Types),
             member(Constructor, Constructors),
             arguments_of(Constructor, Parts),
             member(Part, Parts),
             nonvar(Part),
             \+ meaning(Types, Part, _)
           ),
           ( undefined(Types, Part, Problem), warn(Origin, Problem) )),
    (   Typed == []
    ->  true
    ;   maplist(check_rule(Types, Typed), Rules)
    ).

typed_symbol(Types, Symbols, Symbol, Declared) :-
    member(Symbol-Info, Symbols),
    _{types:Declared, origin:Origin} :< Info,
    \+ maplist(==(any), Declared),
    for_each(member(Type, Declared),
             (   demand(ground(Type), Origin, open_type(Type)),
                 undefined(Types, Type, Problem),
                 demand(meaning(Types, Type, _), Origin, Problem)
             )).

undefined(Types, Type, or_meant(undefined_type(Type), Name, [any, int, float, number, natural, dense_int|Names])) :-
    functor(Type, Name, _),
    findall(Other, ( member(type(Head, _, _), Types), functor(Head, Other, _) ), Names).

%   Meaning is built_in(Type) or sum(Type, Constructors), with aliases followed.

meaning(Types, Type, Meaning) :-
    nonvar(Type),
    (   is_built_in_type(Type)
    ->  Meaning = built_in(Type)
    ;   member(type(Head, Definition0, _), Types),
        subsumes_term(Head, Type)
    ->  copy_term(Head-Definition0, Type-Definition),
        (   Definition = alias(Other)
        ->  meaning(Types, Other, Meaning)
        ;   Definition = constructors(Constructors),
            Meaning = sum(Type, Constructors)
        )
    ).

check_rule(Types, Typed, Rule) :-
    _{origin:Origin, heads:Heads, negated:Negated, body:Body} :< Rule,
    maplist(arg(2), Heads, Terms),
    conjuncts(Body, Goals),
    append(Terms, Goals, Constraints),
    foldl(check_constraint(Types-Origin, Typed), Constraints, [], Uses),
    forall(member(negated(Absent, _), Negated),
           ( maplist(arg(2), Absent, Patterns),
             foldl(check_constraint(Types-Origin, Typed), Patterns, Uses, _)
           )).

%   Uses has use(Variable, Meaning, Constraint) for the variables so far.

check_constraint(Context, Typed, Constraint, Uses0, Uses) :-
    (   symbol_of(Constraint, Symbol),
        memberchk(Symbol-Declared, Typed)
    ->  arguments_of(Constraint, Arguments),
        foldl(check_term(Context, Constraint), Arguments, Declared, Uses0, Uses)
    ;   Uses = Uses0
    ).

check_term(Types-Origin, Constraint, Term, Type, Uses0, Uses) :-
    (   meaning(Types, Type, Meaning),
        \+ is_dict_access(Term)
    ->  (   var(Term)
        ->  check_use(Types-Origin, use(Term, Meaning, Constraint), Uses0),
            Uses = [use(Term, Meaning, Constraint)|Uses0]
        ;   parts(Meaning, Term, Arguments, Parts)
        ->  foldl(check_term(Types-Origin, Constraint), Arguments, Parts, Uses0, Uses)
        ;   functor(Term, Name, _),
            findall(Other, ( Meaning = sum(_, Constructors), member(C, Constructors), functor(C, Other, _) ), Names),
            complain(Origin, or_meant(wrong_type(Term, Type, Constraint), Name, Names)),
            Uses = Uses0
        )
    ;   Uses = Uses0
    ).

is_dict_access(Term) :-
    compound(Term),
    compound_name_arity(Term, Name, 2),
    Name == '.'.

parts(built_in(Type), Term, [], []) :-
    (   Type = chr_enum(Constants)
    ->  \+ \+ memberchk(Term, Constants)
    ;   has_built_in_type(Type, Term)
    ).
parts(sum(_, Constructors), Term, Arguments, Parts) :-
    argument_types(Constructors, Term, Parts),
    arguments_of(Term, Arguments).

check_use(Types-Origin, use(Variable, Meaning, Constraint), Uses) :-
    (   member(use(Other, Earlier, Place), Uses),
        Other == Variable,
        clash(Types, Earlier, Meaning)
    ->  maplist(arg(1), [Earlier, Meaning], [First, Second]),
        complain(Origin, type_clash(Variable, First-Place, Second-Constraint))
    ;   true
    ).

clash(_, built_in(Left), built_in(Right)) :-
    ( Left-Right = float-Whole ; Left-Right = Whole-float ),
    memberchk(Whole, [int, natural, dense_int]).
clash(Types, sum(Left, _), sum(Right, _)) :-
    (   Left =.. [Name|Lefts],
        Right =.. [Name|Rights],
        pairs_keys_values(Pairs, Lefts, Rights)
    ->  member(A-B, Pairs),
        meaning(Types, A, MeaningA),
        meaning(Types, B, MeaningB),
        clash(Types, MeaningA, MeaningB)
    ;   true
    ).
