:- module(chr_agg_steps,
          [ lower_goals/2,              % +Program0, -Program
            sub_step/2,                 % ?Step, +Steps
            map_sequences/3             % :Goal, +Step0, -Step
          ]).
:- use_module(library(apply), [foldl/4, foldl/5, maplist/3]).
:- use_module(library(lists), [append/3, member/2]).
:- use_module('../terms').
:- use_module('../read/options', [optimizes/2]).
:- use_module(guards, [test_steps//5]).
:- use_module(bodies, [body_steps//5]).

/** <module> Turn guards and bodies into steps

A step is something that the engine does. A variable is _known_ once a step
has met it; a term with unknown variables is built with fresh ones.

  | match(Pattern, Term)    | One way: only unknown variables of Pattern get values |
  | unify(A, B)             | Two ways, with wake-ups |
  | evaluate(Variable, Expression) | |
  | compare(Operator, A, B) | Arithmetic |
  | order(Operator, A, B)   | The standard order of terms |
  | same(A, B), differ(A, B), type(Test, Term), fail | |
  | if(Condition, Then, Else) | Three lists of steps. Condition is tried once |
  | post(Constraint)        | |
  | tell(Goal, Inputs, Outputs) | Prolog runs Goal, and its choice points stay |
  | ask(Goal, Inputs, Outputs)  | Prolog runs Goal once, as a test |

The `guard` and `body` of each rule become lists of steps. In tell/3 and
ask/3, Goal is then just a name: the program gets `goals`, a list of
Origin-(Head :- Goal) with Head made of that name, the inputs and the
outputs.
*/

:- meta_predicate map_sequences(2, +, -).

%!  lower_goals(+Program0:dict, -Program:dict) is det.

lower_goals(Program0, Program) :-
    foldl(lower_rule(Program0), Program0.rules, Rules, 1-Goals, _-[]),
    Program = Program0.put(_{rules:Rules, goals:Goals}).

lower_rule(Program, Rule0, Rule) -->
    { _{origin:Origin, heads:Heads, conditions:Conditions} :< Rule0,
      term_variables(Heads-Conditions, Known0),
      (   optimizes(Program, native_goals)
      ->  Native = true
      ;   Native = false
      ),
      locking(Program, Rule0, Locking),
      Context = context{symbols:Program.symbols, native:Native, locking:Locking},
      phrase(test_steps(Rule0.guard, Context, Rule0.body, Known0, Known), Guard0),
      phrase(body_steps(Rule0.body, Context.put(locking, none), [], Known, _), Body0)
    },
    name_goals(Program.id-Origin, Guard0, Guard),
    name_goals(Program.id-Origin, Body0, Body),
    { Rule = Rule0.put(_{guard:Guard, body:Body}) }.

%   Locking is `none`, or lock(Reaction, Trusted). Trusted are the variables
%   that come from arguments declared ground.

locking(Program, Rule, Locking) :-
    Reaction = Program.options.guard_bindings,
    foldl(ground_arguments(Program.symbols), Rule.heads, Arguments, []),
    term_variables(Arguments, Trusted),
    (   Rule.has_dict_head == true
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
    memberchk(Kind, [tell, ask]),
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

%!  map_sequences(:Goal, +Step0, -Step) is det.
%
%   Applies Goal to each list of steps directly inside Step0.

map_sequences(Goal, Step0, Step) :-
    (   sequences(Step0, Sequences0, Step, Sequences)
    ->  maplist(Goal, Sequences0, Sequences)
    ;   Step = Step0
    ).

sequences(if(C0, T0, E0), [C0, T0, E0], if(C, T, E), [C, T, E]).
sequences(fold(Kind, Steps0, Element, Result), [Steps0], fold(Kind, Steps, Element, Result), [Steps]) :-
    is_list(Steps0).
