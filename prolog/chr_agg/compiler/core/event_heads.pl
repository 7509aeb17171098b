:- module(chr_agg_event_heads,
          [ giving_head/5,              % +Rule, +Shared, +Occasions, -Head, -Given
            on_event_alone/3            % +Given, +Rule0, -Rule
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [exclude/3, maplist/3]).
:- use_module(library(lists), [append/3, select/3]).
:- use_module(library(pairs), [pairs_keys/2]).
:- use_module('../../terms').
:- use_module('../report/problems').

/** <module> Event heads that give their variables

An `active` or `removal` head is only an occasion to try its rule, so the rule cannot count on
its variables. But in

    total(S), item(X) # removal <=> T is S - X, total(T).

the body needs X. Such a rule is tried on that event alone, once for each event and match. Its key
`given` lists these variables, and is empty for all other rules.
*/

%!  giving_head(+Rule:dict, +Shared:list, +Occasions:list, -Head, -Given:list) is semidet.
%
%   Given are the variables that the guard or body uses, and that occur in no head but Head.

giving_head(Rule, Shared, Occasions, Head, Given) :-
    _{guard:Guard, body:Body, negated:Negated, locals:Locals} :< Rule,
    split_variables(Shared, Guard-Body, _, Wanted),
    pairs_keys(Locals, OfAggregates),
    select(Head, Occasions, Others),
    arg(2, Head, Term),
    split_variables(Wanted, Term, Used, _),
    term_variables(Others-Negated-OfAggregates, Elsewhere),
    exclude(has_variable(Elsewhere), Used, Given),
    Given \== [],
    !.

%!  on_event_alone(+Given:list, +Rule0:dict, -Rule:dict) is det.

on_event_alone(Given, Rule0, Rule) :-
    _{origin:Origin, heads:Heads0, history:History0, results:Results0, flags:Flags} :< Rule0,
    ignore(demand(\+ memberchk(refire, Flags), Origin, refire_on_event)),
    maplist(passive, Heads0, Heads),
    ( History0 == own, \+ memberchk(refire, Flags) -> History = none ; History = History0 ),
    append(Results0, Given, Results),
    Rule = Rule0.put(_{heads:Heads, history:History, results:Results, given:Given}).

passive(head(Id, Term, Fate, Notes), head(Id, Term, Fate, [passive|Notes])).
