:- module(chr_agg_domains,
          [ choose_domains/2            % +Program0, -Program
          ]).
:- use_module(library(apply), [foldl/4, include/3, maplist/2, maplist/3]).
:- use_module(library(assoc), [get_assoc/3, list_to_assoc/2]).
:- use_module(library(lists), [append/2, member/2, nth0/3, nth1/3]).
:- use_module(library(pairs), [group_pairs_by_key/2, pairs_values/2, transpose_pairs/2]).
:- use_module('../terms').
:- use_module('../read/options', [optimizes/2]).
:- use_module('../core/steps', [sub_step/2]).
:- use_module(look_ups).

/** <module> Choose the arguments that are attributed data

An argument is Symbol-Position. Those between which a rule passes a value are
in one _domain_, where equal terms have the same internal form. Each domain has
its own table, so a term has room only for the indexes that can meet it.

The program gets `domains`, a list of Argument-Number. It has the arguments
that are declared `attr_data`, and each whole domain that is worth it.
*/

%!  choose_domains(+Program0:dict, -Program:dict) is det.

choose_domains(Program0, Program) :-
    (   optimizes(Program0, attributed_data)
    ->  findall(Link, link(Program0, Link), Links0),
        sort(Links0, Links),
        findall(Argument, is_declared(Program0, Argument), Declared),
        automatic(Program0, Links, Chosen),
        append([Declared|Chosen], Arguments),
        components(Arguments, Links, Domains),
        findall(Argument-Number, ( nth0(Number, Domains, Domain), member(Argument, Domain) ), Pairs)
    ;   Pairs = []
    ),
    Program = Program0.put(domains, Pairs).

is_declared(Program, Symbol-Position) :-
    member(Symbol-Info, Program.symbols),
    get_dict(attributed, Info, Positions),
    member(Position, Positions).

automatic(Program, Links, Chosen) :-
    findall(Argument, is_candidate(Program, Argument), Candidates),
    (   Candidates == []
    ->  Chosen = []
    ;   components(Candidates, Links, Domains),
        look_up_counts(Program, Counts),
        include(is_worthwhile(Program, Counts), Domains, Chosen)
    ).

%   Only a key or an integer: interning anything else could turn a step that
%   takes constant time into one that takes linear time.

is_candidate(Program, Symbol-Position) :-
    member(Symbol-Info, Program.symbols),
    _{hidden:false, modes:Modes, types:Types, indexes:Indexes} :< Info,
    nth1(Position, Modes, +),
    \+ ( member(Keys, Indexes), memberchk(shape(Position), Keys) ),
    once(( member(Keys, Indexes), memberchk(whole(Position), Keys)
         ; nth1(Position, Types, Type), is_integer_type(Type)
         )).

is_integer_type(Type) :-
    memberchk(Type, [int, natural, dense_int]).

is_worthwhile(Program, Counts, Domain) :-
    once(( member(Argument, Domain), memberchk(Argument-many, Counts) )),
    once(( member(Symbol-Position, Domain),
           memberchk(Symbol-Info, Program.symbols),
           memberchk([whole(Position)], Info.indexes)
         )).

%   Link lists the arguments that are one variable in some attempt.

link(Program, Link) :-
    member(procedure(Event, _, Attempts), Program.procedures),
    member(attempt(_, _, Active, Steps), Attempts),
    term_variables(Active-Steps, Variables),
    findall(Number-(Symbol-Position),
            ( foldl(number_variable, Variables, 0, _),
              constraint_in(Event, Active, Steps, Constraint),
              compound(Constraint),
              arg(Position, Constraint, '$chr_agg_variable'(Number)),
              symbol_of(Constraint, Symbol)
            ),
            Places),
    sort(Places, Sorted),
    group_pairs_by_key(Sorted, Groups),
    member(_-Link, Groups),
    Link = [_, _|_].

number_variable('$chr_agg_variable'(Number), Number, Next) :-
    Next is Number + 1.

constraint_in(Event, Active, _, Active) :-
    Event \== query.
constraint_in(_, _, Steps, Constraint) :-
    sub_step(Step, Steps),
    memberchk(Step, [partner(_, Constraint, _, _), load(_, Constraint, _), post(Constraint)]).

%   Each argument has a variable for its component, and a link unifies those.

components(Arguments, Links, Components) :-
    sort(Arguments, Distinct),
    findall(Argument-_, member(Argument, Distinct), Pairs),
    list_to_assoc(Pairs, Classes),
    maplist(connect(Classes), Links),
    pairs_values(Pairs, Variables),
    numbervars(Variables),
    transpose_pairs(Pairs, ByClass),
    group_pairs_by_key(ByClass, Groups),
    pairs_values(Groups, Components).

connect(Classes, Link) :-
    maplist(in_class(Classes, _), Link).

in_class(Classes, Class, Argument) :-
    ignore(get_assoc(Argument, Classes, Class)).
