:- module(chr_agg_agent_occurrences,
          [ occurrence_clause/3,        % +Schema, +Symbol, -Term
            occurrence_meeting/3        % +Schema, +Owner, -Term
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [include/3, maplist/3, maplist/4]).
:- use_module(library(lists), [append/3, last/2, nth1/3, nth1/4]).
:- use_module('../../terms').
:- use_module('../../compiler/core/builtins', [simple_test/2]).
:- use_module('../../compiler/read/options', [optimizes/2]).
:- use_module(firing).
:- use_module(joins, [offer_to_temporaries//5, temporary/4]).
:- use_module(names).
:- use_module(schema, [is_private/3, occurrence/5, private_channel/4]).

/** <module> What an active constraint does at each occurrence, and how it is answered

It offers the message Occurrence(Constraint, Fired) to the agents of its partners,
whose predicate `meets` tries the rule. Fired is for handed_back/2. Its last
occurrence is one more, which stores it.

Single-headed rules in a row are tried in one clause, and need neither agent nor
channel.
*/

longest_merge(8).

%!  occurrence_clause(+Schema:dict, +Symbol, -Term:pair) is nondet.

occurrence_clause(Schema, Symbol, Term) :-
    clause_from(Schema, Symbol, 1, Term).

clause_from(Schema, Symbol, Number, Term) :-
    goal_for(Symbol, Number, [Record], Head),
    (   occurrence(Schema, Symbol, Number, Rule, _)
    ->  longest_merge(Room),
        tries(Schema, Symbol, Number, Room, Record = Opened, Next, Body),
        (   Term = Rule.origin-(Head :- Record = Opened, Body)
        ;   clause_from(Schema, Symbol, Next, Term)
        )
    ;   goal_for(Symbol, store, [Record], Store),
        memberchk(Symbol-Info, Schema.symbols),
        Term = Info.origin-(Head :- Store)
    ).

is_merged(Schema, Rule) :-
    _{heads:[_]} :< Rule,
    optimizes(Schema, merged_rules).

%   Body tries the occurrences from Number on, and calls the clause for Next. Active
%   is the goal that has taken the constraint apart.

tries(Schema, Symbol, Number, Room, Active, Next, Body) :-
    once(occurrence(Schema, Symbol, Number, Rule, Place)),
    Active = (Record = constr(_, Alive, _, _, _, _)),
    nth1(Place, Rule.heads, head(Record, _, Fate, _)),
    Following is Number + 1,
    (   is_merged(Schema, Rule),
        Room > 1,
        occurrence(Schema, Symbol, Following, Second, _),
        is_merged(Schema, Second)
    ->  Left is Room - 1,
        tries(Schema, Symbol, Following, Left, Active, Next, Rest)
    ;   Next = Following,
        goal_for(Symbol, Next, [Record], Rest)
    ),
    goal_for(Symbol, store, [Record], Store),
    ( needs_agents(Schema, Rule, Place) -> Goals = [Store|Own] ; Goals = Own ),
    (   is_merged(Schema, Rule)
    ->  in_line(Schema, Rule, Fate, Active, Rest, Own)
    ;   goal_for(Symbol, Number, [Record, Fired], Message),
        offering(Schema, Rule, Place, Message, Active, Offer),
        afterwards(Rule, Fate, Fired, Alive, Rest, Afterwards),
        append(Offer, [Afterwards], Own)
    ),
    conjunction(Goals, Body).

needs_agents(Schema, Rule, Place) :-
    (   Rule.steps == prolog
    ->  true
    ;   is_private(Schema, Rule, Place)
    ).

in_line(Schema, Rule, Fate, Active, Rest, Goals) :-
    phrase(open_heads(Rule.heads, [fields(_, Alive, _)], [], Known), [Active|Match]),
    firing(Schema, Rule, 1, [fields(_, Alive, _)], Known, Tests-Removals),
    body_goal(Rule, Body),
    conjuncts(Body, Goals0),
    maplist(append, [Match, Removals], [Tests, Goals0], Lists),
    maplist(conjunction, Lists, [Condition, Then]),
    (   Fate == removed
    ->  Goals = [( Condition -> Then ; Rest )]
    ;   Goals = [( Condition -> Then ; true ), ( var(Alive) -> Rest ; true )]
    ).

offering(Schema, Rule, Place, Message, Active, Goals) :-
    nth1(Place, Rule.heads, Head),
    phrase(open_heads([Head], [fields(_, Alive, Channels)], [], Known), [Active|Match]),
    own_tests(Schema, Rule, Known, Own),
    append(Match, Own, Tests),
    length(Rule.heads, Count),
    (   is_private(Schema, Rule, Place)
    ->  private_channel(Schema, Rule, Place, Channel-Channels),
        Goals = [chr_ar:offer(Channel, Message, Alive)]
    ;   (   Count =:= 2
        ->  Other is 3 - Place,
            phrase(offer_to(Rule, Other, Message, Alive), Offer)
        ;   Level is Count - 1,
            phrase(offer_to_temporaries(Schema, Rule, Level, Message, Alive), Offer)
        ),
        guarded_goal(Tests, Offer, Goal),
        Goals = [Goal]
    ).

%   The tests on the active constraint alone, of those that start the guard and
%   cannot raise an error.

own_tests(Schema, Rule, Known, Tests) :-
    (   optimizes(Schema, early_guards)
    ->  conjuncts(Rule.guard, Goals),
        once(( append(Safe, Rest, Goals), \+ ( Rest = [Goal|_], is_safe(Goal) ) )),
        include(all_known(Known), Safe, Tests)
    ;   Tests = []
    ).

is_safe(Goal) :-
    nonvar(Goal),
    simple_test(Goal, Step),
    Step \= compare(_, _, _).

%   The body gets variables of its own, as the match above may not have been made.

afterwards(Original, Fate, Fired, Alive, Rest, Goal) :-
    Onwards = ( var(Alive) -> Rest ; true ),
    (   Fate == removed
    ->  copy_term(Original, Rule),
        handed_back(Rule, Values),
        body_goal(Rule, Body),
        ( atom(Values) -> Then = Body ; Then = ( Fired = Values, Body ) ),
        Goal = ( nonvar(Fired) -> Then ; Onwards )
    ;   Goal = Onwards
    ).

%!  occurrence_meeting(+Schema:dict, +Owner, -Term:pair) is nondet.
%
%   Term is a clause of `meets` that tries a whole match. Owner is a symbol, or a
%   temporary.

occurrence_meeting(Schema, Owner, Origin-(Head :- Body)) :-
    occurrence(Schema, Symbol, Number, Rule, Place),
    _{origin:Origin, heads:Heads} :< Rule,
    meeting(Schema, Rule, Place, Owner, Sender, Self),
    goal_for(Symbol, Number, [Sender, Fired], Message),
    goal_for(Owner, meets, [Message, Self], Head),
    phrase(( open_heads(Heads, Fields, [], Known), apart(Heads, Fields) ), Match),
    firing(Schema, Rule, Place, Fields, Known, Tests-Removals),
    (   nth1(Place, Heads, head(_, _, removed, _))
    ->  handed_back(Rule, Values),
        Last = (Fired = Values)
    ;   body_goal(Rule, Last)
    ),
    append(Match, Tests, Condition),
    conjuncts(Last, Finish),
    append(Removals, Finish, Then),
    guarded_goal(Condition, Then, Body).

%   The agent of Self, which is one of Owner, gets the message from Sender.

meeting(Schema, Rule, Place, Owner, Sender, Self) :-
    _{heads:Heads} :< Rule,
    (   Heads = [Only]
    ->  \+ is_merged(Schema, Rule),
        head_owner(Only, Owner, Self)
    ;   Heads = [_, _]
    ->  nth1(Place, Heads, head(Sender, _, _, _), [Partner]),
        head_owner(Partner, Owner, Self)
    ;   length(Heads, Count),
        Level is Count - 1,
        last(Heads, Last),
        (   Place =:= Count
        ->  temporary(Rule, Level, Owner, Self),
            arg(1, Last, Sender)
        ;   temporary(Rule, Level, _, Sender),
            head_owner(Last, Owner, Self)
        )
    ).
