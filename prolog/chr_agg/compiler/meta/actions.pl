:- module(chr_agg_actions,
          [ perform/4,                  % +Actions, +Removed, +State0, -State
            unique_name/4               % +Prefix, -Name, +Program0, -Program
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [exclude/3, foldl/4, partition/4]).
:- use_module(library(lists), [append/2, append/3]).
:- use_module('../../operators').
:- use_module('../../terms').
:- use_module('../read/declarations', [declare/4]).
:- use_module('../read/heads', [is_among/2, read_heads/4]).
:- use_module('../read/rules', [apply_pragma/3, is_rule/1, read_rule/3]).

/** <module> What the body of a meta rule does to the object program */

%!  perform(+Actions, +Removed:list, +State0:dict, -State:dict) is semidet.
%
%   Removed are the identifiers of the conjuncts that go. New conjuncts take
%   the place and the side of the first of those, or else are kept heads at
%   the end. Fails after reporting an error.

perform(Actions, Removed, State0, State) :-
    Rule0 = State0.rule,
    _{heads:Heads0, origin:Origin} :< Rule0,
    phrase(actions(Actions), List),
    partition(is_command, List, Commands, Conjuncts),
    (   append(Before, [First|Rest], Heads0),
        is_among(Removed, First)
    ->  arg(3, First, Fate),
        exclude(is_among(Removed), Rest, After)
    ;   Before-After-Fate = Heads0-[]-kept
    ),
    conjunction(Conjuncts, Conjunction),
    read_heads(Origin, Fate, Conjunction, Added),
    append([Before, Added, After], Heads),
    foldl(command, Commands, State0.put(rule, Rule0.put(heads, Heads)), State).

actions(Actions) -->
    (   { is_list(Actions) }
    ->  foldl(actions, Actions)
    ;   { conjuncts(Actions, List), List \== [Actions] }
    ->  foldl(actions, List)
    ;   [Actions]
    ).

is_command(Action) :-
    nonvar(Action),
    (   memberchk(Action, [?(_), pragma(_), chr_constraint(_), '$update'(_)])
    ->  true
    ;   added_rule(Action, _, _)
    ).

added_rule(Action, Place, Term) :-
    (   Action = first(Term)
    ->  Place = first
    ;   Term = Action,
        Place = after
    ),
    is_rule(Term).

command(?(Goal), State0, State) :-
    !,
    add_last(guards, Goal, State0, State).
command(pragma(Pragma), State0, State) :-
    !,
    apply_pragma(Pragma, State0.rule, Rule),
    State = State0.put(rule, Rule).
command(chr_constraint(Specs), State0, State) :-
    !,
    _{program:Program, rule:Rule} :< State0,
    declare(Rule.origin, Specs, Program.symbols, Symbols),
    State = State0.put(program, Program.put(symbols, Symbols)).
command('$update'(Changes), State0, State) :-
    !,
    State = State0.put(rule, State0.rule.put(Changes)).
command(Action, State0, State) :-
    added_rule(Action, Place, Term0),
    copy_term(Term0-State0.rule.origin, Term-Origin),
    read_rule(Term, Origin, Rule),
    add_last(Place, Rule, State0, State).

add_last(Key, Item, State0, State) :-
    append(State0.Key, [Item], Items),
    State = State0.put(Key, Items).

%!  unique_name(+Prefix:atom, -Name:atom, +Program0:dict, -Program:dict) is det.
%
%   No other call gives Name, for this program or another.

unique_name(Prefix, Name, Program0, Program) :-
    Count is Program0.names + 1,
    atomic_list_concat([Prefix, Count, Program0.id], '_', Name),
    Program = Program0.put(names, Count).
