:- module(reference,
          [ start/1,                    % +Case
            solve/1,                    % +Goal
            stored/1                    % -Constraints
          ]).
:- use_module(observer).
:- use_module(reference_levels).
:- use_module(reference_match).

/** <module> A naive interpreter of the semantics, for the cases of extended_generator.pl

It shares no code with the compiler. The state is in backtrackable global
variables: the store, the history, the queue of an atomic scope, and the level of what is running.
*/

symbol_order([drop, a, b, c, d, e, watching, p, q, r, s]).

start(case(Options, Rules0, _)) :-
    append(Rules0, [rule{kept:[], removed:[drop(_)-active], aggregates:[], occasions:[], given:[], negated:[],
                         guard:true, body:true, pragmas:[]}],
           Rules1),
    foldl(prepare, Rules1, Numbered, 1, _),
    partition(is_definition, Numbered, Definitions, Others),
    partition(has_priority, Others, Urgent, Rules),
    maplist(b_setval, [all_rules, rules, definitions, with_priority, options, store, history, queue, clock, level],
            [Numbered, Rules, Definitions, Urgent, Options, [], [], closed, 0, outside]).

is_definition(Rule) :-
    get_dict(defines, Rule, _).

has_priority(Rule) :-
    memberchk(priority(_), Rule.pragmas).

prepare(Original, Rule, Number, Next) :-
    copy_term(Original.put(number, Number), Rule),
    numbervars(Rule),
    Next is Number + 1.

stored(Constraints) :-
    b_getval(store, Store),
    pairs_values(Store, Newest),
    by_symbol(Newest, Newest, Sorted),
    maplist(copy_term, Sorted, Constraints).

%   Sorts Items by the declaration order of Constraints, and else leaves their order.

by_symbol(Constraints, Items, Sorted) :-
    symbol_order(Names),
    maplist({Names}/[C, Rank]>>( functor(C, Name, _), nth1(Rank, Names, Name) -> true ), Constraints, Ranks),
    pairs_keys_values(Pairs, Ranks, Items),
    keysort(Pairs, SortedPairs),
    pairs_values(SortedPairs, Sorted).

option(Name, Value) :-
    b_getval(options, Options),
    memberchk(Name-Value, Options).

alive(Id) :-
    b_getval(store, Store),
    memberchk(Id-_, Store).

for_each([], _).
for_each([Item|Items], Goal) :-
    call(Goal, Item),
    for_each(Items, Goal).

                /*******************************
                *             GOALS            *
                *******************************/

solve((A, B)) :- !, solve(A), solve(B).
solve((A = B -> Then ; Else)) :- !, ( solve(A = B) -> solve(Then) ; solve(Else) ).
solve((If -> Then ; Else)) :- !, ( call(If) -> solve(Then) ; solve(Else) ).
solve((A ; B)) :- !, ( solve(A) ; solve(B) ).
solve(A = B) :- !, step(unify(A, B)).
solve(chr_atomically(Goal)) :- !, step(atomically(solve(Goal))).
solve(transaction(Goal)) :- !, ignore(( once(solve(Goal)), stored(Store), ground(Store) )).
solve(chr_settle) :- !, ( b_getval(queue, closed) -> settle ; permission_error(settle, chr_store, scope) ).
solve(log_change(Change)) :- !, stored(Store), include(is_derived, Store, Model), log(changed(Change, Model)).
solve(remove_newest(Symbol)) :- !, remove_newest(Symbol).
solve(run_goals(each, Goals)) :- !, for_each(Goals, solve).
solve(run_goals(any, Goals)) :- !, member(Goal, Goals), solve(Goal).
solve(run_goals(first, Goals)) :- !, once(solve(run_goals(any, Goals))).
solve(run_goals(undone, Goals)) :- !, \+ \+ solve(run_goals(each, Goals)).
solve(Goal) :- memberchk(Goal, [true, fail, log(_), log_choice(_)]), !, call(Goal).
solve(Constraint) :-
    step(( add(Constraint, Entry), schedule(activate(Entry)) )).

add(Constraint, Id-Constraint) :-
    b_getval(clock, Last),
    Id is Last + 1,
    b_setval(clock, Id),
    b_getval(store, Store),
    b_setval(store, [Id-Constraint|Store]),
    allow_reapply.

%   Takes the newest constraint with this name whose removal succeeds, if there is one.

