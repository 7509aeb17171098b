:- module(chr_agg_rules,
          [ read_rule/2                 % +NumberedItem, -Rule
          ]).
:- use_module(library(apply), [foldl/4, foldl/5, maplist/3]).
:- use_module(library(lists), [append/3, member/2]).
:- use_module('../operators').
:- use_module('../terms').
:- use_module('../report/problems').

/** <module> Read one rule

A rule is a dict:

  - origin
    Its name, place and variable names: see problems.pl.
  - heads
    As written, left to right. Each is head(Id, Term, Fate, Notes): Id is a
    variable that stands for the matching constraint, Fate is `kept` or
    `removed`, and Notes is a list of annotations such as `passive`. Term
    may be an aggregate, or something undeclared.
  - guard, body
    Prolog goals.
  - history
    `own`, `none`, or shared(Name, Ids).
  - has_dict_head
    Whether the guard starts with unifications that match dicts for heads.
*/

%!  read_rule(+NumberedItem:pair, -Rule:dict) is semidet.
%
%   Fails after reporting an error.

read_rule(Number-item(Term, Location, Names), Rule) :-
    (   Term = (Name @ Unnamed)
    ->  Origin = origin(rule(Name), Location, Names)
    ;   Origin = origin(rule_number(Number), Location, Names),
        Unnamed = Term
    ),
    (   subsumes_term(_ pragma _, Unnamed)
    ->  Unnamed = (Plain pragma Pragmas0),
        conjuncts(Pragmas0, Pragmas)
    ;   Plain = Unnamed,
        Pragmas = []
    ),
    demand(sides(Plain, Kept, Removed, Right), Origin, not_a_rule(Plain)),
    guard_and_body(Right, Guard0, Body),
    check_goal(Origin, (Guard0, Body)),
    maplist(read_head(Origin, kept), Kept, KeptHeads),
    maplist(read_head(Origin, removed), Removed, RemovedHeads),
    append(KeptHeads, RemovedHeads, Heads0),
    check_identifiers(Origin, Heads0, Guard0-Body),
    foldl(lift_dicts, Heads0, Heads, Matches, []),
    (   Matches == []
    ->  Rule0 = rule{guard:Guard0, has_dict_head:false}
    ;   conjunction(Matches, Match),
        Rule0 = rule{guard:(Match, Guard0), has_dict_head:true}
    ),
    foldl(read_pragma, Pragmas, Rule0.put(_{origin:Origin, heads:Heads, body:Body, history:own}), Rule).

sides(Rule, _, _, _) :-
    var(Rule),
    !,
    fail.
sides(Left ==> Right, Kept, [], Right) :-
    \+ is_simpagation(Left),
    head_terms(Left, Kept, []).
sides(Left <=> Right, Kept, Removed, Right) :-
    (   is_simpagation(Left)
    ->  Left = (KeptSide \ RemovedSide),
        head_terms(KeptSide, Kept, [])
    ;   Kept = [],
        RemovedSide = Left
    ),
    head_terms(RemovedSide, Removed, []).

is_simpagation(Left) :-
    subsumes_term(_ \ _, Left).

head_terms(Side) -->
    (   { subsumes_term((_, _), Side), Side = (A, B) }
    ->  head_terms(A),
        head_terms(B)
    ;   [Side]
    ).

guard_and_body(Right, Guard, Body) :-
    (   subsumes_term('|'(_, _), Right)
    ->  Right = '|'(Guard, Body)
    ;   Guard = true,
        Body = Right
    ).

check_goal(Origin, Goal) :-
    (   var(Goal)
    ->  true
    ;   control(Goal, Parts)
    ->  forall(member(Part, Parts), check_goal(Origin, Part))
    ;   demand(callable(Goal), Origin, not_a_goal(Goal))
    ).

control((A, B), [A, B]).
control((A ; B), [A, B]).
control('|'(A, B), [A, B]).
control((A -> B), [A, B]).
control((A *-> B), [A, B]).
control(\+ A, [A]).

                /*******************************
                *             HEADS            *
                *******************************/

