:- module(chr_agg_builtins,
          [ simple_test/2,              % +Goal, -Step
            is_monotone/1,              % @Guard
            is_impure_function/1,       % @Term
            is_buildable/1,             % @Term
            is_new/2,                   % +Known, @Term
            if_then_else/4,             % +Goal, -Condition, -Then, -Else
            disjunction/3,              % +Goal, -Left, -Right
            is_open_construct/1,        % @Goal
            prolog_step/6               % +Kind, +Goal, @Later, +Known0, -Known, -Step
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [foldl/4, maplist/2]).
:- use_module(library(lists), [member/2]).
:- use_module('../../terms').

/** <module> What guards and bodies have in common */

%!  simple_test(+Goal:callable, -Step) is semidet.
%
%   Goal binds nothing, and the engine has Step for it.

simple_test(fail, fail).
simple_test(false, fail).
simple_test(A < B, compare(<, A, B)).
simple_test(A =< B, compare(=<, A, B)).
simple_test(A > B, compare(>, A, B)).
simple_test(A >= B, compare(>=, A, B)).
simple_test(A =:= B, compare(=:=, A, B)).
simple_test(A =\= B, compare(=\=, A, B)).
simple_test(A == B, same(A, B)).
simple_test(A \== B, differ(A, B)).
simple_test(A @< B, order(<, A, B)).
simple_test(A @=< B, order(=<, A, B)).
simple_test(A @> B, order(>, A, B)).
simple_test(A @>= B, order(>=, A, B)).
simple_test(var(A), type(var, A)).
simple_test(nonvar(A), type(nonvar, A)).
simple_test(atom(A), type(atom, A)).
simple_test(number(A), type(number, A)).
simple_test(integer(A), type(integer, A)).
simple_test(float(A), type(float, A)).
simple_test(rational(A), type(rational, A)).
simple_test(string(A), type(string, A)).
simple_test(atomic(A), type(atomic, A)).
simple_test(compound(A), type(compound, A)).
simple_test(ground(A), type(ground, A)).

%!  is_monotone(@Guard) is semidet.
%
%   Once Guard holds, no binding makes it false.

is_monotone(Guard) :-
    conjuncts(Guard, Goals),
    maplist(stays_true, Goals).

stays_true(Goal) :-
    nonvar(Goal),
    (   simple_test(Goal, Step)
    ->  \+ memberchk(Step, [differ(_, _), order(_, _, _), type(var, _)])
    ;   Goal = (Left ; Right)
    ->  is_monotone((Left, Right))
    ;   memberchk(Goal, [_ = _, _ is _])
    ).

%!  is_impure_function(@Term) is semidet.

is_impure_function(Term) :-
    nonvar(Term),
    memberchk(Term, [random(_), random, random_float, cputime, realtime]).

%!  is_buildable(@Term) is semidet.
%
%   The engine should build Term itself. Prolog is left with dicts, whose
%   layout differs between processes, and with large terms, which would
%   take a register for each part.

is_buildable(Term) :-
    count_parts(Term, 256, _).

count_parts(Term, Budget0, Budget) :-
    Budget0 > 0,
    \+ is_dict(Term),
    Budget1 is Budget0 - 1,
    (   compound(Term)
    ->  compound_name_arguments(Term, _, Arguments),
        foldl(count_parts, Arguments, Budget1, Budget)
    ;   Budget = Budget1
    ).

%!  is_new(+Known:list, @Term) is semidet.
%
%   Term is a variable that no step has met.

is_new(Known, Term) :-
    var(Term),
    \+ has_variable(Known, Term).

%!  if_then_else(+Goal:callable, -Condition, -Then, -Else) is semidet.

if_then_else((Condition -> Then), Condition, Then, fail).
if_then_else(\+ Condition, Condition, fail, true).
if_then_else((Left ; Else), Condition, Then, Else) :-
    nonvar(Left),
    Left = (Condition -> Then).

%!  disjunction(+Goal:callable, -Left, -Right) is semidet.

disjunction((Left ; Right), Left, Right) :-
    \+ subsumes_term((_ -> _), Left),
    \+ subsumes_term((_ *-> _), Left).

%!  is_open_construct(@Goal) is semidet.
%
%   Goal is a control construct with a variable for a goal. What call/1 makes of it is not known
%   yet: in `call((a, G))`, G may be a cut by then, and in `call((G ; b))` an if-then.

is_open_construct(Goal) :-
    nonvar(Goal),
    (   Goal = _:Inner
    ->  is_open_construct(Inner)
    ;   control_part(Goal, Part),
        is_open_part(Part)
    ),
    !.

is_open_part(Goal) :-
    (   var(Goal)
    ->  true
    ;   Goal = Module:Inner
    ->  ( var(Module) -> true ; is_open_part(Inner) )
    ;   is_open_construct(Goal)
    ).

control_part(\+ Goal, Goal).
control_part(Goal, Part) :-
    memberchk(Goal, [(A, B), (A ; B), '|'(A, B), (A -> B), (A *-> B)]),
    member(Part, [A, B]).

%!  prolog_step(+Kind, +Goal, @Later, +Known0:list, -Known:list, -Step) is det.
%
%   Step has Prolog run Goal. Kind is `call_prolog` or `test_in_prolog`. Of the variables that
%   Goal is the first to meet, only those that occur in Later come back.

prolog_step(Kind, Goal, Later, Known0, Known, Step) :-
    split_variables(Known0, Goal, Inputs, New),
    split_variables(New, Later, Outputs, _),
    add_variables(Known0, Outputs, Known),
    Step =.. [Kind, Goal, Inputs, Outputs].