remove_newest(Name/Arity) :-
    b_getval(store, Store0),
    (   member(Id-Constraint, Store0),
        functor(Constraint, Name, Arity),
        step(remove(Id))
    ->  true
    ;   true
    ).

remove(Id) :-
    b_getval(store, Store0),
    b_getval(rules, Rules),
    departure(Store0, Rules, Id, Departure),
    exclude(is_among([Id]), Store0, Store),
    b_setval(store, Store),
    allow_reapply,
    schedule(retry_all(Rules, Departure)).

atomically(Goal) :-
    (   b_getval(queue, closed)
    ->  b_setval(queue, []),
        call(Goal),
        b_getval(queue, Latest),
        b_setval(queue, closed),
        reverse(Latest, Waiting),
        for_each(Waiting, call)
    ;   call(Goal)
    ).

schedule(Goal) :-
    b_getval(queue, Queue),
    (   Queue == closed
    ->  call(Goal)
    ;   b_setval(queue, [Goal|Queue])
    ).

%   Each variable wakes its constraints in turn. Two variables wake those of
%   both, but nothing if one of them has none.

unify(A, B) :-
    (   var(A), var(B)
    ->  maplist(holders, [A, B], [Left, Right]),
        (   ( A == B ; Left == [] ; Right == [] )
        ->  Turns = []
        ;   holders(A-B, Both),
            Turns = [Both]
        ),
        A = B
    ;   term_variables(A-B, Variables),
        maplist(holders, Variables, All),
        A = B,
        foldl([V, Holders, T0, T]>>( var(V) -> T0 = T ; T0 = [Holders|T] ), Variables, All, Turns, [])
    ),
    allow_reapply,
    append(Turns, Woken),
    for_each(Woken, schedule_wake).

holders(Term, Holders) :-
    term_variables(Term, Variables),
    b_getval(store, Store),
    include(has_any(Variables), Store, Newest),
    reverse(Newest, Oldest),
    pairs_values(Oldest, Constraints),
    by_symbol(Constraints, Oldest, Holders).

has_any(Variables, _-Constraint) :-
    member(Variable, Variables),
    contains_var(Variable, Constraint),
    !.

schedule_wake(Entry) :-
    schedule(wake(Entry)).

                /*******************************
                *        LEVELS 2 AND 3        *
                *******************************/

step(Goal) :-
    ( b_getval(level, outside) -> at_level(ordinary, ( Goal, settle )) ; call(Goal) ).

at_level(Level, Goal) :-
    b_getval(level, Before),
    b_setval(level, Level),
    call(Goal),
    b_setval(level, Before).

settle :-
    (   model_changes(Gone, New)
    ->  as_engine_changed(Gone, New, Changes, Oldest),
        atomically(change_store(Changes, Oldest)),
        settle
    ;   \+ b_getval(level, priority),
        next_match(Rule, Ids)
    ->  at_level(priority, try_match(Rule, Ids)),
        settle
    ;   true
    ).

is_derived(Constraint) :-
    memberchk(Constraint, [p(_), q(_, _), r(_), s(_, _)]).

model_changes(Gone, New) :-
    b_getval(definitions, [First|Others]),
    b_getval(store, Store),
    partition([_-Constraint]>>( \+ \+ is_derived(Constraint) ), Store, Derived, Ordinary),
    least_model([First|Others], Ordinary, Model),
    pairs_values(Derived, Unsorted),
    sort(Unsorted, Present),
    Model \== Present,
    ord_subtract(Present, Model, Gone),
    ord_subtract(Model, Present, New).

change_store(Changes, Oldest) :-
    partition(subsumes_term(went(_)), Changes, Removals, Additions),
    maplist(withdraw, Removals),
    maplist(add, Oldest, Entries),
    maplist(schedule_activation(Entries), Additions).

withdraw(went(Constraint)) :-
    b_getval(store, Store),
    memberchk(Id-Constraint, Store),
    remove(Id).

schedule_activation(Entries, came(Constraint)) :-
    memberchk(Id-Constraint, Entries),
    schedule(activate(Id-Constraint)).

next_match(Rule, Ids) :-
    b_getval(with_priority, Rules),
    findall(Priority-Number-Heads, ( member(Own, Rules), applies(Own, Number, Heads, Priority) ), Matches),
    most_urgent(Matches, Urgent),
    maplist(as_logged, Urgent, Choices),
    as_engine_chose(Choices, Rule-Ids).

