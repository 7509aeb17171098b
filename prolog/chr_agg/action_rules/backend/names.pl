:- module(chr_agg_agent_names,
          [ predicate_name/3,           % +Owner, +Role, -Name
            goal_for/4,                 % +Owner, +Role, +Arguments, -Goal
            index_name/4,               % +Schema, +Symbol, +Positions, -Name
            channel_name/4              % +Schema, +Owner, +Role, -Name
          ]).
:- set_module(base(system)).

/** <module> Names for the predicates, messages and channels that the back end makes

An _owner_ is the symbol of a constraint, or temporary(FirstSymbol, Rule, Level).
Each name has a space in it, and so is none of the user's.
*/

%!  predicate_name(+Owner, +Role, -Name:atom) is det.
%
%   Role is an atom, a number for an occurrence, or Atom-Number.

predicate_name(Owner, Role, Name) :-
    (   Owner = temporary(First/Arity, Rule, Level)
    ->  format(string(Front), "~w/~d rule ~d join ~d", [First, Arity, Rule, Level])
    ;   Owner = Own/Arity,
        format(string(Front), "~w/~d", [Own, Arity])
    ),
    (   integer(Role)
    ->  format(atom(Name), "~w #~d", [Front, Role])
    ;   Role = Word-Number
    ->  format(atom(Name), "~w ~w ~w", [Front, Word, Number])
    ;   format(atom(Name), "~w ~w", [Front, Role])
    ).

%!  goal_for(+Owner, +Role, +Arguments:list, -Goal) is det.

goal_for(Owner, Role, Arguments, Goal) :-
    predicate_name(Owner, Role, Name),
    Goal =.. [Name|Arguments].

%!  index_name(+Schema:dict, +Symbol, +Positions:list, -Name:atom) is det.
%!  channel_name(+Schema:dict, +Owner, +Role, -Name:atom) is det.

index_name(Schema, Symbol, Positions, Name) :-
    ( Positions == [] -> Role = all ; Role = by-Positions ),
    channel_name(Schema, Symbol, Role, Name).

channel_name(Schema, Owner, Role, Name) :-
    predicate_name(Owner, Role, Own),
    atom_concat(Own, Schema.suffix, Name).
