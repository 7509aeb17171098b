:- module(chr_agg_inspections,
          [ find_inspections/2          % +Program0, -Program
          ]).
:- use_module(library(apply), [exclude/3, foldl/5, maplist/3]).
:- use_module(library(lists), [member/2, nth1/3]).
:- use_module(library(occurs), [occurrences_of_var/3]).
:- use_module('../terms').

/** <module> Find the arguments that rules look at

Only variables in those arguments can make a rule apply, so only they are
watched. Each symbol gets two more keys:

  - inspections
    For each argument: `none`, `deep`, or `trusted` if it is looked at but
    declared ground.
  - wakes_on_either_side
    Whether a guard or a pattern looks at an argument that may be unbound,
    in a head that can be active. See Watchers::merge in the runtime.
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
    _{heads:Heads, conditions:Conditions, guard:Guard} :< Rule,
    conjuncts(Guard, Goals),
    exclude(stays_false, Goals, Tests),
    term_variables(Conditions-Tests, Tested),
    member(head(_, Term, _, Notes), Heads),
    argument_use(Term, Heads, Tested, Symbol, Position, Use0),
    (   memberchk(passive, Notes)
    ->  Use = compared
    ;   Use = Use0
    ).
use(Program, Symbol, Position, tested) :-
    member(Rule, Program.rules),
    member(fold(_, _, Term, _), Rule.conditions),
    argument_use(Term, Rule.heads-Rule.conditions, [], Symbol, Position, _).
use(Program, Symbol, Position, tested) :-
    member(View, Program.views),
    arg(3, View, Term),
    argument_use(Term, View, [], Symbol, Position, _).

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