applies(Rule, Number, Number-Ids, Priority) :-
    get_dict(number, Rule, Number),
    heads(Rule, Heads),
    pairs_keys(Heads, Patterns),
    b_getval(store, Store),
    matches(Patterns, Store, [], [], Matches),
    member(Ids-Env0, Matches),
    memberchk(priority(Expression), Rule.pragmas),
    instance(Expression, Env0, Instance),
    ground(Instance),
    \+ \+ ( applicable(Rule, Ids, Env0, Env, _), record(Rule, Ids, Env) ),
    Priority is Instance.

as_logged(Number-Ids, Logged-(Rule-Ids)) :-
    b_getval(all_rules, Rules),
    nth1(Number, Rules, Rule),
    environment(Rule, Ids, Env),
    get_dict(body, Rule, (log_choice(Term), _)),
    instance(Term, Env, Logged).

                /*******************************
                *          OCCURRENCES         *
                *******************************/

activate(Entry) :-
    b_getval(rules, Rules),
    for_each(Rules, try_rule(Entry)).

wake(Entry) :-
    activate(Entry),
    b_getval(rules, Rules),
    for_each(Rules, retry(woken, Entry)).

heads(Rule, Heads) :-
    append(Rule.removed, Rule.kept, Heads).

try_rule(Entry, Rule) :-
    heads(Rule, Heads),
    findall(Position, ( Rule.given == [], nth1(Position, Heads, _-active) ), Positions),
    for_each(Positions, try_occurrence(Entry, Rule, Heads)),
    retry(active, Entry, Rule).

try_occurrence(Id-Constraint, Rule, Heads, Position) :-
    nth1(Position, Heads, Pattern-_, Others),
    (   match(Pattern, Constraint, [], Env)
    ->  pairs_keys(Others, Patterns),
        loops(Patterns, [Id], [Id], Env, insert_and_fire(Rule, Position, Id))
    ;   true
    ).

insert_and_fire(Rule, Position, Id, Partners, Env) :-
    nth1(Position, Ids, Id, Partners),
    try_firing(Rule, [], Ids, Env).

%   Nested loops over the store as it is when each starts. They go on while
%   all of Needed are alive.

loops(Patterns, Apart, Needed, Env, Goal) :-
    loops(Patterns, Apart, Needed, [], Env, Goal).

loops(Patterns, Apart, Needed, Chosen, Env, Goal) :-
    (   \+ maplist(alive, Needed)
    ->  true
    ;   Patterns = [Pattern|Rest]
    ->  b_getval(store, Store),
        for_each(Store, try_partner(Pattern, Rest, Apart, Needed, Chosen, Env, Goal))
    ;   reverse(Chosen, Ids),
        call(Goal, Ids, Env)
    ).

try_partner(Pattern, Rest, Apart, Needed, Chosen, Env0, Goal, Id-Constraint) :-
    (   \+ memberchk(Id, Apart),
        match(Pattern, Constraint, Env0, Env)
    ->  loops(Rest, [Id|Apart], [Id|Needed], [Id|Chosen], Env, Goal)
    ;   true
    ).

                /*******************************
                *           TRIGGERS           *
                *******************************/

%   A trigger is trigger(Pattern, Others, Shared, Guard): Others must be in the
%   store, and the heads must agree with Pattern on Shared.

retry(Event, Entry, Rule) :-
    findall(Trigger, trigger(Event, Rule, Trigger), Triggers0),
    list_to_set(Triggers0, Triggers),
    for_each(Triggers, run_trigger(Event, Entry, Rule)).

run_trigger(Event, Id-Constraint, Rule, trigger(Pattern, Others, Shared, Guard)) :-
    (   match(Pattern, Constraint, [], Env)
    ->  ( Event == removal -> Needed = [] ; Needed = [Id] ),
        loops(Others, [Id], Needed, Env, join_heads(Rule, Shared, Guard, Needed))
    ;   true
    ).

join_heads(Rule, Shared, Guard, Needed0, Ids, Own) :-
    include(binds_one_of(Shared), Own, Agreed),
    variables(Rule.kept-Rule.removed, HeadVariables),
    include(binds_one_of(HeadVariables), Agreed, Env),
    append(Ids, Needed0, Needed),
    heads(Rule, Heads),
    pairs_keys(Heads, Patterns),
    loops(Patterns, [], Needed, Env, fire_if_blocked(Rule, Guard, Own, Agreed)).

binds_one_of(Variables, Variable-_) :-
    memberchk(Variable, Variables).

