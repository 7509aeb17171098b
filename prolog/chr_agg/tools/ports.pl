:- module(chr_agg_ports,
          [ add_ports/2                 % +Program0, -Program
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [foldl/4, foldl/5, maplist/3]).
:- use_module(library(lists), [append/3]).
:- use_module('../terms').

/** <module> Have the code tell events.pl what happens

Each activation is wrapped in events, so it is no last call any more, and its
constraint is stored at once. Its occurrences become a procedure of their own.
*/

%!  add_ports(+Program0:dict, -Program:dict) is det.

add_ports(Program0, Program) :-
    foldl(procedure(Program0.id, Program0.declared), Program0.procedures, Procedures, []),
    Program = Program0.put(procedures, Procedures).

procedure(Program, Declared, procedure(Event, Symbol, Attempts0)) -->
    { maplist(attempt(Program, Event), Attempts0, Attempts) },
    (   { memberchk(Symbol, Declared) },
        activation(Event, Program-Symbol, Attempts)
    ->  []
    ;   [procedure(Event, Symbol, Attempts)]
    ).

activation(call, Program-Symbol, Prelude) -->
    { about(Symbol, stored(Program), Stored),
      about(Symbol, run(call), Run),
      append([Stored|Prelude], [Run], Attempts)
    },
    [procedure(call, Symbol, Attempts)].
activation(wake, Program-Symbol, Occurrences) -->
    { maplist(about(Symbol), [run(wake), run(call), stored(Program)], [Wake, Activate, Stored]) },
    [ procedure(wake, Symbol, [Wake]), procedure(activate, Symbol, [Activate]), procedure(stored, Symbol, [Stored]),
      procedure(occurrences, Symbol, Occurrences)
    ].

about(Name/Arity, What, attempt(none, Id, Pattern, [store, describe(Constraint, Id)|Steps])) :-
    functor(Pattern, Name, Arity),
    (   What = run(Port)
    ->  Steps = [ call_prolog(observe, [enter(Port, Constraint)], [Outer]), notify(occurrences, Id, Name/Arity),
                  call_prolog(observe, [leave(Constraint, Outer)], [_]), return
                ]
    ;   What = stored(Program),
        Steps = [call_prolog(observe, [stored(Program, Constraint)], [_])]
    ).

attempt(Program, Event, attempt(Rule, Id, Pattern, Steps0), attempt(Rule, Id, Pattern, Steps)) :-
    (   Event == dismiss
    ->  phrase(foldl(consequence(Program), Steps0), Steps)
    ;   is_dict(Rule),
        _{written:Written, flags:Flags} :< Rule,
        \+ memberchk(upkeep, Flags)
    ->  once(append(Tests, [commit|Firing], Steps0)),
        phrase(( tests(Tests, Written, Event, Id, [Id]), firing(Firing, Written, Pattern-Tests) ), Steps)
    ;   Steps = Steps0
    ).

%   There is more to tell as soon as all heads have matched.

tests(Steps, Rule, Event, Active, Known0) -->
    { maplist(arg(1), Rule.constraints, Ids) },
    (   { all_known(Known0, Ids) }
    ->  matched(Rule, Event, Active, Ids),
        list(Steps)
    ;   { Steps = [Step|Rest],
          (   memberchk(Step, [partner(Id, _, _, _), load(Id, _, _)])
          ->  Known = [Id|Known0]
          ;   Known = Known0
          )
        },
        [Step],
        tests(Rest, Rule, Event, Active, Known)
    ).

matched(Rule, Event, Active, Ids) -->
    { _{program:Program, position:Position, aggregates:Aggregates} :< Rule },
    (   { Event == turn ; has_variable(Ids, Active) }
    ->  []
    ;   foldl(described, [Active|Ids], [Cause|Retried]),
        [call_prolog(observe, [trigger(match(Program, Position, Retried), Event, Cause)], [_])]
    ),
    (   { Aggregates == [] }
    ->  []
    ;   foldl(described, Ids, Heads),
        [call_prolog(observe, [aggregates(match(Program, Position, Heads))], [_])]
    ).

described(Id, Pair) -->
    [describe(Pair, Id)].

firing(Steps, Rule, Before) -->
    { _{program:Program, position:Position} :< Rule,
      maplist(arg(1), Rule.constraints, Ids),
      term_variables(Before, Known),
      maplist(if_known(Known), Rule.values, Values),
      Firing = firing(match(Program, Position, Heads), Chosen, Values),
      once(append(Consequences, [Last], Steps))
    },
    foldl(described, Ids, Heads),
    foldl(described, Rule.chosen, Chosen),
    [test_in_prolog(observe, [try(Firing)], [_]), commit, call_prolog(observe, [apply(Firing)], [Outer])],
    foldl(consequence(Program), Consequences),
    [call_prolog(observe, [done(Outer)], [_]), Last].

if_known(Known, Variable, Value) :-
    (   has_variable(Known, Variable)
    ->  Value = Variable
    ;   true
    ).

consequence(Program, Step) -->
    (   { Step = remove(Id) }
    ->  [describe(Constraint, Id), Step, call_prolog(observe, [removed(Program, Constraint)], [_])]
    ;   [Step]
    ).
