:- module(chr_agg_core_rules,
          [ make_core_rules/2,          % +Program0, -Program
            upkeep_rule/3,              % +Rule, +Fields, -UpkeepRule
            add_triggers/3,             % +Triggers, +Rule0, -Rule
            shared_variables/2,         % +Rule, -Variables
            is_propagation/1            % +Rule
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [convlist/3, foldl/4, foldl/5, maplist/3, partition/4]).
:- use_module(library(lists), [append/3, member/2, nth1/4]).
:- use_module('../../terms').
:- use_module('../check/slips', [is_misordered/2]).
:- use_module('../read/dicts', [lift_dicts/5]).
:- use_module('../read/heads').
:- use_module('../report/problems').
:- use_module(event_heads).

/** <module> Check what meta rules have left, and make core rules of it

In a core rule, the heads are declared constraints. It has these keys too:

  - number
    Rules that the compiler adds for a rule have that rule's number.
  - event
    The event for which its heads are tried: see plan/occurrences.pl.
  - triggers
    Further occasions to try it: trigger(Event, Head, Extras). Head matches the
    constraint of the event, and is no head of the rule. Extras are heads that
    must be in the store too, sorted(Head) for such a one whose matches are
    sorted first, and maybe(Guard) for a test of Head and the rule's heads.
  - given
    See event_heads.pl.
  - absences
    Conditions that are tested after the guard.
  - effects
    Steps that come first when it fires.
  - removals
    The heads that it removes, in order. Those of a `takemin` or `takemax`
    have the note `taken`.
*/

%!  make_core_rules(+Program0:dict, -Program:dict) is det.

make_core_rules(Program0, Program) :-
    foldl(number_rule, Program0.rules, Numbered, 1, _),
    convlist(core_rule(Program0.symbols), Numbered, Rules),
    Program = Program0.put(rules, Rules).

number_rule(Rule0, Rule, Number, Next) :-
    Rule = Rule0.put(number, Number),
    Next is Number + 1.

core_rule(Symbols, Rule0, Rule) :-
    _{origin:Origin, heads:Written0, guard:Guard0, flags:Flags0} :< Rule0,
    partition(is_occasion, Written0, Occasions, Written1),
    lift_dicts(Symbols, Written1, Written, Guard0, Guard),
    (   Guard == Guard0
    ->  Flags = Flags0
    ;   Flags = [dict_head|Flags0]
    ),
    partition(is_taken, Written, _, Heads),
    demand(Heads \== [], Origin, no_ordinary_head),
    foldl(removals, Written, Removals, []),
    Plain = Rule0.put(_{heads:Heads, guard:Guard, flags:Flags, event:wake, triggers:[], absences:[], effects:[],
                        removals:Removals, given:[]}),
    shared_variables(Plain, OfHeads),
    (   giving_head(Plain, OfHeads, Occasions, Giver, Given)
    ->  on_event_alone(Given, Plain, Rule1),
        Events = [Giver]
    ;   Rule1-Events = Plain-Occasions
    ),
    shared_variables(Rule1, Shared),
    foldl(triggers(Symbols, Origin, Shared), Events, Triggers, []),
    foldl(occasion_locals, Occasions, Locals, Rule0.locals),
    check_locals(Symbols, Rule1, Shared, Locals),
    ignore(check_history(Rule1)),
    add_triggers(Triggers, Rule1, Rule).

is_taken(head(_, Term, _, _)) :-
    subsumes_term('$taken'(_), Term).

removals(Head) -->
    (   { is_taken(Head), Head = head(_, '$taken'(Taken), _, Notes) }
    ->  foldl(taken(Notes), Taken)
    ;   { Head = head(_, _, removed, _) }
    ->  [Head]
    ;   []
    ).

taken(Notes, head(Id, Term, _, _)) -->
    [head(Id, Term, removed, [taken|Notes])].

triggers(Symbols, Origin, Shared, head(_, Conjunction, _, Notes)) -->
    { read_heads(Origin, kept, Conjunction, Conjuncts),
      for_each(member(Conjunct, Conjuncts), check_constraint(Symbols, Origin, [passive], Conjunct)),
      check_notes(Origin, Conjunction, Notes, [active, removal]),
      findall(Shared-trigger(Event, Head, Partners),
              ( member(Note, Notes),
                event(Note, Event),
                nth1(_, Conjuncts, Head, Partners),
                \+ has_note(passive, Head)
              ),
              Pairs)
    },
    foldl(rejoin(Shared), Pairs).

event(active, wake).
event(removal, removal).

rejoin(Shared, Shared-Trigger) -->
    [Trigger].

occasion_locals(Head) -->
    { write_head(Head, Written),
      term_variables(Written, Variables)
    },
    foldl(local_to(Written), Variables).

local_to(Term, Variable) -->
    [Variable-Term].

check_locals(Symbols, Rule, Shared, Locals) :-
    _{origin:Origin, guard:Guard, body:Body} :< Rule,
    split_variables(Shared, Guard-Body, _, Unshared),
    forall(( member(Variable-Owner, Locals), has_variable(Unshared, Variable) ),
           ( local_problem(Symbols, Variable, Owner, Problem), complain(Origin, Problem) )).

local_problem(Symbols, Variable, Owner, Problem) :-
    (   is_misordered(Symbols, Owner)
    ->  Problem = no_value(Variable, Owner)
    ;   Owner = #(_, _)
    ->  Problem = local_to_event(Variable, Owner)
    ;   Problem = local_variable(Variable, Owner)
    ).

check_history(Rule) :-
    _{origin:Origin, history:History, flags:Flags, heads:Heads} :< Rule,
    (   History = shared(_, Ids)
    ->  demand(is_propagation(Rule), Origin, propagation_only(history/2)),
        maplist(arg(1), Heads, HeadIds),
        forall(member(Id, Ids), demand(has_variable(HeadIds, Id), Origin, unknown_identifier(Id)))
    ;   true
    ),
    (   memberchk(refire, Flags)
    ->  demand(is_propagation(Rule), Origin, propagation_only(refire)),
        demand(History == own, Origin, refire_with_history)
    ;   true
    ).

%!  is_propagation(+Rule:dict) is semidet.

is_propagation(Rule) :-
    get_dict(removals, Rule, []).

%!  shared_variables(+Rule:dict, -Variables:list) is det.
%
%   Those of the heads, and the results of the aggregates.

shared_variables(Rule, Variables) :-
    maplist(arg(2), Rule.heads, Terms),
    term_variables(Terms-Rule.results, Variables).

%!  add_triggers(+Triggers:list, +Rule0:dict, -Rule:dict) is det.
%
%   Leaves out those that the rule has already.

add_triggers(Triggers, Rule0, Rule) :-
    shared_variables(Rule0, Shared),
    foldl(add_trigger(Shared), Triggers, Rule0.triggers, All),
    Rule = Rule0.put(triggers, All).

add_trigger(Shared, Trigger, Triggers0, Triggers) :-
    (   member(Other, Triggers0),
        Shared-Other =@= Shared-Trigger
    ->  Triggers = Triggers0
    ;   append(Triggers0, [Trigger], Triggers)
    ).

%!  upkeep_rule(+Rule:dict, +Fields:dict, -UpkeepRule:dict) is det.
%
%   A rule that the compiler adds for Rule, with variables of its own. Fields
%   has at least its `event` and `heads`.

upkeep_rule(Rule, Fields, UpkeepRule) :-
    foldl(removals, Fields.heads, Removals, []),
    Empty = _{negated:[], guard:true, body:true, history:none, flags:[upkeep], conditions:[], reads:[], locals:[],
              triggers:[], absences:[], effects:[], removals:Removals, given:[]},
    ( del_dict(priority, Rule, _, Plain) -> true ; Plain = Rule ),
    copy_term(Plain.put(Empty).put(Fields), UpkeepRule).