fire_if_blocked(Rule, Guard, Own, Agreed, Ids, Env) :-
    append(Env, Own, Both),
    (   holds(Guard, Both)
    ->  try_firing(Rule, Agreed, Ids, Env)
    ;   true
    ).

variables(Term, Variables) :-
    findall(Variable, ( sub_term(Variable, Term), Variable = '$VAR'(_) ), All),
    sort(All, Variables).

trigger(Event, Rule, trigger(Pattern, Others, Agreed, true)) :-
    Rule.given \== [],
    !,
    Rule.occasions = [Event-Constraints],
    select(Pattern, Constraints, Others),
    shared(Rule, Rule.aggregates, Shared),
    append(Rule.given, Shared, Agreed).
trigger(Event, Rule, trigger(Pattern, [], Shared, true)) :-
    memberchk(Event, [active, removal]),
    append(Before, [Aggregate|_], Rule.aggregates),
    shared(Rule, Before, Shared),
    goal_constraint(Aggregate, Pattern).
trigger(Event, Rule, trigger(Pattern, Others, Shared, true)) :-
    member(Event-Constraints, Rule.occasions),
    select(Pattern, Constraints, Others),
    shared(Rule, Rule.aggregates, Shared).
trigger(Event, Rule, Trigger) :-
    negated_conjunct(Rule, Pattern, Others, Guard),
    shared(Rule, Rule.aggregates, Shared),
    (   option(negation_triggers, rule)
    ->  memberchk(Event, [removal, woken]),
        functor(Pattern, Name, Arity),
        functor(Any, Name, Arity),
        numbervars(Any),
        Trigger = trigger(Any, [], [], true)
    ;   Event == woken
    ->  can_turn_false(Guard),
        Trigger = trigger(Pattern, [], Shared, true)
    ;   Event == removal,
        \+ needs_others(Rule, Pattern, Others),
        variables(Rule.kept-Rule.removed-Pattern, Known),
        variables(Guard, Needed),
        (   subset(Needed, Known), \+ sub_term(is_small(_), Guard)
        ->  Trigger = trigger(Pattern, [], Shared, Guard)
        ;   Trigger = trigger(Pattern, [], Shared, true)
        )
    ).
trigger(woken, Rule, trigger(Pattern, [], Variables, true)) :-
    ( member(Pattern-passive, Rule.kept) ; member(Pattern-passive, Rule.removed) ),
    variables(Pattern, Variables),
    once(( negated_conjunct(Rule, _, _, Guard), can_turn_false(Guard), member(V, Variables), sub_term(V, Guard) )).

shared(Rule, Aggregates, Shared) :-
    maplist(given, Aggregates, Results),
    variables(Rule.kept-Rule.removed-Results, Shared).

given(agg(Kind, _, Constraints, Rest, Result, _), Given) :-
    (   memberchk(Kind, [argmin, argmax, takemin, takemax])
    ->  convlist(given, Rest, Inner),
        Given = Constraints-Inner
    ;   Given = Result
    ).

goal_constraint(agg(_, _, Constraints, Rest, _, active), Pattern) :-
    (   member(Pattern, Constraints)
    ;   member(Nested, Rest),
        goal_constraint(Nested, Pattern)
    ).

negated_conjunct(Rule, Pattern, Others, Guard) :-
    member(Constraints-Guard, Rule.negated),
    select(Pattern, Constraints, Others),
    functor(Pattern, Name, Arity),
    \+ memberchk(passive(Name/Arity), Rule.pragmas).

can_turn_false(Guard) :-
    once(( sub_term(Goal, Guard), memberchk(Goal, [_ \== _, var(_), is_small(_)]) )).

%   Which matches this conjunct could block depends on the others.

needs_others(Rule, Pattern, Others) :-
    variables(Rule.kept-Rule.removed, Positive),
    variables(Others, Theirs),
    member(Variable, Positive),
    memberchk(Variable, Theirs),
    \+ sub_term(Variable, Pattern),
    !.

%   Matches are the heads for which the constraint, just before it goes, is
%   part of a match of a negated conjunction. Newest first.

