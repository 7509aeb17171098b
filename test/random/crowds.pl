:- module(crowds,
          [ crowd_case/2,               % +Seed, -Case
            crowd_source/3,             % +Case, +Disabled, -Text
            crowd_events/3,             % +Module, +Steps, -Events
            note/1
          ]).
:- use_module(library(chr_agg)).
:- use_module(choices).

/** <module> Seeded random comparisons over hundreds of constraints

Ordered indexes and search indexes wait for long loops, which the stores of the other generators are too small
for. A case is case(Rules, Steps). It must do the same with all indexes of order switched off: the same firings
in the same order, and the same errors.

The crowd is point(Key, Value, Weight). probe(Key, X) and ask(Key, X, Y) compare with its values. In some cases
there is a second crowd, of watch(Key, X, Y), which stays and is retried.
*/

crowd_case(Seed, case(Rules, Steps)) :-
    set_random(seed(Seed)),
    pick([3-integers, 2-floats, 1-long, 1-mixed, 2-odd, 2-terms], Values),
    pick([3-1, 1-2, 1-3], Keys),
    World = world(Values, Keys),
    several(1, 2, rule(World), Joins),
    several(1, 2, reader(World), Readers),
    (   maybe
    ->  several(1, 2, watcher(World), Watchers),
        several(150, 200, watch(World), Watches)
    ;   Watchers-Watches = []-[]
    ),
    append([Joins, Readers, Watchers], Unordered),
    random_permutation(Unordered, Ordered),
    append(Ordered, [(ask(_, _, _) <=> true)], Rules),
    several(250, 350, point(World), Points),
    append(Points, Watches, Both),
    random_permutation(Both, Crowd),
    several(300, 300, random_step(World), Later),
    append(Crowd, Later, Steps).

%   '$variable'(N) stands for one of a few variables that all steps share.

value(world(Values, _), Value) :-
    random_between(0, 400, N),
    Float is N / 4.0, Tenth is N / 10.0, Third is N rdiv 3, Long is 1 << 60 + N, Big is 1 << 70 + N,
    format(atom(Name), "n~d", [N]), atom_string(Name, String),
    variable(Variable),
    memberchk(Values-Choices,
              [ integers-[1-N], floats-[10-N, 10-Float, 10-Tenth, 1-(-0.0)], long-[3-Long, 1-Big, 1-Third],
                mixed-[30-N, 30-Tenth, 1-Third, 1-Long, 1-1.0e300, 1-1.0Inf], odd-[200-N, 2-(N + 1), 3-Variable, 1-pi],
                terms-[10-N, 3-Float, 10-Name, 5-String, 10-(N-Name), 3-[N], 1-Variable, 1-(Variable-1)]
              ]),
    pick(Choices, Value).

ground_value(World, Value) :-
    value(World, Any),
    ( sub_term('$variable'(_), Any) -> ground_value(World, Value) ; Value = Any ).

variable('$variable'(Number)) :-
    random_between(1, 12, Number).

key(world(Values, Keys), Key) :-
    (   Values == odd, Keys > 1, maybe(0.02)
    ->  variable(Key)
    ;   random_between(1, Keys, Key)
    ).

point(World, point(Key, Value, Weight)) :-
    key(World, Key),
    value(World, Value),
    (   World = world(terms, _)
    ->  random_between(0, 50, Weight)
    ;   value(World, Weight)
    ).

watch(World, watch(Key, X, Y)) :-
    key(World, Key),
    ground_value(World, X),
    ( number(X), X < 1.0e100, maybe(0.9) -> random_between(0, 4, Width), Y is X + Width ; ground_value(World, Y) ).

