:- module(chr_agg_check_levels,
          [ check_levels/2,             % +Program0, -Program
            is_derived/2                % +Symbols, @Term
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [exclude/3, include/3, maplist/3]).
:- use_module(library(lists), [append/2, member/2]).
:- use_module(library(occurs), [sub_term/2]).
:- use_module('../../operators').
:- use_module('../../terms').
:- use_module('../aggregates/predefined', [aggregate_form/6]).
:- use_module('../read/declarations', [declared/3]).
:- use_module('../read/heads').
:- use_module('../read/rules', [plain_goal/2]).
:- use_module('../report/problems').

/** <module> Tell the level of each rule, and check what it may hold

A _definition_ is a propagation rule whose body has a derived constraint:

    total(C, T) \\ frozen(C) ==> T >= 25000 | premium(C).

It gets the key `defines`, the symbols of those constraints. A rule of level 3 has the key `priority` already.
A faulty rule becomes an ordinary one, for later passes to find its other errors.
*/

%!  check_levels(+Program0:dict, -Program:dict) is det.

check_levels(Program0, Program) :-
    maplist(check_rule(Program0.symbols), Program0.'rules', Rules),
    Program = Program0.put(rules, Rules).

%!  is_derived(+Symbols:list(pair), @Term) is semidet.

is_derived(Symbols, Term) :-
    symbol_of(Term, Symbol),
    memberchk(Symbol-Info, Symbols),
    get_dict(derived, Info, true).

check_rule(Symbols, Rule0, Rule) :-
    _{origin:Origin, guard:Guard, body:Body} :< Rule0,
    forall(( removes(Symbols, Rule0, Term), is_derived(Symbols, Term) ), complain(Origin, removes_derived(Term))),
    forall(( plain_goal(Guard, Goal), is_derived(Symbols, Goal) ), complain(Origin, derived_in_guard(Goal))),
    (   plain_goal(Body, Derived),
        is_derived(Symbols, Derived)
    ->  (   check_definition(Symbols, Rule0, Derived)
        ->  conjuncts(Body, Goals),
            include(is_derived(Symbols), Goals, Conclusions),
            maplist(symbol_of, Conclusions, Defined),
            Rule = Rule0.put(defines, Defined)
        ;   as_ordinary(Rule0, Rule)
        )
    ;   get_dict(priority, Rule0, _),
        \+ check_priority(Symbols, Rule0)
    ->  as_ordinary(Rule0, Rule)
    ;   Rule = Rule0
    ).

as_ordinary(Rule0, Rule) :-
    ( del_dict(priority, Rule0, _, Plain) -> Rule = Plain ; Rule = Rule0 ).

%   By a head or by a takemin.

removes(Symbols, Rule, Term) :-
    member(Head, Rule.heads),
    \+ is_occasion(Head),
    Head = head(_, Written, Fate, _),
    (   declared(Symbols, Written, _)
    ->  Fate == removed,
        Term = Written
    ;   aggregate_form(Symbols, Written, take(_), _, Goal, _),
        conjuncts(Goal, Conjuncts),
        member(Conjunct, Conjuncts),
        ( subsumes_term(_ # _, Conjunct) -> arg(1, Conjunct, Term) ; Term = Conjunct )
    ).

check_definition(Symbols, Rule, Derived) :-
    _{origin:Origin, body:Body} :< Rule,
    demand(\+ removes(Symbols, Rule, _), Origin, derived_by_removing(Derived)),
    conjuncts(Body, Goals),
    for_each(member(Goal, Goals), demand(may_conclude(Symbols, Goal), Origin, mixed_definition(Derived, Goal))),
    ( passive_part(Symbols, Rule, Part) -> demand(fail, Origin, passive_in_definition(Part)) ; true ),
    ( pragma_of(Rule, Pragma) -> demand(fail, Origin, pragma_in_definition(Pragma)) ; true ),
    forall(never_bound(Symbols, Rule, Variable, Term), warn(Origin, never_ground(Variable, Term))).

may_conclude(Symbols, Goal) :-
    nonvar(Goal),
    once(( is_derived(Symbols, Goal) ; memberchk(Goal, [_ is _, _ = _]) )).

never_bound(Symbols, Rule, Variable, Term) :-
    _{heads:Heads, negated:Negated, guard:Guard, body:Body} :< Rule,
    conjuncts(Body, Goals),
    exclude(is_derived(Symbols), Goals, Others),
    term_variables(t(Heads, Negated, Guard, Others), Bound),
    member(Term, Goals),
    split_variables(Bound, Term, _, [Variable|_]).

pragma_of(Rule, Pragma) :-
    _{flags:Flags, history:History, heads:Heads} :< Rule,
    (   member(Pragma, Flags)
    ;   History == none,
        Pragma = no_history
    ;   History = shared(Name, Ids),
        Pragma = history(Name, Ids)
    ;   get_dict(priority, Rule, Expression),
        Pragma = priority(Expression)
    ;   member(Head, Heads),
        has_note(no_remove_trigger, Head),
        Pragma = no_remove_trigger
    ).

%   Part is a head, a negated one, or a part of an aggregate's goal.

passive_part(Symbols, Rule, Part) :-
    _{heads:Heads, negated:Negated, flags:Flags} :< Rule,
    maplist(arg(1), Negated, Absent),
    append([Heads|Absent], All),
    (   member(Head, All),
        Head = head(_, Term, _, _),
        (   has_note(passive, Head),
            Part = Term
        ;   \+ declared(Symbols, Term, _),
            sub_term(Annotated, Term),
            subsumes_term(_ # _, Annotated),
            read_heads(Rule.origin, kept, Annotated, [Inner]),
            has_note(passive, Inner),
            arg(2, Inner, Part)
        )
    ;   member(passive(Part), Flags)
    ).

check_priority(Symbols, Rule) :-
    _{origin:Origin, heads:Heads, priority:Expression} :< Rule,
    ( passive_part(Symbols, Rule, Part) -> demand(fail, Origin, passive_with_priority(Part)) ; true ),
    for_each(( member(Head, Heads), is_occasion(Head), write_head(Head, Event) ),
             demand(fail, Origin, event_with_priority(Event))),
    maplist(arg(2), Heads, Terms),
    include(is_constraint(Symbols), Terms, Ordinary),
    term_variables(Ordinary, Known),
    split_variables(Known, Expression, _, Unknown),
    for_each(member(Variable, Unknown), demand(fail, Origin, priority_variable(Variable))),
    for_each(no_function(Expression, Culprit), demand(fail, Origin, priority_not_arithmetic(Culprit))),
    (   ground(Expression)
    ->  demand(catch(_ is Expression, error(_, _), fail), Origin, priority_without_value(Expression))
    ;   true
    ).

is_constraint(Symbols, Term) :-
    declared(Symbols, Term, _).

no_function(Expression, Culprit) :-
    callable(Expression),
    Expression \= [_],
    (   current_arithmetic_function(Expression)
    ->  compound(Expression),
        \+ subsumes_term(roundtoward(_, _), Expression),
        arg(_, Expression, Argument),
        no_function(Argument, Culprit)
    ;   Culprit = Expression
    ).
