:- module(chr_agg_check_heads,
          [ check_heads/2               % +Program0, -Program
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [include/3, maplist/3]).
:- use_module(library(lists), [append/3]).
:- use_module('../../operators').
:- use_module('../aggregates/predefined', [aggregate_form/6]).
:- use_module('../read/declarations', [declared/3, hidden_symbol/3]).
:- use_module('../read/heads').
:- use_module('../read/rules', [is_rule/1]).
:- use_module('../report/problems').
:- use_module(slips, [head_slip/3]).

/** <module> Check that each ordinary or negated head is a constraint

A faulty head becomes '$faulty'(Term), and a faulty annotation is dropped. So
the rule lives on, for later passes to find its other errors.
*/

%!  check_heads(+Program0:dict, -Program:dict) is det.

check_heads(Program0, Program) :-
    _{symbols:Symbols0, rules:Rules0} :< Program0,
    maplist(check_rule(Symbols0), Rules0, Rules),
    (   has_errors
    ->  hidden_symbol('$faulty'(_), [], Faulty),
        append(Symbols0, [Faulty], Symbols)
    ;   Symbols = Symbols0
    ),
    Program = Program0.put(_{symbols:Symbols, rules:Rules}).

check_rule(Symbols, Rule0, Rule) :-
    _{origin:Origin, heads:Heads0, negated:Negated0} :< Rule0,
    maplist(check_positive(Symbols, Origin), Heads0, Heads),
    maplist(check_negated(Symbols, Origin), Negated0, Negated),
    Rule = Rule0.put(_{heads:Heads, negated:Negated}).

check_positive(Symbols, Origin, Head0, Head) :-
    arg(2, Head0, Term),
    (   ( is_occasion(Head0) ; subsumes_term(?(_), Term) ; aggregate_form(Symbols, Term, _, _, _, _) )
    ->  Head = Head0
    ;   check_head(Symbols, Origin, [passive, no_remove_trigger], Head0, Head)
    ).

check_negated(Symbols, Origin, negated(Heads0, Guard), negated(Heads, Guard)) :-
    maplist(check_absent(Symbols, Origin), Heads0, Heads).

check_absent(Symbols, Origin, Head0, Head) :-
    Head0 = head(Id, Term, Fate, _),
    (   aggregate_form(Symbols, Term, _, _, _, _)
    ->  complain(Origin, negated_aggregate(Term)),
        Head = head(Id, '$faulty'(Term), Fate, [])
    ;   check_head(Symbols, Origin, [passive], Head0, Head)
    ).

check_head(Symbols, Origin, Allowed, head(Id, Term0, Fate, Notes0), head(Id, Term, Fate, Notes)) :-
    (   demand(\+ wraps_rule(Symbols, Term0), Origin, wrapped_rule(Term0)),
        ( head_slip(Symbols, Term0, Slip) -> demand(fail, Origin, Slip) ; true ),
        check_constraint(Symbols, Origin, [], head(Id, Term0, Fate, []))
    ->  Term = Term0
    ;   Term = '$faulty'(Term0)
    ),
    include(check_note(Origin, Allowed, Term0), Notes0, Notes).

%   A meta rule takes for a new conjunct whatever it does not know as an action.

wraps_rule(Symbols, Term) :-
    compound(Term),
    \+ declared(Symbols, Term, _),
    arg(_, Term, Argument),
    is_rule(Argument).

%   library(chr) only warns of an atom, and ignores it.

check_note(Origin, Allowed, Term, Note) :-
    Problem = or_meant(annotation(Note, Term), Note, Allowed),
    (   memberchk(Note, Allowed)
    ->  true
    ;   atom(Note)
    ->  warn(Origin, Problem),
        fail
    ;   demand(fail, Origin, Problem)
    ).