read_head(Origin, Fate, Written, head(Id, Term, Fate, Notes)) :-
    annotations(Written, Term, Annotations, []),
    demand(callable(Term), Origin, not_a_head(Term)),
    foldl(read_annotation(Origin, Id), Annotations, Notes, []).

annotations(Written, Term) -->
    (   { subsumes_term(_ # _, Written), Written = (Inner # Annotation) }
    ->  annotations(Inner, Term),
        head_terms(Annotation)
    ;   { Term = Written }
    ).

read_annotation(Origin, Id, Annotation) -->
    (   { var(Annotation) }
    ->  { Id = Annotation }
    ;   { demand(note(Annotation, Note), Origin, unknown_annotation(Annotation)) },
        [Note]
    ).

note(passive, passive).
note(p, passive).
note(maintain, maintain).
note(m, maintain).
note(on_demand, on_demand).

%   An identifier names one head, and is nothing else in the rule.

check_identifiers(Origin, Heads, Rest) :-
    maplist(arg(2), Heads, Terms),
    term_variables(Terms-Rest, Variables),
    foldl(check_identifier(Origin), Heads, Variables, _).

check_identifier(Origin, head(Id, _, _, _), Taken, [Id|Taken]) :-
    demand(\+ has_variable(Taken, Id), Origin, identifier_reused(Id)).

%   The order of a dict's arguments differs from process to process, so the
%   engine does not take dicts apart.

lift_dicts(head(Id, Term0, Fate, Notes), head(Id, Term, Fate, Notes)) -->
    without_dicts(Term0, Term).

without_dicts(Term0, Term) -->
    (   { is_dict(Term0) }
    ->  [Term = Term0]
    ;   { compound(Term0) }
    ->  { compound_name_arguments(Term0, Name, Arguments0) },
        foldl(without_dicts, Arguments0, Arguments),
        { compound_name_arguments(Term, Name, Arguments) }
    ;   { Term = Term0 }
    ).

                /*******************************
                *            PRAGMAS           *
                *******************************/

read_pragma(Pragma, Rule0, Rule) :-
    demand(( nonvar(Pragma), is_pragma(Pragma) ), Rule0.origin, unknown_pragma(Pragma)),
    pragma_effect(Pragma, Rule0, Rule).

is_pragma(passive(_)).
is_pragma(mpassive(Ids)) :- is_list(Ids).
is_pragma(no_history).
is_pragma(history(Name, Ids)) :- ground(Name), is_list(Ids).
is_pragma(already_in_heads).
is_pragma(already_in_head(_)).

pragma_effect(passive(Id), Rule0, Rule) :-
    make_passive(Id, Rule0, Rule).
pragma_effect(mpassive(Ids), Rule0, Rule) :-
    foldl(make_passive, Ids, Rule0, Rule).
pragma_effect(no_history, Rule0, Rule) :-
    Rule = Rule0.put(history, none).
pragma_effect(history(Name, Ids), Rule0, Rule) :-
    maplist(head_named(Rule0), Ids, _),
    Rule = Rule0.put(history, shared(Name, Ids)).
pragma_effect(already_in_heads, Rule, Rule).
pragma_effect(already_in_head(_), Rule, Rule).

head_named(Rule, Id, Head) :-
    _{heads:Heads, origin:Origin} :< Rule,
    demand(( member(Head, Heads), arg(1, Head, Other), Other == Id ), Origin, unknown_identifier(Id)).

make_passive(Id, Rule0, Rule) :-
    head_named(Rule0, Id, _),
    maplist(add_note(Id, passive), Rule0.heads, Heads),
    Rule = Rule0.put(heads, Heads).

add_note(Wanted, Note, head(Id, Term, Fate, Notes0), head(Id, Term, Fate, Notes)) :-
    (   Id == Wanted
    ->  Notes = [Note|Notes0]
    ;   Notes = Notes0
    ).
