:- module(chr_agg_passive,
          [ find_passive_heads/2        % +Program0, -Program
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [maplist/3, partition/4]).
:- use_module(library(lists), [append/3, member/2, permutation/2, select/3]).
:- use_module('../read/options', [optimizes/2]).
:- use_module('../read/heads', [has_note/2, is_removed/1]).
:- use_module('../core/steps', [is_repeatable/1]).

/** <module> Make passive the occurrences that can never fire

In `c(X) \ c(X) <=> true`, the active constraint is first tried as the
removed head. If it is still there afterwards, it has no partner as the kept
head either. That holds wherever a removed head, with its partners and guard,
is at least as general as the next head that is tried.
*/

%!  find_passive_heads(+Program0:dict, -Program:dict) is det.

find_passive_heads(Program0, Program) :-
    (   optimizes(Program0, passive_heads)
    ->  maplist(mark_rule, Program0.rules, Rules),
        Program = Program0.put(rules, Rules)
    ;   Program = Program0
    ).

mark_rule(Rule0, Rule) :-
    (   _{event:wake, heads:Heads0, conditions:[], absences:[], history:own, guard:Guard} :< Rule0,
        length(Heads0, Count),
        between(2, 4, Count),
        is_repeatable(Guard)
    ->  maplist(mark_head(Heads0, Guard), Heads0, Heads),
        Rule = Rule0.put(heads, Heads)
    ;   Rule = Rule0
    ).

mark_head(Heads, Guard, Head0, Head) :-
    (   tried_before(Heads, Head0, Earlier),
        is_as_general(Heads, Guard, Earlier, Head0)
    ->  Head0 = head(Id, Term, Fate, Notes),
        Head = head(Id, Term, Fate, [passive|Notes])
    ;   Head = Head0
    ).

%   Nothing can have fired since Earlier was tried, or the active constraint
%   would be gone.

tried_before(Heads, Head, Earlier) :-
    partition(is_removed, Heads, Removed, Kept),
    (   Kept = [First|_],
        First == Head
    ->  Before = Removed
    ;   append(Before, [Same|_], Removed),
        Same == Head
    ),
    member(Earlier, Before),
    \+ has_note(passive, Earlier).

is_as_general(Heads, Guard, Earlier, Head) :-
    terms_from(Heads, Earlier, Active, Partners),
    copy_term([Active|Partners]-Guard, General),
    terms_from(Heads, Head, Term, Others),
    permutation(Others, Order),
    subsumes_term(General, [Term|Order]-Guard).

terms_from(Heads, Head, Term, Others) :-
    once(( select(Same, Heads, Rest), Same == Head )),
    maplist(arg(2), [Head|Rest], [Term|Others]).