random_step(World, Step) :-
    point(World, Point), key(World, Key), ground_value(World, X), ground_value(World, Y),
    variable(Variable), random_between(1, 3, Small),
    pick([ 10-Point, 12-probe(Key, X), 12-ask(Key, X, Y), 4-remove(point(_, X, _)), 2-remove(point(Key, _, _)),
           3-remove(probe(_, _)), 6-find(point(_, X, _)), 3-find(point(Key, _, Y)), 1-bind(Variable, X),
           1-bind(Variable, Small), 3-undone, 1-atomic, 1-faulty
         ],
         Choice),
    (   memberchk(Choice, [undone, atomic])
    ->  several(2, 6, random_step(World), Steps),
        Step =.. [Choice, Steps]
    ;   Choice == faulty
    ->  Step = undone([point(Key, ten, ten), probe(Key, X), ask(Key, X, Y)])
    ;   Step = Choice
    ).

                /*******************************
                *             RULES            *
                *******************************/

%   Y is the value of a point, and X and Z are known.

guard(world(terms, _), Y, X, Z, Guard) :-
    !,
    pick([2-(Y @>= X, Y @=< Z), 2-(X @< Y, Z @> Y), 1-(Y @> 399-zz), 1-(Y == X), 1-(Y @>= X, Y @=< X)], Tests),
    pick([1-(nonvar(Y), Tests), 3-Tests], Guard).
guard(World, Y, X, Z, Guard) :-
    ( World = world(floats, _) -> random_member(C, [1, 3, 0.1, 0.75]) ; random_between(1, 6, C) ),
    pick([ 3-(Y >= X, Y < X + C), 2-(Y > X - C, X >= Y), 2-(Y + C > X, Y - C =< X), 2-(Y =:= X + C), 1-(X == Y),
           2-(abs(X - Y) < C), 1-(X - Y =< C, X - Y > 0), 1-(High is X + C, Y < High, Y > X), 1-(Y > 395),
           1-(Gap is Y - X, Gap >= 0, Gap < C), 1-(Y >= X, Y =< Z, Y < X + C), 1-(X > 50, Y > X, Y mod 2 =:= 0, Y < X + C)
         ],
         Tests),
    pick([1-(number(Y), Tests), 1-(Y \== X, Tests), 3-Tests], Guard).

