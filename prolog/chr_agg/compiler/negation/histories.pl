:- module(chr_agg_explicit_histories,
          [ add_histories/2             % +Program0, -Program
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [convlist/3, foldl/4, include/3, maplist/3]).
:- use_module(library(lists), [append/2, append/3, member/2]).
:- use_module('../../terms').
:- use_module('../core/builtins', [is_monotone/1, simple_test/2]).
:- use_module('../plan/limits', [limits/5]).
:- use_module('../core/rules').
:- use_module('../read/declarations', [hidden_symbol/3]).

/** <module> T_h: explicit histories (section 5.2 of the negation report)

A fire-many rule, or one under `pragma refire`, notes each firing in a hidden
constraint. Its heads own that, so it goes when one of them does:

    '$fired_N'(Id1, ..., IdK, Results)

AllowReapply is done by rules that remove it. They run on the events
`recheck` and `lapse`, ahead of all others, so the report's priority pattern
with a rule for each constraint is not needed.
*/

%!  add_histories(+Program0:dict, -Program:dict) is det.

add_histories(Program0, Program) :-
    include(is_explicit(Program0), Program0.rules, Explicit),
    maplist(fired_symbol, Explicit, Hidden),
    append(Program0.symbols, Hidden, Symbols),
    foldl(rules(Program0, Explicit), Program0.rules, Rules, []),
    Program = Program0.put(_{rules:Rules, symbols:Symbols}).

is_explicit(Program, Rule) :-
    (   memberchk(refire, Rule.flags)
    ->  true
    ;   fires_many(Program, Rule)
    ).

fires_many(Program, Rule) :-
    Program.options.negation == fire_many,
    is_propagation(Rule),
    Rule.absences \== [],
    Rule.history \== none.

fired(Rule, Ids, Results, Fired) :-
    atom_concat('$fired_', Rule.number, Name),
    append(Ids, [Results], Arguments),
    Fired =.. [Name|Arguments].

identifiers(Rule, Ids) :-
    maplist(arg(1), Rule.heads, Ids).

fired_symbol(Rule, Symbol-Info) :-
    maplist(arg(2), Rule.heads, Terms),
    maplist(symbol_of, Terms, Owners),
    fired(Rule, Owners, _, Fired),
    hidden_symbol(Fired, Owners, Symbol-Plain),
    put_dict(properties, Plain, [holds_firings], Info).

rules(Program, Explicit, Rule0) -->
    { convlist(unfired_in(Rule0), Explicit, Shared),
      append(Shared, Rule0.conditions, Conditions),
      Rule1 = Rule0.put(conditions, Conditions)
    },
    (   { is_explicit(Program, Rule0) }
    ->  { note_firings(Rule1, Rule) },
        [Rule],
        (   { fires_many(Program, Rule0) }
        ->  lapse_rules(Rule0)
        ;   []
        )
    ;   [Rule1]
    ).

%   Other shares Rule's history, and has no entry for the heads that they
%   name in it. Other may be Rule itself.

unfired_in(Rule, Other0, negated([head(_, Fired, kept, [])], true, [])) :-
    Rule.history = shared(Name, Ids),
    copy_term(Other0, Other),
    Other.history = shared(Name, OtherIds),
    maplist(same_symbol(Rule, Other), Ids, OtherIds),
    OtherIds = Ids,
    identifiers(Other, All),
    fired(Other, All, _, Fired).

same_symbol(Rule, Other, Id, OtherId) :-
    symbol_named(Rule, Id, Symbol),
    symbol_named(Other, OtherId, Symbol).

symbol_named(Rule, Id, Symbol) :-
    get_dict(heads, Rule, Heads),
    once(( member(head(Other, Term, _, _), Heads), Other == Id )),
    symbol_of(Term, Symbol).

note_firings(Rule0, Rule) :-
    _{conditions:Conditions0, absences:Absences0, history:History0} :< Rule0,
    identifiers(Rule0, Ids),
    fired(Rule0, Ids, Before, Entry),
    Previous = head(Id, Entry, kept, []),
    (   memberchk(refire, Rule0.flags)
    ->  Results =.. [results|Rule0.results],
        append(Absences0, [if([join([Previous], [], [])], [differ(Before, Results), remove(Id)], [])], Absences),
        Changes = _{absences:Absences, history:none}
    ;   Results = [],
        (   History0 = shared(Name, Named)
        ->  Changes = _{history:consulted(Name, Named)}
        ;   Changes = _{conditions:[negated([Previous], true, [])|Conditions0], history:none}
        )
    ),
    fired(Rule0, Ids, Results, Fired),
    Rule = Rule0.put(Changes).put(effects, [insert(_, Fired)]).

%   A match stops being applicable when a negated head gets a witness, or when
%   its guard or an aggregate gives another answer.

lapse_rules(Rule) -->
    { _{heads:Heads, absences:Absences, guard:Guard, conditions:Conditions, reads:Reads} :< Rule,
      identifiers(Rule, Ids),
      fired(Rule, Ids, _, Fired),
      Entry = head(_, Fired, removed, [passive]),
      maplist(as_kept([passive]), Heads, Passive),
      term_variables(Heads, Known),
      split_variables(Known, Rule.results-Guard, _, Later)
    },
    foldl(witness_rule(Rule, [Entry|Passive], Later), Absences),
    { foldl(indirect_witnesses(Later), Absences, Indirect, []),
      foldl(read_triggers(Known), Reads, Triggers0, Indirect),
      (   is_monotone(Guard),
          Conditions == [],
          \+ ( member(Absence, Absences), depends_on_bindings(Known, Absence) )
      ->  Rechecked = Passive
      ;   maplist(as_kept([]), Heads, Rechecked)
      ),
      append([Conditions, [test(Guard)], Absences], Applicable)
    },
    (   { Rechecked == Passive, Triggers0 == [] }
    ->  []
    ;   { upkeep_rule(Rule, _{event:recheck, heads:[Entry|Rechecked], triggers:Triggers0,
                              conditions:[if(Applicable, [fail], [])]}, Lapse) },
        [Lapse]
    ).

%   Binding a variable of a positive head could give it a witness, and need not
%   change that witness.

depends_on_bindings(Known, negated(Heads, Guard, _)) :-
    split_variables(Known, Heads-Guard, [_|_], _).

as_kept(Notes, head(Id, Term, _, _), head(Id, Term, kept, Notes)).

%   Later are the variables that aggregates and the guard bind. A negated
%   head that needs none can be matched by itself.

needs(Later, Absence) :-
    Absence = negated(Heads, Guard, _),
    split_variables(Later, Heads-Guard, [_|_], _).

witness_rule(Rule, Heads, Later, Absence) -->
    (   { needs(Later, Absence) }
    ->  []
    ;   { Absence = negated(Negated, Guard, _),
          maplist(as_kept([]), Negated, Witnesses),
          in_best_order(Heads, Witnesses, Guard, Ordered, Effects),
          append(Ordered, Witnesses, All),
          upkeep_rule(Rule, _{event:recheck, heads:All, guard:Guard, results:[], effects:Effects}, Lapse)
        },
        [Lapse]
    ).

%   A new witness goes through the entries, unless an ordered index can find the heads that it concerns.

in_best_order([Entry|Heads], Witnesses, Guard, Ordered, Effects) :-
    (   conjuncts(Guard, [Goal|_]),
        nonvar(Goal),
        simple_test(Goal, Test),
        term_variables(Witnesses, Known),
        limits(Test, Known, _, Subject, _),
        Heads = [head(_, Term, _, _)],
        arguments_of(Term, Arguments),
        has_variable(Arguments, Subject)
    ->  % As a removed head, it would be joined first.
        Entry = head(Id, Fired, _, Notes),
        append(Heads, [head(Id, Fired, kept, Notes)], Ordered),
        Effects = [remove(Id)]
    ;   Ordered-Effects = [Entry|Heads]-[]
    ).

indirect_witnesses(Later, Absence) -->
    (   { needs(Later, Absence) }
    ->  { Absence = negated(Negated, _, Apart),
          maplist(arg(2), Negated, Patterns)
        },
        foldl(trigger(Apart, recheck), Patterns)
    ;   []
    ).

read_triggers(Known, Pattern) -->
    trigger(Known, recheck, Pattern),
    trigger(Known, lapse, Pattern).

trigger(Known, Event, Pattern0) -->
    { copy_sharing(Known, Pattern0, Pattern) },
    [trigger(Event, head(_, Pattern, kept, []), [])].
