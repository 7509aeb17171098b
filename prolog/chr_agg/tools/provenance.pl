:- module(chr_agg_provenance,
          [ record_stored/2,            % +Program, +Constraint
            record_firing/2,            % +Firing, -Outer
            record_for_later/2,         % +Firing, -Outer
            swap_cause/2,               % -Old, +New
            derivation/2,               % ?Constraint, -Derivation
            first_derivation/2          % ?Constraint, -Derivation
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [foldl/4, foldl/5, maplist/3, maplist/4]).
:- use_module(library(assoc)).
:- use_module(library(error), [must_be/2]).
:- use_module(library(lists), [append/3, member/2, reverse/2]).
:- use_module('../terms', [symbol_of/2]).
:- use_module('../runtime/globals').
:- use_module('../runtime/programs', [observable_program/2]).
:- use_module(evaluate, [candidates/4, fired_rule/3, is_instance/3, matched_rule/2]).
:- use_module(snapshots, [in_snapshot/2, snapshot_of/3]).
:- use_module(supports, [present_support/3]).
:- use_module(words).
:- use_module(written, [is_derived_in/2, written_query/4, written_symbol/3]).

/** <module> Record which firing has added each constraint

The _log_ is an assoc from identifiers to entry(Constraint, Cause). A cause is as
for chr_why/2, with Identifier-Constraint pairs in the place of derivations. The
log and the present cause are backtrackable global variables. A derived constraint needs no
log while it is stored: see supports.pl.
*/

:- multifile chr_agg_globals:on_entering/1.

chr_agg_globals:on_entering(( b_setval('$chr_agg_log', []), b_setval('$chr_agg_cause', []), b_setval('$chr_agg_mirrors', []) )).

log(Log) :-
    empty_assoc(Empty),
    global_value('$chr_agg_log', Empty, Log).

%!  swap_cause(-Old, +New) is det.
%
%   From now on, New is the cause of the constraints that are stored.

swap_cause(Old, New) :-
    global_value('$chr_agg_cause', called, Old),
    b_setval('$chr_agg_cause', New).

%!  record_stored(+Program:atom, +Constraint:pair) is det.

record_stored(Program, Id-Constraint) :-
    ( is_derived_in(Program, Constraint) -> Cause = derived ; global_value('$chr_agg_cause', called, Cause) ),
    log(Log0),
    put_assoc(Id, Log0, entry(Constraint, Cause), Log),
    b_setval('$chr_agg_log', Log).

%!  record_firing(+Firing:pair, -Outer) is det.
%
%   Firing is Rule-Elements, as fired_rule/3 gives them. It becomes the present
%   cause, and Outer is the one before.

record_firing(Firing, Outer) :-
    cause(Firing, Cause),
    swap_cause(Outer, Cause).

%!  record_for_later(+Firing, -Outer) is det.
%
%   The same for a firing as its event brings it. Where a snapshot can tell the elements
%   of its aggregates, the cause is later(Firing, Snapshot).

record_for_later(Firing, Outer) :-
    Firing = firing(Match, _, _),
    matched_rule(Match, Rule),
    (   Rule.aggregates \== [],
        maplist(read_patterns(Rule.program), Rule.aggregates, Lists),
        term_attvars(Firing, [])
    ->  findall(Symbol, ( member(Patterns, Lists), member(Pattern, Patterns), symbol_of(Pattern, Symbol) ), All),
        sort(All, Symbols),
        snapshot_of(Rule.program, Symbols, Snapshot)
    ;   Snapshot = none
    ),
    (   Snapshot == none
    ->  fired_cause(Firing, Cause)
    ;   Cause = later(Firing, Snapshot)
    ),
    swap_cause(Outer, Cause).

%   Fails if a guard in the goal might give another answer later.

read_patterns(Program, aggregate(_, query(Number, _, _, _), _, _), Patterns) :-
    once(written_query(Program, Number, _, View)),
    View.pure == true,
    maplist(arg(2), View.heads, Own),
    append(Own, View.inner, Patterns).

fired_cause(Firing, Cause) :-
    fired_rule(Firing, Rule, Elements),
    cause(Rule-Elements, Cause).

cause(Rule-Elements, rule(Name, Location, Reasons)) :-
    _{origin:Origin, constraints:Heads, aggregates:Aggregates, negated:Negated, chosen:Chosen} :< Rule,
    rule_name(Origin, Name, Location),
    maplist(arg(1), Heads, Pairs),
    maplist(aggregate_reason(Rule, Pairs-Chosen), Aggregates, Elements, Values),
    maplist(absence_reason(Rule, Pairs-Elements), Negated, Absences),
    append(Values, Absences, Conditions),
    append(Pairs, Conditions, Reasons).

aggregate_reason(Rule, Fixed, aggregate(head(_, Term, _, _), _, _, _), Elements, aggregate(Named, Elements)) :-
    with_names(Rule, Fixed-Elements, Term, Named).

absence_reason(Rule, Fixed, Negated, absent(Named)) :-
    negated_term(Negated, Term),
    with_names(Rule, Fixed, Term, Named).

%!  first_derivation(?Constraint, -Derivation) is semidet.
%
%   Warns if there is none.

first_derivation(Constraint, Derivation) :-
    (   derivation(Constraint, Found)
    ->  Derivation = Found
    ;   print_message(warning, chr_agg(no_such_constraint(Constraint))),
        fail
    ).

%!  derivation(?Constraint, -Derivation) is nondet.

derivation(Qualified, Derivation) :-
    strip_module(Qualified, _, Pattern),
    (   var(Pattern)
    ->  true
    ;   must_be(callable, Pattern)
    ),
    findall(Program-Symbol, ( observable_program(Program, _), written_symbol(Program, Symbol, _) ), Tables),
    foldl(table_pairs, Tables, Stored, []),
    list_to_assoc(Stored, Store),
    log(Log),
    (   member(Id-(_-Constraint), Stored)
    ;   assoc_to_list(Log, Oldest),
        reverse(Oldest, Newest),
        member(Id-entry(Constraint, _), Newest),
        \+ get_assoc(Id, Store, _)
    ),
    term_attvars(Pattern, Fixed),
    is_instance(Fixed, Pattern, Constraint),
    Pattern = Constraint,
    empty_assoc(Done),
    reason(Log-Store, Id-Constraint, Derivation, Done, _).

table_pairs(Program-Name/Arity, Stored, Rest) :-
    functor(Any, Name, Arity),
    candidates(Program, [], Any, Pairs),
    foldl(in_program(Program), Pairs, Stored, Rest).

in_program(Program, Id-Constraint) -->
    [Id-(Program-Constraint)].

%   Done has the derivations that have been built, to share them. A derived constraint may now be supported by one that it
%   once caused, so a derivation can come back to where it started.

reason(Context, Id-Constraint, Derivation, Done0, Done) :-
    !,
    (   get_assoc(Id, Done0, Derivation)
    ->  Done = Done0
    ;   Context = Log-Store,
        ( get_assoc(Id, Store, Program-_) -> Status = stored ; Status = removed ),
        (   Status == stored, is_derived_in(Program, Constraint)
        ->  ( present_support(Program, Constraint, Firing) -> fired_cause(Firing, Recorded) ; Recorded = derived )
        ;   get_assoc(Id, Log, entry(_, Recorded))
        ->  true
        ;   Recorded = unrecorded
        ),
        Derivation = why(Id, Constraint, Status, Cause),
        put_assoc(Id, Done0, why(Id, Constraint, Status, above), Done1),
        reason(Context, Recorded, Cause, Done1, Done2),
        put_assoc(Id, Done2, Derivation, Done)
    ).
reason(Context, later(Firing, Snapshot), Reason, Done0, Done) :-
    !,
    % Its file may have been loaded again.
    ( in_snapshot(Snapshot, fired_cause(Firing, Found)) -> Cause = Found ; Cause = unrecorded ),
    reason(Context, Cause, Reason, Done0, Done).
reason(Context, Recorded, Reason, Done0, Done) :-
    (   parts(Recorded, Parts0, Reason, Parts)
    ->  foldl(reason(Context), Parts0, Parts, Done0, Done)
    ;   Reason-Done = Recorded-Done0
    ).

parts(rule(Name, Location, Parts0), Parts0, rule(Name, Location, Parts), Parts).
parts(aggregate(Term, Parts0), Parts0, aggregate(Term, Parts), Parts).
parts(element(Value, Parts0), Parts0, element(Value, Parts), Parts).
