:- module(chr_agg_strata,
          [ check_strata/2,             % +Program0, -Program
            strata/3                    % +Symbols, +Needs, -Strata
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [foldl/4, maplist/3]).
:- use_module(library(assoc), [empty_assoc/1, get_assoc/3, list_to_assoc/2, put_assoc/4]).
:- use_module(library(lists), [append/3, member/2, reverse/2]).
:- use_module(library(pairs), [pairs_keys_values/3]).
:- use_module(library(ugraphs), [transpose_ugraph/2, vertices_edges_to_ugraph/3]).
:- use_module('../../terms').
:- use_module('../report/problems').

/** <module> Put the derived constraints in the order in which they can be worked out

A derived constraint _needs_ those that its definitions read. Those that need each other form a _stratum_:

    wanted(P) ==> used(P).                       stratum 1: used/1
    used(P), needs(P, Q) ==> used(Q).
    package(P) \\ used(P) ==> orphan(P).         stratum 2: orphan/1

An aggregate or a negated head needs a finished answer, so it may only read earlier strata.
*/

%!  check_strata(+Program0:dict, -Program:dict) is det.
%
%   Program has `strata`, as strata/3 gives them.

check_strata(Program0, Program) :-
    findall(Symbol, ( member(Symbol-Info, Program0.symbols), get_dict(derived, Info, true) ), Derived),
    findall(Need, ( need(Program0, Need), Need = need(_, Read, _, _), memberchk(Read, Derived) ), Needs),
    findall(Symbol-Read, member(need(Symbol, Read, _, _), Needs), Edges),
    strata(Derived, Edges, Strata),
    forall(member(Stratum, Strata), check_stratum(Needs, Stratum)),
    Program = Program0.put(strata, Strata).

%   need(Symbol, Read, How, Origin): the definition at Origin reads Read for Symbol.

need(Program, need(Symbol, Read, How, Origin)) :-
    member(Rule, Program.'rules'),
    _{defines:Defined, origin:Origin, heads:Heads, negated:Negated, causes:Causes} :< Rule,
    member(Symbol, Defined),
    (   member(head(_, Term, _, _), Heads),
        How = head
    ;   member(negated(Absent, _), Negated),
        member(head(_, Term, _, _), Absent),
        How = negation
    ;   member(cause(_, Term, _, _), Causes),
        How = aggregate
    ),
    symbol_of(Term, Read).

check_stratum(Needs, Stratum) :-
    (   member(Need, Needs),
        Need = need(Symbol, Read, How, Origin),
        How \== head,
        memberchk(Symbol, Stratum),
        memberchk(Read, Stratum)
    ->  shortest_way([Read-[]], [Read], Needs, Symbol, Way),
        complain(Origin, unstratified([Need|Way]))
    ;   true
    ).

shortest_way([Symbol-Back|Queue0], Seen0, Needs, Goal, Way) :-
    (   Symbol == Goal
    ->  reverse(Back, Way)
    ;   findall(Read-[Need|Back], ( member(Need, Needs), Need = need(Symbol, Read, _, _), \+ memberchk(Read, Seen0) ), All),
        sort(1, @<, All, Next),
        pairs_keys_values(Next, Reached, _),
        append(Seen0, Reached, Seen),
        append(Queue0, Next, Queue),
        shortest_way(Queue, Seen, Needs, Goal, Way)
    ).

%!  strata(+Symbols:list, +Needs:list(pair), -Strata:list(list)) is det.
%
%   Needs has Symbol-Needed. Each stratum comes after those that it needs. This is Kosaraju's way to find
%   the strongly connected components of a graph.

strata(Symbols, Needs, Strata) :-
    vertices_edges_to_ugraph(Symbols, Needs, Graph),
    transpose_ugraph(Graph, Transposed),
    maplist(list_to_assoc, [Graph, Transposed], [Needed, Needing]),
    empty_assoc(None),
    reverse(Symbols, Last),
    foldl(visit(Needing), Last, None-[], _-Order),
    components(Order, Needed, None, Strata).

%   Puts a symbol in front of all that it leads to.

visit(Graph, Symbol, Seen0-List0, State) :-
    (   get_assoc(Symbol, Seen0, _)
    ->  State = Seen0-List0
    ;   put_assoc(Symbol, Seen0, true, Seen1),
        get_assoc(Symbol, Graph, Next),
        foldl(visit(Graph), Next, Seen1-List0, Seen-List),
        State = Seen-[Symbol|List]
    ).

components([], _, _, []).
components([Symbol|Symbols], Graph, Seen0, Strata) :-
    visit(Graph, Symbol, Seen0-[], Seen-Stratum),
    ( Stratum == [] -> Strata = Later ; Strata = [Stratum|Later] ),
    components(Symbols, Graph, Seen, Later).
