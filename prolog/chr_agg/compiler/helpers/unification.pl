:- module(chr_agg_helper_unification,
          [ unifications//5,            % +As, +Bs, +Fail, +Frame0, -Frame
            term//4,                    % +Term, -Operand, +Frame0, -Frame
            terms//4                    % +Terms, -Operands, +Frame0, -Frame
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [foldl/5]).
:- use_module('../code/registers').

/** <module> Code that builds and unifies the terms of a helper

With the list in register 2, and H known to be in register 3,

    List = [H|T]      is      unify_compound(4, r(2), '[|]'/2, [r(3), none], Fail)

which takes a list apart and makes one for a variable. Either way, T is then in register 5.
*/

%!  term(+Term, -Operand, +Frame0, -Frame)// is det.
%!  terms(+Terms:list, -Operands:list, +Frame0, -Frame)// is det.
%
%   As operand//4, but a ground compound is a constant.

term(Term, Operand, Frame0, Frame) -->
    (   { ground(Term) }
    ->  { Operand = c(Term), Frame = Frame0 }
    ;   { compound(Term) }
    ->  { compound_name_arguments(Term, Name, Arguments), length(Arguments, Arity) },
        terms(Arguments, Operands, Frame0, Frame1),
        { allocate(1, Register, Frame1, Frame), Operand = r(Register) },
        [build(Register, Name/Arity, Operands)]
    ;   operand(Term, Operand, Frame0, Frame)
    ).

terms([], [], Frame, Frame) -->
    [].
terms([Term|Terms], [Operand|Operands], Frame0, Frame) -->
    term(Term, Operand, Frame0, Frame1),
    terms(Terms, Operands, Frame1, Frame).

%!  unifications(+As:list, +Bs:list, +Fail, +Frame0, -Frame)// is det.
%
%   Unifies the elements pairwise, and goes to the label Fail if that fails.

unifications([], [], _, Frame, Frame) -->
    [].
unifications([A|As], [B|Bs], Fail, Frame0, Frame) -->
    unification(A, B, Fail, Frame0, Frame1),
    unifications(As, Bs, Fail, Frame1, Frame).

unification(A, B, Fail, Frame0, Frame) -->
    (   { same_functor(A, B, As, Bs) }
    ->  unifications(As, Bs, Fail, Frame0, Frame)
    ;   { ( is_pattern(Frame0, A, B) -> Pattern-Term = A-B ; Pattern-Term = B-A ) },
        term(Term, Operand, Frame0, Frame1),
        pattern(Pattern, Operand, Fail, Frame1, Frame)
    ).

%   One side is built. The other is best a new variable, which then just names it, and else a
%   compound, which need not be built.

is_pattern(Frame, A, B) :-
    (   var(A)
    ->  is_new(Frame, A)
    ;   \+ is_new(Frame, B)
    ).

same_functor(A, B, As, Bs) :-
    compound(A),
    compound(B),
    compound_name_arguments(A, Name, As),
    compound_name_arguments(B, Name, Bs),
    length(As, Arity),
    length(Bs, Arity).

is_new(Frame, Term) :-
    var(Term),
    \+ place(Frame, Term, _).

pattern(Pattern, Operand, Fail, Frame0, Frame) -->
    (   { is_new(Frame0, Pattern) }
    ->  match(Pattern, Operand, Fail, Frame0, Frame)
    ;   { known_operand(Frame0, Pattern, Known), Known \== none }
    ->  [unify_terms(Operand, Known, Fail)],
        { Frame = Frame0 }
    ;   { compound_name_arguments(Pattern, Name, Arguments),
          length(Arguments, Arity),
          allocate(Arity, First, Frame0, Frame1),
          foldl(argument(Frame0), Arguments, Operands, First-Open, _-[])
        },
        [unify_compound(First, Operand, Name/Arity, Operands, Fail)],
        patterns(Open, Fail, Frame1, Frame)
    ).

known_operand(Frame, Term, Operand) :-
    (   ground(Term)
    ->  Operand = c(Term)
    ;   var(Term),
        place(Frame, Term, Known)
    ->  Operand = Known
    ;   Operand = none
    ).

argument(Frame, Argument, Operand, Register-Open0, Next-Open) :-
    known_operand(Frame, Argument, Operand),
    (   Operand == none
    ->  Open0 = [Argument-r(Register)|Open]
    ;   Open0 = Open
    ),
    Next is Register + 1.

patterns([], _, Frame, Frame) -->
    [].
patterns([Pattern-Operand|Pairs], Fail, Frame0, Frame) -->
    pattern(Pattern, Operand, Fail, Frame0, Frame1),
    patterns(Pairs, Fail, Frame1, Frame).
