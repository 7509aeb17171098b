:- module(chr_agg_histories,
          [ plan_histories/2            % +Program0, -Program
          ]).
:- use_module(library(apply), [foldl/5, maplist/3]).
:- use_module(library(lists), [member/2]).
:- use_module(library(occurs), [sub_term/2]).
:- use_module('../terms').
:- use_module('../read/options', [optimizes/2]).
:- use_module('../core/steps', [sub_step/2]).
:- use_module('../report/problems').

/** <module> Choose how each propagation rule is kept from firing twice

The `history` of each rule becomes one of

  - none
  - by_entry(Number, Ids)
    An entry for each firing.
  - by_age(Number, Ids)
    The same, but heads that cannot wake need no entry: see
    Machine::record. That argument needs every head to be active, and the
    guard to give the same answer each time.
  - once(Flag)
    For `history(Name, [])`. Flag is a hidden constraint that the first
    firing stores.

The program gets `flags`, the list of those, and each symbol `has_history`.
*/

%!  plan_histories(+Program0:dict, -Program:dict) is det.

plan_histories(Program0, Program) :-
    foldl(plan_history(Program0), Program0.rules, Rules, 0-[], _),
    findall(Flag, ( member(Rule, Rules), get_dict(history, Rule, once(Flag)) ), Flags0),
    sort(Flags0, Flags),
    findall(Symbol, keeper(Rules, Symbol), Keepers0),
    sort(Keepers0, Keepers),
    maplist(add_has_history(Keepers), Program0.symbols, Symbols),
    Program = Program0.put(_{rules:Rules, symbols:Symbols, flags:Flags}).

plan_history(Program, Rule0, Rule, Number-Shared0, Next-Shared) :-
    Next is Number + 1,
    (   history(Rule0.history, Program, Rule0, Number, History0, Shared0, Shared1)
    ->  History = History0,
        Shared = Shared1
    ;   History = none,
        Shared = Shared0
    ),
    Rule = Rule0.put(history, History).

history(own, Program, Rule, Number, History, Shared, Shared) :-
    is_propagation(Rule),
    maplist(arg(1), Rule.heads, Ids),
    (   optimizes(Program, history_by_age),
        fires_at_first_meeting(Rule)
    ->  History = by_age(Number, Ids)
    ;   History = by_entry(Number, Ids)
    ).
history(shared(Name, Ids), _, Rule, Fresh, History, Shared, [Name-(Number/Length)|Shared]) :-
    _{origin:Origin, heads:Heads} :< Rule,
    demand(is_propagation(Rule), Origin, history_of_removing_rule),
    maplist(arg(1), Heads, HeadIds),
    forall(member(Id, Ids), demand(has_variable(HeadIds, Id), Origin, unknown_identifier(Id))),
    length(Ids, Length),
    (   memberchk(Name-(Number/Before), Shared)
    ->  demand(Before == Length, Origin, history_length(Name))
    ;   Number = Fresh
    ),
    (   Ids == []
    ->  atom_concat('$fired_', Number, Flag),
        History = once(Flag)
    ;   History = by_entry(Number, Ids)
    ).

is_propagation(Rule) :-
    \+ memberchk(head(_, _, removed, _), Rule.heads).

fires_at_first_meeting(Rule) :-
    _{heads:Heads, conditions:[], triggers:[], guard:Guard} :< Rule,
    \+ ( member(head(_, _, _, Notes), Heads), memberchk(passive, Notes) ),
    \+ sub_step(ask(_, _, _), Guard),
    \+ ( sub_term(Term, Guard), nonvar(Term), is_impure(Term) ).

is_impure(random(_)).
is_impure(random).
is_impure(random_float).
is_impure(cputime).
is_impure(realtime).

keeper(Rules, Symbol) :-
    member(Rule, Rules),
    _{heads:Heads, history:History} :< Rule,
    memberchk(History, [by_entry(_, _), by_age(_, _)]),
    member(head(_, Term, _, _), Heads),
    symbol_of(Term, Symbol).

add_has_history(Keepers, Symbol-Info0, Symbol-Info) :-
    (   memberchk(Symbol, Keepers)
    ->  Has = true
    ;   Has = false
    ),
    Info = Info0.put(has_history, Has).
