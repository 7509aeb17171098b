:- module(chr_agg_generate,
          [ generate_code/2             % +Program0, -Program
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [exclude/3, foldl/4, foldl/5, maplist/3]).
:- use_module(library(assoc), [get_assoc/3, list_to_assoc/2]).
:- use_module(library(lists), [append/2, append/3, last/2, member/2, nth1/3, reverse/2]).
:- use_module('../../terms').
:- use_module('../../runtime/errors', [origin_place/2]).
:- use_module(registers).
:- use_module(simplify, [instruction_label/4]).
:- use_module(steps).

/** <module> Turn the plan into instructions

The program gets `code`: a list with a block(Event-Symbol, Instructions) for
each procedure, where `call` and `wake` share one. Instructions are those of
cpp/runtime/machine/instructions.hpp, and label(Label). A label is a variable, or
entry(Event, Symbol). Each attempt starts with the label place(Text), or `place`, to which
nothing jumps: see runtime/errors.pl. A table is still named by its symbol.

Each list of steps ends in a jump of some kind. That lets a loop put its
own last instruction behind all the steps that it encloses.

The _scope_ is a dict with what steps need from those before them:

  - fail
    Where to go if a step fails.
  - next
    The label of the next attempt.
  - break
    The end of the innermost for_all/1.
  - loops
    Id-Label for the enclosing loops, innermost first, with the label of
    their next round. The last is the active constraint, if there is one.
  - heads
    Id-Pattern for the constraints in registers, as far as they are known.
  - each_partner
    Instructions for a loop to run before it matches a partner.
  - scout, range
    Those of the next loop, or `none`.
  - scouting
    Inside a scout: scouting(Scout, Register, Round), with the register of its
    loop and the label at which that makes a round. Otherwise `none`.
  - unstored
    In a body `none`. Before that in(Symbol) if the active constraint may be yet to be stored, and otherwise c(stored).
  - least
    Whether the next head is to have only the candidate with the least first argument.
  - sole, fallback
    Whether the next head is to have one candidate, and where to go if it has more.
  - symbol, symbols, domains, views, failure, return
    The procedure's symbol, an assoc of all, the attributed arguments, the views, and the
    labels of the block's `fail` and `proceed`.
*/

%!  generate_code(+Program0:dict, -Program:dict) is det.

generate_code(Program0, Program) :-
    list_to_assoc(Program0.symbols, Symbols),
    Scope = scope{symbols:Symbols, domains:Program0.domains, views:Program0.views, each_partner:[], scout:none,
                  range:none, scouting:none, sole:false, least:false},
    blocks(Program0.procedures, Scope, Blocks),
    Program = Program0.put(code, Blocks).

blocks([], _, []).
blocks([First|Procedures0], Scope0, [block(Event-Symbol, Code)|Blocks]) :-
    First = procedure(Event, Symbol, _),
    (   Event == call
    ->  Procedures0 = [Wake|Procedures],
        Parts = [First, Wake]
    ;   Procedures = Procedures0,
        Parts = [First]
    ),
    Scope = Scope0.put(_{symbol:Symbol, failure:Failure, return:Return}),
    phrase(foldl(procedure(Scope), Parts), Code, [label(Return), proceed, label(Failure), fail]),
    blocks(Procedures, Scope0, Blocks).

procedure(Scope, procedure(Event, Symbol, Attempts)) -->
    [label(entry(Event, Symbol))],
    (   { Event == call }
    ->  { findall(intern(Register), interned_key(Scope, Register), Interning) },
        list(Interning)
    ;   []
    ),
    attempts(Attempts, Scope, Event),
    (   { Event == wake }
    ->  [store(Symbol)]
    ;   []
    ).

%   Look-ups intern their keys anyway. This saves them from each doing so.

interned_key(Scope, Register) :-
    _{symbol:Symbol, symbols:Symbols, domains:Domains} :< Scope,
    get_assoc(Symbol, Symbols, Info),
    nth1(Position, Info.inspections, key),
    nth1(Position, Info.types, Type),
    \+ memberchk(Type, [int, natural, dense_int, float]),
    \+ memberchk((Symbol-Position)-_, Domains),
    Register is Position + 1.

%   Only a head with several candidates leads from a shortcut to its fallback.

attempts([], _, _) -->
    [].
attempts([Attempt|Attempts], Scope, Event) -->
    (   { Attempts = [Fallback|Later], Fallback = attempt(_, _, _, Steps), memberchk(fallback, Steps) }
    ->  attempt(Scope.put(fallback, Label), Event, Attempt, Next),
        [label(Label)],
        attempt(Scope, Event, Fallback, Next)
    ;   { Later = Attempts },
        attempt(Scope, Event, Attempt, Next)
    ),
    [label(Next)],
    attempts(Later, Scope, Event).

attempt(Scope, Event, attempt(Origin, Id, Pattern, Steps), Next) -->
    { place_label(Scope.views, Origin, Place),
      new_frame(1, Frame0),
      (   memberchk(Event, [wake, woken, occurrences, turn])
      ->  Loops = [Id-Scope.return]
      ;   Loops = []
      ),
      ( Event == wake -> Unstored = in(Scope.symbol) ; Unstored = c(stored) ),
      append(Steps, [goto(Next)], Closed)
    },
    [label(Place)],
    constraint(Id, Pattern, [], Next, _, Frame0, Frame),
    steps(Closed, Scope.put(_{fail:Next, next:Next, loops:Loops, unstored:Unstored, heads:[Id-Pattern]}), Frame).

place_label(Views, Origin, Place) :-
    (   is_dict(Origin)
    ->  place_label(Views, Origin.origin, Place)
    ;   Origin = origin(view(Number), _, _)
    ->  nth1(Number, Views, View),
        place_label(Views, View.origin, Place)
    ;   origin_place(Origin, Text)
    ->  Place = place(Text)
    ;   Place = place
    ).

%   Takes registers for a constraint and its arguments, and matches those
%   that no key has matched already.

constraint(Id, Pattern, Keys, Fail, Register, Frame0, Frame) -->
    constraint(Id, Pattern, Keys, 0, Fail, Register, Frame0, Frame).

%   With so many spare registers behind those.

constraint(Id, Pattern, Keys, Spare, Fail, Register, Frame0, Frame) -->
    { arguments_of(Pattern, Arguments0),
      foldl(unless_key(Keys), Arguments0, Arguments, 1, Count),
      results([Id], Register, Frame0, Frame1),
      Arity is Count - 1,
      Size is Arity + Spare,
      allocate(Size, First, Frame1, Frame2),
      register_operands(First, Arity, Operands)
    },
    match_all(Arguments, Operands, Fail, Frame2, Frame).

unless_key(Keys, Argument0, Argument, Position, Next) :-
    (   memberchk(whole(Position), Keys)
    ->  true
    ;   Argument = Argument0
    ),
    Next is Position + 1.

                /*******************************
                *            CONTROL           *
                *******************************/

steps([Step|Steps], Scope, Frame) -->
    (   last_step(Step, Scope, Frame)
    ->  []
    ;   enclosing_step(Step, Steps, Scope, Frame)
    ->  []
    ;   step(Step, Scope, Frame, Frame1)
    ->  steps(Steps, Scope, Frame1)
    ).

last_step(goto(Label), _, _) -->
    [jump(Label)].
last_step(fail, Scope, _) -->
    [jump(Scope.fail)].
last_step(return, _, _) -->
    [proceed].
last_step(break, Scope, _) -->
    [jump(Scope.break)].
last_step(answer(Results), _, Frame0) -->
    operands(Results, Operands, Frame0, Frame),
    { depth(Frame, Depth) },
    [return_results(Operands, Depth)].
last_step(next_match(Checked, Removed), Scope, Frame) -->
    { reverse(Scope.loops, Loops) },
    next_match(Loops, Checked, Removed, Scope, Frame).
last_step(shortlist(Id), Scope, Frame) -->
    { _{scouting:scouting(_, Register, _), fail:Fail} :< Scope,
      place(Frame, Id, Operand)
    },
    [shortlist(Register, Operand), jump(Fail)].
last_step(stop_scouting, Scope, _) -->
    { _{scouting:scouting(_, Register, Round)} :< Scope,
      Made is Register - 2
    },
    [move(Made, none), jump(Round)].
last_step(meet(Variables, Registers, Label), _, Frame) -->
    foldl(move_to(Frame), Variables, Registers),
    [jump(Label)].

next_match([], _, _, Scope, _) -->
    [jump(Scope.next)].
next_match([Id-Label|Inner], Checked, Removed, Scope, Frame) -->
    { place(Frame, Id, Operand) },
    (   { has_variable(Removed, Id) ; Inner == [], Operand \== r(1) }
    ->  [jump(Label)]
    ;   (   { Checked == true ; Operand == r(1), Removed \== [] }
        ->  [is_alive(Operand, Label)]
        ;   []
        ),
        next_match(Inner, Checked, Removed, Scope, Frame)
    ).

enclosing_step(commit, Steps, Scope, Frame) -->
    steps(Steps, Scope.put(_{fail:Scope.failure, unstored:none}), Frame).
enclosing_step(leave_condition(Outer), Steps, _, Frame) -->
    steps(Steps, Outer, Frame).
enclosing_step(each_partner(Instructions), Steps, Scope, Frame) -->
    steps(Steps, Scope.put(each_partner, Instructions), Frame).
enclosing_step(scout(Number, Unwatched, Scouting), Steps, Scope, Frame) -->
    steps(Steps, Scope.put(scout, scout(Number, Unwatched, Scouting)), Frame).
enclosing_step(range(Calculations, Arguments, Owned), Steps, Scope, Frame) -->
    steps(Steps, Scope.put(range, range(Calculations, Arguments, Owned)), Frame).
enclosing_step(sole, Steps, Scope, Frame) -->
    steps(Steps, Scope.put(sole, true), Frame).
enclosing_step(least, Steps, Scope, Frame) -->
    steps(Steps, Scope.put(least, true), Frame).
enclosing_step(give_way(Task, Symbol, Priority), Steps, Scope, Frame0) -->
    operand(Priority, Operand, Frame0, Frame),
    { place(Frame, Task, Own), depth(Frame, Depth) },
    [label(Again), is_alive(Own, Done), give_way(Symbol, Operand, Depth, Done), jump(Again), label(Done)],
    steps(Steps, Scope, Frame).
enclosing_step(fallback, Steps, Scope, Frame) -->
    steps(Steps, Scope, Frame).
enclosing_step(partner(Id, Pattern, Keys, Distinct), Steps, Scope0, Frame0) -->
    { symbol_of(Pattern, Symbol),
      _{fail:Fail, loops:Loops, scout:Scout} :< Scope0,
      Scope = Scope0.put(_{scout:none, range:none, sole:false, least:false}),
      (   Distinct = [Skipped|Others]
      ->  place(Frame0, Skipped, Skip)
      ;   Skip-Others = none-[]
      )
    },
    key_operands(Keys, Pattern, Operands, Frame0, Frame1),
    (   { Keys == [] }
    ->  [scan(Register, Symbol, Skip, Fail)],
        { Index = none, Repeat = scan_next(Register, Symbol, Skip, Try) }
    ;   { index_number(Scope, Symbol, Keys, Index),
          Repeat = look_up_next(Register, Symbol, Index, Skip, Try)
        },
        [look_up(Register, Symbol, Index, Operands, Skip, Fail)]
    ),
    (   { Scope0.sole == true }
    ->  { _{fallback:Try} :< Scope, Frame2 = Frame1, Next = Fail, End = [] },
        [Repeat]
    ;   { Scope0.least == true }
    ->  { Frame2 = Frame1, Next = Fail, End = [] },
        [skip_to_least(Register, Symbol, Index)]
    ;   { _{range:Range} :< Scope0, Range \== none }
    ->  { Frame2 = Frame1, ranged_rounds(Range, Symbol-Index, Skip, Repeat, Scope, Frame1, Start, Rounds) },
        [Start, label(Try)],
        { End = [label(Next)|Rounds] }
    ;   start_round(Scout, Symbol-Index, Try, Scope, Frame1, Frame2),
        { End = [label(Next), Repeat, jump(Fail)] }
    ),
    list(Scope.each_partner),
    (   { _{scouting:scouting(Payer, _, CalledBack)} :< Scope }
    ->  [count_scouting_step(Payer, CalledBack)]
    ;   []
    ),
    { ( Scope0.range == none -> Spare = 0 ; Spare = 1 ) },
    constraint(Id, Pattern, Keys, Spare, Next, Register, Frame2, Frame),
    foldl(distinct(Frame, Register, Next), Others),
    steps(Steps, Scope.put(_{fail:Next, loops:[Id-Next|Loops], heads:[Id-Pattern|Scope.heads]}), Frame),
    list(End).
enclosing_step(load(Id, Pattern, Distinct), Steps, Scope, Frame0) -->
    { symbol_of(Pattern, Symbol),
      place(Frame0, Id, Operand)
    },
    [load_constraint(Register, Symbol, Operand)],
    constraint(Id, Pattern, [], Scope.fail, Register, Frame0, Frame),
    foldl(distinct(Frame, Register, Scope.fail), Distinct),
    steps(Steps, Scope.put(heads, [Id-Pattern|Scope.heads]), Frame).
enclosing_step(for_all(Loop), Steps, Scope, Frame) -->
    { append(Loop, [fail], Closed) },
    steps(Closed, Scope.put(_{fail:End, break:End}), Frame),
    [label(End)],
    steps(Steps, Scope, Frame).
enclosing_step(if(Condition, Then, Else), Steps, Scope, Frame0) -->
    % The branches put what later steps need in the same registers.
    { term_variables(Condition-Then-Else, Inside),
      split_variables(Inside, Steps, Shared, _),
      exclude(is_placed(Frame0), Shared, Variables),
      length(Variables, Count),
      allocate(Count, First, Frame0, Frame1),
      register_operands(First, Count, Registers),
      Meet = meet(Variables, Registers, End),
      append([Condition, [leave_condition(Scope)|Then], [Meet]], IfTrue),
      append(Else, [Meet], IfFalse)
    },
    steps(IfTrue, Scope.put(fail, Otherwise), Frame1),
    [label(Otherwise)],
    steps(IfFalse, Scope, Frame1),
    [label(End)],
    match_all(Variables, Registers, _, Frame1, Frame),
    steps(Steps, Scope, Frame).

%   The loop comes to the label Try with a constraint loaded. If it has a scout,
%   it may skip from there to a later one. The two registers before the loop's
%   own then hold the shortlist.

start_round(none, _, Try, _, Frame, Frame) -->
    [label(Try)].
start_round(scout(Number, Unwatched, Steps), Name/Arity-Index, Try, Scope, Frame0, Frame) -->
    { allocate(2, Made, Frame0, Frame),
      Size is Arity + 1,
      allocate(Size, Register, Frame, Inside),
      findall(Symbol, scouted_table(Steps, Symbol), Symbols),
      Scout = scout(Number, Symbols),
      maplist(place(Frame), Unwatched, Operands)
    },
    [ move(Made, c(0)),
      label(Try),
      unless_scouting(Register, Name/Arity, Index, Scout, Round),
      send_scout(Register, Scout, Skip)
    ],
    steps(Steps, Scope.put(_{fail:Skip, scouting:scouting(Scout, Register, Round)}), Inside),
    [label(Skip), skip_to_shortlisted(Register, Name/Arity, Index, Scout, Operands, Scope.fail), label(Round)].

%   A loop with a range has its cursor behind the partner's arguments. Once that has no plain rounds left, the
%   loop works out its limits, and skips from the next partner to one within them.

ranged_rounds(range(Calculations, Arguments, Owned), Name/Arity-Index, Skip, Repeat, Scope, Frame0,
              move(Cursor, c(32)), Code) :-
    Size is Arity + 1,
    allocate(Size, Register, Frame0, Frame1),
    allocate(1, Cursor, Frame1, Frame),
    instruction_label(Repeat, Try, Advance, Advanced),
    _{fail:Fail} :< Scope,
    append(Calculations, [skip(Register, Name/Arity, Index, Arguments, Owned, Skip, Fail), goto(Try)], Steps),
    phrase(( [count_plain_round(r(Cursor), Far), Repeat, jump(Fail), label(Far), Advance, jump(Fail), label(Advanced)],
             steps(Steps, Scope.put(fail, Declined), Frame),
             [label(Declined), move(Cursor, c(1024)), jump(Try)]
           ),
           Code).

%   A new constraint for the loop's own head is too new for the loop to meet.

scouted_table(Steps, Symbol) :-
    member(partner(Id, Pattern, _, _), Steps),
    \+ ( last(Steps, shortlist(Own)), Own == Id ),
    symbol_of(Pattern, Symbol).

key_operands([], _, [], Frame, Frame) -->
    [].
key_operands([Key|Keys], Pattern, [Operand|Operands], Frame0, Frame) -->
    { arg(1, Key, Position),
      arg(Position, Pattern, Argument)
    },
    (   { Key = whole(_) }
    ->  operand(Argument, Operand, Frame0, Frame1)
    ;   { shape(Argument, Operand), Frame1 = Frame0 }
    ),
    key_operands(Keys, Pattern, Operands, Frame1, Frame).

distinct(Frame, Register, Fail, Id) -->
    { place(Frame, Id, Other) },
    [differ(r(Register), Other, Fail)].
