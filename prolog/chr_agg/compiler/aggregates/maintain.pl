:- module(chr_agg_maintain,
          [ expand_maintain/2           % +Program0, -Program
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [foldl/5, include/3, maplist/3]).
:- use_module(library(lists), [append/2]).
:- use_module(library(occurs), [occurrences_of_var/3]).
:- use_module('../../operators').
:- use_module('../../terms').
:- use_module('../meta/actions', [unique_name/4]).
:- use_module('../meta/expansions', [expand_heads/4]).
:- use_module('../read/declarations', [declare/4, declared/3]).
:- use_module('../read/rules', [control/2, read_rule/3]).
:- use_module(predefined, [aggregate_form/6]).

/** <module> maintain(Aggregate) in a body

It becomes a call of a new constraint, whose only rule reads the aggregate
under `# maintain`. Equivalent aggregates elsewhere then share that value.
A program's own maintain/1, constraint or predicate, is called as it is.
*/

%!  expand_maintain(+Program0:dict, -Program:dict) is det.

expand_maintain(Program0, Program) :-
    foldl(expand_rule, Program0.'rules', Lists, Program0, Program1),
    append(Lists, Rules),
    Program = Program1.put(rules, Rules).

expand_rule(Rule, [Expanded|Added], Program0, Program) :-
    expand(Rule, Rule.body, Body, Program0-Added, Program-[]),
    Expanded = Rule.put(body, Body).

expand(Rule, Goal0, Goal, State0, State) :-
    (   nonvar(Goal0),
        control(Goal0, Parts0)
    ->  foldl(expand(Rule), Parts0, Parts, State0, State),
        Goal0 =.. [Name|_],
        Goal =.. [Name|Parts]
    ;   State0 = Program-_,
        is_request(Program, Rule.origin, Goal0, Aggregates)
    ->  request(Rule, Goal0, Aggregates, Goal, State0, State)
    ;   Goal-State = Goal0-State0
    ).

is_request(Program, Origin, Goal, Aggregates) :-
    subsumes_term(maintain(_), Goal),
    _{module:Module, symbols:Symbols} :< Program,
    \+ declared(Symbols, Goal, _),
    \+ current_predicate(Module:maintain/1),
    arg(1, Goal, Term),
    callable(Term),
    expand_heads(Program, Origin, [head(_, Term, kept, [])], Heads),
    maplist(reading(Symbols), Heads, Aggregates).

%   A `takemin` must not take anything here.

reading(Symbols, head(_, Term, _, _), Reading # maintain # passive) :-
    aggregate_form(Symbols, Term, Kind, Element, Goal, _),
    (   Kind = take(Selection)
    ->  Reading =.. [Selection, Element, Goal]
    ;   Reading = Term
    ).

request(Rule, Request, Aggregates, Call, Program0-[Reader, Otherwise|Added], Program-Added) :-
    _{origin:Origin, heads:Heads, guard:Guard, body:Body} :< Rule,
    term_variables(Request, Variables),
    include(is_shared(Request, Heads-Guard-Body), Variables, Shared),
    unique_name(maintain, Name, Program0, Program1),
    Call =.. [Name|Shared],
    length(Shared, Arity),
    declare(Origin, Name/Arity, Program1.symbols, Symbols),
    Program = Program1.put(symbols, Symbols),
    conjunction([Call|Aggregates], Head),
    maplist(new_rule(Origin), [(Head <=> true), (Call <=> true)], [Reader, Otherwise]).

is_shared(Request, Whole, Variable) :-
    occurrences_of_var(Variable, Request, Inside),
    occurrences_of_var(Variable, Whole, All),
    All > Inside.

new_rule(Origin0, Term0, Rule) :-
    copy_term(Origin0-Term0, Origin-Term),
    read_rule(Term, Origin, Rule).