blocked_by(Store, Id-Constraint, Rule, Number-Matches) :-
    Number = Rule.number,
    heads(Rule, Heads),
    pairs_keys(Heads, Patterns),
    findall(Ids,
            ( option(negation_triggers, matching),
              Rule.given == [],
              negated_conjunct(Rule, Pattern, Others, _),
              needs_others(Rule, Pattern, Others),
              match(Pattern, Constraint, [], Env),
              append(Others, Patterns, All),
              matches(All, Store, [Id], Env, Found),
              member(Both-_, Found),
              same_length(Others, Witnesses),
              append(Witnesses, Ids, Both)
            ),
            Unsorted),
    sort(0, @>, Unsorted, Matches).

retry_after_removal(Entry-Blocked, Rule) :-
    retry(removal, Entry, Rule),
    memberchk(Rule.number-Matches, Blocked),
    for_each(Matches, try_match(Rule)).

try_match(Rule, Ids) :-
    (   environment(Rule, Ids, Env)
    ->  try_firing(Rule, [], Ids, Env)
    ;   true
    ).

environment(Rule, Ids, Env) :-
    heads(Rule, Heads),
    b_getval(store, Store),
    foldl(match_head(Store), Heads, Ids, [], Env).

match_head(Store, Pattern-_, Id, Env0, Env) :-
    memberchk(Id-Constraint, Store),
    match(Pattern, Constraint, Env0, Env).

                /*******************************
                *            FIRING            *
                *******************************/

applicable(Rule, Ids, Env0, Env, Taken) :-
    b_getval(store, Store),
    applicable(Rule, Store, Ids, Env0, Env, Taken).

try_firing(Rule, Agreed, Ids, Env0) :-
    include(binds_one_of(Rule.given), Agreed, Given),
    append(Given, Env0, Env1),
    (   applicable(Rule, Ids, Env1, Env, Taken),
        forall(member(Variable-Value, Agreed), match(Variable, Value, Env, _)),
        record(Rule, Ids, Env)
    ->  fire(Rule, Ids, Taken, Env)
    ;   true
    ).

record(Rule, Ids, Env) :-
    (   (   Rule.removed-Rule.given \== []-[]
        ;   member(agg(Kind, _, _, _, _, _), Rule.aggregates), memberchk(Kind, [takemin, takemax])
        )
    ->  true
    ;   (   memberchk(refire, Rule.pragmas)
        ->  shared(Rule, Rule.aggregates, Variables),
            instance(Variables, Env, Results)
        ;   Results = []
        ),
        b_getval(history, History0),
        (   selectchk(fired(Rule.number, Ids, Before), History0, History)
        ->  Before \== Results
        ;   History = History0
        ),
        b_setval(history, [fired(Rule.number, Ids, Results)|History])
    ).

allow_reapply :-
    b_getval(history, History0),
    include(stands, History0, History),
    b_setval(history, History).

stands(fired(Number, Ids, _)) :-
    b_getval(all_rules, Rules),
    nth1(Number, Rules, Rule),
    (   ( Rule.negated == [] ; option(negation, fire_once) )
    ->  true
    ;   environment(Rule, Ids, Env),
        applicable(Rule, Ids, Env, _, _)
    ).

fire(Rule, Ids, Taken, Env) :-
    same_length(Rule.removed, Removed),
    append(Removed, _, Ids),
    b_getval(store, Store0),
    b_getval(rules, Rules),
    (   memberchk(no_remove_trigger, Rule.pragmas)
    ->  Removed = [_|Retrying]
    ;   Retrying = Removed
    ),
    maplist(departure(Store0, Rules), Retrying, Departures),
    maplist(departure(Store0, Rules), Taken, Takings),
    append(Removed, Taken, Gone),
    exclude(is_among(Gone), Store0, Store),
    b_setval(store, Store),
    allow_reapply,
    exclude(==(Rule), Rules, OtherRules),
    instance(Rule.body, Env, Body),
    Retries = ( for_each(Departures, retry_all(Rules)), for_each(Takings, retry_all(OtherRules)) ),
    (   memberchk(atomic, Rule.pragmas)
    ->  atomically(( schedule(Retries), solve(Body) ))
    ;   call(Retries),
        solve(Body)
    ),
    include(==(Rule), Rules, Own),
    for_each(Takings, retry_all(Own)).

is_among(Ids, Id-_) :-
    memberchk(Id, Ids).

departure(Store, Rules, Id, (Id-Constraint)-Blocked) :-
    memberchk(Id-Constraint, Store),
    maplist(blocked_by(Store, Id-Constraint), Rules, Blocked).

retry_all(Rules, Departure) :-
    for_each(Rules, retry_after_removal(Departure)).
