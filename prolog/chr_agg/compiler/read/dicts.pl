:- module(chr_agg_dicts,
          [ lift_dicts/5                % +Symbols, +Heads0, -Heads, +Guard0, -Guard
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [foldl/5]).
:- use_module('../../terms').
:- use_module(declarations, [declared/3]).

/** <module> Move dict patterns from heads to the guard

The order of a dict's arguments differs from process to process, so the
engine does not take dicts apart.
*/

%!  lift_dicts(+Symbols:list, +Heads0:list, -Heads:list, +Guard0, -Guard) is det.

lift_dicts(Symbols, Heads0, Heads, Guard0, Guard) :-
    foldl(lift_head(Symbols), Heads0, Heads, Matches, []),
    (   Matches == []
    ->  Guard = Guard0
    ;   conjunction(Matches, Match),
        Guard = (Match, Guard0)
    ).

lift_head(Symbols, head(Id, Term0, Fate, Notes), head(Id, Term, Fate, Notes)) -->
    (   { declared(Symbols, Term0, _) }
    ->  without_dicts(Term0, Term)
    ;   { Term = Term0 }
    ).

without_dicts(Term0, Term) -->
    (   { is_dict(Term0) }
    ->  [Term = Term0]
    ;   { compound(Term0) }
    ->  { compound_name_arguments(Term0, Name, Arguments0) },
        foldl(without_dicts, Arguments0, Arguments),
        { compound_name_arguments(Term, Name, Arguments) }
    ;   { Term = Term0 }
    ).
