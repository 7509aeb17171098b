:- module(chr_agg_priorities,
          [ translate_priorities/2      % +Program0, -Program
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [foldl/4, foldl/5, maplist/3]).
:- use_module(library(lists), [append/3, member/2]).
:- use_module(library(occurs), [sub_term/2]).
:- use_module('../../terms').
:- use_module('../core/builtins', [is_impure_function/1]).
:- use_module(causes, [cause_keys/3, joined_conditions/2]).
:- use_module(computed, [computed_priority//2]).
:- use_module(gates, [gate/3]).
:- use_module(tasks).

/** <module> Have the rules with a priority wait for their turn

What waits is no match, of which a cross product has too many, but a _source_ of matches: a constraint that has
come for one head, or a change of a cause (causes.pl). For

    request(U), trusted(U) \\ granted(U) ==> ... pragma priority(1).

there are three lanes, with tasks that say "this request", "this trusted user" and "the grant for U has gone". All heads become
passive, and the rule gets a trigger for each lane. On its turn a task looks for matches as they are then. After each firing
it gives way to all that is more urgent, and then goes on: see cpp/runtime/machine/machine_levels.cpp.

A task stays in its lane until its turn has ended, so that chr_settle/0 in the meantime does not pass it over.

A source is source(Number, Pattern, Events, Conditions, Words, Owners, Filter). When one of Events happens to a constraint that
matches the head Pattern, each solution of Conditions gives Words: all that its task needs to know. The rule's `priority` becomes
constant(Number) or `computed`: see computed.pl for those.
*/

%!  translate_priorities(+Program0:dict, -Program:dict) is det.

translate_priorities(Program0, Program) :-
    (   member(Rule, Program0.'rules'),
        has_priority(Rule)
    ->  foldl(rule, Program0.'rules', Made, []),
        add_made(Made, [], Program0, Program)
    ;   Program = Program0
    ).

has_priority(Rule) :-
    get_dict(priority, Rule, _).

rule(Rule0) -->
    (   { has_priority(Rule0) }
    ->  { maplist(passive, Rule0.heads, Heads),
          foldl(head_source, Rule0.heads, OfHeads, 1, Next),
          foldl(cause_source(Heads), Rule0.causes, OfCauses, Next, _),
          append(OfHeads, OfCauses, Sources),
          Rule = Rule0.put(heads, Heads)
        },
        ( { is_constant(Rule.priority) } -> constant_priority(Rule, Sources) ; computed_priority(Rule, Sources) )
    ;   [Rule0]
    ).

passive(head(Id, Term, Fate, Notes), head(Id, Term, Fate, [passive|Notes])).

is_constant(Expression) :-
    ground(Expression),
    \+ ( sub_term(Part, Expression), is_impure_function(Part) ).

head_source(Head, source(Number, head(Id, Term, kept, []), [refresh], [], [Id], [Symbol], true), Number, Next) :-
    Head = head(Id, Term, _, _),
    head_symbol(Head, Symbol),
    Next is Number + 1.

cause_source(Heads, Cause, source(Number, head(_, Pattern, kept, []), Events, Joins, Keys, [], Filter), Number, Next) :-
    Cause = cause(Kind, Pattern, _, Filter),
    ( Kind == either -> Events = [refresh, losing] ; Events = [losing] ),
    joined_conditions(Cause, Joins),
    cause_keys(Heads, Cause, Keys),
    Next is Number + 1.

constant_priority(Rule, Sources) -->
    { Priority is Rule.priority },
    foldl(tasks(Rule, Priority), Sources, Triggers),
    [Rule.put(_{priority:constant(Priority), triggers:Triggers})],
    foldl(end_of_turn(Rule), Triggers).

%   The last argument says whether its turn has begun. If it has, it does not stand for a new change.

tasks(Rule, Priority, Source, trigger(turn, head(Id, Task, kept, []), [maybe(Filter)|Stop])) -->
    { Source = source(Number, Head, Events, Joins, Words, Owners, Filter),
      task(Rule, Number, Words, State, Task),
      task(Rule, Number, Words, waiting, New),
      Waits = [join([head(_, Task, kept, [])], [], []), differ(State, begun)],
      append(Joins, [if(Waits, [], [insert(_, New)])], Conditions),
      functor(Task, _, Last),
      gate(Rule, Source, Gate),
      ( Gate == [] -> Stop = [] ; Stop = [if(Gate, [], [remove(Id), return])] )
    },
    lane(Task, Owners, lane(fire, Rule.number, c(Priority))),
    on_each(Rule, Events, Head, Conditions),
    on(Rule, turn, [head(Id, Task, kept, [])], _{effects:[assign(Id, Last, begun)]}).

task(Rule, Number, Words, State, Task) :-
    append(Words, [State], Arguments),
    hidden_term([task, Rule.number, Number], Arguments, Task).
