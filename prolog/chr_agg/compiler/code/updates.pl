:- module(chr_agg_updates,
          [ update_in_place/2           % +Program0, -Program
          ]).
:- set_module(base(system)).
:- use_module(library(lists), [append/2, append/3, last/2, member/2, select/3]).
:- use_module(library(ordsets), [ord_memberchk/2, ord_subtract/3]).
:- use_module('../../terms').
:- use_module('../core/steps', [sub_step/2]).
:- use_module('../plan/joins', [map_attempts/3]).
:- use_module('../read/options', [optimizes/2]).

/** <module> Update a constraint in place

    add(Key, N), total(Key, Old) # passive <=> New is Old + N, total(Key, New).

This removes a constraint and adds one with the same key. The step replace(Id, Constraint) writes the new
arguments into the old record, which stays in its indexes. If the engine finds that it cannot (see
Store::replace), the step fails, and the rule removes and calls as usual.

No program may be able to tell. So no rule may run between the removal and the storing: the symbol
has no active head, and nothing follows its changes. And no frame may still stand on the old constraint,
as that would go on with the new one: each rule that has the symbol as a partner ends with its body.
*/

%!  update_in_place(+Program0:dict, -Program:dict) is det.

update_in_place(Program0, Program) :-
    (   optimizes(Program0, update_in_place),
        \+ get_dict(tools, Program0, _),
        replaceable(Program0, Symbols),
        Symbols \== []
    ->  map_attempts(replace_in_attempt(Symbols), Program0, Program)
    ;   Program = Program0
    ).

replaceable(Program, Symbols) :-
    findall(Symbol, member(procedure(wake, Symbol, []), Program.procedures), Passive0),
    sort(Passive0, Passive),
    findall(Symbol, ( Passive \== [], is_observed(Program, Symbol) ), Observed0),
    sort(Observed0, Observed),
    ord_subtract(Passive, Observed, Symbols).

is_observed(Program, Symbol) :-
    member(procedure(Event, Own, Attempts), Program.procedures),
    Event \== convert,
    member(attempt(_, _, _, Steps), Attempts),
    (   Symbol = Own
    ;   \+ ends_with_its_body(Steps),
        sub_step(Step, Steps),
        memberchk(Step, [partner(_, Pattern, _, _), load(_, Pattern, _)]),
        symbol_of(Pattern, Symbol)
    ).
is_observed(Program, Symbol) :-
    member(Symbol-Info, Program.symbols),
    get_dict(has_history, Info, true).

ends_with_its_body(Steps) :-
    last(Steps, return),
    once(append(Search, [commit|_], Steps)),
    \+ ( sub_step(Step, Search), memberchk(Step, [test_in_prolog(_, _, _), query(_, _, _, _)]) ).

replace_in_attempt(Symbols, _, Steps0, Steps) :-
    (   once(append(Search, [commit|Firing0], Steps0))
    ->  replace(Symbols, Search, Firing0, Firing),
        append(Search, [commit|Firing], Steps)
    ;   Steps = Steps0
    ).

replace(Symbols, Search, Firing0, Firing) :-
    (   quiet_steps(Firing0, Quiet0, [post(Constraint)|Later]),
        symbol_of(Constraint, Symbol),
        ord_memberchk(Symbol, Symbols),
        select(remove(Id), Quiet0, Quiet),
        member(partner(Partner, Pattern, _, _), Search),
        Partner == Id,
        symbol_of(Pattern, Symbol)
    ->  append([Quiet, [if([replace(Id, Constraint)], [], [remove(Id), post(Constraint)])], Later], Firing)
    ;   Firing = Firing0
    ).

%   The leading steps that run no rule and do not look at the store.

quiet_steps([Step|Steps], [Step|Quiet], Rest) :-
    memberchk(Step, [remove(_), evaluate(_, _), match(_, _), phi(_, _, _), psi(_, _, _)]),
    !,
    quiet_steps(Steps, Quiet, Rest).
quiet_steps(Rest, [], Rest).
