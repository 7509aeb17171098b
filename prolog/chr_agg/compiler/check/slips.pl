:- module(chr_agg_slips,
          [ check_slips/2,              % +Program, -Program
            check_aggregate/3,          % +Program, +Origin, +Term
            check_element/5,            % +Origin, +Term, +Kind, @Element, +Bound
            check_tests/4,              % +Program, +Origin, +Bound, +Goals
            head_slip/3,                % +Symbols, +Term, -Problem
            is_misordered/2             % +Symbols, @Term
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [foldl/4, maplist/2]).
:- use_module(library(lists), [member/2, nth1/4, select/3]).
:- use_module(library(pairs), [pairs_keys/2]).
:- use_module('../../operators').
:- use_module('../../terms').
:- use_module('../aggregates/predefined').
:- use_module('../core/builtins', [simple_test/2]).
:- use_module('../read/declarations', [declared/3]).
:- use_module('../read/rules', [plain_goal/2]).
:- use_module('../report/problems').

/** <module> Say what a slip was meant to be

Most slips in an aggregate still make a program, though not the one that was meant. With its
first two arguments swapped, sum(account(C, B), B, T) calls B as a guard. Such a program must
keep loading, so these are warnings. head_slip/3 only finds better words for an error.
*/

%!  check_slips(+Program:dict, -Program:dict) is det.
%
%   For the slips that are outside the heads.

check_slips(Program, Program) :-
    _{module:Module, symbols:Symbols, rules:Rules} :< Program,
    forall(( member(Rule, Rules), member(Part, [guard, body]), get_dict(Part, Rule, Goals), plain_goal(Goals, Goal),
             is_stray_aggregate(Module, Symbols, Goal)
           ),
           warn(Rule.origin, aggregate_outside_head(Goal, Part))),
    forall(( member(Symbol-_, Symbols), plain_clause(Module, Symbol, Location) ),
           warn(origin(clause, Location, []), clause_for_constraint(Symbol))).

is_stray_aggregate(Module, Symbols, Term) :-
    aggregate_form(Symbols, Term, _, _, Goal, _),
    has_constraint(Symbols, Goal),
    \+ predicate_property(Module:Term, visible).

%   A declaration of any of these shows that the clauses are meant.

plain_clause(Module, Name/Arity, File:Line) :-
    current_predicate(Module:Name/Arity),
    functor(Head, Name, Arity),
    predicate_property(Module:Head, implementation_module(Module)),
    \+ ( member(Property, [dynamic, multifile, discontiguous, tabled]), predicate_property(Module:Head, Property) ),
    prolog_load_context(source, Source),
    once(( nth_clause(Module:Head, _, Clause), clause_property(Clause, source(Source)) )),
    clause_property(Clause, file(File)),
    clause_property(Clause, line_count(Line)).

%   At any depth of aggregates.

has_constraint(Symbols, Goal) :-
    conjuncts(Goal, Conjuncts),
    member(Conjunct, Conjuncts),
    nonvar(Conjunct),
    (   Conjunct = Inner # _
    ->  has_constraint(Symbols, Inner)
    ;   aggregate_form(Symbols, Conjunct, _, _, Inner, _)
    ->  has_constraint(Symbols, Inner)
    ;   declared(Symbols, Conjunct, _)
    ),
    !.

                /*******************************
                *          AGGREGATES          *
                *******************************/

%!  check_aggregate(+Program:dict, +Origin, +Term) is det.

check_aggregate(Program, Origin, Term) :-
    Symbols = Program.symbols,
    aggregate_form(Symbols, Term, Kind, Element, _, Result),
    element_scale(Kind, Element, Scale, _),
    (   reordered(Symbols, Term, Meant)
    ->  warn(Origin, argument_order(Term, Meant))
    ;   Scale == numeric,
        subsumes_term(term(_), Element)
    ->  warn(Origin, term_in_arithmetic(Term))
    ;   gives(Kind, Scale, Type),
        written_result(Term, Result),
        \+ can_be(Type, Result)
    ->  warn(Origin, impossible_result(Result, Term, Type))
    ;   true
    ).

%!  is_misordered(+Symbols:list, @Term) is semidet.

is_misordered(Symbols, Term) :-
    reordered(Symbols, Term, _).

%   The constraints are in another argument than the goal's. Of two others, the element is the one
%   that has variables of the goal.

reordered(Symbols, Term, Meant) :-
    aggregate_form(Symbols, Term, Kind, _, Given, _),
    Kind \= user(_, _, _, _),
    \+ has_constraint(Symbols, Given),
    compound_name_arguments(Term, Name, Arguments),
    select(Goal, Arguments, Others),
    has_constraint(Symbols, Goal),
    !,
    (   Others = [First, Second]
    ->  term_variables(Goal, Variables),
        ( split_variables(Variables, First, [], _), \+ number(First) -> Rest = [Second, First] ; Rest = Others ),
        nth1(2, Ordered, Goal, Rest)
    ;   Kind == count
    ->  Ordered = [Goal|Others]
    ;   Others = [_, _, _]
    ->  nth1(3, Ordered, Goal, Others)
    ;   nth1(2, Ordered, Goal, Others)
    ),
    compound_name_arguments(Meant, Name, Ordered),
    Meant \== Term.

gives(Kind, Scale, Type) :-
    (   memberchk(Kind, [collect, set, top(_), bottom(_)])
    ->  Type = list
    ;   ( memberchk(Kind, [count, count_distinct]) ; Scale == numeric, \+ is_selection(Kind) )
    ->  Type = number
    ).

written_result(Term, Result) :-
    functor(Term, _, Arity),
    arg(Arity, Term, Last),
    Last == Result.

can_be(_, Result) :- var(Result), !.
can_be(number, Result) :- number(Result).
can_be(list, Result) :- memberchk(Result, [[], [_|_]]).

%!  check_element(+Origin, +Term, +Kind, @Element, +Bound:list) is det.
%
%   Bound are the variables that a match gives a value.

check_element(Origin, Term, Kind, Element, Bound) :-
    (   ( is_arithmetic(Kind) ; memberchk(Kind, [set, count_distinct]) ; Kind == collect, var(Element) ),
        split_variables(Bound, Element, _, [Variable|_])
    ->  warn(Origin, element_never_bound(Variable, Term))
    ;   true
    ).

%!  check_tests(+Program:dict, +Origin, +Bound:list, +Goals:list) is det.
%
%   For the guards in the goal of an aggregate. Bound are the variables that have a value before them.

check_tests(Program, Origin, Bound, Goals) :-
    foldl(check_operands(Origin), Goals, Bound, _),
    maplist(check_spelling(Program, Origin), Goals).

check_operands(Origin, Goal, Bound0, Bound) :-
    (   nonvar(Goal),
        ( Goal = (_ is Operands) -> true ; simple_test(Goal, compare(_, A, B)), Operands = A-B ),
        split_variables(Bound0, Operands, _, [Variable|_])
    ->  warn(Origin, operand_never_bound(Variable, Goal))
    ;   true
    ),
    add_variables(Bound0, Goal, Bound).

%   With members/2 declared, member(C, _) is no undefined predicate but the library's.

check_spelling(Program, Origin, Goal) :-
    (   symbol_of(Goal, Symbol),
        pairs_keys(Program.symbols, Declared),
        near_miss(Symbol, Declared, Meant),
        Module = Program.module,
        predicate_property(Module:Goal, implementation_module(Home)),
        Home \== Module,
        \+ module_property(Home, class(user))
    ->  warn(Origin, meant(library_in_goal(Symbol), Meant))
    ;   true
    ).

                /*******************************
                *   HEADS THAT ARE NO SUCH     *
                *******************************/

%!  head_slip(+Symbols:list, +Term:callable, -Problem) is semidet.
%
%   Term is neither a constraint nor an aggregate, and to declare it would not help.

head_slip(Symbols, Term, Problem) :-
    symbol_of(Term, Name/Arity),
    \+ memberchk(Name/_-_, Symbols),
    (   Term = _^Goal
    ->  Problem = caret(Term, Goal)
    ;   prolog_aggregate(Term, Meant)
    ->  Problem = prolog_aggregate(Name/Arity, Meant)
    ;   compound(Term),
        arg(_, Term, Argument),
        has_constraint(Symbols, Argument),
        aggregate_pattern(Name, Pattern)
    ->  Problem = aggregate_arity(Term, Pattern)
    ;   current_predicate(system:Name/Arity),
        predicate_property(system:Term, iso)
    ->  Problem = test_in_head(Term)
    ).

prolog_aggregate(Term, Meant) :-
    (   memberchk(Term, [aggregate_all(Template, Goal, Result), aggregate(Template, Goal, Result)])
    ->  (   Template == count
        ->  Meant = count(Goal, Result)
        ;   nonvar(Template),
            Template =.. [Own, Element],
            memberchk(Own-Name, [sum-sum, max-max, min-min, bag-collect, set-set])
        ->  Meant =.. [Name, Element, Goal, Result]
        ;   Meant = collect(Template, Goal, Result)
        )
    ;   memberchk(Term-Name, [bagof(Element, Goal, Result)-collect, setof(Element, Goal, Result)-set])
    ->  Meant =.. [Name, Element, Goal, Result]
    ;   Term = not(Goal),
        Meant = no(Goal)
    ).
