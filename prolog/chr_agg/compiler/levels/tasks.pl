:- module(chr_agg_tasks,
          [ on//4,                      % +Rule, +Event, +Heads, +Fields
            on_each//4,                 % +Rule, +Events, +Head, +Conditions
            end_of_turn//2,             % +Rule, +Trigger
            records//2,                 % +Sample, +Owners
            lane//3,                    % +Task, +Owners, +Lane
            has_lanes/1,                % +Program
            drained_lane//5,            % +Rule, +Task, +Owners, +Stage, +Steps
            hidden_term/3,              % +Words, +Arguments, -Term
            any_of/2,                   % +Symbol, -Pattern
            head_symbol/2,              % +Head, -Symbol
            unless_stored/3,            % +Term, +Steps, -Step
            absent/2,                   % +Term, -Step
            add_made/4                  % +Made, +Rules, +Program0, -Program
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [foldl/4, maplist/3, partition/4]).
:- use_module(library(lists), [append/2, append/3, member/2]).
:- use_module('../../terms').
:- use_module('../core/inspections', [find_inspections/2]).
:- use_module('../core/rules', [upkeep_rule/3]).
:- use_module('../read/declarations', [hidden_symbol/3]).

/** <module> The parts from which levels 2 and 3 are put together

Both become hidden constraints and upkeep rules, so that all later passes serve them as they serve
the user's rules. The grammar rules here give such rules and symbols, in one list.

A _task_ is a hidden constraint that waits for its _turn_, an event, and a _lane_ is a table of them: see
cpp/runtime/machine/levels.hpp. Lanes of one stage have their turns in the order in which they are made.

Besides those of plan/occurrences.pl, the rules use these steps:

  | assign(Id, Position, Term)  | Changes an argument of a hidden constraint |
  | read_clock(Variable)        | An integer that is greater each time |
  | announce(Event, Id, Symbol) | Runs that procedure, if there is one |
  | dismiss(Id, Symbol)         | Removes the constraint as chr_remove/1 would |
  | least                       | The next join finds only the constraint with the least first argument |
  | next_task                   | Starts the procedure again for the oldest task of its lane, if there is one |
*/

%!  on(+Rule:dict, +Event, +Heads:list, +Fields:dict)// is det.
%
%   An upkeep rule for Rule, which the Event of its first head tries.

on(Rule, Event, [Active|Others], Fields) -->
    { maplist(passive, Others, Partners),
      upkeep_rule(Rule, _{event:Event, heads:[Active|Partners], results:[]}.put(Fields), Upkeep)
    },
    [Upkeep].

passive(head(Id, Term, Fate, _), head(Id, Term, Fate, [passive])).

%!  on_each(+Rule:dict, +Events:list, +Head, +Conditions:list)// is det.
%
%   Rules that do all of their work in their conditions.

on_each(Rule, Events, Head, Conditions) -->
    foldl(on_one(Rule, Head, Conditions), Events).

on_one(Rule, Head, Conditions, Event) -->
    on(Rule, Event, [Head], _{conditions:Conditions}).

%!  end_of_turn(+Rule:dict, +Trigger)// is det.
%
%   Removes the task of the trigger.

end_of_turn(Rule, trigger(turn, Task, _)) -->
    { arg(1, Task, Id) },
    on(Rule, turn, [Task], _{effects:[remove(Id)]}).

%!  records(+Sample:callable, +Owners:list)// is det.
%!  lane(+Task:callable, +Owners:list, +Lane)// is det.
%
%   Owners are as for hidden_symbol/3. Lane is as for the engine's loader.

records(Sample, Owners) -->
    { hidden_symbol(Sample, Owners, Symbol) },
    [Symbol].

lane(Task, Owners, Lane) -->
    { hidden_symbol(Task, Owners, Symbol-Info) },
    [Symbol-Info.put(properties, [Lane])].

%!  has_lanes(+Program:dict) is semidet.

has_lanes(Program) :-
    once(( member(_-Info, Program.symbols), get_dict(properties, Info, [Lane]), functor(Lane, lane, _) )).

%!  drained_lane(+Rule:dict, +Task:callable, +Owners:list, +Stage:atom, +Steps:list)// is det.
%
%   A lane whose tasks have their turns one after the other. Each is removed, and then Steps run for it.

drained_lane(Rule, Task, Owners, Stage, Steps) -->
    lane(Task, Owners, lane(Stage)),
    { append([[remove(Id)], Steps, [next_task]], Effects) },
    on(Rule, turn, [head(Id, Task, kept, [])], _{effects:Effects}).

%!  hidden_term(+Words:list, +Arguments:list, -Term:callable) is det.
%
%   For [new, 2, edge/2] and [Id], Term is '$new_2_edge/2'(Id).

hidden_term(Words, Arguments, Term) :-
    maplist(word_text, Words, Texts),
    atomic_list_concat(Texts, '_', Joined),
    atom_concat($, Joined, Name),
    Term =.. [Name|Arguments].

word_text(Word, Text) :-
    ( Word = Name/Arity -> atomic_list_concat([Name, Arity], /, Text) ; Text = Word ).

%!  any_of(+Symbol, -Pattern:callable) is det.
%!  head_symbol(+Head, -Symbol) is det.

any_of(Name/Arity, Pattern) :-
    functor(Pattern, Name, Arity).

head_symbol(head(_, Term, _, _), Symbol) :-
    symbol_of(Term, Symbol).

%!  unless_stored(+Term:callable, +Steps:list, -Step) is det.
%!  absent(+Term:callable, -Step) is det.
%
%   The first runs Steps, and the second succeeds, only if no constraint matches Term.

unless_stored(Term, Steps, if([join([head(_, Term, kept, [])], [], [])], [], Steps)).

absent(Term, if([join([head(_, Term, kept, [])], [], [])], [fail], [])).

%!  add_made(+Made:list, +Rules:list(dict), +Program0:dict, -Program:dict) is det.
%
%   Program has Rules, and then the rules and symbols in Made.

add_made(Made, Rules0, Program0, Program) :-
    partition(is_dict, Made, Own, Hidden),
    append(Rules0, Own, Rules),
    append(Program0.symbols, Hidden, Symbols),
    find_inspections(Program0.put(_{rules:Rules, symbols:Symbols}), Program).
