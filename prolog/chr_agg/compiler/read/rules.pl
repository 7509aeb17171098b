:- module(chr_agg_rules,
          [ read_rule/3,                % +Term, +Origin, -Rule
            is_rule/1,                  % @Term
            apply_pragma/3,             % +Pragma, +Rule0, -Rule
            check_goal/2,               % +Origin, @Goal
            plain_goal/2,               % @Goal, -Part
            control/2                   % +Goal, -Parts
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [foldl/4, foldl/5, maplist/3, maplist/4]).
:- use_module(library(lists), [append/3, member/2]).
:- use_module('../../operators').
:- use_module('../../terms').
:- use_module('../report/problems').
:- use_module(heads).

/** <module> Read one rule

A rule is a dict:

  - origin
    Its name, place and variable names: see problems.pl.
  - heads
    As written, left to right: see heads.pl.
  - negated
    A list of negated(Heads, Guard).
  - guard, body
    Prolog goals.
  - history
    `own`, `none`, or shared(Name, Ids).
  - flags
    A list with any of `atomic`, `refire` and passive(Name/Arity).
  - priority
    Only if it has one: the expression.
*/

%!  is_rule(@Term) is semidet.

is_rule(Term) :-
    nonvar(Term),
    memberchk(Term, [(_ @ _), (_ <=> _), (_ ==> _), (_ pragma _)]).

%!  read_rule(+Term, +Origin, -Rule:dict) is semidet.
%
%   Origin is used as it is unless the rule has a name. Fails after reporting
%   an error.

read_rule(Term, origin(Default, Location, Names), Rule) :-
    (   subsumes_term((_ @ _), Term)
    ->  Term = (Name @ Unnamed),
        demand(\+ is_rule(Name), origin(Default, Location, Names), loose_at),
        Origin = origin(rule(Name), Location, Names)
    ;   Origin = origin(Default, Location, Names),
        Unnamed = Term
    ),
    (   subsumes_term((_ pragma _), Unnamed)
    ->  Unnamed = (Plain pragma Conjunction),
        conjuncts(Conjunction, Pragmas)
    ;   Plain = Unnamed,
        Pragmas = []
    ),
    demand(sides(Plain, Kept, Removed, NegatedSides, Right), Origin, not_a_rule(Plain)),
    guarded(Right, true-Right, Guard0-Body0),
    maplist(checked_goal(Origin), [Guard0, Body0], [Guard, Body]),
    read_heads(Origin, kept, Kept, KeptHeads),
    read_heads(Origin, removed, Removed, RemovedHeads),
    append(KeptHeads, RemovedHeads, Written),
    foldl(own_identifier(Origin), Written, Heads, [], _),
    maplist(read_negated(Origin), NegatedSides, Negated),
    Rule0 = rule{origin:Origin, heads:Heads, negated:Negated, guard:Guard, body:Body, history:own, flags:[]},
    foldl(try_pragma, Pragmas, Rule0, Rule1),
    (   Default == meta_rule
    ->  Rule = Rule1
    ;   number_identifiers(Rule1, Rule)
    ).

try_pragma(Pragma, Rule0, Rule) :-
    (   apply_pragma(Pragma, Rule0, Rule1)
    ->  Rule = Rule1
    ;   Rule = Rule0
    ).

sides(Rule, Kept, Removed, Negated, Right) :-
    nonvar(Rule),
    Rule =.. [Arrow, Left, Right],
    parts(Left, [Positive|Negated]),
    (   subsumes_term((_ \ _), Positive)
    ->  Arrow == (<=>),
        Positive = (Kept \ Removed)
    ;   Arrow == (<=>)
    ->  Kept-Removed = true-Positive
    ;   Arrow == (==>),
        Kept-Removed = Positive-true
    ).

parts(Left, [First|Rest]) :-
    (   subsumes_term((_ \\ _), Left)
    ->  Left = (First \\ Others),
        parts(Others, Rest)
    ;   First = Left,
        Rest = []
    ).

guarded(Term, Default, Parts) :-
    (   subsumes_term('|'(_, _), Term)
    ->  Term = '|'(Before, After),
        Parts = Before-After
    ;   Parts = Default
    ).

read_negated(Origin, Side, negated(Heads, Guard)) :-
    guarded(Side, Side-true, Conjunction-Written),
    checked_goal(Origin, Written, Guard),
    read_heads(Origin, kept, Conjunction, Heads),
    demand(Heads \== [], Origin, empty_negated_head).

checked_goal(Origin, Written, Goal) :-
    (   check_goal(Origin, Written)
    ->  Goal = Written
    ;   Goal = true
    ).

%!  check_goal(+Origin, @Goal) is semidet.

check_goal(Origin, Goal) :-
    for_each(plain_goal(Goal, Part), demand(callable(Part), Origin, not_a_goal(Part))).

%!  plain_goal(@Goal, -Part) is nondet.
%
%   Part is a goal of Goal that is neither a control construct nor a variable.

plain_goal(Goal, Part) :-
    nonvar(Goal),
    (   control(Goal, Inner)
    ->  member(Next, Inner),
        plain_goal(Next, Part)
    ;   Part = Goal
    ).

%!  control(+Goal:callable, -Parts:list) is semidet.
%
%   Goal is a control construct, and Parts are its arguments.

control((A, B), [A, B]).
control((A ; B), [A, B]).
control('|'(A, B), [A, B]).
control((A -> B), [A, B]).
control((A *-> B), [A, B]).
control(\+ A, [A]).

own_identifier(Origin, head(Id0, Term, Fate, Notes), head(Id, Term, Fate, Notes), Taken, [Id|Taken]) :-
    (   has_variable(Taken, Id0)
    ->  warn(Origin, identifier_reused(Id0))
    ;   Id = Id0
    ).

%   Outside pragmas, an identifier stands for the position of its head, from 0, as in
%   library(chr). Only a meta rule passes it on.

number_identifiers(Rule0, Rule) :-
    _{heads:Heads0, negated:Negated, guard:Guard, body:Body, history:History0} :< Rule0,
    maplist(arg(2), Heads0, Terms),
    term_variables(Terms-Negated-Guard-Body, Used),
    maplist(arg(1), Heads0, Ids0),
    copy_term(Ids0-History0, Ids-History),
    maplist(with_identifier, Ids, Heads0, Heads),
    foldl(number_if_used(Used), Ids0, Ids, 0, _),
    Rule = Rule0.put(_{heads:Heads, history:History}).

with_identifier(Id, head(_, Term, Fate, Notes), head(Id, Term, Fate, Notes)).

number_if_used(Used, Written, Id, Position, Next) :-
    (   has_variable(Used, Written)
    ->  Written = Position
    ;   Written = Id
    ),
    Next is Position + 1.

%!  apply_pragma(+Pragma, +Rule0:dict, -Rule:dict) is semidet.

apply_pragma(Pragma, Rule0, Rule) :-
    (   nonvar(Pragma),
        pragma_effect(Pragma, Effect)
    ->  apply_effect(Effect, Rule0, Rule)
    ;   pragma_problem(Pragma, Rule0, Problem),
        demand(fail, Rule0.origin, Problem)
    ).

pragma_problem(Pragma, Rule, Problem) :-
    (   subsumes_term(passive(_), Pragma),
        Pragma = passive(Head),
        symbol_of(Head, Name/_),
        passive_problem(Pragma, Name, Rule, Problem)
    ->  true
    ;   symbol_of(Pragma, Name/_),
        pragma_form(Name, Form)
    ->  Problem = pragma_form(Pragma, Form)
    ;   ignore(symbol_of(Pragma, Name/_)),
        findall(Known, pragma_form(Known, _), Names),
        Problem = or_meant(unknown_pragma(Pragma), Name, Names)
    ).

passive_problem(Pragma, Name, Rule, meant(pragma_form(Pragma, Form), passive(Name/Arity))) :-
    member(negated(Heads, _), Rule.negated),
    member(head(_, Term, _, _), Heads),
    symbol_of(Term, Name/Arity),
    pragma_form(passive, Form).
passive_problem(Pragma, Name, Rule, passive_by_name(Pragma, Name/Arity, Term)) :-
    member(head(_, Term, _, _), Rule.heads),
    symbol_of(Term, Name/Arity).

pragma_form(passive, 'passive(Id) for a head written as c(X) # Id, or passive(Name/Arity) for a negated one').
pragma_form(mpassive, 'mpassive([Id, ...])').
pragma_form(no_remove_trigger, 'no_remove_trigger(Id)').
pragma_form(no_history, no_history).
pragma_form(history, 'history(Name, [Id, ...])').
pragma_form(atomic, atomic).
pragma_form(refire, refire).
pragma_form(priority, 'priority(Expression)').

pragma_effect(passive(Id), note(passive, [Id])) :- var(Id).
pragma_effect(passive(Name/Arity), flag(passive(Name/Arity))) :- atom(Name), integer(Arity).
pragma_effect(mpassive(Ids), note(passive, Ids)) :- is_list(Ids).
pragma_effect(no_remove_trigger(Id), note(no_remove_trigger, [Id])).
pragma_effect(no_history, history(none, [])).
pragma_effect(history(Name, Ids), history(shared(Name, Ids), Ids)) :- ground(Name), is_list(Ids).
pragma_effect(atomic, flag(atomic)).
pragma_effect(refire, flag(refire)).
pragma_effect(priority(Expression), priority(Expression)).
pragma_effect(source_location(_), note(none, [])).
pragma_effect(already_in_heads, note(none, [])).
pragma_effect(already_in_head(_), note(none, [])).

apply_effect(note(Note, Ids), Rule0, Rule) :-
    check_named(Rule0, Ids),
    maplist(add_note(Ids, Note), Rule0.heads, Heads),
    Rule = Rule0.put(heads, Heads).
apply_effect(flag(Flag), Rule0, Rule) :-
    Rule = Rule0.put(flags, [Flag|Rule0.flags]).
apply_effect(priority(Expression), Rule0, Rule) :-
    demand(\+ get_dict(priority, Rule0, _), Rule0.origin, two_priorities),
    Rule = Rule0.put(priority, Expression).
apply_effect(history(History, Ids), Rule0, Rule) :-
    check_named(Rule0, Ids),
    Rule = Rule0.put(history, History).

check_named(Rule, Ids) :-
    _{heads:Heads, origin:Origin} :< Rule,
    maplist(arg(1), Heads, Named),
    for_each(member(Id, Ids), demand(has_variable(Named, Id), Origin, unknown_identifier(Id))).

add_note(Ids, Note, head(Id, Term, Fate, Notes0), head(Id, Term, Fate, Notes)) :-
    (   has_variable(Ids, Id)
    ->  Notes = [Note|Notes0]
    ;   Notes = Notes0
    ).
