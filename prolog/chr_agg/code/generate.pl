:- module(chr_agg_generate,
          [ generate_code/2             % +Program0, -Program
          ]).
:- use_module(library(apply), [exclude/3, foldl/4, foldl/5, maplist/3]).
:- use_module(library(assoc), [get_assoc/3, list_to_assoc/2]).
:- use_module(library(lists), [append/2, append/3, nth0/3, reverse/2]).
:- use_module('../terms').
:- use_module(registers).

/** <module> Turn the plan into instructions

The program gets `code`: a list with a block(Event-Symbol, Instructions) for
each procedure, where `call` and `wake` share one. Instructions are those of
cpp/runtime/instructions.hpp, and label(Label). A label is a variable, or
entry(Event, Symbol). A table is still named, by a symbol or view(Number).

Each list of steps ends in a jump of some kind. That lets a loop put its
own last instruction behind all the steps that it encloses.

The _scope_ is a dict with what steps need from those before them:

  - fail
    Where to go if a step fails.
  - next
    The label of the next attempt.
  - loops
    Id-Label for the enclosing loops, innermost first, with the label of
    their next round. The last is the active constraint, if there is one.
  - symbol, symbols, failure, return
    The procedure's symbol, an assoc of all, and the labels of the block's
    `fail` and `proceed`.
*/

%!  generate_code(+Program0:dict, -Program:dict) is det.

generate_code(Program0, Program) :-
    list_to_assoc(Program0.symbols, Symbols),
    blocks(Program0.procedures, Symbols, Blocks),
    Program = Program0.put(code, Blocks).

blocks([], _, []).
blocks([First|Procedures0], Symbols, [block(Event-Symbol, Code)|Blocks]) :-
    First = procedure(Event, Symbol, _),
    (   Event == call
    ->  Procedures0 = [Wake|Procedures],
        Parts = [First, Wake]
    ;   Procedures = Procedures0,
        Parts = [First]
    ),
    Scope = scope{symbol:Symbol, symbols:Symbols, failure:Failure, return:Return},
    phrase(foldl(procedure(Scope), Parts), Code, [label(Return), proceed, label(Failure), fail]),
    blocks(Procedures, Symbols, Blocks).

procedure(Scope, procedure(Event, Symbol, Attempts)) -->
    [label(entry(Event, Symbol))],
    (   { Event == call }
    ->  { get_assoc(Symbol, Scope.symbols, Info) },
        intern_keys(Info.inspections, Info.types, 2)
    ;   []
    ),
    foldl(attempt(Scope, Event), Attempts),
    (   { Event == wake }
    ->  [store(Symbol)]
    ;   []
    ).

%   Look-ups intern their keys anyway. This saves them from each doing so.

intern_keys([], [], _) -->
    [].
intern_keys([Inspection|Inspections], [Type|Types], Register) -->
    (   { Inspection == key, \+ memberchk(Type, [int, natural, dense_int, float]) }
    ->  [intern(Register)]
    ;   []
    ),
    { Next is Register + 1 },
    intern_keys(Inspections, Types, Next).

attempt(Scope, Event, attempt(_, Id, Pattern, Steps)) -->
    { new_frame(1, Frame0),
      (   Event == removal
      ->  Loops = []
      ;   Loops = [Id-Scope.return]
      ),
      append(Steps, [goto(Next)], Closed)
    },
    constraint(Id, Pattern, [], Next, _, Frame0, Frame),
    steps(Closed, Scope.put(_{fail:Next, next:Next, loops:Loops}), Frame),
    [label(Next)].

%   Takes registers for a constraint and its arguments, and matches those
%   that no key has matched already.

constraint(Id, Pattern, Keys, Fail, Register, Frame0, Frame) -->
    { arguments_of(Pattern, Arguments0),
      foldl(unless_key(Keys), Arguments0, Arguments, 1, Count),
      allocate(Count, Register, Frame0, Frame1),
      register_operands(Register, Count, Operands)
    },
    match_all([Id|Arguments], Operands, Fail, Frame1, Frame).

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
last_step(next_match(Checked, Removed), Scope, Frame) -->
    { reverse(Scope.loops, Loops) },
    next_match(Loops, Checked, Removed, Scope, Frame).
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
        ->  [alive(Operand, Label)]
        ;   []
        ),
        next_match(Inner, Checked, Removed, Scope, Frame)
    ).

