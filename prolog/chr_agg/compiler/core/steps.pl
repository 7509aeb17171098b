:- module(chr_agg_steps,
          [ lower_goals/2,              % +Program0, -Program
            context/4,                  % +Program, +Heads, +Flags, -Context
            sub_step/2,                 % ?Step, +Steps
            is_repeatable/1,            % +Steps
            map_sequences/3             % :Goal, +Step0, -Step
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [foldl/4, foldl/5, maplist/3]).
:- use_module(library(lists), [append/3, member/2]).
:- use_module(library(occurs), [sub_term/2]).
:- use_module('../../terms').
:- use_module('../read/options', [optimizes/2]).
:- use_module('../aggregates/parameters', [parameter_conditions/4]).
:- use_module(bodies, [body_steps//5]).
:- use_module(builtins, [is_impure_function/1, prolog_step/6]).
:- use_module(conditions, [condition_steps//5]).

/** <module> Turn conditions, guards and bodies into steps

A step is something that the engine does. A variable is _known_ once a step
has met it; a term with unknown variables is built with fresh ones.

  | match(Pattern, Term)    | One way: only unknown variables of Pattern get values |
  | unify(A, B)             | Two ways, with wake-ups |
  | evaluate(Variable, Expression), calculate(Variable, Expression) | See conditions.pl |
  | compare(Operator, A, B) | Arithmetic |
  | order(Operator, A, B)   | The standard order of terms |
  | same(A, B), differ(A, B), type(Test, Term), fail | |
  | short_list(List), length(List, Variable), member(Atomic, List) | See guards.pl |
  | if(Condition, Then, Else) | Three lists of steps. Condition is tried once |
  | join(Heads, Apart, Options) | See plan/joins.pl |
  | query(Number, Owner, Arguments, Results) | See aggregates/views.pl |
  | choose                  | See bodies.pl |
  | post(Constraint)        | Call it |
  | insert(Id, Constraint), remove(Id) | For hidden constraints |
  | call_prolog(Goal, Inputs, Outputs) | Prolog runs Goal, and its choice points stay |
  | test_in_prolog(Goal, Inputs, Outputs)  | Prolog runs Goal once, as a test |

In call_prolog/3 and test_in_prolog/3, Goal ends up as just a name: the program gets `goals`, a
list of Origin-(Head :- Goal) with Head made of that name, the inputs and the
outputs.

The `conditions`, `guard`, `absences` and `body` of each rule become lists of
steps, as do the conditions of views, queries and triggers. The kind of a
user's view becomes user(Increment, Decrement, Final), each a call(Inputs,
Output, Ask), and each of its queries gets a step that folds a list. Each view gets
parameters(Owner, Steps, Parameters): see aggregates/parameters.pl.
*/

:- meta_predicate map_sequences(2, +, -).

%!  lower_goals(+Program0:dict, -Program:dict) is det.

lower_goals(Program0, Program) :-
    _{rules:Rules0, views:Views0, queries:Queries0} :< Program0,
    foldl(lower_rule(Program0), Rules0, Rules, 1-Goals, State1),
    foldl(lower_view(Program0), Views0, Views, State1, State2),
    foldl(lower_query(Program0), Queries0, Queries, State2, _-[]),
    Program = Program0.put(_{rules:Rules, views:Views, queries:Queries, goals:Goals}).

lower_rule(Program, Rule0, Rule) -->
    { _{origin:Origin, heads:Heads, conditions:Conditions0, guard:Guard0, absences:Absences0, body:Body0} :< Rule0,
      term_variables(Heads-Rule0.given, Known0),
      context(Program, Heads, Rule0.flags, OfHeads),
      Context = OfHeads.put(unwatched, Rule0.given),
      Later = Rule0.effects-Body0,
      phrase(condition_steps(Conditions0, Context, Guard0-Absences0-Later, Known0, Known1), Conditions1),
      phrase(condition_steps([test(Guard0)], Context, Absences0-Later, Known1, Known2), Guard1),
      phrase(condition_steps(Absences0, Context, [], Known2, _), Absences1),
      phrase(body_steps(Body0, Context.put(locking, none), [], Known2, _), Body1),
      maplist(lower_trigger(Context, Known0), Rule0.triggers, Triggers)
    },
    foldl(name_goals(Program.id-Origin), [Conditions1, Guard1, Absences1, Body1], [Conditions, Guard, Absences, Body]),
    { Rule = Rule0.put(_{conditions:Conditions, guard:Guard, absences:Absences, body:Body, triggers:Triggers}) }.

lower_trigger(Context, Known0, trigger(Event, Head, Extras0), trigger(Event, Head, Extras)) :-
    add_variables(Known0, Head, Known),
    phrase(condition_steps(Extras0, Context, [], Known, _), Extras).

lower_view(Program, View0, View) -->
    { _{origin:Origin, keys:Keys, heads:Heads, owner:Owner, element:Element, payload:Payload} :< View0,
      term_variables(Owner-Keys-Heads, Known),
      context(Program, Heads, [], Context),
      phrase(condition_steps(View0.conditions, Context, Element-Payload, Known, _), Conditions0)
    },
    name_goals(Program.id-Origin, Conditions0, Conditions),
    { parameter_conditions(View0.kind, Reader, Checks0, Parameters),
      phrase(condition_steps(Checks0, Context, Parameters, [Reader|Keys], _), Checks1)
    },
    name_goals(Program.id-Origin, Checks1, Checks),
    (   { View0.kind = user(_, Inc, Dec, Final) }
    ->  foldl(callback(Program.id-Origin, Keys), [Inc-[_, _], Dec-[_, _], Final-[_]], Callbacks),
        { Kind =.. [user|Callbacks] }
    ;   { Kind = View0.kind }
    ),
    { View = View0.put(_{conditions:Conditions, kind:Kind, parameters:parameters(Reader, Checks, Parameters)}) }.

callback(Place, Keys, Closure0-Inputs, call(Inputs, Output, Ask)) -->
    { copy_sharing(Keys, Closure0, Closure),
      append([call, Closure|Inputs], [Output], Parts),
      Goal =.. Parts,
      append(Keys, Inputs, Known),
      prolog_step(test_in_prolog, Goal, Output, Known, _, Ask0)
    },
    name_goal(Place, Ask0, Ask).

%   For a user's view, the stop becomes fold(Keys, Extras, Elements, Value,
%   Ask), with Value the working value.

lower_query(_, Query, Query) -->
    { Query = query(_, _, _, prefix(_, _, _)) },
    !.
lower_query(Program, query(Number, ViewNumber, Strategy, Stop0), query(Number, ViewNumber, Strategy, Stop)) -->
    { member(View0, Program.views),
      get_dict(number, View0, ViewNumber),
      !,
      copy_term(View0, View),
      Place = Program.id-View.origin,
      Stop0 = stop(Extras, Running, Owner, Conditions)
    },
    (   { _{kind:user(Init, Inc, _, Final), keys:Keys} :< View }
    ->  { stop_goal(Conditions, Test),
          % A fold that has stopped early is no working value to maintain.
          (   ( Test == fail ; View.upkeep == forced, Strategy \== on_demand )
          ->  Stops = never
          ;   Stops = stops(Final, Running, Test)
          ),
          term_variables([Elements|Keys]-Extras, Known),
          prolog_step(test_in_prolog, chr_agg_folds:fold(Program.module, Init, Inc, Stops, Elements, Value), Value, Known, _, Ask0),
          Stop = fold(Keys, Extras, Elements, Value, Ask)
        },
        name_goal(Place, Ask0, Ask)
    ;   { context(Program, [], [], Context),
          phrase(condition_steps(Conditions, Context, [], [Running, Owner|Extras], _), Steps0),
          Stop = stop(Extras, Running, Owner, Steps)
        },
        name_goals(Place, Steps0, Steps)
    ).

stop_goal([fail], fail).
stop_goal([if([soft(Goal, _)], [], Otherwise)], (Goal -> true ; Rest)) :-
    stop_goal(Otherwise, Rest).

%!  context(+Program:dict, +Heads:list, +Flags:list, -Context:dict) is det.
%
%   For guards.pl and bodies.pl. Its locking is `none`, or lock(Reaction, Trusted). Trusted are the variables
%   that come from arguments declared ground. Those in `unwatched` may be in no stored constraint.

context(Program, Heads, Flags, context{symbols:Symbols, native:Native, locking:Locking, unwatched:[]}) :-
    Symbols = Program.symbols,
    (   optimizes(Program, native_goals)
    ->  Native = true
    ;   Native = false
    ),
    Reaction = Program.options.guard_bindings,
    foldl(ground_arguments(Symbols), Heads, Arguments, []),
    term_variables(Arguments, Trusted),
    (   ( memberchk(dict_head, Flags) ; memberchk(derives, Flags) )
    ->  Locking = lock(on, Trusted)
    ;   Reaction == off
    ->  Locking = none
    ;   Locking = lock(Reaction, Trusted)
    ).

ground_arguments(Symbols, head(_, Term, _, _)) -->
    { symbol_of(Term, Symbol),
      memberchk(Symbol-Info, Symbols),
      arguments_of(Term, Arguments)
    },
    foldl(ground_argument, Info.modes, Arguments).

ground_argument(Mode, Argument) -->
    (   { Mode == (+) }
    ->  [Argument]
    ;   []
    ).

name_goals(Place, Steps0, Steps) -->
    foldl(name_goal(Place), Steps0, Steps).

name_goal(Place, if(Condition0, Then0, Else0), if(Condition, Then, Else)) -->
    !,
    foldl(name_goals(Place), [Condition0, Then0, Else0], [Condition, Then, Else]).
name_goal(Id-Origin, Step0, Step, Number-[Clause|Goals], Next-Goals) :-
    Step0 =.. [Kind, Goal, Inputs, Outputs],
    memberchk(Kind, [call_prolog, test_in_prolog]),
    !,
    atomic_list_concat([goal, Number, Id], '_', Name),
    Step =.. [Kind, Name, Inputs, Outputs],
    append(Inputs, Outputs, Arguments),
    compound_name_arguments(Head, Name, Arguments),
    copy_term(Origin-(Head :- Goal), Clause),
    Next is Number + 1.
name_goal(_, Step, Step) -->
    [].

%!  sub_step(?Step, +Steps:list) is nondet.
%
%   Step is one of Steps, at any depth.

sub_step(Step, Steps) :-
    member(Outer, Steps),
    (   Step = Outer
    ;   sequences(Outer, Sequences, _, _),
        member(Inner, Sequences),
        sub_step(Step, Inner)
    ).

%!  is_repeatable(+Steps:list) is semidet.
%
%   These tests give the same answer each time, and call no Prolog.

is_repeatable(Steps) :-
    \+ sub_step(test_in_prolog(_, _, _), Steps),
    \+ ( sub_term(Term, Steps), is_impure_function(Term) ).

%!  map_sequences(:Goal, +Step0, -Step) is det.
%
%   Applies Goal to each list of steps directly inside Step0.

map_sequences(Goal, Step0, Step) :-
    (   sequences(Step0, Sequences0, Step, Sequences)
    ->  maplist(Goal, Sequences0, Sequences)
    ;   Step = Step0
    ).

sequences(if(C0, T0, E0), [C0, T0, E0], if(C, T, E), [C, T, E]).
sequences(needless_unless(Checks0, Tests), [Checks0], needless_unless(Checks, Tests), [Checks]).
sequences(for_all(Steps0), [Steps0], for_all(Steps), [Steps]).
sequences(scout(Number, Unwatched, Steps0), [Steps0], scout(Number, Unwatched, Steps), [Steps]).
