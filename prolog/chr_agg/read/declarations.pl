:- module(chr_agg_declarations,
          [ read_declarations/2,        % +Items, -Symbols
            declare/4,                  % +Origin, +Specs, +Symbols0, -Symbols
            hidden_symbol/3,            % +Sample, +Owners, -Pair
            declared/3                  % +Symbols, @Term, -Symbol
          ]).
:- use_module(library(apply), [foldl/4, maplist/2, maplist/3]).
:- use_module(library(lists), [append/3, nth1/3]).
:- use_module('../operators').
:- use_module('../terms').
:- use_module('../report/problems').

/** <module> Read the `chr_constraint` declarations

Each constraint becomes a pair, Name/Arity-Dict. The dict has:

  - modes
    For each argument, one of `+`, `-` and `?`.
  - types
    For each argument, its type, or `any`.
  - attributed
    The positions of the arguments that are declared `attr_data`.
  - origin
    The declaration, as problems.pl names a place.
  - hidden
    Whether it is the compiler's own: see hidden_symbol/3.

Modes and types are hints, so `chr_type` and `chr_declaration` are accepted
and not read.
*/

%!  read_declarations(+Items:list, -Symbols:list(pair)) is det.

read_declarations(Items, Symbols) :-
    foldl(read_item, Items, [], Symbols).

read_item(item(Term, Location, Names), Symbols0, Symbols) :-
    (   Term = (:- chr_constraint Specs)
    ->  declare(origin(declaration, Location, Names), Specs, Symbols0, Symbols)
    ;   Symbols = Symbols0
    ).

%!  declare(+Origin, +Specs, +Symbols0:list(pair), -Symbols:list(pair)) is det.

declare(Origin, Specs, Symbols0, Symbols) :-
    specs(Specs, List),
    foldl(add_spec(Origin), List, Symbols0, Symbols).

specs(Specs, List) :-
    (   is_list(Specs)
    ->  List = Specs
    ;   conjuncts(Specs, List)
    ).

add_spec(Origin, Spec, Symbols0, Symbols) :-
    (   new_symbol(Origin, Spec, Symbols0, Symbol)
    ->  append(Symbols0, [Symbol], Symbols)
    ;   Symbols = Symbols0
    ).

new_symbol(Origin, Spec, Symbols, Name/Arity-Info) :-
    demand(spec(Spec, Name, Modes, Types, Attributed), Origin, bad_declaration(Spec)),
    length(Modes, Arity),
    Info = symbol{modes:Modes, types:Types, attributed:Attributed, origin:Origin, hidden:false},
    demand(\+ memberchk(Name/Arity-_, Symbols), Origin, declared_twice(Name/Arity)),
    demand(\+ is_reserved(Name, Arity), Origin, built_in(Name/Arity)).

%   The system lets a module redefine all of its predicates but these.

is_reserved(Name, Arity) :-
    current_predicate(system:Name/Arity),
    functor(Head, Name, Arity),
    predicate_property(system:Head, iso).

spec(Spec, _, _, _, _) :-
    var(Spec),
    !,
    fail.
spec(Spec # Annotation, Name, Modes, Types, Attributed) :-
    Annotation == stored,
    !,
    spec(Spec, Name, Modes, Types, Attributed).
spec(Name/Arity, Name, Modes, Types, []) :-
    atom(Name),
    integer(Arity),
    !,
    between(0, 1024, Arity),
    unmoded(Arity, Modes, Types).
spec(Spec, Name, Modes, Types, Attributed) :-
    symbol_of(Spec, Name/_),
    arguments_of(Spec, Written),
    findall(Position, ( nth1(Position, Written, Argument), subsumes_term(attr_data(_), Argument) ), Attributed),
    maplist(without_modifier, Written, Arguments),
    maplist(argument_mode, Arguments, Modes),
    maplist(argument_type, Arguments, Types).

without_modifier(Written, Argument) :-
    (   subsumes_term(attr_data(_), Written)
    ->  arg(1, Written, Argument)
    ;   Argument = Written
    ).

unmoded(Arity, Modes, Types) :-
    length(Modes, Arity),
    maplist(=(?), Modes),
    length(Types, Arity),
    maplist(=(any), Types).

argument_mode(Argument, Mode) :-
    symbol_of(Argument, Mode/Arity),
    Arity =< 1,
    memberchk(Mode, [+, -, ?]).

argument_type(Argument, Type) :-
    (   compound(Argument)
    ->  arg(1, Argument, Type),
        callable(Type)
    ;   Type = any
    ).

%!  hidden_symbol(+Sample:callable, +Owners:list, -Symbol:pair) is det.
%
%   A constraint of the compiler's own, with the name and arity of Sample. It
%   never becomes active, and nobody can list it. Its leading arguments are
%   identifiers of constraints with the symbols Owners, and it is removed with
%   any of those. An argument that is no owner is `none`.

hidden_symbol(Sample, Owners, Name/Arity-symbol{modes:Modes, types:Types, hidden:true, owners:Owners}) :-
    functor(Sample, Name, Arity),
    unmoded(Arity, Modes, Types).

%!  declared(+Symbols:list(pair), @Term, -Symbol) is semidet.
%
%   Term is a call of the declared constraint Symbol.

declared(Symbols, Term, Symbol) :-
    symbol_of(Term, Symbol),
    memberchk(Symbol-_, Symbols).
