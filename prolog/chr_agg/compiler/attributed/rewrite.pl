:- module(chr_agg_attributed_rewrite,
          [ unfold_conversions/2,       % +Program0, -Program
            cancel_conversions/2,       % +Program0, -Program
            match_internally/2,         % +Program0, -Program
            drop_conversions/2          % +Program0, -Program
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [exclude/3, foldl/4, maplist/3]).
:- use_module(library(lists), [append/3, member/2]).
:- use_module(library(occurs), [occurrences_of_var/3]).
:- use_module('../../terms').
:- use_module('../read/options', [optimizes/2]).
:- use_module('../core/steps', [map_sequences/3]).
:- use_module('../plan/joins', [map_attempts/3]).

/** <module> Remove conversions: section 4 of "Attributed Data for CHR Indexing"

After these four steps, a value that goes from a head to a key or to a call
stays in internal form all the way.
*/

%!  unfold_conversions(+Program0:dict, -Program:dict) is det.
%
%   Step 1: a call of an external constraint becomes its conversion rule's body.

unfold_conversions(Program0, Program) :-
    (   _{domains:[]} :< Program0
    ->  Program = Program0
    ;   map_attempts(unfold(Program0.procedures), Program0, Program)
    ).

unfold(Procedures, Active, Steps0, Steps) :-
    phrase(foldl(unfold_step(Procedures, Active), Steps0), Steps).

unfold_step(Procedures, Active, Step0) -->
    (   { Step0 = convert(Constraint) }
    ->  { symbol_of(Constraint, Symbol),
          memberchk(procedure(convert, Symbol, [attempt(_, _, Head, Body)]), Procedures),
          copy_term(Head-Body, Constraint-Steps),
          once(append(Unfolded, [return], Steps))
        },
        list(Unfolded)
    ;   { map_sequences(unfold(Procedures, Active), Step0, Step) },
        [Step]
    ).

%!  cancel_conversions(+Program0:dict, -Program:dict) is det.
%
%   Step 2: in a call, phi of psi of an internal form is that form.

cancel_conversions(Program0, Program) :-
    rewrite(with_forms(in_call), Program0, Program).

%!  match_internally(+Program0:dict, -Program:dict) is det.
%
%   Step 3: two terms are equal if their internal forms are, so keys and
%   repeated variables need no conversion.

match_internally(Program0, Program) :-
    rewrite(with_forms(in_head), Program0, Program).

%!  drop_conversions(+Program0:dict, -Program:dict) is det.
%
%   Step 4: a psi whose term nothing uses any more goes.

drop_conversions(Program0, Program) :-
    rewrite(without_unused, Program0, Program).

rewrite(Goal, Program0, Program) :-
    (   _{domains:[_|_]} :< Program0,
        optimizes(Program0, conversion_removal)
    ->  map_attempts(Goal, Program0, Program)
    ;   Program = Program0
    ).

%   Forms has form(Domain, Variable, Internal) for the conversions that are
%   sure to have been made.

with_forms(Rule, _, Steps0, Steps) :-
    walk(Rule, [], Steps0, Steps).

walk(Rule, Forms, Steps0, Steps) :-
    walk(Steps0, Rule, Forms, _, Steps, []).

walk([], _, Forms, Forms) -->
    [].
walk([Step|Rest], Rule, Forms0, Forms) -->
    (   call(Rule, Step, Rest, Forms0)
    ->  { Forms1 = Forms0 }
    ;   kept(Step, Rule, Forms0),
        { learn(Step, Forms0, Forms1) }
    ),
    walk(Rest, Rule, Forms1, Forms).

kept(if(Condition0, Then0, Else0), Rule, Forms0) -->
    !,
    { walk(Condition0, Rule, Forms0, Forms, Condition, []),
      walk(Rule, Forms, Then0, Then),
      walk(Rule, Forms0, Else0, Else)
    },
    [if(Condition, Then, Else)].
kept(Step0, Rule, Forms) -->
    { map_sequences(walk(Rule, Forms), Step0, Step) },
    [Step].

learn(Step, Forms0, Forms) :-
    (   memberchk(Step, [psi(Domain, Term, Internal), phi(Domain, Internal, Term)]),
        var(Term)
    ->  Forms = [form(Domain, Term, Internal)|Forms0]
    ;   Forms = Forms0
    ).

known_form(Forms, Domain, Term, Internal) :-
    member(form(Domain, Variable, Internal), Forms),
    Variable == Term,
    !.

in_call(phi(Domain, Internal, Term), Rest, Forms) -->
    { user_of_phi(Rest, post(_)),
      known_form(Forms, Domain, Term, Internal)
    }.

in_head(phi(Domain, Internal, Term), Rest, Forms) -->
    { user_of_phi(Rest, partner(_, _, _, _)),
      known_form(Forms, Domain, Term, Internal)
    }.
in_head(psi(Domain, Term, Internal), _, Forms) -->
    { known_form(Forms, Domain, Term, Other) },
    [same(Internal, Other)].

user_of_phi([Step|Steps], User) :-
    (   Step = phi(_, _, _)
    ->  user_of_phi(Steps, User)
    ;   Step = User
    ).

without_unused(Active, Steps0, Steps) :-
    prune(Active-Steps0, Steps0, Steps).

prune(Whole, Steps0, Steps) :-
    exclude(is_unused(Whole), Steps0, Steps1),
    maplist(map_sequences(prune(Whole)), Steps1, Steps).

is_unused(Whole, psi(_, Term, _)) :-
    var(Term),
    occurrences_of_var(Term, Whole, 1).
