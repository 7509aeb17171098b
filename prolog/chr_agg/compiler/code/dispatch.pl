:- module(chr_agg_dispatch,
          [ add_dispatch/2              % +Program0, -Program
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [foldl/4, maplist/3]).
:- use_module(library(assoc), [assoc_to_list/2, empty_assoc/1, get_assoc/3, put_assoc/4]).
:- use_module(library(lists), [append/3, last/2]).
:- use_module('../../terms').
:- use_module('../read/options', [optimizes/2]).
:- use_module(registers, [shape/2]).
:- use_module(simplify, [instruction_label/4, is_place/1]).

/** <module> One dispatch for a run of rules that ask for different shapes

An interpreter or a simplifier has a rule for each kind of term:

    eval(zero, V) <=> ...       eval(A + B, V) <=> ...       eval(A * B, V) <=> ...       ...

Their code is a _run_ of tests of one register, each of which fails to the next. It gets a `dispatch` in
front, which goes straight to the first test that can hold. A rule that does not apply after all then goes on
with the next one for the same shape. The tests themselves stay.
*/

%!  add_dispatch(+Program0:dict, -Program:dict) is det.

add_dispatch(Program0, Program) :-
    (   optimizes(Program0, dispatch)
    ->  maplist(dispatch_block, Program0.code, Blocks),
        Program = Program0.put(code, Blocks)
    ;   Program = Program0
    ).

dispatch_block(block(Name, Code0), block(Name, Code)) :-
    foldl(highest_label, Code0, 0, Highest),
    phrase(with_dispatch(Code0, Highest), Code).

highest_label(Instruction, Highest0, Highest) :-
    (   Instruction = label(Label),
        integer(Label)
    ->  Highest is max(Highest0, Label)
    ;   Highest = Highest0
    ).

with_dispatch([], _) -->
    [].
with_dispatch([Instruction|Code], Highest) -->
    [Instruction],
    (   { is_place(Instruction),
          run(Code, Register, Cases, End, Rest),
          Cases = [_, _, _, _|_]
        }
    ->  { First is Highest + 1,
          cases(Cases, First, End, Firsts, Tests),
          assoc_to_list(Firsts, Pairs)
        },
        [dispatch(Register)],
        foldl(case_jump, Pairs),
        [jump(End), label(First)],
        list(Tests),
        with_dispatch(Rest, First)
    ;   with_dispatch(Code, Highest)
    ).

case_jump(Shape-Label) --> [when(Shape, Label)].

%   Only these constants have a shape of their own.

shape_test(same(r(Number), c(Constant), Fail), r(Number), Shape, Fail) :-
    ( atom(Constant) ; Constant == [] ; integer(Constant), abs(Constant) < 1 << 60 ),
    !,
    shape(Constant, Shape).
shape_test(unpack(_, r(Number), Functor, Fail), r(Number), shape(Functor), Fail).

%   A case is case(Shape, Test, Fail, Code) for one attempt, which starts with its place (generate.pl). So all
%   of Code runs only if Test has held. The last case fails to End.

run([Test|Code0], Register, [case(Shape, Test, Fail, Own)|Cases], End, Rest) :-
    shape_test(Test, Register, Shape, Fail),
    up_to_place(Code0, Inside, After),
    (   After = [Place|Code],
        last(Inside, label(Fail)),
        run(Code, Register, Cases, End, Rest)
    ->  append(Inside, [Place], Own)
    ;   Own-Cases-End-Rest = Inside-[]-Fail-After
    ).

up_to_place([Instruction|Code], [Instruction|Inside], After) :-
    \+ is_place(Instruction),
    !,
    up_to_place(Code, Inside, After).
up_to_place(After, [], After).

%   Firsts has the label of the first test for each shape. That of the first case is Start.

cases([], _, _, Firsts, []) :-
    empty_assoc(Firsts).
cases([case(Shape, Test, Fail, Own0)|Cases], Start, End, Firsts, [Test|Code]) :-
    cases(Cases, Fail, End, Later, LaterCode),
    ( get_assoc(Shape, Later, Label) -> Next = Label ; Next = End ),
    maplist(redirect(Fail, Next), Own0, Own),
    append(Own, LaterCode, Code),
    put_assoc(Shape, Later, Start, Firsts).

redirect(From, To, Instruction0, Instruction) :-
    (   instruction_label(Instruction0, Label, Instruction1, To),
        Label == From
    ->  Instruction = Instruction1
    ;   Instruction = Instruction0
    ).
