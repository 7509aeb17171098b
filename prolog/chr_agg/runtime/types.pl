:- module(chr_agg_types,
          [ check_arguments/3,          % +Program, +Symbol, +Pairs
            is_built_in_type/1,         % @Type
            has_built_in_type/2,        % +Type, @Term
            argument_types/3            % +Constructors, +Term, -Types
          ]).
:- set_module(base(system)).
:- autoload(library(apply), [foldl/5, maplist/2]).
:- autoload(library(lists), [member/2]).
:- autoload(library(terms), [term_size/2]).
:- autoload(library(when), [when/2]).
:- use_module('../terms', [arguments_of/2]).

/** <module> The built-in types, and the checks that `debug on` asks for */

:- multifile definition/3.              % Program, Type, as in compiler/read/types.pl

%!  is_built_in_type(@Type) is semidet.

is_built_in_type(Type) :-
    \+ \+ memberchk(Type, [ any, int, float, number, natural, dense_int, chr_enum(_), chr_enum(_, _), chr_constants(_),
                            chr_constants(_, _), chr_identifier, chr_identifier(_)
                          ]).

%!  has_built_in_type(+Type, @Term) is semidet.

has_built_in_type(int, Term) => integer(Term).
has_built_in_type(float, Term) => float(Term).
has_built_in_type(number, Term) => number(Term).
has_built_in_type(natural, Term) => integer(Term), Term >= 0.
has_built_in_type(dense_int, Term) => integer(Term), Term >= 0.
has_built_in_type(chr_enum(Constants), Term) => ground(Term), memberchk(Term, Constants).
has_built_in_type(_, _) => true.

%!  argument_types(+Constructors:list, +Term, -Types:list) is semidet.
%
%   Types are the arguments of the first constructor that has the functor of Term.

argument_types(Constructors, Term, Types) :-
    functor(Term, Name, Arity, Form),
    once(( member(Constructor, Constructors), functor(Constructor, Name, Arity, Form) )),
    arguments_of(Constructor, Types).

%!  check_arguments(+Program:atom, +Symbol, +Pairs:list(pair)) is det.
%
%   Pairs are Type-Term. A part that is unbound is checked once it is bound.
%
%   @error type_error(Type, Part) for the innermost part that is wrong.

check_arguments(Program, Symbol, Pairs) :-
    maplist(check_argument(Program-Symbol), Pairs).

check_argument(Context, Type-Term) :-
    check(Context, Type, Term).

%   A term with sharing or cycles is far larger as a tree than in memory. The
%   budget stops the walk there.

check(Context, Type, Term) :-
    term_size(Term, Size),
    Budget is 64 + 16 * Size,
    check(Context, Type, Term, Budget, _).

check(Context, Type, Term, Budget0, Budget) :-
    Budget1 is Budget0 - 1,
    (   ( Budget1 < 0 ; var(Type) ; Type == any )
    ->  Budget = Budget1
    ;   var(Term)
    ->  when(nonvar(Term), check(Context, Type, Term)),
        Budget = Budget1
    ;   parts(Context, Type, Term, Types, Terms)
    ->  foldl(check(Context), Types, Terms, Budget1, Budget)
    ;   Context = _-Symbol,
        throw(error(type_error(Type, Term), context(Symbol, 'CHR Runtime Type Error')))
    ).

parts(Program-_, Type, Term, Types, Terms) :-
    (   definition(Program, Type, Definition)
    ->  (   Definition = alias(Other)
        ->  Types-Terms = [Other]-[Term]
        ;   Definition = constructors(Constructors),
            argument_types(Constructors, Term, Types),
            arguments_of(Term, Terms)
        )
    ;   has_built_in_type(Type, Term),
        Types-Terms = []-[]
    ).
