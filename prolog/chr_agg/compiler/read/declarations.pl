:- module(chr_agg_declarations,
          [ read_declarations/2,        % +Items, -Symbols
            declare/4,                  % +Origin, +Specs, +Symbols0, -Symbols
            hidden_symbol/3,            % +Sample, +Owners, -Pair
            is_reserved/2,              % +Name, +Arity
            declared/3                  % +Symbols, @Term, -Symbol
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [foldl/4, maplist/2, maplist/3]).
:- use_module(library(lists), [append/3, nth1/3, select/4]).
:- use_module('../../operators').
:- use_module('../../terms').
:- use_module('../report/problems').

/** <module> Read the `chr_constraint` and `chr_derived` declarations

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
  - derived
    Only if it is: `true`.
  - default
    Only if it is declared `# default(Goal)`: that goal.
*/

%!  read_declarations(+Items:list, -Symbols:list(pair)) is det.

read_declarations(Items, Symbols) :-
    foldl(read_item, Items, [], Declared),
    foldl(read_option, Items, Declared, Symbols).

read_item(item(Term, Location, Names), Symbols0, Symbols) :-
    (   Term = (:- chr_constraint Specs)
    ->  declare(origin(declaration, Location, Names), Specs, Symbols0, Symbols)
    ;   Term = (:- chr_derived Specs)
    ->  declare(origin(declaration, Location, Names), Specs, Symbols0, All),
        append(Symbols0, New, All),
        maplist(as_derived, New, Derived),
        append(Symbols0, Derived, Symbols)
    ;   Symbols = Symbols0
    ).

as_derived(Symbol-Info, Symbol-Info.put(derived, true)).

%   The old way to give modes and types.

read_option(item(Term, Location, Names), Symbols0, Symbols) :-
    (   Term = (:- chr_option(Option, Spec)),
        atom(Option),
        memberchk(Option-Key-Test, [mode-modes-is_mode, type_declaration-types-callable]),
        demand(( symbol_of(Spec, Symbol), arguments_of(Spec, Values), maplist(Test, Values) ),
               origin(declaration, Location, Names), bad_declaration(Spec)),
        select(Symbol-Info0, Symbols0, Symbol-Info, Symbols1)
    ->  put_dict(Key, Info0, Values, Info),
        Symbols = Symbols1
    ;   Symbols = Symbols0
    ).

is_mode(Term) :-
    atom(Term),
    memberchk(Term, [+, -, ?]).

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

new_symbol(Origin, Annotated, Symbols, Name/Arity-Info) :-
    without_annotation(Annotated, Spec, Extra),
    (   demand(spec(Spec, Name, Modes, Types, Attributed), Origin, bad_declaration(Spec))
    ->  length(Modes, Arity)
    ;   % Or each use of it would be an error too.
        symbol_of(Spec, Name/Arity),
        unmoded(Arity, Modes, Types),
        Attributed = []
    ),
    Info = symbol{modes:Modes, types:Types, attributed:Attributed, origin:Origin, hidden:false}.put(Extra),
    demand(\+ memberchk(Name/Arity-_, Symbols), Origin, declared_twice(Name/Arity)),
    demand(\+ is_reserved(Name, Arity), Origin, built_in(Name/Arity)).

without_annotation(Annotated, Spec, Extra) :-
    (   subsumes_term(_ # stored, Annotated)
    ->  Annotated-Extra = (Spec # _)-_{}
    ;   subsumes_term(_ # default(_), Annotated)
    ->  Annotated-Extra = (Spec # default(Goal))-_{default:Goal}
    ;   Annotated-Extra = Spec-_{}
    ).

%!  is_reserved(+Name:atom, +Arity:nonneg) is semidet.
%
%   The system lets a module redefine all of its predicates but these.

is_reserved(Name, Arity) :-
    current_predicate(system:Name/Arity),
    functor(Head, Name, Arity),
    predicate_property(system:Head, iso).

spec(Spec, _, _, _, _) :-
    var(Spec),
    !,
    fail.
spec(Name/Arity, Name, Modes, Types, []) :-
    atom(Name),
    integer(Arity),
    !,
    between(0, 1024, Arity),
    unmoded(Arity, Modes, Types).
spec(Spec, Name, Modes, Types, Attributed) :-
    symbol_of(Spec, Name/_),
    arguments_of(Spec, Written),
    findall(Position, ( nth1(Position, Written, Argument), has_modifier(Argument, _) ), Attributed),
    maplist(without_modifier, Written, Arguments),
    maplist(argument_mode, Arguments, Modes),
    maplist(argument_type, Arguments, Types).

without_modifier(Written, Argument) :-
    (   has_modifier(Written, Plain)
    ->  Argument = Plain
    ;   Argument = Written
    ).

%   The operator `?` binds less tightly than the other two modes.

has_modifier(Written, Plain) :-
    (   subsumes_term(attr_data(_), Written)
    ->  Written = attr_data(Plain)
    ;   subsumes_term(?(attr_data(_)), Written),
        Written-Plain = ?(attr_data(Type)) - ?(Type)
    ).

unmoded(Arity, Modes, Types) :-
    length(Modes, Arity),
    maplist(=(?), Modes),
    length(Types, Arity),
    maplist(=(any), Types).

argument_mode(Argument, Mode) :-
    symbol_of(Argument, Mode/Arity),
    Arity =< 1,
    is_mode(Mode).

argument_type(Argument, Type) :-
    (   compound(Argument)
    ->  arg(1, Argument, Type),
        ( var(Type) ; callable(Type) )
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
