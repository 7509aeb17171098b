:- module(chr_agg_inspections,
          [ find_inspections/2          % +Program0, -Program
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [exclude/3, foldl/5, maplist/3]).
:- use_module(library(lists), [member/2, nth1/3]).
:- use_module(library(occurs), [contains_var/2, occurrences_of_var/3]).
:- use_module('../../terms').
:- use_module(steps, [sub_step/2]).

/** <module> Find the arguments that rules look at

Only variables in those arguments can make a rule apply, so only they are
watched. Each symbol gets two more keys:

  - inspections
    For each argument: `none`, `deep`, or `trusted` if it is looked at but
    declared ground.
  - wakes_on_either_side
    Whether more than a comparison with another head looks at an argument
    that may be unbound, in a head that can be active. See Watchers::merge in
    the runtime.
*/

%!  find_inspections(+Program0:dict, -Program:dict) is det.

find_inspections(Program0, Program) :-
    findall(Symbol-(Position-Use), use(Program0, Symbol, Position, Use), Uses0),
    sort(Uses0, Uses),
    maplist(add_inspections(Uses), Program0.symbols, Symbols),
    Program = Program0.put(symbols, Symbols).

%   Use is `tested` or `compared`.

use(Program, Symbol, Position, Use) :-
    member(Rule, Program.rules),
    _{heads:Heads, triggers:Triggers, conditions:Conditions, absences:Absences, guard:Guard} :< Rule,
    conjuncts(Guard, Goals),
    exclude(stays_false, Goals, Tests),
    tested_terms([if(Conditions, Absences, [])], Terms, []),
    Tested = Triggers-Terms-Tests,
    (   member(head(_, Term, _, Notes), Heads),
        term_variables(Tested, Variables),
        argument_use(Term, Heads, Variables, Symbol, Position, Use0),
        (   memberchk(passive, Notes)
        ->  Use = compared
        ;   Use = Use0
        )
    ;   other_pattern(Rule, Term),
        argument_use(Term, Heads-Tested, [], Symbol, Position, _),
        Use = tested
    ).
use(Program, Symbol, Position, tested) :-
    member(View, Program.views),
    _{heads:Heads, keys:Keys, conditions:Conditions, element:Element, kind:Kind} :< View,
    member(head(_, Term, _, _), Heads),
    argument_use(Term, t(Heads, Keys, Conditions, Element, Kind), [], Symbol, Position, _).
use(Program, Symbol, Position, tested) :-
    tested_result(Program, Number, Place),
    nth1(Number, Program.queries, query(_, ViewNumber, _, _)),
    nth1(ViewNumber, Program.views, View),
    _{heads:Heads, payload:Payload} :< View,
    nth1(Place, Payload, Variable),
    member(head(_, Term, _, _), Heads),
    symbol_of(Term, Symbol),
    arguments_of(Term, Arguments),
    nth1(Position, Arguments, Argument),
    contains_var(Variable, Argument).

%   A selection hands variables of its goal to the rule. In `argmin(N, p(X, N)) ==> X == a | ...`, both arguments
%   are looked at. The goal around a nested one may hand them on, so there all count.

tested_result(Program, Number, Place) :-
    member(Rule, Program.rules),
    _{conditions:Conditions, absences:Absences, guard:Guard} :< Rule,
    sub_step(query(Number, _, _, Results), Conditions),
    nth1(Place, Results, Result),
    \+ ( var(Result), occurrences_of_var(Result, Conditions-Absences-Guard, 1) ).
tested_result(Program, Number, _) :-
    member(View, Program.views),
    get_dict(conditions, View, Conditions),
    sub_step(query(Number, _, _, _), Conditions).

%   A join names the heads that it must stay apart from, which is no use of
%   their arguments.

tested_terms([]) -->
    [].
tested_terms([Condition|Conditions]) -->
    (   { Condition = if(Test, Then, Else) }
    ->  tested_terms(Test),
        tested_terms(Then),
        tested_terms(Else)
    ;   { Condition = join(Heads, _, _) }
    ->  [Heads]
    ;   [Condition]
    ),
    tested_terms(Conditions).

other_pattern(Rule, Term) :-
    _{triggers:Triggers, conditions:Conditions, absences:Absences} :< Rule,
    (   member(trigger(_, Head, Extras), Triggers),
        member(head(_, Term, _, _), [Head|Extras])
    ;   sub_step(join(Heads, _, _), [if(Conditions, Absences, [])]),
        member(head(_, Term, _, _), Heads)
    ).

%   No binding makes this goal true.

stays_false(Goal) :-
    subsumes_term(var(_), Goal).

argument_use(Term, Context, Tested, Symbol, Position, Use) :-
    symbol_of(Term, Symbol),
    arguments_of(Term, Arguments),
    nth1(Position, Arguments, Argument),
    (   ( nonvar(Argument) ; has_variable(Tested, Argument) )
    ->  Use = tested
    ;   occurrences_of_var(Argument, Context, Count),
        Count > 1,
        Use = compared
    ).

add_inspections(AllUses, Symbol-Info0, Symbol-Info) :-
    findall(Use, member(Symbol-Use, AllUses), Uses),
    foldl(inspection(Uses), Info0.modes, Inspections, 1, _),
    (   member(Position-tested, Uses),
        nth1(Position, Inspections, deep)
    ->  Either = true
    ;   Either = false
    ),
    Info = Info0.put(_{inspections:Inspections, wakes_on_either_side:Either}).

inspection(Uses, Mode, Inspection, Position, Next) :-
    (   \+ memberchk(Position-_, Uses)
    ->  Inspection = none
    ;   Mode == (+)
    ->  Inspection = trusted
    ;   Inspection = deep
    ),
    Next is Position + 1.
