:- module(chr_agg_matches,
          [ join/6,                     % +Heads, +Context, +Fixed0, -Fixed, +Used0, -Used
            blocks/4,                   % +Rule, +Fixed, +Used, +Absence
            applicable_match/3,         % +Rule, :Admits, -Fixed
            calculating/2,              % +Definition, -Rule
            is_atomic_scope_open/0,
            has_fired/1                 % +Rule
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [foldl/4, maplist/3]).
:- use_module(library(lists), [member/2, select/3]).
:- use_module('../terms').
:- use_module('../runtime/driver', [state/1]).
:- use_module('../runtime/foreign', [engine_has_fired/4, engine_open_scope/1]).
:- use_module(evaluate).
:- use_module(written, [written_symbol/3]).

/** <module> Search the present store for matches of a written rule */

:- meta_predicate applicable_match(+, 0, -).

%!  join(+Heads:list, +Context:pair, +Fixed0:list, -Fixed:list, +Used0:list, -Used:list) is nondet.
%
%   Matches Heads with constraints whose identifiers are not in Used0. Context is Program-Search, where Search is `unlimited`
%   or search(Visits, IsWhole), which backtracking leaves as it is. A head with a known argument comes first.

join([], _, Fixed, Fixed, Used, Used).
join([First|Rest], Program-Search, Fixed0, Fixed, Used0, Used) :-
    (   select(Head, [First|Rest], Others),
        arg(2, Head, Pattern),
        arguments_of(Pattern, Arguments),
        member(Argument, Arguments),
        all_known(Fixed0, Argument)
    ->  true
    ;   Head-Others = First-Rest
    ),
    Head = head(Id-Term, Pattern, _, _),
    has_room(Search, 0),
    candidates(Program, Fixed0, Pattern, Pairs),
    length(Pairs, Count),
    has_room(Search, Count),
    member(Id-Term, Pairs),
    \+ memberchk(Id, Used0),
    match_term(Fixed0, Pattern, Term, Fixed1),
    join(Others, Program-Search, Fixed1, Fixed, [Id|Used0], Used).

has_room(unlimited, _) :-
    !.
has_room(Search, Visits) :-
    arg(1, Search, Room),
    (   Room > 0
    ->  Left is Room - Visits,
        nb_setarg(1, Search, Left)
    ;   nb_setarg(2, Search, false),
        fail
    ).

%!  blocks(+Rule:dict, +Fixed:list, +Used:list, +Absence) is nondet.
%
%   Absence is one of the rule's `absences`, and its heads are bound to what matches them.

blocks(Rule, Fixed, Used, negated(Heads, Guard)) :-
    join(Heads, Rule.program-unlimited, Fixed, Locked, Used, _),
    call_guard(Rule, Locked, Guard).

%!  applicable_match(+Rule:dict, :Admits, -Fixed:list) is nondet.
%
%   The heads of Rule match, Admits succeeds, and then its aggregates, guard and negated heads hold. A match that
%   raises an error does not count. The history is not looked at.

applicable_match(Rule, Admits, Fixed) :-
    join(Rule.constraints, Rule.program-unlimited, [], Matched, [], Used),
    call(Admits),
    catch(( foldl(holds(Rule), Rule.aggregates, Matched, Fixed),
            once(call_guard(Rule, Fixed, Rule.test)),
            \+ ( member(Absence, Rule.absences), blocks(Rule, Fixed, Used, Absence) )
          ),
          error(_, _),
          fail).

holds(Rule, Aggregate, Fixed0, Fixed) :-
    evaluate_aggregate(Rule, Aggregate, Fixed0, Fixed, Outcome),
    arg(1, Outcome, holds).

%!  calculating(+Definition:dict, -Rule:dict) is det.
%
%   The guard of Rule is what the body of Definition has besides derived constraints. It cannot bind the store's variables.

calculating(Definition, Rule) :-
    get_dict(calculations, Definition, Goal),
    Rule = Definition.put(_{guard:Goal, test:Goal, locking:on}).

%!  is_atomic_scope_open is semidet.

is_atomic_scope_open :-
    state(State),
    \+ engine_open_scope(State).

%!  has_fired(+Rule:dict) is semidet.
%
%   The history has this match.

has_fired(Rule) :-
    once(( member(Record, Rule.records), is_recorded(Rule.program, Record) )).

is_recorded(_, by_age).
is_recorded(Program, Record-Pairs) :-
    maplist(table_and_identifier(Program), Pairs, Heads),
    state(State),
    engine_has_fired(State, Program, Record, Heads).

table_and_identifier(Program, Id-Term, Number-Id) :-
    symbol_of(Term, Symbol),
    once(written_symbol(Program, Symbol, Number)).
