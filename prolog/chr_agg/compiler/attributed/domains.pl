:- module(chr_agg_domains,
          [ choose_domains/2            % +Program0, -Program
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [foldl/4, include/3, maplist/2, maplist/3]).
:- use_module(library(assoc), [get_assoc/3, list_to_assoc/2]).
:- use_module(library(lists), [append/2, intersection/3, member/2, nth0/3, nth1/3]).
:- use_module(library(pairs), [group_pairs_by_key/2, pairs_values/2, transpose_pairs/2]).
:- use_module(library(ordsets), [ord_memberchk/2]).
:- use_module(library(ugraphs), [reachable/3, top_sort/2, vertices_edges_to_ugraph/3]).
:- use_module('../../terms').
:- use_module('../read/options', [optimizes/2]).
:- use_module('../core/steps', [sub_step/2]).
:- use_module(look_ups).

/** <module> Choose the arguments that are attributed data

An argument is Symbol-Position. Those between which a rule passes a value are
in one _domain_, where equal terms have the same internal form. Each domain has
its own table, so a term has room only for the indexes that can meet it.

The program gets `domains`, a list of Argument-Number. It has the arguments
that are declared `attr_data`, and each whole domain that is worth it. The
numbers of the domains with no declared argument are `undeclared_domains`.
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
        findall(Argument-Number, ( nth0(Number, Domains, Domain), member(Argument, Domain) ), Pairs),
        findall(Number, ( nth0(Number, Domains, Domain), intersection(Domain, Declared, []) ), Undeclared)
    ;   Pairs-Undeclared = []-[]
    ),
    Program = Program0.put(_{domains:Pairs, undeclared_domains:Undeclared}).

is_declared(Program, Symbol-Position) :-
    member(Symbol-Info, Program.symbols),
    get_dict(attributed, Info, Positions),
    member(Position, Positions).

automatic(Program, Links, Chosen) :-
    findall(Argument, is_candidate(Program, Argument), Own),
    (   Own == []
    ->  Chosen = []
    ;   findall(From-To, ( member(Link, Links), member(head-From, Link), member(call-To, Link) ), Flows0),
        sort(Flows0, Flows),
        future_keys(Program, Links, Flows, Future),
        append([Own, Future], Candidates),
        components(Candidates, Links, Domains),
        look_up_counts(Program, Counts),
        include(is_worthwhile(Program, Counts, Flows), Domains, Chosen)
    ).

%   Only a key, a future key or an integer: interning anything else could turn a step that
%   takes constant time into one that takes linear time.

is_candidate(Program, Argument) :-
    may_convert(Program, Argument, Info),
    Argument = _-Position,
    once(( is_key(Info, Position) ; nth1(Position, Info.types, Type), is_integer_type(Type) )).

may_convert(Program, Symbol-Position, Info) :-
    member(Symbol-Info, Program.symbols),
    _{hidden:false, modes:Modes, indexes:Indexes} :< Info,
    nth1(Position, Modes, +),
    \+ ( member(Keys, Indexes), memberchk(shape(Position), Keys) ).

is_key(Info, Position) :-
    member(Keys, Info.indexes),
    memberchk(whole(Position), Keys).

%   The arguments by whose values rules look partners up, and those that are passed on to them. In
%
%       turn(Cell), link(Cell, Next) <=> turn(Next).
%
%   only the first of link/2 is a key, but Next will be one in the next firing.

future_keys(Program, Links, Flows, Future) :-
    findall(Argument, ( may_convert(Program, Argument, Info), is_reused(Flows, Argument, Info) ), Convertible0),
    findall(Symbol-Position, ( may_convert(Program, Symbol-Position, Info), once(is_key(Info, Position)) ), Keys0),
    maplist(sort, [Convertible0, Keys0], [Convertible, Keys]),
    findall(key-Argument,
            ( member(Link, Links), once(( member(head-Key, Link), ord_memberchk(Key, Keys) )), member(head-Argument, Link) ),
            Joined),
    transpose_pairs(Flows, Backwards),
    append([Joined, Backwards], Edges0),
    include(leads_into(Convertible), Edges0, Edges),
    vertices_edges_to_ugraph([key], Edges, Graph),
    reachable(key, Graph, [key|Future]).

%   A value that only comes from outside, and is never looked up again, gains nothing by an early conversion.

is_reused(Flows, Argument, Info) :-
    once(( Info.indexes \== [] ; memberchk(_-Argument, Flows) )).

leads_into(Arguments, _-Argument) :-
    ord_memberchk(Argument, Arguments).

is_integer_type(Type) :-
    memberchk(Type, [int, natural, dense_int]).

%   The paper asks for more than one look-up. Here a hash table is so fast that
%   two or three do not pay for a conversion (see bench/attributed.pl), so
%   rules must also be able to pass a value round and round.

is_worthwhile(Program, Counts, Flows, Domain) :-
    once(( member(Argument, Domain), memberchk(Argument-many, Counts) )),
    once(( member(Symbol-Position, Domain),
           memberchk(Symbol-Info, Program.symbols),
           memberchk([whole(Position)], Info.indexes)
         )),
    include(is_within(Domain), Flows, Edges),
    vertices_edges_to_ugraph([], Edges, Graph),
    \+ top_sort(Graph, _).

is_within(Domain, From-To) :-
    ord_memberchk(From, Domain),
    ord_memberchk(To, Domain).

%   Link has Role-Argument for the places of one variable in some attempt. Role
%   is `head` or `call`.

link(Program, Link) :-
    member(procedure(Event, _, Attempts), Program.procedures),
    member(attempt(_, _, Active, Steps), Attempts),
    term_variables(Active-Steps, Variables),
    findall(Number-(Role-(Symbol-Position)),
            ( foldl(number_variable, Variables, 0, _),
              constraint_in(Event, Active, Steps, Role-Constraint),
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

constraint_in(Event, Active, _, head-Active) :-
    Event \== query.
constraint_in(_, _, Steps, Role-Constraint) :-
    sub_step(Step, Steps),
    memberchk(Step-Role, [partner(_, Constraint, _, _)-head, load(_, Constraint, _)-head, post(Constraint)-call]).

%   Each argument has a variable for its component, and a link unifies those.

components(Arguments, Links, Components) :-
    sort(Arguments, Distinct),
    findall(Argument-_, member(Argument, Distinct), Pairs),
    list_to_assoc(Pairs, Classes),
    maplist(connect(Classes), Links),
    pairs_values(Pairs, Variables),
    numbervars(Variables, 0, _),
    transpose_pairs(Pairs, ByClass),
    group_pairs_by_key(ByClass, Groups),
    pairs_values(Groups, Components).

connect(Classes, Link) :-
    maplist(in_class(Classes, _), Link).

in_class(Classes, Class, _-Argument) :-
    ignore(get_assoc(Argument, Classes, Class)).