move_to(Frame, Variable, r(Register)) -->
    (   { place(Frame, Variable, Operand) }
    ->  [move(Register, Operand)]
    ;   [fresh(Register)]
    ).

enclosing_step(commit, Steps, Scope, Frame) -->
    steps(Steps, Scope.put(fail, Scope.failure), Frame).
enclosing_step(leave_condition(Outer), Steps, _, Frame) -->
    steps(Steps, Outer, Frame).
enclosing_step(partner(Id, Pattern, Keys, Distinct), Steps, Scope, Frame0) -->
    { symbol_of(Pattern, Symbol),
      _{fail:Fail, loops:Loops} :< Scope
    },
    key_operands(Keys, Pattern, Operands, Frame0, Frame1),
    (   { Keys == [] }
    ->  [scan(Register, Symbol, Fail)],
        { Repeat = scan_on(Register, Symbol, Try) }
    ;   { get_assoc(Symbol, Scope.symbols, Info),
          once(nth0(Index, Info.indexes, Keys)),
          Repeat = look_on(Register, Symbol, Index, Try)
        },
        [look_up(Register, Symbol, Index, Operands, Fail)]
    ),
    [label(Try)],
    constraint(Id, Pattern, Keys, Next, Register, Frame1, Frame),
    foldl(distinct(Frame, Register, Next), Distinct),
    steps(Steps, Scope.put(_{fail:Next, loops:[Id-Next|Loops]}), Frame),
    [label(Next), Repeat, jump(Fail)].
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

is_placed(Frame, Variable) :-
    place(Frame, Variable, _).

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

shape(Term, shape(Shape)) :-
    (   compound(Term)
    ->  compound_name_arity(Term, Name, Arity),
        Shape = Name/Arity
    ;   Shape = c(Term)
    ).

distinct(Frame, Register, Fail, Id) -->
    { place(Frame, Id, Other) },
    [differ(r(Register), Other, Fail)].

                /*******************************
                *         SIMPLE STEPS         *
                *******************************/

step(match(Pattern, Term), Scope, Frame0, Frame) -->
    operand(Term, Operand, Frame0, Frame1),
    match(Pattern, Operand, Scope.fail, Frame1, Frame).
step(unify(A, B), _, Frame0, Frame) -->
    operands([A, B], [X, Y], Frame0, Frame),
    { depth(Frame, Depth) },
    [unify(X, Y, Depth)].
step(evaluate(Variable, Expression), Scope, Frame0, Frame) -->
    number(Expression, Operand, Frame0, Frame1),
    match(Variable, Operand, Scope.fail, Frame1, Frame).
step(compare(Operator, A, B), Scope, Frame0, Frame) -->
    expression(A, X, Frame0, Frame1),
    expression(B, Y, Frame1, Frame),
    { comparison(Operator, Name),
      Instruction =.. [Name, X, Y, Scope.fail]
    },
    [Instruction].
step(order(Operator, A, B), Scope, Frame0, Frame) -->
    operands([A, B], [X, Y], Frame0, Frame),
    [order(Operator, X, Y, Scope.fail)].
step(same(A, B), Scope, Frame0, Frame) -->
    operands([A, B], [X, Y], Frame0, Frame),
    [same(X, Y, Scope.fail)].
step(differ(A, B), Scope, Frame0, Frame) -->
    operands([A, B], [X, Y], Frame0, Frame),
    [differ(X, Y, Scope.fail)].
step(type(Test, Term), Scope, Frame0, Frame) -->
    operand(Term, Operand, Frame0, Frame),
    [type(Test, Operand, Scope.fail)].
step(post(Constraint), _, Frame0, Frame) -->
    constraint_operands(Constraint, Symbol, Operands, Frame0, Frame),
    { depth(Frame, Depth) },
    [call(entry(call, Symbol), Operands, Depth)].
step(insert(Constraint), _, Frame0, Frame) -->
    constraint_operands(Constraint, Symbol, Operands, Frame0, Frame),
    [insert(Symbol, Operands)].
