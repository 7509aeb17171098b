:- module(chr_agg_helper_code,
          [ procedure_code/5            % +Arity, +Qualified, +Clauses, :Namer, -Instructions
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [exclude/3, foldl/4, foldl/5, include/3, maplist/3]).
:- use_module(library(lists), [append/3, member/2, nth1/3]).
:- use_module('../../terms').
:- use_module('../code/registers').
:- use_module('../code/steps', [step//4]).
:- use_module(steps, [nested_step/2]).
:- use_module(unification).

/** <module> Turn the steps of a helper into instructions

Most clauses and conditions fail or commit within a few tests, so each starts as an
_attempt_, which makes no choice point: on failure it takes back its bindings and
jumps to the alternative. Only an attempt that gets to a call without a cut makes one.

    sign(X, S) :- X < 0, !, S = minus.          select_clause(4, [])
    sign(_, plus).                           1: undo_attempt, next_clause(4, [])
                                                clause([], 2)
                                                less(r(2), c(0), 1)
                                                cut(r(4), 6)
                                                unify_terms(r(3), c(minus), 3), ...
                                             2: clause([], 3), ...
                                             3: fail

A _context_ is context(Attempt, Failure, Namer). Attempt is `none`, or attempt(Undo, Alternative)
with the labels before and after its `undo_attempt`. Failure is the
label of a `fail`. call(Namer, Goal, Why, Arguments, Name) gives a Prolog goal its name.
*/

:- meta_predicate procedure_code(+, +, +, 4, -).

%!  procedure_code(+Arity:nonneg, +Qualified:list, +Clauses:list, :Namer, -Instructions:list) is det.
%
%   A clause is clause(Parameters, Arguments, Cut, Steps): the variables that stand for what it is
%   called with, the arguments of its head, its mark, and steps that start with the head's and end in `proceed`,
%   answer(Results) or guard_holds(Results). Qualified are Position-Module for the meta-arguments.

procedure_code(Arity, Qualified, Clauses, Namer, Instructions) :-
    phrase(( foldl(qualify, Qualified), clauses(Clauses, Arity, context(none, Failure, Namer)) ),
           Code, [label(Failure), fail]),
    resolve_labels(Code, 0, Instructions).

qualify(Position-Module) -->
    { Register is Position + 1 },
    [primitive(Register, qualify, [c(Module), r(Register)], 1, Next), label(Next)].

resolve_labels([], _, []).
resolve_labels([Instruction|Code], Address, Instructions) :-
    (   Instruction = label(Address)
    ->  resolve_labels(Code, Address, Instructions)
    ;   Instructions = [Instruction|Rest],
        Next is Address + 1,
        resolve_labels(Code, Next, Rest)
    ).

clauses([clause(Parameters, _, Cut, Steps0)], _, Context) -->
    !,
    { parameters(Parameters, Frame),
      ( nested_step(cut(Mark), Steps0), Mark == Cut -> Steps = [mark(Cut)|Steps0] ; Steps = Steps0 )
    },
    steps(Steps, [], Context, _, Frame, _).
clauses(Clauses, Arity, Context) -->
    { key_positions(Clauses, Arity, Positions),
      findall(r(Register), ( member(Position, Positions), Register is Position + 1 ), Keys),
      Mark is Arity + 2
    },
    [select_clause(Mark, Keys), label(Undo), undo_attempt, label(Retry), next_clause(Mark, Keys)],
    { with_attempt(attempt(Undo, Retry), Context, Attempting) },
    foldl(clause(Positions, Attempting), Clauses).

parameters(Parameters, Frame) :-
    new_frame(2, Frame0),
    results(Parameters, _, Frame0, Frame).

key_positions(Clauses, Arity, Positions) :-
    findall(Position, between(1, Arity, Position), All),
    include(is_key(Clauses), All, Keys),
    (   length(Positions, 4),
        append(Positions, _, Keys)
    ->  true
    ;   Positions = Keys
    ).

is_key(Clauses, Position) :-
    member(clause(_, Arguments, _, _), Clauses),
    nth1(Position, Arguments, Argument),
    nonvar(Argument),
    !.

clause(Positions, Context, clause(Parameters, Arguments, Cut, Steps)) -->
    { maplist(key(Arguments), Positions, Keys),
      parameters(Parameters, Frame0),
      results([Cut, _Alternative], _, Frame0, Frame)
    },
    [clause(Keys, Next)],
    steps(Steps, [], Context, _, Frame, _),
    [label(Next)].

key(Arguments, Position, Key) :-
    nth1(Position, Arguments, Argument),
    (   var(Argument)
    ->  Key = none
    ;   shape(Argument, Key)
    ).

with_attempt(Attempt, context(_, Failure, Namer), context(Attempt, Failure, Namer)).

failure_label(context(none, Label, _), Label).
failure_label(context(attempt(Label, _), _, _), Label).

%   Later holds what runs after the steps.

steps([], _, Context, Context, Frame, Frame) -->
    [].
steps([Step|Steps], Later, Context0, Context, Frame0, Frame) -->
    attempt(Step, Context0, Context1, Frame0),
    (   { Step = either(Mark, First0, Second0), Steps == [proceed] }
    ->  { append(First0, Steps, First), append(Second0, Steps, Second) },
        either(Mark, First, Second, [], Context1, Frame0, Frame),
        { Context = Context1 }
    ;   step(Step, Steps-Later, Context1, Frame0, Frame1),
        steps(Steps, Later, Context1, Context, Frame1, Frame)
    ).

%   Ends the attempt, unless the step can be part of it.

attempt(Step, Context0, Context, Frame) -->
    (   { Context0 = context(attempt(_, Label), _, _), \+ is_shallow(Step) }
    ->  (   { Step = cut(_) }
        ->  []
        ;   { depth(Frame, Depth) },
            [keep_alternative(Depth, Label)]
        ),
        { with_attempt(none, Context0, Context) }
    ;   { Context = Context0 }
    ).

is_shallow(Step) :-
    (   Step = either(Mark, First, Second)
    ->  condition(Mark, First, Condition, Then),
        forall(( member(Part, [Condition, Then, Second]), member(Inner, Part) ),
               ( Inner \= unify(_, _), is_shallow(Inner) ))
    ;   functor(Step, Name, _),
        memberchk(Name, [compare, differ, directly, evaluate, fail, match_all, order, primitive, same, type, unify])
    ).

condition(Mark, Steps, Condition, Then) :-
    append(Condition, [cut(Own)|Then], Steps),
    Own == Mark,
    !.

%   The branches put what later steps need in the same registers.

either(Mark, First, Second, Later, Context, Frame0, Frame) -->
    { term_variables(First-Second, Inside),
      split_variables(Inside, Later, Shared, _),
      exclude(is_placed(Frame0), Shared, Variables),
      length(Variables, Count),
      allocate(Count, Lowest, Frame0, Frame1),
      register_operands(Lowest, Count, Registers)
    },
    (   { binds_nothing(Mark, First, Later, Otherwise, Context, Frame1, Frame2, Tests, Then) }
    ->  list(Tests),
        steps(Then, Later, Context, _, Frame2, FirstFrame),
        { Undo = [] }
    ;   { results([Mark], Register, Frame1, Frame2),
          with_attempt(attempt(Otherwise, Alternative), Context, Attempting),
          Undo = [undo_attempt, label(Alternative)]
        },
        [begin_attempt(Register)],
        steps(First, Later, Attempting, Ending, Frame2, FirstFrame),
        attempt(proceed, Ending, _, FirstFrame)
    ),
    foldl(move_to(FirstFrame), Variables, Registers),
    [jump(End), label(Otherwise)],
    list(Undo),
    steps(Second, Later, Context, _, Frame1, SecondFrame),
    foldl(move_to(SecondFrame), Variables, Registers),
    [label(End)],
    match_all(Variables, Registers, _, Frame1, Frame).

%   Such a condition has nothing to take back, and so needs no mark.

binds_nothing(Mark, Steps, Later, Otherwise, Context, Frame0, Frame, Tests, Then) :-
    condition(Mark, Steps, Condition, Then),
    forall(member(Step, Condition), is_shallow(Step)),
    with_attempt(attempt(Otherwise, none), Context, Testing),
    phrase(steps(Condition, Then-Later, Testing, _, Frame0, Frame), Tests),
    \+ memberchk(unless_postponed(_, _), Tests).

step(unify(As, Bs), _, Context, Frame0, Frame) -->
    !,
    { failure_label(Context, Fail),
      phrase(unifications(As, Bs, Fail, Frame0, Frame), Code)
    },
    list(Code),
    (   { member(Instruction, Code), memberchk(Instruction, [unify_terms(_, _, _), unify_compound(_, _, _, _, _)]) }
    ->  postponed_bindings(Context, Frame)
    ;   []
    ).
step(match_all(Patterns, Parameters), _, Context, Frame0, Frame) -->
    !,
    { failure_label(Context, Fail), maplist(place(Frame0), Parameters, Operands) },
    match_all(Patterns, Operands, Fail, Frame0, Frame).
step(either(Mark, First, Second), Later, Context, Frame0, Frame) -->
    !,
    either(Mark, First, Second, Later, Context, Frame0, Frame).
step(mark(Mark), _, _, Frame0, Frame) -->
    !,
    { results([Mark], Register, Frame0, Frame) },
    [mark_choices(Register)].
step(cut(Mark), _, _, Frame, Frame) -->
    !,
    { place(Frame, Mark, Operand), depth(Frame, Depth) },
    [cut(Operand, Depth)].
step(call(Module, Goal), Later, _, Frame0, Frame) -->
    !,
    { functor(Goal, Name, Arity), arguments_of(Goal, Arguments) },
    calling(call_helper(c(Module), Name/Arity, Operands, Depth), Arguments, Operands, Depth, Later, Frame0, Frame).
step(three_way(Module, Order, A, B), Later, Context, Frame0, Frame) -->
    !,
    (   { var(Order), \+ is_placed(Frame0, Order), term_variables(A-B, Operands), \+ has_variable(Operands, Order) }
    ->  step(primitive(order, [A, B], [Order]), Later, Context, Frame0, Frame)
    ;   step(call(Module, compare(Order, A, B)), Later, Context, Frame0, Frame)
    ).
step(closure(Module, Closure, Arguments), Later, _, Frame0, Frame) -->
    !,
    calling(call_closure(c(Module), Callee, Operands, Depth), [Closure|Arguments], [Callee|Operands], Depth, Later,
            Frame0, Frame).
step(post(Number, Arguments), Later, _, Frame0, Frame) -->
    !,
    calling(call_constraint(Number, Operands, Depth), Arguments, Operands, Depth, Later, Frame0, Frame).
step(prolog(Goal, Why), Later, Context, Frame0, Frame) -->
    !,
    % The unification keeps the frame for a backtrace.
    { Later = [proceed]-_ -> Kept = Goal ; Kept = (Goal, _ = _) },
    request(Kept, Why, Later, Context, Functor, Operands, First, Count, Frame0, Frame),
    [ask_prolog(Functor, Operands, First, Count, First)].
step(directly(Goal), Later, Context, Frame0, Frame) -->
    !,
    { functor(Goal, Name, Arity), failure_label(Context, Fail) },
    request(system:Goal, Name/Arity-directly, Later, Context, Functor, Operands, First, Count, Frame0, Frame),
    [call_directly(Functor, Operands, First, Count, Fail)].
step(primitive(Name, Inputs, Outputs), _, Context, Frame0, Frame) -->
    !,
    terms(Inputs, Operands, Frame0, Frame1),
    { results(Outputs, First, Frame1, Frame), length(Outputs, Count), failure_label(Context, Fail) },
    [primitive(First, Name, Operands, Count, Fail)].
step(fail, _, Context, Frame, Frame) -->
    !,
    { failure_label(Context, Fail) },
    [jump(Fail)].
step(proceed, _, _, Frame, Frame) -->
    !,
    [proceed].
step(answer(Results), _, _, Frame0, Frame) -->
    !,
    terms(Results, Operands, Frame0, Frame),
    { depth(Frame, Depth) },
    [return_outputs(Operands, Depth)].
step(guard_holds(Results), _, _, Frame0, Frame) -->
    !,
    terms(Results, Operands, Frame0, Frame),
    { depth(Frame, Depth) },
    [end_guard, return_outputs(Operands, Depth)].
step(Step, _, Context, Frame0, Frame) -->
    { failure_label(Context, Fail) },
    step(Step, scope{fail:Fail}, Frame0, Frame).

%   What wakes anything, or concerns Prolog, is bound by one general unification at the end.

postponed_bindings(Context, Frame) -->
    { depth(Frame, Left), Right is Left + 1, Depth is Left + 2 },
    [unless_postponed(Left, Done)],
    (   { Context = context(attempt(_, Label), _, _) }
    ->  [keep_alternative(Depth, Label)]
    ;   []
    ),
    [unify(r(Left), r(Right), Depth), label(Done)].

%   A new variable that is passed will mostly come back bound.

calling(Instruction, Arguments, Operands, Depth, Later, Frame0, Frame) -->
    terms(Arguments, Operands, Frame0, Frame),
    { depth(Frame, Depth),
      include(var, Arguments, Variables),
      exclude(is_placed(Frame0), Variables, New),
      split_variables(New, Later, Outputs, _)
    },
    [Instruction],
    foldl(dereference(Frame), Outputs).

dereference(Frame, Variable) -->
    { place(Frame, Variable, r(Register)) },
    [dereference(Register)].

request(Goal, Why, Later, context(_, _, Namer), Name/Arity, Operands, First, Count, Frame0, Frame) -->
    { term_variables(Goal, Variables),
      include(is_placed(Frame0), Variables, Inputs),
      exclude(is_placed(Frame0), Variables, New),
      split_variables(New, Later, Outputs, _),
      append(Inputs, Outputs, Arguments),
      call(Namer, Goal, Why, Arguments, Name),
      length(Arguments, Arity),
      length(Outputs, Count),
      maplist(place(Frame0), Inputs, Operands),
      results(Outputs, First, Frame0, Frame)
    }.