rule(World, Rule) :-
    guard(World, Y, X, X, Guard),
    pick([2-K, 1-_], Key),
    Probe = probe(K, X),
    Point = point(Key, Y, _),
    pick([3-(Point # passive), 1-Point], Partner),
    effect(World, K, Effect),
    Body = (note(X-Y), step(Effect)),
    ( World = world(terms, _) -> Between = (Low @=< X, X @=< High) ; Between = (Low =< X, X < High + 1) ),
    pick([ 3-(Probe, Partner ==> Guard | Body), 2-(Partner \ Probe <=> Guard | Body), 2-(Probe \ Partner <=> Guard | Body),
           2-(Probe \\ (Point | Guard) ==> note(X)), 1-(Probe, Partner, ask(K, _, _) ==> Guard | Body),
           1-(watch(K, X, _) \\ (Point | Guard) ==> note(X)), 1-(Probe, watch(Key, Low, High) ==> Between | note(Low)),
           1-(point(K, X, _), Partner ==> ground(X), Guard | note(X-Y))
         ],
         Rule).

effect(World, Key, Effect) :-
    point(World, New), variable(Variable), ground_value(World, Value),
    pick([ 6-true, 1-New, 1-remove(point(_, Value, _)), 1-remove(point(Key, _, _)), 1-bind(Variable, 1),
           1-undone([remove(point(_, _, _)), New]), 1-atomic([New, remove(point(_, _, _))])
         ],
         Effect).

watcher(World, Rule) :-
    guard(World, Y, X, Z, Narrow),
    ( World = world(terms, _) -> Guard = Narrow ; pick([1-Narrow, 1-(Y >= X, Y =< Z)], Guard) ),
    pick([2-K, 1-_], Key),
    Goal = (point(Key, Y, _), Guard),
    effect(World, K, Effect),
    Body = (note(watched(X)), step(Effect)),
    random_between(1, 4, Limit),
    pick([ 2-(watch(K, X, Z), count(Goal, N) ==> N > Limit | Body), 1-(watch(K, X, Z), count(Goal, Limit) <=> Body),
           1-(watch(K, X, Z), count(Goal, N) ==> note(X-N), step(Effect) pragma refire),
           1-(point(K, X, Z), count(Goal, N) ==> N > Limit | Body)
         ],
         Rule).

reader(World, (ask(K, X, Z), Annotated ==> note(Shown))) :-
    guard(World, Y, X, Z, Narrow),
    (   World = world(terms, _)
    ->  pick([1-Narrow, 1-(Y @> X)], Guard)
    ;   pick([2-Narrow, 2-(Y >= X, Y =< Z), 1-(Y > X), 1-(W > 20, Y =< X)], Guard)
    ),
    pick([2-K, 1-_], Key),
    Goal = (point(Key, Y, W), Guard),
    pick([ 3-(count(Goal, R)-R), 3-(sum(W, Goal, R)-R), 1-(avg(W, Goal, R)-R), 1-(min(W, Goal, R)-R),
           1-(max(term(W), Goal, R)-R), 1-(argmin(W, Goal)-(Y-W)), 1-(argmax(W, Goal)-(Y-W)), 1-(no(Goal)-X),
           1-(top(2, W, Goal, R)-R), 1-(collect(W, Goal, [R|_])-R)
         ],
         Aggregate-Shown),
    pick([2-Aggregate, 1-(Aggregate # maintain), 1-(Aggregate # on_demand)], Annotated).

crowd_source(case(Rules, _), Disabled, Text) :-
    module_property(crowds, file(Here)),
    findall((:- chr_option(disable, Name)), member(Name, Disabled), Options),
    append([ [ (:- use_module(Here, [note/1])), (:- style_check(-singleton)), (:- style_check(-no_effect)),
               (:- chr_constraint point/3, probe/2, ask/3, watch/3)
             ],
             Options, Rules, [(step(Step) :- context_module(Module), crowds:step(Step, Module))]
           ],
           Terms),
    source_text(Terms, Text).

                /*******************************
                *            RUNNING           *
                *******************************/

:- thread_local event/1.

crowd_events(Module, Steps, Events) :-
    length(Variables, 12),
    nb_setval(crowd_events, 0),
    catch(\+ \+ ( b_setval(crowd_variables, Variables), maplist(attempt(Module), Steps) ), cut_off, true),
    findall(Event, retract(event(Event)), Events).

attempt(Module, Step) :-
    catch(ignore(step(Step, Module)), error(Formal, _), note(Formal)).

:- public step/2.

step(undone(Steps), Module) :- !, \+ \+ maplist(attempt(Module), Steps).
step(atomic(Steps), Module) :- !, chr_atomically(maplist(attempt(Module), Steps)).
step(Written, Module) :-
    b_getval(crowd_variables, Variables),
    mapsubterms(shared(Variables), Written, Step),
    perform(Step, Module).

shared(Variables, Term, Variable) :-
    subsumes_term('$variable'(_), Term),
    arg(1, Term, Number),
    nth1(Number, Variables, Variable).

perform(remove(Pattern), Module) :- !, ignore(chr_remove(Module:Pattern)), note(Pattern).
perform(find(Pattern), Module) :- !, forall(limit(5, current_chr_constraint(Module:Pattern)), note(Pattern)).
perform(bind(Variable, Value), _) :- !, ignore(Variable = Value).
perform(Constraint, Module) :- call(Module:Constraint).

note(Term) :-
    nb_getval(crowd_events, Count),
    ( Count < 4000 -> true ; throw(cut_off) ),
    Next is Count + 1,
    nb_setval(crowd_events, Next),
    copy_term_nat(Term, Event),
    numbervars(Event),
    assertz(event(Event)).
