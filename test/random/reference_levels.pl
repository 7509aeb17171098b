:- module(reference_levels,
          [ least_model/3,              % +Definitions, +Store, -Model
            most_urgent/2,              % +Matches, -Urgent
            follow/1,                   % +Events
            as_engine_changed/4,        % +Gone, +New, -Changes, -Oldest
            as_engine_chose/2           % +Choices, -Match
          ]).
:- use_module(observer).
:- use_module(reference_match).

/** <module> Levels 2 and 3 for the reference interpreter

The model is computed from nothing each time. The semantics leaves two things open: the order of the changes of one
level 2, and which match of a rule fires among those of one priority. There the reference follows the engine's log, after it has
worked out what is allowed.
*/

%!  least_model(+Definitions, +Store, -Model) is det.
%
%   Store has no derived constraints, and Model is an ordered set of them.

least_model(Definitions, Store, Model) :-
    foldl(layer(Definitions, Store), [1, 2], [], Model).

layer(Definitions, Store, Layer, Model0, Model) :-
    maplist([Constraint, Constraint-Constraint]>>true, Model0, Entries),
    append(Entries, Store, Whole),
    findall(Constraint,
            ( member(Rule, Definitions), get_dict(defines, Rule, Layer), derives(Rule, Whole, Constraint) ),
            Found),
    sort(Found, Sorted),
    ord_union(Model0, Sorted, Model1),
    ( Model1 == Model0 -> Model = Model0 ; layer(Definitions, Store, Layer, Model1, Model) ).

derives(Rule, Store, Constraint) :-
    pairs_keys(Rule.kept, Patterns),
    matches(Patterns, Store, [], [], Matches),
    member(Ids-Env0, Matches),
    applicable(Rule, Store, Ids, Env0, Env1, _),
    comma_list(Rule.body, Goals),
    partition(is_calculation, Goals, Calculations, Conclusions),
    foldl(calculate, Calculations, Env1, Env),
    instance(Conclusions, Env, Constraints),
    ground(Constraints),
    member(Constraint, Constraints).

is_calculation(Goal) :-
    memberchk(Goal, [_ is _, _ = _]).

%   The left of an equation is known, so matching its right binds no variable of the store.

calculate(Result is Expression, Env0, Env) :-
    instance(Expression, Env0, Instance),
    ground(Instance),
    Value is Instance,
    match(Result, Value, Env0, Env).
calculate(Known = Pattern, Env0, Env) :-
    instance(Known, Env0, Term),
    match(Pattern, Term, Env0, Env).

%!  most_urgent(+Matches, -Urgent) is semidet.
%
%   Matches are Priority-Number-Match, in the order of their rules. Fails if there are none.

most_urgent(Matches, Urgent) :-
    aggregate_all(min(Priority), member(Priority-_-_, Matches), Least),
    once(( member(Priority-Number-_, Matches), Priority =:= Least )),
    convlist({Least, Number}/[Other-Number-Match, Match]>>( Other =:= Least ), Matches, Urgent).

%!  follow(+Events) is det.
%
%   Events are those of the engine, for the query that the reference is about to run.

follow(Events) :-
    nb_setval(engine_events, Events).

events_to_come(Events) :-
    nb_getval(engine_events, All),
    nb_getval(observer_events, Count),
    length(Past, Count),
    ( append(Past, Rest, All) -> Events = Rest ; Events = [] ).

%!  as_engine_changed(+Gone, +New, -Changes, -Oldest) is det.
%
%   Changes are went(Constraint) for Gone and then came(Constraint) for New. Oldest is New in the order of the store.

as_engine_changed(Gone, New, Changes, Oldest) :-
    events_to_come(Events),
    findall(Change, member(changed(Change, _), Events), Told),
    findall(went(Constraint), member(Constraint, Gone), Removals),
    findall(came(Constraint), member(Constraint, New), Additions),
    maplist(in_order_of(Told), [Removals, Additions], Ordered),
    append(Ordered, Changes),
    ( Events = [changed(_, Newest)|_] -> reverse(Newest, Stored) ; Stored = [] ),
    in_order_of(Stored, New, Oldest).

in_order_of(Model, Items, Ordered) :-
    append(Model, Items, Both),
    include({Items}/[Item]>>memberchk(Item, Items), Both, Own),
    list_to_set(Own, Ordered).

%!  as_engine_chose(+Choices, -Match) is det.
%
%   Choices are Logged-Match pairs. If the engine's run ended before it told its choice, there is nothing more to compare.

as_engine_chose(Choices, Match) :-
    events_to_come(Events),
    (   memberchk(chose(Variables, Logged), Events)
    ->  (   member(Own-Match, Choices),
            choice_event(Own, chose(Variables, Logged))
        ->  true
        ;   pairs_keys(Choices, Allowed),
            throw(not_most_urgent(Logged, Allowed))
        )
    ;   Choices = [_, _|_],
        last(Events, Last),
        atom(Last)
    ->  throw(unguided)
    ;   Choices = [_-Match|_]
    ).
