:- module(chr_agg_dismissals,
          [ add_dismissals/2,           % +Program0, -Program
            dismissed_term/2            % +Term0, -Term
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [foldl/4, include/3]).
:- use_module(library(lists), [append/3, member/2]).
:- use_module('../../terms').
:- use_module('../read/declarations', [hidden_symbol/3]).
:- use_module(joins, [map_attempts/3]).

/** <module> What chr_remove/1 runs

A constraint whose removal anything follows gets a procedure for the event `dismiss`. That removes it and runs
the same events as a rule would.

Inside an atomic scope, the rules that it retries have to wait, and the record might be freed meanwhile. So
they are retried for a hidden _copy_, '$dismissed_item'(...) for item(...), which waits as a new constraint
does.
*/

%!  add_dismissals(+Program0:dict, -Program:dict) is det.

add_dismissals(Program0, Program) :-
    _{symbols:Symbols0, procedures:Procedures0} :< Program0,
    findall(Symbol-Event, ( member(procedure(Event, Symbol, _), Procedures0), follows_removal(Event) ), Handled),
    foldl(dismissal(Program0, Handled), Symbols0, Parts, []),
    include(subsumes_term(_-_), Parts, Copies),
    include(subsumes_term(procedure(_, _, _)), Parts, Own),
    append(Symbols0, Copies, Symbols),
    append(Procedures0, Own, Procedures),
    map_attempts(withdrawal(Own), Program0.put(_{symbols:Symbols, procedures:Procedures}), Program).

%   That is also how a derived constraint leaves the store.

withdrawal(Own, _, Steps0, Steps) :-
    (   append(Before, [dismiss(Id, Name/Arity)|After], Steps0)
    ->  functor(Pattern, Name, Arity),
        (   memberchk(procedure(dismiss, Name/Arity, _), Own)
        ->  Last = notify(dismiss, Id, Name/Arity)
        ;   Last = remove(Id)
        ),
        append(Before, [load(Id, Pattern, []), Last|After], Steps)
    ;   Steps = Steps0
    ).

follows_removal(Event) :-
    memberchk(Event, [losing, leaving, removed, lapse, removal]).

%   Gives procedures and hidden symbols. The tools follow every removal.

dismissal(Program, Handled, Name/Arity-Info) -->
    (   { Info.hidden == false,
          ( memberchk(Name/Arity-_, Handled) ; get_dict(tools, Program, _) )
        }
    ->  { functor(Pattern, Name, Arity),
          phrase(notify(Handled, Name/Arity, Id, losing), Steps, Removal),
          phrase(foldl(notify(Handled, Name/Arity, Id), [removed, lapse]), Upkeep)
        },
        retrying(Handled, Name/Arity, Info, Id, Upkeep, Removal),
        [procedure(dismiss, Name/Arity, [attempt(Info.origin, Id, Pattern, Steps)])]
    ;   []
    ).

retrying(Handled, Symbol, _, Id, Upkeep, [remove(Id)|Upkeep]) -->
    { \+ memberchk(Symbol-removal, Handled) },
    !.
retrying(Handled, Name/Arity, Info, Id, Upkeep, Steps) -->
    { atom_concat('$dismissed_', Name, CopyName),
      functor(Sample, CopyName, Arity),
      hidden_symbol(Sample, [], Symbol-Hidden),
      findall(none, between(1, Arity, _), Inspections),
      phrase(( [copy(Copy, Symbol, Id), remove(Id)],
               notify(Handled, Name/Arity, Copy, leaving),
               list(Upkeep),
               [if([wait_for_scope(Copy)], [], [notify(activate, Copy, Symbol)])]
             ),
             Steps)
    },
    [ Symbol-Hidden.put(_{inspections:Inspections, wakes_on_either_side:false}),
      procedure(activate, Symbol, [attempt(Info.origin, Own, Sample, [notify(removal, Own, Name/Arity), remove(Own)])])
    ].

notify(Handled, Symbol, Id, Event) -->
    (   { memberchk(Symbol-Event, Handled) }
    ->  [notify(Event, Id, Symbol)]
    ;   []
    ).

%!  dismissed_term(+Term0:callable, -Term:callable) is det.
%
%   If Term0 is a copy, Term is the constraint that it stands for. Otherwise it is Term0.

dismissed_term(Term0, Term) :-
    (   Term0 =.. [CopyName|Arguments],
        atom_concat('$dismissed_', Name, CopyName)
    ->  Term =.. [Name|Arguments]
    ;   Term = Term0
    ).
