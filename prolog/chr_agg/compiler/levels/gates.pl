:- module(chr_agg_gates,
          [ gate/3,                     % +Rule, +Source, -Gate
            has_partners/3              % +Rule, +Source, -Conditions
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [convlist/3, exclude/3, foldl/5, include/3]).
:- use_module(library(lists), [append/2, member/2]).
:- use_module('../../terms').
:- use_module(causes, [leading_comparisons/3]).

/** <module> Tell that a source has no match, without trying each

    job(P), count(running(_), N) <=> N < 4 | running(P) pragma priority(P).

When a job ends, the first in line can start, and then no other. To try them all would take linear time. But the count and the
guard do not depend on the job. Such tests are the _gate_ of a source (priorities.pl): while it is shut, the source has no match,
and what opens it is a new source.
*/

%!  gate(+Rule:dict, +Source, -Gate:list) is det.
%
%   Gate has the conditions, guard and absences of Rule that need only the variables of Source, with new variables for their results.

gate(Rule, source(_, Head, _, _, Words, Owners, _), Gate) :-
    ( Owners == [] -> Known = Words ; term_variables(Head, Known) ),
    split_variables(Known, Rule.heads, _, Others),
    conjuncts(Rule.guard, Goals),
    foldl(unless_dependent(Known), Rule.conditions, Conditions, Others, Dependent),
    append(Conditions, Independent),
    term_variables(Known-Independent, Given),
    include(all_known(Given), Goals, Tests),
    exclude(==(true), Tests, Useful),
    convlist(maybe, Useful, Guard),
    convlist(absence(Rule.heads, Dependent-Goals, Given), Rule.absences, Absences),
    append([Independent, Guard, Absences], Steps),
    ( Others == [] -> Gate = [] ; copy_sharing(Known, Steps, Gate) ).

unless_dependent(Known, Condition, Kept, Dependent0, Dependent) :-
    (   split_variables(Dependent0, Condition, [], _)
    ->  Kept-Dependent = [Condition]-Dependent0
    ;   Kept = [],
        split_variables(Known, Dependent0-Condition, _, Dependent)
    ).

maybe(Goal, maybe(Goal)).

%   A witness must be none of the heads, so it must not look like one.

absence(Heads, Unknown, Given, if([join(Absent, _, Options), test(Guard)], _, _), if([join(Absent, [], Options)], [fail], [])) :-
    Guard == true,
    split_variables(Given, Unknown, _, Missing),
    split_variables(Missing, Absent, [], _),
    \+ ( member(head(_, Term, _, _), Heads), member(head(_, Term, _, _), Absent) ).

%!  has_partners(+Rule:dict, +Source, -Conditions:list) is det.
%
%   They fail if the comparisons with which the guard starts leave a new head no partners. An ordered index tells that at once.

has_partners(Rule, source(_, Head, _, _, _, Owners, _), Conditions) :-
    conjuncts(Rule.guard, Goals),
    term_variables(Rule.heads, Given),
    leading_comparisons(Goals, Given, Comparisons),
    (   Owners \== [],
        Comparisons \== []
    ->  arg(1, Head, Id),
        convlist(partner(Id), Rule.heads, Partners),
        conjunction(Comparisons, Filter),
        copy_sharing(Head, [if([join(Partners, [Head], [free]), maybe(Filter)], [], [fail])], Conditions)
    ;   Conditions = []
    ).

partner(Active, head(Id, Term, _, _), head(Id, Term, kept, [])) :-
    Id \== Active.
