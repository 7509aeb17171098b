:- module(chr_agg_crossings,
          [ goal_counts/1,              % -Counts
            crossing_rows/2             % +Before, -Rows
          ]).
:- set_module(base(system)).
:- use_module(library(lists), [member/2, sum_list/2]).
:- use_module(library(pairs), [group_pairs_by_key/2]).
:- use_module('../runtime/driver', [state/1]).
:- use_module('../runtime/foreign', [engine_goal_counts/3]).
:- use_module('../runtime/linker', [crossing_reason/3, goal_owner/2]).
:- use_module('../runtime/programs', [observable_program/2]).

/** <module> Which goals have gone to Prolog, how often, and why */

%!  goal_counts(-Counts:list(pair)) is det.
%
%   What this thread's engine has counted so far, for crossing_rows/2.

goal_counts(Counts) :-
    findall((Program-Name)-(IsOverdrawn-Own),
            ( observable_program(Program, _),
              state(State),
              engine_goal_counts(State, Program, Goals),
              member(goal(Name, IsOverdrawn, Own), Goals)
            ),
            Counts).

%!  crossing_rows(+Before:list(pair), -Rows:list) is det.
%
%   Rows are [Goal, Owner, Times, Why] for the crossings since Before, the most frequent first.

crossing_rows(Before, Rows) :-
    goal_counts(After),
    findall(Place-Times, ( member(Goal, After), crossings(Goal, Before, Place, Times), Times > 0 ), Pairs),
    keysort(Pairs, Sorted),
    group_pairs_by_key(Sorted, Groups),
    findall([Goal, Owner, Total, Why], ( member(place(Goal, Owner, Why)-All, Groups), sum_list(All, Total) ), Unsorted),
    findall(Total-Row, ( member(Row, Unsorted), Row = [_, _, Total, _] ), Keyed),
    sort(1, @>=, Keyed, Ordered),
    findall(Row, member(_-Row, Ordered), Rows).

crossings((Program-Name)-(IsOverdrawn-counts(_, Crossings, Detours)), Before, place(Goal, Owner, Why), Times) :-
    ( memberchk((Program-Name)-(_-Earlier), Before) -> true ; Earlier = counts(0, 0, 0) ),
    Earlier = counts(_, EarlierCrossings, EarlierDetours),
    goal_owner(Name, Owner),
    (   Times is Crossings - EarlierCrossings,
        (   crossing_reason(Program, Name, Culprit-Reason)
        ->  true
        ;   Culprit = goal,
            ( IsOverdrawn == true -> Reason = overdrawn ; Reason = given_up )
        )
    ;   Times is Detours - EarlierDetours,
        Culprit-Reason = (unification/cut)-detour
    ),
    culprit_text(Culprit, Goal),
    reason_text(Reason, Why).

culprit_text(Culprit, Text) :-
    (   Culprit == goal
    ->  Text = "all of it"
    ;   Culprit == unification/cut
    ->  Text = "a unification or cut"
    ;   format(string(Text), "~q", [Culprit])
    ).

reason_text(Reason, Text) :-
    (   reason(Reason, Format, Arguments)
    ->  format(string(Text), Format, Arguments)
    ;   format(string(Text), "it is ~w", [Reason])
    ).

reason(built_in, "the engine lacks this built-in", []).
reason(rare_case, "the engine lacks this case of the built-in", []).
reason(directly, "a built-in, called the quick way", []).
reason(library, "the engine does not run this library", []).
reason(det, "it is declared det", []).
reason(spied_on, "it is spied on", []).
reason(transparent, "it is module-transparent", []).
reason(many_clauses, "it has so many clauses that Prolog's indexes are faster", []).
reason(other_program, "it is a constraint of another file", []).
reason(plain_clauses, "the constraint has plain clauses too", []).
reason(calls_undefined(Predicate), "it calls ~q, which is undefined", [Predicate]).
reason(calls_constraint, "the guard calls a constraint", []).
reason(changes_terms, "it changes a term in place", []).
reason(shared_mutation(Predicate), "~q changes terms in place", [Predicate]).
reason(impure_function, "it reads the clock or a random number", []).
reason(large_or_dict, "it has a dict or a very large term", []).
reason(unusual_goal, "it uses a control construct that the engine lacks", []).
reason(unknown_closure, "the closure is a control construct, or no goal", []).
reason(temporary_module, "its module is temporary", []).
reason(protected, "the flag protect_static_code or iso is set", []).
reason(switched_off, "native_helpers or native_goals is disabled", []).
reason(debug_mode, "the thread is in debug mode", []).
reason(overdrawn, "it needed Prolog or its terms so much that it is faster there", []).
reason(given_up, "it came to something that needs Prolog, or events were being recorded", []).
reason(detour, "it concerns Prolog's variables or choice points", []).
