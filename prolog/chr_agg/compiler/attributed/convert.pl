:- module(chr_agg_convert,
          [ convert_program/2           % +Program0, -Program
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [convlist/3, foldl/4, foldl/5, maplist/3]).
:- use_module(library(assoc), [get_assoc/3, list_to_assoc/2]).
:- use_module(library(lists), [append/3, member/2]).
:- use_module(library(pairs), [group_pairs_by_key/2]).
:- use_module('../../terms').
:- use_module('../core/steps', [map_sequences/3]).
:- use_module('../plan/indexes', [plan_indexes/2]).

/** <module> Make rules work on internal forms

This is section 3.3 of "Attributed Data for CHR Indexing", done on the plan so
that it covers aggregates and negation too. From here on, patterns and post/1
name the internal constraint. There are three new steps:

  | phi(Domain, Internal, Term)    | Internal is the internal form of Term |
  | psi(Domain, Pattern, Internal) | Pattern matches the term that Internal stands for |
  | convert(Constraint)            | Calls the external constraint |

The external constraint is a procedure for the event `convert`, which is also
where calls from Prolog start.
*/

%!  convert_program(+Program0:dict, -Program:dict) is det.

convert_program(Program, Program) :-
    _{domains:[]} :< Program,
    !.
convert_program(Program0, Program) :-
    findall(Symbol-(Position-Domain), member((Symbol-Position)-Domain, Program0.domains), Pairs0),
    keysort(Pairs0, Pairs),
    group_pairs_by_key(Pairs, Groups),
    list_to_assoc(Groups, Attributed),
    maplist(convert_procedure(Attributed), Program0.procedures, Converted),
    maplist(conversion_rule(Program0.symbols), Groups, Rules),
    append(Rules, Converted, Procedures),
    plan_indexes(Program0.put(procedures, Procedures), Program).

conversion_rule(Symbols, Name/Arity-Places, procedure(convert, Name/Arity, [attempt(Origin, _, External, Steps)])) :-
    memberchk(Name/Arity-Info, Symbols),
    get_dict(origin, Info, Origin),
    functor(External, Name, Arity),
    internal(Places, External, Internal, Conversions),
    phrase(( foldl(phi, Conversions), [post(Internal), return] ), Steps).

%   Conversions has conversion(Position, Domain, Variable, Term) for each
%   argument Term that a Variable replaces.

internal(Places, External, Internal, Conversions) :-
    External =.. [Name|Arguments0],
    foldl(internal_argument(Places), Arguments0, Arguments, 1-Conversions, _-[]),
    Internal =.. [Name|Arguments].

internal_argument(Places, Term, Argument, Position-Conversions0, Next-Conversions) :-
    Next is Position + 1,
    (   memberchk(Position-Domain, Places)
    ->  Conversions0 = [conversion(Position, Domain, Argument, Term)|Conversions]
    ;   Argument = Term,
        Conversions0 = Conversions
    ).

head(Attributed, External, Internal, Conversions) :-
    symbol_of(External, Symbol),
    get_assoc(Symbol, Attributed, Places),
    internal(Places, External, Internal, Conversions).

phi(conversion(_, Domain, Internal, Term)) -->
    [phi(Domain, Internal, Term)].

psi(conversion(_, Domain, Internal, Term)) -->
    [psi(Domain, Term, Internal)].

convert_procedure(Attributed, procedure(Event, Symbol, Attempts0), procedure(Event, Symbol, Attempts)) :-
    maplist(convert_attempt(Attributed, Event), Attempts0, Attempts).

convert_attempt(Attributed, Event, attempt(Origin, Id, External, Steps0), attempt(Origin, Id, Active, Steps)) :-
    (   Event \== query,
        head(Attributed, External, Active, Conversions)
    ->  true
    ;   Active-Conversions = External-[]
    ),
    phrase(( foldl(psi, Conversions), foldl(step(Attributed), Steps0) ), Steps).

convert_steps(Attributed, Steps0, Steps) :-
    phrase(foldl(step(Attributed), Steps0), Steps).

step(Attributed, partner(Id, External, Keys0, Distinct)) -->
    { head(Attributed, External, Internal, Conversions) },
    !,
    { convlist(key(Conversions), Keys0, Keys) },
    foldl(if_key(Keys, phi, nothing), Conversions),
    [partner(Id, Internal, Keys, Distinct)],
    foldl(if_key(Keys, nothing, psi), Conversions).
step(Attributed, load(Id, External, Distinct)) -->
    { head(Attributed, External, Internal, Conversions) },
    !,
    [load(Id, Internal, Distinct)],
    foldl(psi, Conversions).
step(Attributed, post(External)) -->
    { head(Attributed, External, _, _) },
    !,
    [convert(External)].
step(Attributed, Step0) -->
    { map_sequences(convert_steps(Attributed), Step0, Step) },
    [Step].

%   An internal form does not show its functor.

key(Conversions, Key0, Key) :-
    (   Key0 = shape(Position),
        memberchk(conversion(Position, _, _, Term), Conversions)
    ->  ground(Term),
        Key = whole(Position)
    ;   Key = Key0
    ).

if_key(Keys, Then, Else, Conversion) -->
    (   { arg(1, Conversion, Position), memberchk(whole(Position), Keys) }
    ->  call(Then, Conversion)
    ;   call(Else, Conversion)
    ).

nothing(_) -->
    [].
