:- module(chr_agg_registers,
          [ new_frame/2,                % +Used, -Frame
            depth/2,                    % +Frame, -Depth
            allocate/4,                 % +Count, -First, +Frame0, -Frame
            place/3,                    % +Frame, @Variable, -Operand
            is_placed/2,                % +Frame, @Variable
            results/4,                  % +Variables, -First, +Frame0, -Frame
            register_operands/3,        % +First, +Count, -Operands
            shape/2,                    % +Term, -Operand
            move_to//3,                 % +Frame, @Variable, +Register
            operand//4,                 % +Term, -Operand, +Frame0, -Frame
            operands//4,                % +Terms, -Operands, +Frame0, -Frame
            match//5,                   % +Pattern, +Operand, +Fail, +Frame0, -Frame
            match_all//5,               % +Patterns, +Operands, +Fail, +Frame0, -Frame
            expression//4,              % +Expression, -Operand, +Frame0, -Frame
            calculation//5,             % +Expression, -Operand, +Fail, +Frame0, -Frame
            number//4                   % +Expression, -Operand, +Frame0, -Frame
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [foldl/5]).
:- use_module(library(lists), [member/2]).

/** <module> Code for terms: building, matching and evaluating

A _frame_ says where the known variables are, and how many registers are in
use. Registers are handed out upwards and never reused on one path, so at a
call all those below the depth are kept.

An operand is r(Register) or c(Constant).
*/

%!  new_frame(+Used:nonneg, -Frame) is det.

new_frame(Used, frame(Used, [])).

%!  depth(+Frame, -Depth:nonneg) is det.

depth(frame(Depth, _), Depth).

%!  allocate(+Count:nonneg, -First:nonneg, +Frame0, -Frame) is det.

allocate(Count, First, frame(First, Places), frame(Depth, Places)) :-
    Depth is First + Count.

%!  place(+Frame, @Variable, -Operand) is semidet.
%
%   Fails if Variable is not known.

place(frame(_, Places), Variable, Operand) :-
    member(Other-Operand0, Places),
    Other == Variable,
    !,
    Operand = Operand0.

%!  is_placed(+Frame, @Variable) is semidet.

is_placed(Frame, Variable) :-
    place(Frame, Variable, _).

assign(Variable, Operand, frame(Depth, Places), frame(Depth, [Variable-Operand|Places])).

%!  results(+Variables:list, -First:nonneg, +Frame0, -Frame) is det.
%
%   From now on, Variables are in new registers from First on.

results(Variables, First, Frame0, Frame) :-
    length(Variables, Count),
    allocate(Count, First, Frame0, Frame1),
    register_operands(First, Count, Operands),
    foldl(assign, Variables, Operands, Frame1, Frame).

%!  register_operands(+First:nonneg, +Count:nonneg, -Operands:list) is det.

register_operands(First, Count, Operands) :-
    Last is First + Count - 1,
    findall(r(Register), between(First, Last, Register), Operands).

%!  shape(+Term, -Operand) is det.
%
%   Operand stands for what can be told of Term, which is no variable, without looking inside.

shape(Term, shape(Shape)) :-
    (   compound(Term)
    ->  compound_name_arity(Term, Name, Arity),
        Shape = Name/Arity
    ;   Shape = c(Term)
    ).

%!  move_to(+Frame, @Variable, +Register)// is det.

move_to(Frame, Variable, r(Register)) -->
    (   { place(Frame, Variable, Operand) }
    ->  [move(Register, Operand)]
    ;   [new_variable(Register)]
    ).

%!  operand(+Term, -Operand, +Frame0, -Frame)// is det.
%
%   Builds Term.

operand(Term, Operand, Frame0, Frame) -->
    (   { atomic(Term) }
    ->  { Operand = c(Term), Frame = Frame0 }
    ;   { compound(Term) }
    ->  { compound_name_arguments(Term, Name, Arguments),
          length(Arguments, Arity)
        },
        operands(Arguments, Operands, Frame0, Frame1),
        { allocate(1, Register, Frame1, Frame), Operand = r(Register) },
        [build(Register, Name/Arity, Operands)]
    ;   { place(Frame0, Term, Operand) }
    ->  { Frame = Frame0 }
    ;   { allocate(1, Register, Frame0, Frame1),
          Operand = r(Register),
          assign(Term, Operand, Frame1, Frame)
        },
        [new_variable(Register)]
    ).

%!  operands(+Terms:list, -Operands:list, +Frame0, -Frame)// is det.

operands([], [], Frame, Frame) -->
    [].
operands([Term|Terms], [Operand|Operands], Frame0, Frame) -->
    operand(Term, Operand, Frame0, Frame1),
    operands(Terms, Operands, Frame1, Frame).

%!  match(+Pattern, +Operand, +Fail, +Frame0, -Frame)// is det.
%
%   Goes to the label Fail unless Operand is an instance of Pattern.

match(Pattern, Operand, Fail, Frame0, Frame) -->
    (   { atomic(Pattern) }
    ->  [same(Operand, c(Pattern), Fail)],
        { Frame = Frame0 }
    ;   { compound(Pattern) }
    ->  { compound_name_arguments(Pattern, Name, Arguments),
          length(Arguments, Arity),
          allocate(Arity, First, Frame0, Frame1),
          register_operands(First, Arity, Operands)
        },
        [unpack(First, Operand, Name/Arity, Fail)],
        match_all(Arguments, Operands, Fail, Frame1, Frame)
    ;   { place(Frame0, Pattern, Known) }
    ->  [same(Operand, Known, Fail)],
        { Frame = Frame0 }
    ;   { assign(Pattern, Operand, Frame0, Frame) }
    ).

%!  match_all(+Patterns:list, +Operands:list, +Fail, +Frame0, -Frame)// is det.

match_all([], [], _, Frame, Frame) -->
    [].
match_all([Pattern|Patterns], [Operand|Operands], Fail, Frame0, Frame) -->
    match(Pattern, Operand, Fail, Frame0, Frame1),
    match_all(Patterns, Operands, Fail, Frame1, Frame).

%!  expression(+Expression, -Operand, +Frame0, -Frame)// is det.
%
%   Operand has the value of Expression. It may still be an expression
%   itself, as every arithmetic instruction evaluates its operands.

expression(Expression, Operand, Frame0, Frame) -->
    expression(part, Expression, Operand, Frame0, Frame).

%   The instruction for a part gives the term that it could not evaluate, so that
%   Prolog is asked once, for the whole.

expression(Role, Expression, Operand, Frame0, Frame) -->
    (   { constant(Expression, Value) }
    ->  { Operand = c(Value), Frame = Frame0 }
    ;   { function(Expression, Functor, Arguments) }
    ->  expressions(Arguments, Operands, Frame0, Frame1),
        { allocate(1, Register, Frame1, Frame),
          Operand = r(Register),
          application(Role, Operands, Functor, Register, Instruction)
        },
        [Instruction]
    ;   operand(Expression, Operand, Frame0, Frame)
    ).

%   From right to left, as is/2 draws its random numbers.

expressions([], [], Frame, Frame) -->
    [].
expressions([Expression|Expressions], [Operand|Operands], Frame0, Frame) -->
    expressions(Expressions, Operands, Frame0, Frame1),
    (   { Expression == random_float }
    ->  number(Expression, Operand, Frame1, Frame)
    ;   expression(Expression, Operand, Frame1, Frame)
    ).

%!  number(+Expression, -Operand, +Frame0, -Frame)// is det.
%
%   As expression//4, but Operand is a number.

number(Expression, Operand, Frame0, Frame) -->
    expression(whole, Expression, Value, Frame0, Frame1),
    (   { constant(Expression, _) ; function(Expression, _, _) }
    ->  { Operand = Value, Frame = Frame1 }
    ;   { allocate(1, Register, Frame1, Frame), Operand = r(Register) },
        [evaluate(Register, Value)]
    ).

%!  calculation(+Expression, -Operand, +Fail, +Frame0, -Frame)// is det.
%
%   As number//4, but it goes to Fail where it would need Prolog.

calculation(Expression, r(Register), Fail, Frame0, Frame) -->
    (   { function(Expression, Functor, Arguments) }
    ->  calculands(Arguments, Operands, Fail, Frame0, Frame1),
        (   { Operands = [A, B] }
        ->  [try_binary(Register, A, Functor, B, Fail)]
        ;   { Operands = [A] },
            [try_unary(Register, A, Functor, Fail)]
        )
    ;   expression(Expression, Operand, Frame0, Frame1),
        [try_evaluate(Register, Operand, Fail)]
    ),
    { allocate(1, Register, Frame1, Frame) }.

calculands([], [], _, Frame, Frame) -->
    [].
calculands([Expression|Expressions], [Operand|Operands], Fail, Frame0, Frame) -->
    (   { function(Expression, _, _) }
    ->  calculation(Expression, Operand, Fail, Frame0, Frame1)
    ;   expression(Expression, Operand, Frame0, Frame1)
    ),
    calculands(Expressions, Operands, Fail, Frame1, Frame).

constant(Expression, Value) :-
    (   number(Expression)
    ->  Value = Expression
    ;   atom(Expression),
        memberchk(Expression, [inf, epsilon]),
        Value is Expression
    ).

%   A function whose arguments can be evaluated ahead of it.

function(Expression, Name/Arity, Arguments) :-
    compound(Expression),
    compound_name_arguments(Expression, Name, Arguments),
    length(Arguments, Arity),
    between(1, 2, Arity),
    \+ memberchk(Name, ['[|]', roundtoward]),
    current_arithmetic_function(Expression).

application(Role, [A|Others], Functor, Register, Instruction) :-
    (   own_instruction(Functor, Name)
    ->  true
    ;   Others == []
    ->  Name = unary
    ;   Name = binary
    ),
    in_role(Role, Functor, Function),
    Instruction =.. [Name, Register, A, Function|Others].

in_role(whole, Functor, Functor).
in_role(part, Functor, part(Functor)).

own_instruction((+)/2, add).
own_instruction((-)/2, subtract).
own_instruction((*)/2, multiply).
own_instruction((mod)/2, modulo).
own_instruction(abs/1, absolute).
