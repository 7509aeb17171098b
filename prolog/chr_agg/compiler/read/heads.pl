:- module(chr_agg_heads,
          [ read_heads/4,               % +Origin, +Fate, +Conjunction, -Heads
            write_head/2,               % +Head, -Written
            has_note/2,                 % ?Note, +Head
            is_removed/1,               % +Head
            is_among/2,                 % +Ids, +Head
            is_occasion/1,              % +Head
            check_constraint/4,         % +Symbols, +Origin, +Allowed, +Head
            check_notes/4,              % +Origin, @Term, +Notes, +Allowed
            unknown_symbol/4            % +Symbols, +Symbol, +Default, -Problem
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [foldl/4, maplist/3]).
:- use_module(library(lists), [append/3, member/2]).
:- use_module(library(pairs), [pairs_keys/2]).
:- use_module('../../operators').
:- use_module('../../terms').
:- use_module('../aggregates/predefined', [aggregate_symbol/1]).
:- use_module('../report/problems').
:- use_module(declarations, [declared/3]).

/** <module> The conjuncts of a head

A head is head(Id, Term, Fate, Notes). Id is a variable that stands for the
matching constraint, Fate is `kept` or `removed`, and Notes are the
annotations, with short forms spelled out. Until meta rules have had their
turn, Term and Notes may be anything.
*/

%!  read_heads(+Origin, +Fate, +Conjunction, -Heads:list) is semidet.

read_heads(Origin, Fate, Conjunction, Heads) :-
    phrase(items(Conjunction), Items),
    maplist(read_head(Origin, Fate), Items, Heads).

items(Term) -->
    (   { subsumes_term((_, _), Term), Term = (A, B) }
    ->  items(A),
        items(B)
    ;   { Term == true }
    ->  []
    ;   [Term]
    ).

read_head(Origin, Fate, Written, head(Id, Term, Fate, Notes)) :-
    phrase(annotations(Written, Term), Annotations),
    demand(( var(Term) ; callable(Term) ), Origin, not_a_head(Term)),
    foldl(note(Id), Annotations, Notes, []).

annotations(Written, Term) -->
    (   { subsumes_term(_ # _, Written), Written = (Inner # Annotation) }
    ->  annotations(Inner, Term),
        (   { is_list(Annotation) }
        ->  foldl(items, Annotation)
        ;   items(Annotation)
        )
    ;   { Term = Written }
    ).

note(Id, Annotation) -->
    (   { var(Annotation) }
    ->  { Id = Annotation }
    ;   { short_form(Short, Note), subsumes_term(Short, Annotation) }
    ->  { Short = Annotation },
        [Note]
    ;   [Annotation]
    ).

short_form(p, passive).
short_form(m, maintain).
short_form(early_fail ? Condition, early_fail(Condition)).
short_form(early_succ ? Condition, early_succ(Condition)).

%!  write_head(+Head, -Written) is det.
%
%   Written reads back as Head, but for its identifier and fate.

write_head(head(_, Term, _, Notes), Written) :-
    foldl(annotate, Notes, Term, Written).

annotate(Note, Term, Term # Note).

%!  has_note(?Note, +Head) is semidet.

has_note(Note, head(_, _, _, Notes)) :-
    memberchk(Note, Notes).

%!  is_removed(+Head) is semidet.

is_removed(head(_, _, removed, _)).

%!  is_among(+Ids:list, +Head) is semidet.

is_among(Ids, head(Id, _, _, _)) :-
    has_variable(Ids, Id).

%!  is_occasion(+Head) is semidet.
%
%   Head is an `active` or a `removal` head, and so no condition of its rule.

is_occasion(Head) :-
    (   has_note(active, Head)
    ->  true
    ;   has_note(removal, Head)
    ).

%!  check_constraint(+Symbols:list, +Origin, +Allowed:list, +Head) is semidet.
%
%   Head is a declared constraint, with none but the Allowed notes.

check_constraint(Symbols, Origin, Allowed, head(_, Term, _, Notes)) :-
    demand(symbol_of(Term, Name/Arity), Origin, not_a_head(Term)),
    (   declared(Symbols, Term, _)
    ->  check_notes(Origin, Term, Notes, Allowed)
    ;   unknown_symbol(Symbols, Name/Arity, undeclared(Name/Arity), Problem),
        demand(fail, Origin, Problem)
    ).

%!  check_notes(+Origin, @Term, +Notes:list, +Allowed:list) is semidet.

check_notes(Origin, Term, Notes, Allowed) :-
    for_each(member(Note, Notes),
             demand(memberchk(Note, Allowed), Origin, or_meant(annotation(Note, Term), Note, Allowed))).

%!  unknown_symbol(+Symbols:list, +Symbol, +Default, -Problem) is det.
%
%   Problem says what Symbol was probably meant to be, or else is Default.

unknown_symbol(Symbols, Name/Arity, Default, Problem) :-
    (   memberchk(Name/Declared-_, Symbols)
    ->  Problem = wrong_arity(Name/Arity, Name/Declared)
    ;   pairs_keys(Symbols, Constraints),
        findall(Aggregate, aggregate_symbol(Aggregate), Aggregates),
        append(Constraints, Aggregates, Candidates),
        Problem = or_meant(Default, Name/Arity, Candidates)
    ).
