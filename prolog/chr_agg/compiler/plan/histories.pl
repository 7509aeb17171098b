:- module(chr_agg_histories,
          [ plan_histories/2            % +Program0, -Program
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [foldl/5, maplist/3]).
:- use_module(library(lists), [append/3, member/2]).
:- use_module('../../terms').
:- use_module('../read/options', [optimizes/2]).
:- use_module('../read/declarations', [hidden_symbol/3]).
:- use_module('../core/rules', [is_propagation/1]).
:- use_module('../core/steps', [is_repeatable/1]).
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
  - consulted(History)
    For a fire-many rule that shares a history. It keeps its own entries
    elsewhere: see negation/histories.pl.

Each symbol gets `has_history`.
*/

%!  plan_histories(+Program0:dict, -Program:dict) is det.

plan_histories(Program0, Program) :-
    foldl(plan_history(Program0), Program0.rules, Rules, 0-[], _),
    findall(Flag, flag(Rules, Flag), Flags0),
    sort(Flags0, Flags),
    append(Program0.symbols, Flags, Symbols0),
    findall(Symbol, keeper(Rules, Symbol), Keepers0),
    sort(Keepers0, Keepers),
    maplist(add_has_history(Keepers), Symbols0, Symbols),
    Program = Program0.put(_{rules:Rules, symbols:Symbols}).

flag(Rules, Symbol-Flag) :-
    member(Rule, Rules),
    get_dict(history, Rule, History),
    memberchk(History, [once(Name), consulted(once(Name))]),
    hidden_symbol(Name, [], Symbol-Info),
    put_dict(_{inspections:[], wakes_on_either_side:false, properties:[holds_firings]}, Info, Flag).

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
    get_dict(origin, Rule, Origin),
    length(Ids, Length),
    (   memberchk(Name-(Number/Before), Shared)
    ->  demand(Before == Length, Origin, history_length(Name))
    ;   Number = Fresh
    ),
    (   Ids == []
    ->  atom_concat('$once_', Number, Flag),
        History = once(Flag)
    ;   History = by_entry(Number, Ids)
    ).
history(consulted(Name, Ids), Program, Rule, Fresh, consulted(History), Shared0, Shared) :-
    history(shared(Name, Ids), Program, Rule, Fresh, History, Shared0, Shared).

fires_at_first_meeting(Rule) :-
    _{heads:Heads, conditions:[], absences:[], triggers:[], guard:Guard} :< Rule,
    \+ ( member(head(_, _, _, Notes), Heads), memberchk(passive, Notes) ),
    is_repeatable(Guard).

keeper(Rules, Symbol) :-
    member(Rule, Rules),
    _{heads:Heads, history:History} :< Rule,
    memberchk(History, [by_entry(_, _), by_age(_, _), consulted(by_entry(_, _))]),
    member(head(_, Term, _, _), Heads),
    symbol_of(Term, Symbol).

add_has_history(Keepers, Symbol-Info0, Symbol-Info) :-
    (   memberchk(Symbol, Keepers)
    ->  Has = true
    ;   Has = false
    ),
    Info = Info0.put(has_history, Has).
