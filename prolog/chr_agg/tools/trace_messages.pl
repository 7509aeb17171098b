:- module(chr_agg_trace_messages, []).
:- set_module(base(system)).
:- use_module(library(apply), [foldl/4, maplist/3, partition/4]).
:- use_module(library(lists), [append/3]).
:- use_module('../terms').
:- use_module('../compiler/read/heads', [is_occasion/1, is_removed/1]).
:- use_module(words).
:- use_module(written, [written_query/4]).

/** <module> The lines of the tracer */

:- multifile prolog:message//1.

prolog:message(chr_agg(port(Event, Depth, End))) -->
    [ 'CHR: ' ],
    event(Event, Depth),
    (   { End == prompt }
    ->  [ ' ? ', flush ]
    ;   []
    ).
prolog:message(chr_agg(command(Command))) -->
    [ at_same_line, '[~w]'-[Command] ].
prolog:message(chr_agg(ancestors(Depth-Events))) -->
    [ 'CHR Ancestors:' ],
    ancestors(Events, Depth).
prolog:message(chr_agg(tracer_keys)) -->
    [ 'c, space, return  creep: go on to the next port', nl,
      's                 skip: go on to the Exit or Fail of this constraint', nl,
      'g                 show the calls and wake-ups that are running', nl,
      'f                 fail here', nl,
      'n                 nodebug: go on without the tracer', nl,
      'b                 break: start a top level, in which the store can be looked at', nl,
      'a                 abort', nl,
      '?, h              help'
    ].

ancestors([], _) -->
    [].
ancestors([Event|Events], Depth) -->
    [ nl, '     ' ],
    event(Event, Depth),
    { Outer is Depth - 1 },
    ancestors(Events, Outer).

event(Event, Depth) -->
    { functor(Event, Port, _),
      sub_atom(Port, 0, 1, _, Initial),
      sub_atom(Port, 1, _, 0, Rest),
      upcase_atom(Initial, Capital),
      format(string(Level), "~t(~D)~5|", [Depth])
    },
    [ '~w ~w~w: '-[Level, Capital, Rest] ],
    details(Event).

details(try(Rule)) -->
    !,
    rule(Rule).
details(apply(Rule)) -->
    !,
    rule(Rule).
details(trigger(Rule, Event, Constraint)) -->
    !,
    constraint(Constraint),
    { maplist(arg(1), Rule.constraints, Pairs),
      ( memberchk(Event, [wake, woken]) -> Verb = 'is active' ; Verb = 'is gone' )
    },
    [ ' ~w, and retries '-[Verb] ], title(Rule), [ ' for ' ],
    separated(constraint, Pairs).
details(aggregate(Rule, Query, Term, Value, Before)) -->
    !,
    { once(written_query(Rule.program, Query, _, View)),
      length(View.heads, Count),
      Aggregate = Term-Count
    },
    term(Term), [ ' in ' ], title(Rule), [ ' is ' ],
    value(Value, Aggregate),
    (   { Before == none }
    ->  []
    ;   [ ', and was ' ], value(Before, Aggregate)
    ).
details(Event) -->
    { arg(1, Event, Constraint) },
    constraint(Constraint).

title(Rule) -->
    { rule_title(Rule, Title) },
    [ 'rule ~w'-[Title] ].

%   The results of a selection start with its constraints. Those that only hold
%   or fail have a count for a result.

value(undefined(_), _) -->
    [ undefined ].
value(value(Results), Term-Count) -->
    (   { written_form(Term, test) }
    ->  { Results = [Matches], counted(Matches, match-matches, Text) },
        [ 'at ~w'-[Text] ]
    ;   { written_form(Term, selection) }
    ->  { length(Pairs, Count), append(Pairs, _, Results) },
        [ 'at ' ], separated(constraint, Pairs)
    ;   separated(term, Results)
    ).

rule(Rule) -->
    { _{heads:Written, constraints:Constraints, chosen:Chosen, negated:Negated0, guard:Guard0, body:Body0} :< Rule,
      maplist(arg(1), Constraints, Pairs),
      maplist(negated_term, Negated0, Terms),
      with_names(Rule, Pairs-Chosen, t(Written, Terms, Guard0, Body0), t(Heads0, Negated, Guard, Body)),
      partition(is_occasion, Heads0, _, Heads),
      partition(is_removed, Heads, Removed, Kept)
    },
    (   { Removed == [] }
    ->  separated(head, Kept), foldl(negated, Negated), [ ' ==> ' ]
    ;   ( { Kept == [] } -> [] ; separated(head, Kept), [ ' \\ ' ] ),
        separated(head, Removed), foldl(negated, Negated), [ ' <=> ' ]
    ),
    ( { Guard == true } -> [] ; goals(Guard), [ ' | ' ] ),
    goals(Body),
    ( { get_dict(priority, Rule, Priority) } -> [ ' pragma ' ], term(priority(Priority)) ; [] ),
    [ '. % ' ], title(Rule).

head(head(Id, Term, _, _)) -->
    (   { Id = Number-_ }
    ->  constraint(Number-Term)
    ;   term(Term)
    ).

negated(Term) -->
    [ ' \\\\ ' ], term(Term).

goals(Conjunction) -->
    { conjuncts(Conjunction, Goals) },
    ( { Goals == [] } -> [ true ] ; separated(goal, Goals) ).

goal(Goal) -->
    (   { nonvar(Goal), memberchk(Goal, [(_ ; _), (_ -> _), (_ *-> _)]) }
    ->  [ '(' ], term(Goal), [ ')' ]
    ;   term(Goal)
    ).

constraint(Id-Term) -->
    term(Term), [ ' # <~d>'-[Id] ].

term(Term) -->
    { term_text(Term, Text) },
    [ '~w'-[Text] ].

separated(_, []) -->
    [].
separated(Part, [First|Others]) -->
    call(Part, First),
    ( { Others == [] } -> [] ; [ ', ' ], separated(Part, Others) ).