step(tell(Name, Inputs, Outputs), _, Frame0, Frame) -->
    request(tell, Name, Inputs, Outputs, [], Frame0, Frame).
step(ask(Name, Inputs, Outputs), Scope, Frame0, Frame) -->
    request(ask, Name, Inputs, Outputs, [Scope.fail], Frame0, Frame).
step(store, Scope, Frame, Frame) -->
    [store(Scope.symbol)].
step(alive(Id), Scope, Frame, Frame) -->
    { place(Frame, Id, Operand) },
    [alive(Operand, Scope.fail)].
step(remove(Id), _, Frame, Frame) -->
    { place(Frame, Id, Operand) },
    [remove(Operand)].
step(notify(Id, Name/Arity), _, Frame, Frame) -->
    { place(Frame, Id, r(Register)),
      First is Register + 1,
      register_operands(First, Arity, Operands),
      depth(Frame, Depth)
    },
    [call(entry(removal, Name/Arity), Operands, Depth)].
step(unfired(History, Ids), Scope, Frame, Frame) -->
    { maplist(place(Frame), Ids, Heads) },
    [unfired(History, Heads, Scope.fail)].
step(record(History, Ids), Scope, Frame, Frame) -->
    { maplist(place(Frame), Ids, Heads) },
    [record(History, Heads, Scope.fail)].
step(record_by_age(History, Ids), Scope, Frame, Frame) -->
    { maplist(place(Frame), Ids, Heads) },
    [record_by_age(History, Heads, Scope.fail)].
step(drop_rows, _, Frame, Frame) -->
    [drop_rows].
step(add_row(View, Place, Keys, Element), _, Frame0, Frame) -->
    operands(Keys, KeyOperands, Frame0, Frame1),
    element(Element, Value, Frame1, Frame),
    { append(KeyOperands, [Value], Operands) },
    [add_row(view(View), Place, Operands)].
step(read(View, Keys, Result), Scope, Frame0, Frame) -->
    operands(Keys, Operands, Frame0, Frame1),
    { allocate(1, Register, Frame1, Frame2) },
    [read(Register, view(View), Operands, Scope.fail)],
    match(Result, r(Register), Scope.fail, Frame2, Frame).
step(fold(Kind, Steps, Element, Result), Scope, Frame0, Frame) -->
    { allocate(1, List, Frame0, Frame1),
      append(Steps, [gather(Element, List), fail], Loop)
    },
    [move(List, c([]))],
    steps(Loop, Scope.put(fail, Done), Frame1),
    [label(Done), reduce(List, Kind, r(List), Scope.fail)],
    match(Result, r(List), Scope.fail, Frame1, Frame).
step(gather(Element, List), _, Frame0, Frame) -->
    element(Element, Value, Frame0, Frame1),
    { allocate(1, Cell, Frame1, Frame) },
    [build(Cell, '[|]'/2, [Value, r(List)]), move(List, r(Cell))].

comparison(<, less).
comparison(=<, less_or_equal).
comparison(>, greater).
comparison(>=, greater_or_equal).
comparison(=:=, equal).
comparison(=\=, not_equal).

constraint_operands(Constraint, Symbol, Operands, Frame0, Frame) -->
    { symbol_of(Constraint, Symbol),
      arguments_of(Constraint, Arguments)
    },
    operands(Arguments, Operands, Frame0, Frame).

element(Element, Value, Frame0, Frame) -->
    operand(Element, Operand, Frame0, Frame1),
    (   { number(Element) }
    ->  { Value = Operand, Frame = Frame1 }
    ;   { allocate(1, Register, Frame1, Frame), Value = r(Register) },
        [element(Register, Operand)]
    ).

request(Kind, Name, Inputs, Outputs, Labels, Frame0, Frame) -->
    operands(Inputs, Operands, Frame0, Frame1),
    { length(Inputs, InputCount),
      length(Outputs, Count),
      Arity is InputCount + Count,
      allocate(Count, First, Frame1, Frame2),
      register_operands(First, Count, Registers),
      Instruction =.. [Kind, Name/Arity, Operands, First, Count, First|Labels]
    },
    [Instruction],
    match_all(Outputs, Registers, _, Frame2, Frame).
