:- module(chr_agg_preprocess,
          [ preprocess/4                % +Module, +Items0, -Items, -Clauses
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [exclude/3, maplist/3, partition/4]).
:- use_module(library(lists), [member/2, select/3]).
:- use_module('../../operators').
:- use_module('../../terms').
:- use_module('../report/problems').
:- use_module('../../runtime/sandbox', [call_while_loading/1]).
:- use_module(collect, [term_kind/2]).

/** <module> `chr_preprocessor`, and the hook chr:preprocess/2

Each gets a list of terms in the form that library(chr) gives it: a rule has
its place in `pragma source_location(File:Line)`.
*/

:- multifile chr:preprocess/2.

%!  preprocess(+Module:atom, +Items0:list, -Items:list, -Clauses:list) is det.
%
%   Clauses are the terms that a preprocessor has made and that are no CHR.

preprocess(Module, Items0, Items, Clauses) :-
    partition(is_request, Items0, Requests, Items1),
    (   Requests == [],
        \+ predicate_property(chr:preprocess(_, _), number_of_clauses(_))
    ->  Items-Clauses = Items0-[]
    ;   maplist(with_place, Items1, Terms0),
        (   chr:preprocess(Terms0, Terms1)
        ->  true
        ;   Terms1 = Terms0
        ),
        run(Requests, Module, [(:- module(Module, []))|Terms1], Terms2)
    ->  exclude(subsumes_term((:- module(_, _))), Terms2, Terms3),
        partition(is_chr, Terms3, Terms, Clauses),
        once(( member(item(_, Fallback, _), Requests) ; member(item(_, Fallback, _), Items1) )),
        maplist(as_item(Items1, Fallback), Terms, Items)
    ;   Items-Clauses = Items1-[]
    ).

is_request(item((:- chr_preprocessor _), _, _)).

is_chr(Term) :-
    term_kind(Term, _).

run([], _, Terms, Terms).
run([item((:- chr_preprocessor Closure), Location, Names)|Others], Module, Terms0, Terms) :-
    forall(member(item(_, Place, _), Others), complain(origin(declaration, Place, []), second_preprocessor)),
    Origin = origin(declaration, Location, Names),
    Error = error(_, _),
    demand(catch(( call_while_loading(Module:call(Closure, Terms0, Terms)), is_list(Terms) ), Error, true),
           Origin, preprocessor_failed(Closure)),
    demand(nonvar(Terms), Origin, preprocessor_error(Error)).

with_place(item(Term0, Location, _), Term) :-
    (   term_kind(Term0, rule)
    ->  rule_pragmas(Term0, Pragmas, Term, [source_location(Location)|Pragmas])
    ;   Term = Term0
    ).

as_item(Originals, Fallback, Term0, item(Term, Location, Names)) :-
    (   term_kind(Term0, rule),
        rule_pragmas(Term0, Pragmas0, _, []),
        select(Pragma, Pragmas0, Pragmas),
        subsumes_term(source_location(_:_), Pragma)
    ->  rule_pragmas(Term0, _, Term, Pragmas),
        arg(1, Pragma, Location)
    ;   Term = Term0,
        (   member(item(Original, Location, _), Originals),
            Original =@= Term
        ->  true
        ;   Location = Fallback
        )
    ),
    (   member(item(Original, Location, Names), Originals),
        term_variables(Original, Variables),
        split_variables(Variables, Term, [_|_], _)
    ->  true
    ;   Names = []
    ).

%   Rule is Rule0 with Pragmas in the place of Pragmas0.

rule_pragmas(Rule0, Pragmas0, Rule, Pragmas) :-
    (   subsumes_term((_ @ _), Rule0)
    ->  Rule0 = (Name @ Unnamed0),
        Rule = (Name @ Unnamed),
        rule_pragmas(Unnamed0, Pragmas0, Unnamed, Pragmas)
    ;   (   subsumes_term((_ pragma _), Rule0)
        ->  Rule0 = (Plain pragma Conjunction0),
            conjuncts(Conjunction0, Pragmas0)
        ;   Plain-Pragmas0 = Rule0-[]
        ),
        (   Pragmas == []
        ->  Rule = Plain
        ;   conjunction(Pragmas, Conjunction),
            Rule = (Plain pragma Conjunction)
        )
    ).
