:- module(chr_agg_obstacles,
          [ near_matches/4              % +Rule, +Focus, -Findings, -IsWhole
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [convlist/3, maplist/3]).
:- use_module(library(lists), [append/2, append/3, max_member/2, member/2, nth1/3, select/3]).
:- use_module(library(pairs), [pairs_keys/2, pairs_values/2]).
:- use_module(library(solution_sequences), [distinct/2, limit/2]).
:- use_module('../terms').
:- use_module('../compiler/read/heads', [has_note/2, write_head/2]).
:- use_module(agenda, [first_in_line/1]).
:- use_module(evaluate).
:- use_module(matches).
:- use_module(words).
:- use_module(written, [is_derived_in/2]).

/** <module> Find what stops each near match of a rule

A _finding_ is finding(Rank, Matched, Obstacle), with all variables named.
Matched are the constraints and aggregates that have matched, and Rank is
greater the nearer the rule is to firing. An obstacle is one of

  | missing(Patterns)            | Each is Pattern-Hint: `none`, `derived`, taken(Term) or unbound(Term) |
  | aggregate(Term, Value, Matches) | Value is as in values.pl, and a match is a list of constraints |
  | guard(Goal, Bindings)        | As written, and Name = Value for its variables |
  | blocked(Negated, Terms)      | |
  | raised(Goal, Error)          | |
  | no_event(Head)               | Only its event head can try the rule |
  | fired                        | The history has the match |
  | untried(Causes)              | Each is newest(Term), passive(Term) or `atomic` |
  | calculation(Goal, Bindings)  | As guard/2, in the body of a definition |
  | unready(Goal)                | It raises an instantiation error, in a definition |
  | not_ground(Term)             | A derived constraint of the body, or the priority |
  | derives(Terms, When)         | Nothing stops this definition. When is `now` or `later` |
  | waits(Priority, First)       | First is `itself`, or as first_in_line/1 gives it |
*/

most_findings(1000).
most_visits(200000).

%!  near_matches(+Rule:dict, +Focus, -Findings:list, -IsWhole:boolean) is det.
%
%   Findings are for the matches of all ordinary heads, and for those that lack
%   one. If there are none, they are for those that lack the fewest. Focus is
%   `anything` or with(Constraint).

near_matches(Plain, Focus, Findings, IsWhole) :-
    ( get_dict(priority, Plain, _), first_in_line(First) -> Rule = Plain.put(first, First) ; Rule = Plain ),
    Search = search(0, true),
    length(Rule.constraints, Count),
    maplist(findings(Rule, Focus, Search), [0, 1], [Whole, Partial]),
    append(Whole, Partial, Near),
    (   Near == [],
        between(2, Count, Lacking),
        findings(Rule, Focus, Search, Lacking, Far),
        Far \== []
    ->  Findings = Far
    ;   Findings = Near
    ),
    arg(2, Search, IsWhole).

%   Search is search(Visits, IsWhole), and backtracking leaves it as it is.

findings(Rule, Focus, Search, Lacking, Findings) :-
    most_visits(Visits),
    nb_setarg(1, Search, Visits),
    most_findings(Most),
    copy_term(Rule, Written),
    findall(Finding, limit(Most, finding(Written, Rule, Focus, Search, Lacking, Finding)), Findings),
    (   length(Findings, Most)
    ->  nb_setarg(2, Search, false)
    ;   true
    ).

finding(Written, Rule, Focus, Search, Lacking, Finding) :-
    _{program:Program, constraints:Heads} :< Rule,
    length(Absent, Lacking),
    distinct(Ids, ( choose(Absent, Heads, Present),
                    focused_join(Focus, Present, Program-Search, Fixed, Used),
                    maplist(identifier, Heads, Ids)
                  )),
    maplist(arg(2), Present, Terms),
    (   Absent == []
    ->  aside(obstacle(Written, Rule, Fixed, Terms, Found))
    ;   maplist(missing(Rule, Fixed, Used), Absent, Missing),
        Rank is -Lacking,
        Found = finding(Rank, Terms, missing(Missing))
    ),
    name_store_variables(Found, Finding).

choose([], Heads, Heads).
choose([Head|Chosen], [Head|Heads], Rest) :-
    choose(Chosen, Heads, Rest).
choose([Other|Chosen], [Head|Heads], [Head|Rest]) :-
    choose([Other|Chosen], Heads, Rest).

identifier(head(Pair, _, _, _), Id) :-
    ( var(Pair) -> Id = none ; Pair = Id-_ ).

focused_join(anything, Heads, Context, Fixed, Used) :-
    join(Heads, Context, [], Fixed, [], Used).
focused_join(with(Wanted), Heads, Program-Search, Fixed, Used) :-
    select(head(Id-Term, Pattern, _, _), Heads, Others),
    symbol_of(Pattern, Symbol),
    symbol_of(Wanted, Symbol),
    term_attvars(Wanted, Own),
    candidates(Program, Own, Wanted, Pairs),
    member(Id-Term, Pairs),
    is_instance(Own, Wanted, Term),
    match_term([], Pattern, Term, Fixed0),
    join(Others, Program-Search, Fixed0, Fixed, [Id], Used).

missing(Rule, Fixed, Used, Head, Named-Hint) :-
    get_dict(program, Rule, Program),
    \+ join([Head], Program-unlimited, Fixed, _, Used, _),
    arg(2, Head, Pattern),
    with_names(Rule, Fixed, Pattern, Named),
    (   join([Head], Program-unlimited, Fixed, _, [], _)
    ->  Hint = taken(Pattern)
    ;   is_derived_in(Program, Pattern)
    ->  Hint = derived
    ;   functor(Pattern, Name, Arity),
        functor(Any, Name, Arity),
        candidates(Program, [], Any, Pairs),
        member(Id-Term, Pairs),
        \+ memberchk(Id, Used),
        unifiable(Pattern, Term, _)
    ->  Hint = unbound(Term)
    ;   Hint = none
    ).

                /*******************************
                *         WHOLE MATCHES        *
                *******************************/

%   Written is a copy of Rule in which nothing is bound.

obstacle(Written, Rule, Fixed, Terms, Finding) :-
    aggregates(Rule.aggregates, Written, Rule, Fixed, Terms, Found),
    (   get_dict(defines, Rule, _),
        Found = finding(Rank, Matched, raised(Goal, error(instantiation_error, _)))
    ->  Finding = finding(Rank, Matched, unready(Goal))
    ;   Finding = Found
    ).

aggregates([Aggregate|Aggregates], Written, Rule, Fixed0, Terms0, Finding) :-
    Aggregate = aggregate(head(_, Term, _, _), _, _, _),
    with_names(Rule, Fixed0, Term, Before),
    attempt(Before, evaluate_aggregate(Rule, Aggregate, Fixed0, Fixed, outcome(Verdict, Value, Matches)), Raised),
    length(Terms0, Rank),
    (   Raised \== none
    ->  Finding = finding(Rank, Terms0, Raised)
    ;   Verdict == fails
    ->  maplist(match_terms, Matches, Lists),
        Finding = finding(Rank, Terms0, aggregate(Before, Value, Lists))
    ;   with_names(Rule, Fixed, Term, After),
        append(Terms0, [After], Terms),
        aggregates(Aggregates, Written, Rule, Fixed, Terms, Finding)
    ).
aggregates([], Written, Rule, Fixed, Terms, finding(Rank, Terms, Obstacle)) :-
    (   Rule.events = [Head|_]
    ->  write_head(Head, Event),
        with_names(Rule, Fixed, Event, Shown),
        Rank-Obstacle = 999-no_event(Shown)
    ;   guard_obstacle(Written, Rule, Fixed, Place, Found)
    ->  Rank is 1000 + Place,
        Obstacle = Found
    ;   once(call_guard(Rule, Fixed, Rule.test)),
        last_obstacle(Written, Rule, Fixed, Rank, Obstacle)
    ).

match_terms(match(Pairs, _, _, _), Terms) :-
    pairs_values(Pairs, Terms).

attempt(Shown, Goal, Raised) :-
    Error = error(_, _),
    catch(( once(Goal), Raised = none ), Error, Raised = raised(Shown, Error)).

%   The obstacle is the first goal that does not succeed after those before it.
%   One that goal expansion has made is shown as the whole guard.

guard_obstacle(Written, Rule, Fixed, Place, Obstacle) :-
    conjuncts(Rule.test, Goals),
    append(Before, [Goal|_], Goals),
    maplist(conjunction, [Before, [Goal]], [Earlier, Last]),
    \+ catch(call_guard(Rule, Fixed, (Earlier, Last)), error(_, _), fail),
    !,
    length([Goal|Before], Place),
    conjuncts(Written.test, Tests),
    nth1(Place, Tests, Test),
    conjuncts(Written.guard, WrittenGoals),
    ( has_variable(WrittenGoals, Test) -> Culprit = Test ; Culprit = Written.guard ),
    with_names(Written, [], Culprit, Shown),
    (   attempt(Shown, call_guard(Rule, Fixed, (Earlier, Last)), Raised)
    ->  Obstacle = Raised
    ;   once(call_guard(Rule, Fixed, Earlier)),
        bindings(Written, Rule, Fixed, Culprit, Bindings),
        Obstacle = guard(Shown, Bindings)
    ).

bindings(Written, Rule, Fixed, Goal, Bindings) :-
    maplist(arg(3), [Written.origin, Rule.origin], [Names, Values]),
    term_variables(Goal, Variables),
    convlist(binding(Names, Values, Fixed), Variables, Bindings).

binding(Names, Values, Fixed, Variable, Name = Value) :-
    once(( member(Name = Other, Names), Other == Variable )),
    memberchk(Name = Value, Values),
    ( nonvar(Value) -> true ; has_variable(Fixed, Value) ).

last_obstacle(Written, Rule, Fixed, Rank, Obstacle) :-
    maplist(arg(1), Rule.constraints, Pairs),
    pairs_keys(Pairs, Used),
    (   nth1(Place, Rule.absences, negated(Heads, Guard)),
        nth1(Place, Rule.negated, Negated),
        negated_term(Negated, Term),
        with_names(Rule, Fixed, Term, Shown),
        attempt(Shown, blocks(Rule, Fixed, Used, negated(Heads, Guard)), Raised)
    ->  maplist(arg(2), Heads, Blockers),
        Rank is 2000 + Place,
        ( Raised == none -> Obstacle = blocked(Shown, Blockers) ; Obstacle = Raised )
    ;   get_dict(defines, Rule, _)
    ->  conclusion_obstacle(Written, Rule, Fixed, Rank, Obstacle)
    ;   ( get_dict(priority, Rule, _) ; \+ is_atomic_scope_open ),
        has_fired(Rule)
    ->  Rank-Obstacle = 3000-fired
    ;   get_dict(priority, Rule, Expression)
    ->  Rank = 4000,
        priority_obstacle(Rule, Expression, Used, Obstacle)
    ;   untried(Rule, Fixed, Causes),
        Rank-Obstacle = 4000-untried(Causes)
    ).

conclusion_obstacle(Definition0, Definition, Fixed, Rank, Obstacle) :-
    maplist(calculating, [Definition0, Definition], [Written, Rule]),
    _{program:Program, conclusions:Terms} :< Rule,
    (   guard_obstacle(Written, Rule, Fixed, Place, Found)
    ->  Rank is 3000 + Place,
        ( Found = guard(Goal, Bindings) -> Obstacle = calculation(Goal, Bindings) ; Obstacle = Found )
    ;   once(call_guard(Rule, Fixed, Rule.test)),
        (   member(Term, Terms),
            \+ ground(Term)
        ->  with_names(Rule, Fixed, Term, Named),
            Rank-Obstacle = 3999-not_ground(Named)
        ;   ( forall(member(Term, Terms), is_stored(Program, Term)) -> When = now ; When = later ),
            Rank-Obstacle = 4000-derives(Terms, When)
        )
    ).

is_stored(Program, Term) :-
    candidates(Program, [], Term, Pairs),
    memberchk(_-Term, Pairs).

priority_obstacle(Rule, Expression, Used, Obstacle) :-
    (   \+ ground(Expression)
    ->  Obstacle = not_ground(priority(Expression))
    ;   attempt(Expression, Priority is Expression, Raised),
        (   Raised \== none
        ->  Obstacle = Raised
        ;   get_dict(first, Rule, First),
            First = first(_, Match, _, _),
            Match \== match(Rule.program, Rule.position, Used)
        ->  Obstacle = waits(Priority, First)
        ;   Obstacle = waits(Priority, itself)
        )
    ).

%   With the newest head active and nothing else passive, the rule has been
%   tried, and only a guard can have changed its mind.

untried(Rule, Fixed, Causes) :-
    _{heads:Heads, constraints:Constraints, negated:Negated, flags:Flags} :< Rule,
    max_member(Newest, Constraints),
    (   is_atomic_scope_open
    ->  Causes = [atomic]
    ;   has_note(passive, Newest)
    ->  arg(2, Newest, Term),
        Causes = [newest(Term)]
    ;   maplist(arg(1), Negated, Absent),
        append([Heads|Absent], All),
        convlist(passive(Rule, Fixed, Flags), All, Causes)
    ).

passive(Rule, Fixed, Flags, Head, passive(Named)) :-
    arg(2, Head, Term),
    (   has_note(passive, Head)
    ->  true
    ;   symbol_of(Term, Symbol),
        memberchk(passive(Symbol), Flags)
    ),
    with_names(Rule, Fixed, Term, Named).
